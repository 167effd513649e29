/* Builds the obstacles' trees once, and keeps those that move up to date from step to step. */
#include "collide/obstacles.h"

/* Refitting keeps a tree right, but not quick once its members have changed places. */
enum {
    UPDATES_PER_REBUILD = 32
};

/* More still triangles than this stay in their meshes' own trees, which copies of a mesh share. */
enum {
    MOST_FLATTENED_TRIANGLES = 1 << 16
};

#define TRANSFORM_ROUNDING 0x1p-20f

bool obstacles_add(Obstacles *obstacles, const Pose *pose, int32_t surface)
{
    const Surface *shown = &pose->surfaces[surface];
    uint32_t index = (uint32_t)obstacles->list.count;
    ObstacleGroup *group = shown->motion == SURFACE_STILL ? &obstacles->still : &obstacles->moving;
    Obstacle obstacle = {.surface = surface,
                         .node = shown->node,
                         .object = pose->parts.nodes.items[shown->node].object,
                         .motion = shown->motion,
                         .tree_owner = index};
    return ARRAY_PUSH(&obstacles->list, obstacle) && ARRAY_PUSH(&group->members, index);
}

static Bounds box_in_object(const void *context, uint32_t triangle)
{
    const Surface *surface = context;
    Bounds box = bounds_empty();
    for (size_t i = 0; i < 3; i++) {
        box = bounds_with(box, surface->positions[surface->mesh->triangles[3 * (size_t)triangle + i]]);
    }
    return box;
}

/* Widens a box that was taken to the world in floats, so that it holds what doubles would give. */
static Bounds with_rounding(Bounds box, const Affine *world_from_object)
{
    double largest = max_double(dvec3_extent(dvec3_from(box.low)), dvec3_extent(dvec3_from(box.high)));
    float slack = TRANSFORM_ROUNDING * (float)(largest + dvec3_extent(dvec3_from(world_from_object->origin)));
    return (Bounds){vec3_sub(box.low, vec3(slack, slack, slack)),
                    vec3_add(box.high, vec3(slack, slack, slack))};
}

/* A deforming surface, with the box that each vertex fills during the step. */
typedef struct {
    const uint32_t *triangles;
    Bounds *vertices;
} SweptMesh;

static bool sweep_mesh(SweptMesh *swept, const StepMotion *step_motion, int32_t surface)
{
    const Mesh *mesh = step_motion->poses[0]->surfaces[surface].mesh;
    *swept = (SweptMesh){mesh->triangles, NEW(Bounds, mesh->vertex_count)};
    for (uint32_t vertex = 0; swept->vertices && vertex < mesh->vertex_count; vertex++) {
        Bounds box = bounds_empty();
        for (int i = 0; i <= step_motion->spans; i++) {
            const Surface *posed = &step_motion->poses[i]->surfaces[surface];
            box = bounds_with(box, affine_point(&posed->world_from_object, posed->positions[vertex]));
        }
        swept->vertices[vertex] =
            with_rounding(box, &step_motion->poses[0]->surfaces[surface].world_from_object);
    }
    return swept->vertices != NULL;
}

static Bounds box_in_world(const void *context, uint32_t triangle)
{
    const SweptMesh *swept = context;
    const uint32_t *corners = &swept->triangles[3 * (size_t)triangle];
    return bounds_join(bounds_join(swept->vertices[corners[0]], swept->vertices[corners[1]]),
                       swept->vertices[corners[2]]);
}

typedef struct {
    const Obstacles *obstacles;
    const ObstacleGroup *group;
} GroupView;

static Bounds box_of_member(const void *context, uint32_t member)
{
    const GroupView *view = context;
    const StepMotion *step_motion = view->obstacles->step_motion;
    const Obstacle *obstacle = &view->obstacles->list.items[view->group->members.items[member]];
    Bounds own = view->obstacles->list.items[obstacle->tree_owner].tree.bounds;
    if (obstacle->motion == SURFACE_DEFORMING || bounds_is_empty(own)) {
        return own;
    }
    Bounds box = bounds_empty();
    for (int i = 0; i <= (obstacle->motion == SURFACE_STILL ? 0 : step_motion->spans); i++) {
        const Affine *world_from_object =
            &step_motion->poses[i]->surfaces[obstacle->surface].world_from_object;
        box = bounds_join(box, with_rounding(affine_bounds(world_from_object, own), world_from_object));
    }
    return box;
}

static bool build_group(Obstacles *obstacles, ObstacleGroup *group, tw_error *error)
{
    GroupView view = {obstacles, group};
    return box_tree_build(&group->tree, obstacles->builder, (uint32_t)group->members.count, box_of_member,
                          &view, error);
}

static bool is_flattened(const Obstacles *obstacles, const Obstacle *obstacle)
{
    return obstacle->motion == SURFACE_STILL && obstacles->still.flattened.list.count > 0;
}

/* False when memory runs out. */
static bool flatten_if_few(Obstacles *obstacles)
{
    ObstacleGroup *still = &obstacles->still;
    const Surface *surfaces = obstacles->step_motion->poses[0]->surfaces;
    size_t total = 0;
    for (size_t i = 0; i < still->members.count; i++) {
        total += surfaces[obstacles->list.items[still->members.items[i]].surface].mesh->triangle_count;
    }
    bool ok = true;
    still->flattened.list.count = 0;
    for (size_t i = 0; ok && total <= MOST_FLATTENED_TRIANGLES && i < still->members.count; i++) {
        uint32_t index = still->members.items[i];
        ok = still_triangles_add(&still->flattened, obstacles->step_motion,
                                 obstacles->list.items[index].surface, index);
    }
    return ok;
}

/* Obstacles that show one mesh as it was loaded share a tree. */
static bool share_trees(Obstacles *obstacles)
{
    const Pose *pose = obstacles->step_motion->poses[0];
    const Scene *scene = pose->scene;
    uint32_t *owners = NEW(uint32_t, scene->meshes.count); /* plus one */
    for (uint32_t i = 0; owners && i < obstacles->list.count; i++) {
        Obstacle *obstacle = &obstacles->list.items[i];
        const Surface *surface = &pose->surfaces[obstacle->surface];
        int32_t mesh = pose->parts.nodes.items[obstacle->node].mesh;
        if (obstacle->motion != SURFACE_DEFORMING && !is_flattened(obstacles, obstacle) &&
            surface->positions == surface->mesh->positions) {
            owners[mesh] = owners[mesh] ? owners[mesh] : i + 1;
            const Surface *first = &pose->surfaces[obstacles->list.items[owners[mesh] - 1].surface];
            obstacle->tree_owner = first->mesh == surface->mesh ? owners[mesh] - 1 : i;
        }
    }
    free(owners);
    return owners != NULL;
}

static bool build_obstacle(Obstacles *obstacles, Obstacle *obstacle, tw_error *error)
{
    const Surface *surface = &obstacles->step_motion->poses[0]->surfaces[obstacle->surface];
    uint32_t count = surface->mesh->triangle_count;
    if (is_flattened(obstacles, obstacle)) {
        obstacle->tree.bounds = bounds_empty();
        for (uint32_t i = 0; i < count; i++) {
            obstacle->tree.bounds = bounds_join(obstacle->tree.bounds, box_in_object(surface, i));
        }
        return true;
    }
    if (obstacle->motion != SURFACE_DEFORMING) {
        return box_tree_build(&obstacle->tree, obstacles->builder, count, box_in_object, surface, error);
    }
    SweptMesh swept;
    bool is_built = (sweep_mesh(&swept, obstacles->step_motion, obstacle->surface) || fail_memory(error)) &&
                    box_tree_build(&obstacle->tree, obstacles->builder, count, box_in_world, &swept, error);
    free(swept.vertices);
    return is_built;
}

static bool build_all(Obstacles *obstacles, Isa isa, Pool *pool, tw_error *error)
{
    obstacles->builder =
        obstacles->builder ? obstacles->builder : bvh_builder_create(isa, pool_size(pool), error);
    if (!obstacles->builder ||
        !((flatten_if_few(obstacles) && share_trees(obstacles)) || fail_memory(error))) {
        return false;
    }
    for (uint32_t i = 0; i < obstacles->list.count; i++) {
        Obstacle *obstacle = &obstacles->list.items[i];
        if (obstacle->tree_owner == i && !build_obstacle(obstacles, obstacle, error)) {
            return false;
        }
    }
    return obstacles->still.flattened.list.count > 0
               ? still_triangles_build(&obstacles->still.flattened, obstacles->builder, error)
               : build_group(obstacles, &obstacles->still, error);
}

typedef struct {
    Obstacles *obstacles;
    _Atomic bool failed;
} Refit;

static void refit_member(void *context, size_t member, int worker)
{
    (void)worker;
    Refit *refit = context;
    Obstacle *obstacle = &refit->obstacles->list.items[refit->obstacles->moving.members.items[member]];
    if (obstacle->motion != SURFACE_DEFORMING) {
        return;
    }
    SweptMesh swept;
    if (sweep_mesh(&swept, refit->obstacles->step_motion, obstacle->surface)) {
        box_tree_refit(&obstacle->tree, box_in_world, &swept);
    } else {
        refit->failed = true;
    }
    free(swept.vertices);
}

bool obstacles_update(Obstacles *obstacles, const StepMotion *step_motion, Isa isa, Pool *pool,
                      tw_error *error)
{
    obstacles->step_motion = step_motion;
    if (obstacles->list.count == 0) {
        return true;
    }
    if (obstacles->updates == 0 && !build_all(obstacles, isa, pool, error)) {
        return false;
    }
    Refit refit = {.obstacles = obstacles};
    pool_for(pool, obstacles->moving.members.count, refit_member, &refit);
    if (refit.failed) {
        return fail_memory(error);
    }
    if (obstacles->updates % UPDATES_PER_REBUILD != 0) {
        box_tree_refit(&obstacles->moving.tree, box_of_member, &(GroupView){obstacles, &obstacles->moving});
    } else if (!build_group(obstacles, &obstacles->moving, error)) {
        return false;
    }
    obstacles->updates++;
    return true;
}

void obstacles_free(Obstacles *obstacles)
{
    for (size_t i = 0; i < obstacles->list.count; i++) {
        box_tree_free(&obstacles->list.items[i].tree);
    }
    box_tree_free(&obstacles->still.tree);
    still_triangles_free(&obstacles->still.flattened);
    box_tree_free(&obstacles->moving.tree);
    free(obstacles->still.members.items);
    free(obstacles->moving.members.items);
    free(obstacles->list.items);
    bvh_builder_destroy(obstacles->builder);
}
