/* Primitives that KHR_draco_mesh_compression holds. */
#ifndef LOAD_GLTF_DRACO_H
#define LOAD_GLTF_DRACO_H

#include "load/gltf/accessor.h"

#define DRACO_EXTENSION "extensions/KHR_draco_mesh_compression"

/* Whether a primitive has its vertices in no other form. */
bool draco_is_needed(const Gltf *gltf, GltfItem primitive);

/* As accessor_open(), for "indices" or "attributes/NAME" of such a primitive. The indices list triangles,
 * whatever the primitive's mode. An attribute that was not compressed is opened as it is. */
bool draco_open(Gltf *gltf, GltfItem primitive, const char *key, size_t least, size_t most,
                Accessor *accessor);

#endif
