/* One primitive of a glTF mesh, as a piece of the one Mesh that they all become. */
#ifndef LOAD_GLTF_PRIMITIVE_H
#define LOAD_GLTF_PRIMITIVE_H

#include "load/asset/draft.h"
#include "load/gltf/accessor.h"

typedef struct {
    GltfItem item;
    int32_t material; /* the scene's */
    UvChoice uvs;
    size_t first_vertex;
    size_t vertex_count;
    size_t first_triangle;
    size_t triangle_count;
    bool shares_vertices; /* with an earlier primitive */
} Primitive;

/* As accessor_open(), for "indices" or "attributes/NAME" of a primitive, which may be compressed. */
bool primitive_open(Gltf *gltf, GltfItem item, const char *key, size_t least, size_t most,
                    Accessor *accessor);

/* Adds what the primitive's vertices need to the plan. */
void primitive_plan_vertices(const Primitive *primitive, MeshPlan *plan);

/* Primitives are read in their order. `joint_count` grows to hold every joint that has weight. */
bool primitive_read_vertices(Gltf *gltf, const Primitive *primitive, MeshDraft *draft, uint32_t *joint_count);

#endif
