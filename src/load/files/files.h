/* The one way in which a load reads files: confined to the root, read once, and listed in Scene.files. */
#ifndef LOAD_FILES_FILES_H
#define LOAD_FILES_FILES_H

#include "load/files/search.h"
#include "load/reader.h"
#include "scene/data/data_file.h"

#define FILES_MOST_BYTES ((size_t)8 << 30)

/* It lives until the load ends. A zero byte follows the data. */
typedef struct {
    const char *path; /* in the scene's arena; what the names inside the file are relative to */
    const uint8_t *data;
    size_t size;
    int32_t index; /* into Scene.files; the same for every spelling of one path */
} LoadedFile;

/* Start and end a load's reading. */
bool files_open(SceneReader *reader, tw_error *error);
void files_close(SceneReader *reader);

/* Reads the file that the user named. If `data` is not NULL, it stands for the file's contents. */
const LoadedFile *files_read_first(SceneReader *reader, const char *path, const void *data, size_t size,
                                   tw_error *error);

/* Where this load looks for files. */
FilePlaces *files_places(SceneReader *reader);

/* Reads the file that `named_in` calls `name`; for a name in a scene, pass json->where.file. It reports
 * nothing to the reader. The error names no file of its own, so that the caller can place it. */
const LoadedFile *files_read(SceneReader *reader, const char *named_in, const char *name, FileSearch search,
                             tw_error *error);

/* The same search, for an index into Scene.images. Where the user allows missing textures, one that is
 * missing is a warning at `where`, and NONE. */
bool files_read_image(SceneReader *reader, Location where, const char *name, int32_t *image, tw_error *error);

/* The same search for a data file, which is parsed once however often it is named. */
bool files_read_data(SceneReader *reader, Location where, const char *name, DataParser *parser,
                     const DataFile **data, tw_error *error);

/* Finds a file as it is written, and lists it in Scene.files without reading it. */
bool files_defer(SceneReader *reader, const char *named_in, const char *name, int32_t *index,
                 tw_error *error);

/* Copies an image that is embedded in another file. `name` is for messages. */
bool files_add_image(SceneReader *reader, const char *name, const void *data, size_t size, int32_t *image,
                     tw_error *error);

#endif
