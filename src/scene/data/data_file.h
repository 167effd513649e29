/* A file that a property names, and that is parsed and checked as the scene loads. */
#ifndef SCENE_DATA_DATA_FILE_H
#define SCENE_DATA_DATA_FILE_H

#include "base/error.h"
#include "base/hash.h"
#include "base/memory.h"

typedef struct DataFile {
    Hash hash;            /* of its bytes */
    const void *contents; /* what its parser made */
} DataFile;

/* A zero byte follows the text. */
typedef struct {
    const char *path;
    const char *text;
    size_t size;
} DataText;

/* The result lives in `arena`. NULL on failure. */
typedef const void *DataParser(DataText file, Arena *arena, tw_error *error);

#endif
