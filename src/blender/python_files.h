/* The Python package that runs inside Blender: the exporter, its driver and the add-on. */
#ifndef BLENDER_PYTHON_FILES_H
#define BLENDER_PYTHON_FILES_H

#include "base/error.h"
#include "base/hash.h"

/* Not "tweenray", which is the add-on's name once it is installed. */
#define PYTHON_PACKAGE "tweenray_blender"

typedef struct {
    const char *name; /* inside the package */
    const unsigned char *text;
    size_t size;
} PythonFile;

/* Ends with a zeroed one. The build writes it. */
extern const PythonFile PYTHON_FILES[];

void python_files_hash(Hash *hash);

/* Writes the package into `folder`, which is the caller's own. */
bool python_files_unpack(const char *folder, tw_error *error);

#endif
