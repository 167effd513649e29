/* The maps between ids and names that an EXR picture carries in its header. */
#ifndef DEVELOP_MANIFESTS_H
#define DEVELOP_MANIFESTS_H

#include "base/file.h"
#include "image/note.h"
#include "render/film/film.h"
#include "scene/scene.h"

enum {
    MANIFEST_OF_OBJECT_PASS = MATTE_KINDS, /* it follows one for each MatteKind */
    MANIFEST_COUNT,
    MANIFEST_MOST_NOTES = 4 * MATTE_KINDS + 1
};

/* JSON texts; NULL where the pass is off. */
typedef struct {
    const char *texts[MANIFEST_COUNT];
} Manifests;

/* It points into itself and into the manifests. */
typedef struct {
    size_t count;
    Note items[MANIFEST_MOST_NOTES];
    char keys[MANIFEST_MOST_NOTES][NOTE_MOST_KEY + 1];
} ManifestNotes;

bool manifests_make(Manifests *manifests, const Parts *parts, unsigned passes, Arena *arena, tw_error *error);

/* Takes them from a file that was written with their notes. */
bool manifests_read(Manifests *manifests, Bytes file, Arena *arena, tw_error *error);

void manifests_list_notes(const Manifests *manifests, ManifestNotes *notes);

#endif
