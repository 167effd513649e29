/* A body: one mesh, one swarm of spheres or one particle's mesh, as the kernels read it. */
#ifndef RENDER_BODY_H
#define RENDER_BODY_H

#include "particles/snapshot.h"
#include "render/palette.h"
#include "trace/shape_set.h"

/* Half a cache line, which two loads fetch. */
typedef struct {
    Vec3 position;
    float u;
    Vec3 normal; /* zero shades flat */
    float v;
} Vertex;

typedef enum {
    BODY_SPHERES = 1,
    BODY_INSTANCE = 2, /* its vertices are in object space */
    BODY_MOVING = 4,   /* its vertices, transforms or spheres are given for each moment */
    BODY_SMOOTH = 8,
    BODY_MIRRORED = 16,
    BODY_COLORED = 32,  /* by its vertices */
    BODY_PARTICLE = 64, /* tinted or glowing by its swarm */
    BODY_SHEER = 128,   /* some of it may let light through */
    BODY_EMITS = 256,
    BODY_CATCHER = 512,
    BODY_TANGENTS = 1024,
    BODY_MIXED = 2048 /* it has `materials` */
} BodyFlag;

typedef struct {
    const uint32_t *triangles;
    const Vertex *vertices;   /* [moment * mesh->vertex_count + i] */
    const int32_t *materials; /* for each triangle; NULL if all have `material` */
    int32_t material;
    int32_t flags;

    const Mesh *mesh;
    const Affine *world_from_object; /* [moment], for an instance */
    const ShapeSet *prototype;       /* likewise */
    const Swarm *swarm;
    uint32_t particle; /* in the swarm, for a particle's mesh */
    int32_t node;
    unsigned seen_by; /* RayKind bits; 0 for a body that is not in this frame */
} Body;

static inline size_t body_primitive_count(const Body *body)
{
    return body->flags & BODY_SPHERES ? body->swarm->count : body->mesh->triangle_count;
}

static inline int32_t body_material(const Body *body, size_t primitive)
{
    int32_t material = body->materials ? body->materials[primitive] : body->material;
    return material == NONE ? DEFAULT_MATERIAL : material;
}

/* The particle of its swarm that a primitive belongs to. */
static inline size_t body_particle(const Body *body, size_t primitive)
{
    return body->flags & BODY_SPHERES ? primitive : body->particle;
}

/* All of a body but its place: materials, flags and who sees it. `surface` is NULL for spheres, and `swarm`
 * for a mesh that is no particle. */
Body body_describe(const Pose *pose, const Palette *palette, const Surface *surface, const Swarm *swarm);

/* Writes a surface's vertices, carried by `world_from_object` unless that is NULL. */
void body_write_vertices(const Surface *surface, const Affine *world_from_object, Vertex *vertices);

/* The body as the tracer takes it. */
Shape body_shape(const Body *body, int32_t id, int moment_count);

#endif
