/* What a glTF animation channel changes, as a JSON pointer (KHR_animation_pointer) names it. */
#ifndef LOAD_GLTF_POINTER_H
#define LOAD_GLTF_POINTER_H

#include "load/gltf/document.h"

/* One property of ours that takes `count` numbers from `first` on in each key, each times `gain`. */
typedef struct {
    Target target;
    uint32_t first;
    uint32_t count;
    float gain;
} PointerTarget;

typedef struct {
    uint32_t width; /* numbers in a key */
    ARRAY(PointerTarget) pointer_targets;
} PointerTargets;

/* Each replaces what `found` holds. It stays empty for something that the chosen scene does not use. False if
 * we have no such property. `path` is "rotation", "weights" and so on. */
bool pointer_find_on_node(Gltf *gltf, int32_t index, const char *path, PointerTargets *found);
bool pointer_find(Gltf *gltf, const char *pointer, PointerTargets *found);

#endif
