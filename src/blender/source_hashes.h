/* The hashes of the files that Blender reads, each worked out once. */
#ifndef BLENDER_SOURCE_HASHES_H
#define BLENDER_SOURCE_HASHES_H

#include "base/hash.h"
#include "base/memory.h"
#include "base/name_map.h"

typedef struct {
    Hash hash;       /* of a file's contents or a folder's names; zero if it is missing or unreadable */
    int64_t changed; /* nanoseconds since 1970, as it was after hashing; 0 if it is missing */
    bool is_file;
} SourceState;

/* Empty when zeroed. */
typedef struct {
    Arena arena;
    NameMap by_path;
    ARRAY(SourceState) states;
} SourceHashes;

/* Hashes it again only if its time has changed since. */
SourceState source_state(SourceHashes *hashes, const char *path);
void source_hashes_free(SourceHashes *hashes);

#endif
