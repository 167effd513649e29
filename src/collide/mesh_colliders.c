/* Follows meshes from step to step, and finds their triangles. */
#include "collide/mesh_colliders.h"

#include <string.h>

#include "math/nearest.h"

/* A share of the coordinates that covers the rounding of floats. */
#define ROUNDING 0x1p-19f

static bool may_collide(const Pose *pose, int32_t node)
{
    return pose->scene->parts.nodes.items[node].collide ||
           pose_may_change(pose, PART_NODE, node, offsetof(Node, collide), sizeof(bool));
}

static Bounds bounds_of(const Surface *surface)
{
    Bounds box = bounds_empty();
    for (uint32_t i = 0; i < surface->mesh->vertex_count; i++) {
        box = bounds_with(box, surface->positions[i]);
    }
    return box;
}

bool mesh_colliders_add(MeshColliders *colliders, const Pose *pose, int32_t surface)
{
    const Surface *shown = &pose->surfaces[surface];
    const Node *node = &pose->parts.nodes.items[shown->node];
    if (!may_collide(pose, shown->node) || !may_collide(pose, node->object) ||
        shown->mesh->triangle_count == 0) {
        return true;
    }
    if (!colliders->shared) {
        colliders->shared = ARENA_NEW(&colliders->arena, TriangleIndex *, pose->scene->meshes.count);
    }
    if (!colliders->shared) {
        return false;
    }
    bool is_deforming = shown->motion == SURFACE_DEFORMING;
    TriangleIndex *index = is_deforming ? NULL : colliders->shared[node->mesh];
    index = index ? index : ARENA_NEW(&colliders->arena, TriangleIndex, 1);
    colliders->shared[node->mesh] = is_deforming ? colliders->shared[node->mesh] : index;
    colliders->has_deforming = colliders->has_deforming || is_deforming;
    return index && ARRAY_PUSH(&colliders->list, (MeshCollider){.surface = surface,
                                                                .node = shown->node,
                                                                .index = index,
                                                                .own_bounds = bounds_of(shown)});
}

/* Between the walls, if not all the way: a thing that rests on the floor of a room may reach a little through
 * it. */
static bool holds(const MeshCollider *collider, const Affine *world_from_object, Bounds box)
{
    Vec3 middle = bounds_center(box);
    Bounds core = {vec3_lerp(box.low, middle, 0.25f), vec3_lerp(box.high, middle, 0.25f)};
    if (!bounds_overlap(affine_bounds(world_from_object, collider->own_bounds), core)) {
        return false;
    }
    Affine object_from_world = affine_inverse(world_from_object);
    core = affine_bounds(&object_from_world, core);
    return bounds_overlap(collider->own_bounds, (Bounds){core.low, core.low}) &&
           bounds_overlap(collider->own_bounds, (Bounds){core.high, core.high});
}

void mesh_colliders_enclose(MeshColliders *colliders, const Pose *pose, Bounds box)
{
    for (MeshCollider *collider = colliders->list.items;
         collider < colliders->list.items + colliders->list.count; collider++) {
        collider->is_hollow =
            collider->is_hollow || holds(collider, &pose->surfaces[collider->surface].world_from_object, box);
    }
}

Collider collider_of_node(const Parts *parts, int32_t node)
{
    int32_t index = parts->nodes.items[node].collider;
    index = index != NONE ? index : parts->nodes.items[parts->nodes.items[node].object].collider;
    return index != NONE ? parts->colliders.items[index] : (Collider){.restitution = 1};
}

static Bounds with_rounding(Bounds box)
{
    return bounds_widen(
        box, ROUNDING * (float)(dvec3_extent(dvec3_from(box.low)) + dvec3_extent(dvec3_from(box.high))));
}

static bool are_equal(const void *a, const void *b, size_t size)
{
    return memcmp(a, b, size) == 0;
}

static void follow(MeshCollider *collider)
{
    const Surface *from = collider->from;
    const Surface *to = collider->to;
    bool is_deforming = from->motion == SURFACE_DEFORMING;
    collider->deforms =
        is_deforming && !are_equal(from->positions, to->positions, from->mesh->vertex_count * sizeof(Vec3));
    collider->moves =
        collider->deforms || !are_equal(&from->world_from_object, &to->world_from_object, sizeof(Affine));
    if (is_deforming) {
        collider->own_bounds = bounds_join(bounds_of(from), bounds_of(to));
    }
    collider->object_from_start = affine_inverse(&from->world_from_object);
    collider->object_from_end = affine_inverse(&to->world_from_object);
    collider->bounds =
        with_rounding(bounds_join(affine_bounds(&from->world_from_object, collider->own_bounds),
                                  affine_bounds(&to->world_from_object, collider->own_bounds)));
    DMat3 linear = dmat3_of_affine(&from->world_from_object);
    collider->is_convex = !is_deforming && !collider->is_hollow && from->mesh->shape &&
                          convex_of_shape(from->mesh->shape, &linear,
                                          dvec3_from(from->world_from_object.origin), &collider->convex);
}

void mesh_colliders_update(MeshColliders *colliders, const Pose *from, const Pose *to)
{
    const Node *nodes = from->parts.nodes.items;
    for (MeshCollider *collider = colliders->list.items;
         collider < colliders->list.items + colliders->list.count; collider++) {
        const Node *node = &nodes[collider->node];
        collider->from = &from->surfaces[collider->surface];
        collider->to = &to->surfaces[collider->surface];
        collider->values = collider_of_node(&from->parts, collider->node);
        collider->is_solid = from->visible[collider->node] && node->collide && nodes[node->object].collide;
        if (colliders->updates == 0 || collider->from->motion != SURFACE_STILL) {
            follow(collider);
        }
    }
    colliders->updates++;
}

static Bounds box_of_triangle(const void *context, uint32_t triangle)
{
    const MeshCollider *collider = context;
    const uint32_t *corners = &collider->from->mesh->triangles[3 * (size_t)triangle];
    Bounds box = bounds_empty();
    for (int i = 0; i < 3; i++) {
        box = bounds_with(bounds_with(box, collider->from->positions[corners[i]]),
                          collider->to->positions[corners[i]]);
    }
    return box;
}

bool mesh_colliders_prepare(MeshColliders *colliders, const MeshCollider *collider, BvhBuilder *builder,
                            tw_error *error)
{
    TriangleIndex *index = collider->index;
    const Mesh *mesh = collider->from->mesh;
    if (collider->is_convex) {
        return true;
    }
    if (!index->is_built) {
        index->is_built =
            (topology_build(&colliders->arena, mesh, &index->topology) || fail_memory(error)) &&
            box_tree_build(&index->tree, builder, mesh->triangle_count, box_of_triangle, collider, error);
    } else if (collider->from->motion == SURFACE_DEFORMING && index->fitted_at != colliders->updates) {
        box_tree_refit(&index->tree, box_of_triangle, collider);
    }
    index->fitted_at = colliders->updates;
    return index->is_built;
}

void mesh_colliders_free(MeshColliders *colliders)
{
    for (size_t i = 0; i < colliders->list.count; i++) {
        TriangleIndex *index = colliders->list.items[i].index;
        box_tree_free(&index->tree);
        index->tree = (BoxTree){0};
    }
    free(colliders->list.items);
    arena_free(&colliders->arena);
}

void box_walk_within(BoxWalk *walk, const BoxTree *tree, Bounds box)
{
    DVec3 low = dvec3_from(box.low);
    DVec3 reach = dvec3_scale(dvec3_sub(dvec3_from(box.high), low), 0.5);
    box_walk_begin(walk, tree, &(ThickSegment){dvec3_add(low, reach), DVEC3_ZERO, reach});
}

void mesh_collider_walk(const MeshCollider *collider, Bounds box, BoxWalk *walk)
{
    box = with_rounding(box);
    Bounds own = affine_bounds(&collider->object_from_start, box);
    if (collider->moves) {
        own = bounds_join(own, affine_bounds(&collider->object_from_end, box));
    }
    /* A flattened transform has no way in. */
    box_walk_within(walk, &collider->index->tree,
                    own.low.x == own.high.x ? collider->own_bounds : with_rounding(own));
}

void mesh_collider_corners(const MeshCollider *collider, uint32_t triangle, bool at_end, DVec3 corners[3])
{
    for (size_t i = 0; i < 3; i++) {
        corners[i] =
            mesh_collider_vertex(collider, collider->from->mesh->triangles[3 * (size_t)triangle + i], at_end);
    }
}

MeshTriangle mesh_collider_triangle(const MeshCollider *collider, uint32_t triangle)
{
    MeshTriangle result = {.index = triangle,
                           .triangles = collider->from->mesh->triangles,
                           .twins = collider->index->topology.twins,
                           .positions = collider->from->positions,
                           .world_from_object = &collider->from->world_from_object};
    mesh_collider_corners(collider, triangle, false, result.corners);
    return result;
}

DVec3 mesh_collider_travel(const MeshCollider *collider, DVec3 point)
{
    if (!collider->moves) {
        return DVEC3_ZERO;
    }
    DVec3 own = dvec3_transform_point(&collider->object_from_start, point);
    return dvec3_sub(dvec3_transform_point(&collider->to->world_from_object, own),
                     dvec3_transform_point(&collider->from->world_from_object, own));
}

DVec3 mesh_collider_triangle_travel(const MeshCollider *collider, uint32_t triangle, DVec3 weights)
{
    if (!collider->moves) {
        return DVEC3_ZERO;
    }
    DVec3 from[3];
    DVec3 to[3];
    mesh_collider_corners(collider, triangle, false, from);
    mesh_collider_corners(collider, triangle, true, to);
    return triangle_point(dvec3_sub(to[0], from[0]), dvec3_sub(to[1], from[1]), dvec3_sub(to[2], from[2]),
                          weights);
}
