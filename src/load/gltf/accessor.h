/* glTF accessors in every form: strided, normalised, sparse, or with no view. */
#ifndef LOAD_GLTF_ACCESSOR_H
#define LOAD_GLTF_ACCESSOR_H

#include "load/gltf/document.h"

typedef enum {
    COMPONENT_BYTE = 5120,
    COMPONENT_UNSIGNED_BYTE = 5121,
    COMPONENT_SHORT = 5122,
    COMPONENT_UNSIGNED_SHORT = 5123,
    COMPONENT_UNSIGNED_INT = 5125,
    COMPONENT_FLOAT = 5126
} ComponentType;

/* Every byte that it names is known to exist. */
typedef struct {
    GltfItem item; /* absent for an accessor that is */
    size_t count;
    size_t width; /* numbers in an element */
    ComponentType type;
    bool is_normalised;
    const uint8_t *data; /* NULL stands for zeros */
    size_t stride;
    size_t sparse_count;
    ComponentType sparse_type;
    const uint8_t *sparse_indices;
    const uint8_t *sparse_values;
} Accessor;

/* Opens the accessor whose index stands at `key`. Its elements must have `least` to `most` numbers. False if
 * it is absent or the import has failed. */
bool accessor_open(Gltf *gltf, GltfItem user, const char *key, size_t least, size_t most, Accessor *accessor);

/* Writes each element's floats, `pitch` floats apart. What lies between them is left alone. */
void accessor_read_floats(const Accessor *accessor, void *floats, size_t pitch);

/* All of its numbers in a new array. NULL on failure, as when one is not finite. */
float *accessor_finite_floats(const Accessor *accessor, Arena *arena);

/* False unless it holds unsigned whole numbers. */
bool accessor_read_indices(const Accessor *accessor, uint32_t *indices);

#endif
