/* The public way to evaluate a scene and read its nodes. */
#include "sequence/evaluation.h"

#include <string.h>

#include <tweenray/frames.h>

#include "base/integer.h"
#include "blender/exported_frames.h"

static bool prepare(tw_evaluator *evaluator, const tw_engine_options *options, tw_error *error)
{
    evaluator->nodes = NEW(NodeState, evaluator->scene->parts.nodes.count);
    if (!evaluator->nodes) {
        return fail_memory(error);
    }
    Engine *engine = &evaluator->engine;
    if (!engine_start(engine, options, error)) {
        return false;
    }
    FloatMode mode = float_mode_enter();
    evaluator->evaluator = evaluator_create(evaluator->scene, &engine->options, engine->pool, error);
    float_mode_leave(mode);
    return evaluator->evaluator != NULL;
}

tw_evaluator *tw_evaluator_create(const tw_scene *scene, const tw_engine_options *options, tw_error *error)
{
    tw_evaluator *evaluator = NEW(tw_evaluator, 1);
    if (!evaluator) {
        (void)fail_memory(error);
        return NULL;
    }
    evaluator->scene = scene;
    if (!prepare(evaluator, options, error)) {
        tw_evaluator_free(evaluator);
        return NULL;
    }
    return evaluator;
}

void tw_evaluator_free(tw_evaluator *evaluator)
{
    if (!evaluator) {
        return;
    }
    snapshot_destroy(evaluator->snapshot);
    evaluator_destroy(evaluator->evaluator);
    engine_stop(&evaluator->engine);
    free(evaluator->nodes);
    free(evaluator);
}

bool evaluation_check_frame(double frame, tw_error *error)
{
    return fabs(frame) <= TW_FARTHEST_FRAME ||
           fail_with(error, TW_BAD_INPUT, "a frame must be from -%d to %d", TW_FARTHEST_FRAME,
                     TW_FARTHEST_FRAME);
}

static void index_nodes(NodeState *nodes, const Snapshot *snapshot)
{
    const Pose *pose = snapshot->pose;
    memset(nodes, 0, pose->parts.nodes.count * sizeof *nodes);
    for (size_t i = 0; i < pose->surface_count; i++) {
        nodes[pose->surfaces[i].node].surface = &pose->surfaces[i];
    }
    for (size_t i = 0; i < snapshot->cached_surfaces.count; i++) {
        const CachedSurface *cached = &snapshot->cached_surfaces.items[i];
        NodeState *state = &nodes[cached->node];
        if (!state->surface && !cached->instances) {
            state->cached = (Surface){.mesh = &cached->mesh->mesh,
                                      .positions = cached->mesh->mesh.positions,
                                      .world_from_object = world_from_cache(pose, cached->node)};
            state->surface = &state->cached;
        }
    }
    for (size_t i = 0; i < snapshot->point_cloud_count; i++) {
        nodes[snapshot->point_clouds[i].node].point_cloud = &snapshot->point_clouds[i];
    }
    for (size_t i = 0; i < pose->parts.ik_goals.count; i++) {
        const IkGoal *goal = &pose->parts.ik_goals.items[i];
        const IkError left = ik_error(pose, goal);
        NodeState *bone = &nodes[goal->bone];
        bone->has_ik = true;
        bone->ik_orients = bone->ik_orients || goal->orient;
        bone->ik_error.distance = fmaxf(bone->ik_error.distance, left.distance);
        bone->ik_error.angle = fmaxf(bone->ik_error.angle, left.angle);
    }
}

bool tw_evaluate(tw_evaluator *evaluator, double frame, tw_error *error)
{
    snapshot_destroy(evaluator->snapshot);
    evaluator->snapshot = NULL;
    if (!evaluation_check_frame(frame, error) ||
        !exported_frames_check(evaluator->scene, (tw_frames){&frame, 1}, error) ||
        !engine_may_go_on(&evaluator->engine, error)) {
        return false;
    }
    FloatMode mode = float_mode_enter();
    evaluator->snapshot = snapshot_take(evaluator->evaluator, frame, SNAPSHOT_INSTANT, error);
    if (evaluator->snapshot) {
        index_nodes(evaluator->nodes, evaluator->snapshot);
    }
    float_mode_leave(mode);
    return evaluator->snapshot != NULL;
}

int tw_evaluator_node_count(const tw_evaluator *evaluator)
{
    return (int)evaluator->scene->parts.nodes.count;
}

int tw_evaluator_find(const tw_evaluator *evaluator, const char *name)
{
    return name_map_get(&evaluator->scene->node_names, name);
}

static const NodeState *state_of(const tw_evaluator *evaluator, int node)
{
    bool exists = evaluator->snapshot && node >= 0 && node < tw_evaluator_node_count(evaluator);
    return exists ? &evaluator->nodes[node] : NULL;
}

bool tw_evaluator_node(const tw_evaluator *evaluator, int node, tw_node *description)
{
    const NodeState *state = state_of(evaluator, node);
    if (!state) {
        return false;
    }
    const Pose *pose = evaluator->snapshot->pose;
    const Node *record = &pose->parts.nodes.items[node];
    const Affine *m = &pose->world_from_node[node];
    tw_node made = {
        .size = description->size,
        .name = record->name,
        .parent = record->parent,
        .matrix = {{m->x.x, m->y.x, m->z.x, m->origin.x},
                   {m->x.y, m->y.y, m->z.y, m->origin.y},
                   {m->x.z, m->y.z, m->z.z, m->origin.z},
                   {0, 0, 0, 1}},
        .visible = pose->visible[node],
        .is_bone = record->bone != NONE,
        .has_ik = state->has_ik,
        .ik_error = state->ik_error.distance,
        .ik_angle_error = state->ik_error.angle,
        .vertex_count = state->surface ? state->surface->mesh->listed_count : 0,
        .is_emitter = state->point_cloud != NULL,
        .particle_count = state->point_cloud ? state->point_cloud->count : 0,
    };
    if (made.is_bone) {
        FloatMode mode = float_mode_enter();
        Vec3 tail = ik_tail(pose, node);
        memcpy(made.tail, &tail, sizeof made.tail);
        float_mode_leave(mode);
    }
    memcpy(description, &made, made.size < sizeof made ? made.size : sizeof made);
    return true;
}

static size_t count_within(size_t first, size_t count, size_t total)
{
    size_t left = first < total ? total - first : 0;
    return min_size(count, left);
}

size_t tw_evaluator_vertices(const tw_evaluator *evaluator, int node, size_t first, size_t count,
                             float *positions)
{
    const NodeState *state = state_of(evaluator, node);
    if (!state || !state->surface) {
        return 0;
    }
    const Surface *surface = state->surface;
    count = count_within(first, count, surface->mesh->listed_count);
    FloatMode mode = float_mode_enter();
    for (size_t i = 0; i < count; i++) {
        Vec3 point = affine_point(&surface->world_from_object, surface->positions[first + i]);
        memcpy(positions + 3 * i, &point, sizeof point);
    }
    float_mode_leave(mode);
    return count;
}

size_t tw_evaluator_particles(const tw_evaluator *evaluator, int node, size_t first, size_t count,
                              tw_particle *particles)
{
    const NodeState *state = state_of(evaluator, node);
    if (!state || !state->point_cloud) {
        return 0;
    }
    const PointCloud *point_cloud = state->point_cloud;
    count = count_within(first, count, point_cloud->count);
    for (size_t i = 0; i < count; i++) {
        Vec4 sphere = point_cloud->spheres[first + i];
        Vec3 velocity = point_cloud->velocities[first + i];
        particles[i] = (tw_particle){.id = point_cloud->ids[first + i],
                                     .position = {sphere.x, sphere.y, sphere.z},
                                     .velocity = {velocity.x, velocity.y, velocity.z},
                                     .radius = sphere.w};
    }
    return count;
}
