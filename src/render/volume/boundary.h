/* The closed surface round a volume or a piece of glass. Nothing records what a path is inside of: each ray
 * asks the boundary, so cameras, shadow rays and moving meshes need no code of their own, and an error does
 * not outlive its ray. */
#ifndef RENDER_VOLUME_BOUNDARY_H
#define RENDER_VOLUME_BOUNDARY_H

#include "render/geometry/geometry.h"

enum {
    BOUNDARY_MOST_PLANES = 12
};

/* All that lies in `bounds`, behind every plane, and inside the tracer's mesh. */
typedef struct {
    Bounds bounds;
    int plane_count;
    Vec4 planes[BOUNDARY_MOST_PLANES]; /* a point p is behind one if p · xyz < w */

    const Tracer *tracer; /* NULL if the planes say it all */
    int32_t material;     /* of the triangles that count; NONE for all */
    bool is_inside_out;
    float size; /* of a mesh: the cubic metres that it holds */
} Boundary;

/* What builds the boundaries of one frame. */
typedef struct {
    const Geometry *geometry;
    RetainedSet *kept; /* the hierarchies, which later frames refit */
    Arena *arena;
    tw_error *error;
} BoundaryBuilder;

/* Do the triangles of a material, or with NONE all, seem to close? Their areas then cancel as vectors. */
bool boundary_seems_closed(const RenderObject *object, int32_t material);

/* The cubic metres that a closed mesh holds. */
float boundary_size(const RenderObject *object);

bool boundary_of_mesh(Boundary *boundary, const BoundaryBuilder *builder, size_t object, int32_t material);

/* The box from the origin to `size`, carried into the world. */
Boundary boundary_of_box(const Affine *world_from_box, Vec3 size);

/* All that is below a height, which may be infinite. */
Boundary boundary_below(float ceiling);

#endif
