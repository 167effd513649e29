/* From files to a Scene. */
#ifndef LOAD_LOAD_H
#define LOAD_LOAD_H

#include "load/reader.h"

typedef struct {
    const char *path;
    const void *data; /* if not NULL, it stands for the file's contents */
    size_t size;
    const char *surroundings;    /* the JSON of the scene that a bare asset is put into */
    const char *override_folder; /* if not NULL, it stands for the scene's when an override names a file */

    /* If not NULL, it is called before anything is read, to report what is already known. */
    void (*prepare)(SceneReader *reader, const void *context);
    const void *context;
} LoadRequest;

/* Fills in reader->scene. The reader starts with only its scene and options, and ends with reader_free().
 * False if it reported an error. */
bool load_scene(SceneReader *reader, const LoadRequest *request);

/* The JSON of the whole scene, or NULL if it cannot be had. */
Json *load_document(SceneReader *reader, const LoadRequest *request);

#endif
