/* The objects that fur gives a frame: one for each object that it grows on. */
#ifndef RENDER_GEOMETRY_FUR_OBJECTS_H
#define RENDER_GEOMETRY_FUR_OBJECTS_H

#include "render/geometry/cached_objects.h"

/* The fur that grows on a node's meshes, or NONE. */
static inline int32_t fur_of_node(const Parts *parts, int32_t index)
{
    const Node *node = &parts->nodes.items[index];
    return node->fur != NONE ? node->fur : parts->nodes.items[node->object].fur;
}

/* An object's meshes share its strands by their areas at rest, each of which is multiplied by this. */
double fur_area_scale(const Scene *scene, int32_t node);

/* Appends an object for the fur on each of the objects so far, with no vertices yet. `coats` keeps them from
 * frame to frame, and those that hold still take their serial numbers from `cached`. */
bool fur_objects_add(RetainedSet *coats, CachedObjects *cached, RenderObjects *objects,
                     const Snapshot *snapshot, const MaterialTable *material_table, Arena *arena,
                     tw_error *error);

/* Gives them their vertices, once their skins have been displaced. */
bool fur_objects_place(RenderObjects *objects, const Pose *pose, int motion_step_count, Arena *arena,
                       Pool *pool, tw_error *error);

#endif
