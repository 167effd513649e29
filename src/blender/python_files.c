/* The Python package that runs inside Blender. */
#include "blender/python_files.h"

#include <stdio.h>

#include "base/file.h"
#include "base/memory.h"

void python_files_hash(Hash *hash)
{
    for (const PythonFile *file = PYTHON_FILES; file->name; file++) {
        hash_add_text(hash, file->name);
        hash_add(hash, file->text, file->size);
    }
}

/* These files need not outlast a power cut, so this does not wait for the disk as file_write() does. */
static bool write_unsynced(const char *path, const PythonFile *file, tw_error *error)
{
    FILE *stream = fopen(path, "wbe");
    if (!stream) {
        return fail_errno(error, TW_SYSTEM, path, "write it");
    }
    bool is_written = fwrite(file->text, 1, file->size, stream) == file->size;
    return (fclose(stream) == 0 && is_written) || fail_errno(error, TW_SYSTEM, path, "write it");
}

bool python_files_unpack(const char *folder, tw_error *error)
{
    Arena arena = {0};
    bool ok = true;
    for (const PythonFile *file = PYTHON_FILES; ok && file->name; file++) {
        const char *path = arena_format(&arena, "%s/" PYTHON_PACKAGE "/%s", folder, file->name);
        ok = path ? file_make_parents(path, error) && write_unsynced(path, file, error) : fail_memory(error);
    }
    arena_free(&arena);
    return ok;
}
