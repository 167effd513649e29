/* An object: one mesh or set of curves, one point cloud of spheres or one particle's mesh, as the kernels
 * read it. */
#ifndef RENDER_GEOMETRY_OBJECT_H
#define RENDER_GEOMETRY_OBJECT_H

#include "render/material/material_table.h"
#include "simulate/snapshot.h"
#include "trace/shape_set.h"

/* Half a cache line, which two loads fetch. */
typedef struct {
    Vec3 position;
    float u;
    Vec3 normal; /* zero shades flat */
    float v;
} Vertex;

/* More bits of `seen_by`, beside those of RayKind. An object that has any of them also has RAY_BOUNCE. */
typedef enum {
    RAY_DIFFUSE = 16,
    RAY_GLOSSY = 32,
    RAY_TRANSMISSION = 64
} BounceKind;

/* Each object that scatters under its surface has one of these bits of `seen_by`, which few others share. */
enum {
    INTERIOR_BITS = 12,
    RAY_FIRST_INTERIOR = 1 << 16,
    RAY_INTERIORS = (RAY_FIRST_INTERIOR << INTERIOR_BITS) - RAY_FIRST_INTERIOR
};

typedef enum {
    OBJECT_SPHERES = 1,
    OBJECT_INSTANCE = 2, /* its vertices are in object space */
    OBJECT_MOVING = 4,   /* its vertices, transforms or spheres are given for each motion step */
    OBJECT_SMOOTH = 8,
    OBJECT_MIRRORED = 16,
    OBJECT_COLORED = 32,      /* by its vertices */
    OBJECT_PARTICLE = 64,     /* tinted or emissive by its point cloud */
    OBJECT_TRANSPARENT = 128, /* some of it may let light through */
    OBJECT_EMITS = 256,
    OBJECT_CATCHER = 512,
    OBJECT_TANGENTS = 1024,
    OBJECT_MIXED = 2048, /* it has `materials` */
    OBJECT_HOLDOUT = 4096,
    OBJECT_CURVES = 1 << 14,
    OBJECT_TUBES = 1 << 15, /* with OBJECT_CURVES */
    OBJECT_UVS = 1 << 16,
    OBJECT_DISPLACED = 1 << 17, /* by its material */
    OBJECT_SELECTIVE = 8192     /* some kinds of bounce ray see it and others do not */
} ObjectFlag;

typedef struct {
    const uint32_t *triangles;
    const Vertex *vertices;   /* [motion_step * mesh->vertex_count + i] */
    const int32_t *materials; /* for each triangle; NULL if all have `material` */
    int32_t material;
    int32_t flags;

    const Mesh *mesh;
    const Affine *world_from_object; /* [motion_step], for an instance */
    const Bvh *prototype;            /* likewise */
    const Affine *placement;         /* world_from_object at the frame, also for a copy; NULL for spheres */
    const PointCloud *point_cloud;
    uint32_t particle; /* in the point cloud, for a particle's mesh */
    int32_t node;
    unsigned seen_by; /* RayKind bits; 0 for an object that is not in this frame */

    const AttributeSet
        *instance_attributes; /* of a cache's instances, which `particle` counts; may be NULL */
    const ObjectAttribute *attributes;
    uint32_t attribute_count;
    uint64_t serial; /* above 0 for a cached mesh that is still: the same for as long as its place is kept */

    struct FurCoat *coat; /* of fur; otherwise NULL */
    int32_t skin;         /* the object that it grows on */
} RenderObject;

static inline size_t render_object_primitive_count(const RenderObject *object)
{
    return object->flags & OBJECT_SPHERES ? object->point_cloud->count : object->mesh->triangle_count;
}

static inline int32_t render_object_material(const RenderObject *object, size_t primitive)
{
    int32_t material = object->materials ? object->materials[primitive] : object->material;
    return material == NONE ? DEFAULT_MATERIAL : material;
}

/* The particle of its point cloud that a primitive belongs to. */
static inline size_t render_object_particle(const RenderObject *object, size_t primitive)
{
    return object->flags & OBJECT_SPHERES ? primitive : object->particle;
}

/* All of an object but its place: materials, flags and who sees it. `surface` is NULL for spheres, and
 * `point_cloud` for a mesh that is no particle. */
RenderObject render_object_describe(const Pose *pose, const MaterialTable *material_table,
                                    const Surface *surface, const PointCloud *point_cloud);

/* Likewise for a surface that is all in `material`, unless that is NONE. */
RenderObject render_object_describe_in(const Pose *pose, const MaterialTable *material_table,
                                       const Surface *surface, int32_t material);

/* Writes a surface's vertices, carried by `world_from_object` unless that is NULL. */
void render_object_write_vertices(const Surface *surface, const Affine *world_from_object, Vertex *vertices);

/* The object as the tracer takes it. */
TraceShape render_object_shape(const RenderObject *object, int32_t id, int motion_step_count);

#endif
