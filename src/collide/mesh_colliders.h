/* The scene's meshes as bodies and cloth meet them during one step: a built-in shape as that shape, and any
 * other as its triangles. */
#ifndef COLLIDE_MESH_COLLIDERS_H
#define COLLIDE_MESH_COLLIDERS_H

#include "animate/pose.h"
#include "collide/contact_points.h"
#include "mesh/solid/topology.h"
#include "trace/box_tree.h"

/* Made when something first comes near. */
typedef struct {
    bool is_built;
    uint64_t fitted_at; /* the update for which a deforming mesh's tree was fitted */
    BoxTree tree;       /* in object space */
    MeshTopology topology;
} TriangleIndex;

typedef struct {
    int32_t surface;
    int32_t node;
    bool is_hollow; /* something starts inside it, so it is a container and not a solid */
    TriangleIndex *index;
    Bounds own_bounds; /* object space, over the step */

    /* For the step. */
    const Surface *from;
    const Surface *to;
    Affine object_from_start;
    Affine object_from_end;
    Bounds bounds; /* world space */
    Collider values;
    bool is_solid; /* visible, and meant to collide */
    bool moves;
    bool deforms; /* its vertices move in its own space */
    bool is_convex;
    Convex convex; /* at the step's start */
} MeshCollider;

/* Empty when zeroed. */
typedef struct {
    ARRAY(MeshCollider) list;
    Arena arena;
    TriangleIndex **shared; /* for each of the scene's meshes */
    uint64_t updates;
    bool has_deforming;
} MeshColliders;

/* Adds a surface, unless it can never collide. False when memory runs out. */
bool mesh_colliders_add(MeshColliders *colliders, const Pose *pose, int32_t surface);

/* Makes hollow each collider whose box holds all of a box in the world. */
void mesh_colliders_enclose(MeshColliders *colliders, const Pose *pose, Bounds box);

/* Moves on to the step between two poses, which must last until the next update. */
void mesh_colliders_update(MeshColliders *colliders, const Pose *from, const Pose *to);

/* Must be called, by one thread, before a collider's triangles are looked for in a step. */
bool mesh_colliders_prepare(MeshColliders *colliders, const MeshCollider *collider, BvhBuilder *builder,
                            tw_error *error);

void mesh_colliders_free(MeshColliders *colliders);

/* Begins a walk over the items whose boxes meet `box`. */
void box_walk_within(BoxWalk *walk, const BoxTree *tree, Bounds box);

/* Begins a walk over the triangles that may enter a box of the world during the step. Their order means
 * nothing. */
void mesh_collider_walk(const MeshCollider *collider, Bounds box, BoxWalk *walk);

/* In the world, at the step's start or its end. */
static inline DVec3 mesh_collider_vertex(const MeshCollider *collider, uint32_t vertex, bool at_end)
{
    const Surface *surface = at_end ? collider->to : collider->from;
    return dvec3_transform_point(&surface->world_from_object, dvec3_from(surface->positions[vertex]));
}

void mesh_collider_corners(const MeshCollider *collider, uint32_t triangle, bool at_end, DVec3 corners[3]);
MeshTriangle mesh_collider_triangle(const MeshCollider *collider, uint32_t triangle);

/* How far the collider's transform carries a point of the world in the step. */
DVec3 mesh_collider_travel(const MeshCollider *collider, DVec3 point);

/* How far the point of a triangle with these weights moves in the step. */
DVec3 mesh_collider_triangle_travel(const MeshCollider *collider, uint32_t triangle, DVec3 weights);

/* The "collider" of a node, or else of its object, or else one that changes nothing. */
Collider collider_of_node(const Parts *parts, int32_t node);

#endif
