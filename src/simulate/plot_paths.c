/* Samples simulated motion evenly over a plot's frames. */
#include "simulate/plot_paths.h"

#include "animate/evaluate.h"
#include "animate/ik.h"
#include "animate/simulated.h"
#include "simulate/physics/physics.h"

bool plot_path_describe(const Scene *scene, Arena *arena, int32_t node, int axis, Graph *graph)
{
    static const char *const AXES[] = {"", ".x", ".y", ".z"};
    const Node *record = &scene->parts.nodes.items[node];
    bool is_cloth = record->cloth != NONE && record->mesh != NONE;
    *graph = (Graph){.unit = "frame", .is_simulated = true};
    if (!is_cloth && record->spring == NONE && !simulated_is_body(&scene->parts, node)) {
        return true;
    }
    Channel *channel = ARENA_NEW(arena, Channel, 1);
    if (!channel) {
        return false;
    }
    channel->target =
        (Target){.kind = PART_NODE, .index = node, .component = axis == NONE ? 0 : (uint32_t)axis};
    channel->curve.width = axis == NONE ? 3 : 1;
    graph->channel = channel;
    graph->name = arena_format(arena, "%s.%s%s", record->name,
                               is_cloth                 ? "center"
                               : record->spring != NONE ? "tail"
                                                        : "position",
                               AXES[axis + 1]);
    return graph->name != NULL;
}

static Vec3 point_of(const Pose *pose, int32_t node)
{
    const Node *record = &pose->parts.nodes.items[node];
    for (size_t i = 0; record->cloth != NONE && i < pose->surface_count; i++) {
        const Surface *surface = &pose->surfaces[i];
        if (surface->node == node) {
            DVec3 sum = DVEC3_ZERO;
            for (uint32_t vertex = 0; vertex < surface->mesh->listed_count; vertex++) {
                sum = dvec3_add_scaled(sum, dvec3_from(surface->positions[vertex]),
                                       1.0 / surface->mesh->listed_count);
            }
            return affine_point(&surface->world_from_object, dvec3_round(sum));
        }
    }
    return record->spring != NONE ? ik_tail(pose, node) : pose->world_from_node[node].origin;
}

bool plot_paths_sample(const Scene *scene, Arena *arena, Graph *graphs, size_t count, tw_error *error)
{
    const Graph *first = NULL;
    PoseDetail detail = POSE_TRANSFORMS;
    for (Graph *graph = graphs; graph < graphs + count; graph++) {
        if (graph->is_simulated) {
            first = first ? first : graph;
            detail = scene->parts.nodes.items[graph->channel->target.index].cloth != NONE ? POSE_POSITIONS
                                                                                          : detail;
            graph->path = ARENA_NEW(arena, Vec3, GRAPH_PATH_SPANS + 1);
            if (!graph->path) {
                return fail_memory(error);
            }
        }
    }
    CheckpointStore store = {.options = &(EvaluatorOptions){0}};
    Pose *pose = first ? pose_create(scene, error) : NULL;
    Physics *physics = pose ? physics_create(pose, &store, NULL, error) : NULL;
    bool ok = !first || physics;
    for (int i = 0; ok && first && i <= GRAPH_PATH_SPANS; i++) {
        ok = pose_evaluate(pose, first->start + (first->end - first->start) * i / GRAPH_PATH_SPANS, detail,
                           NULL, error);
        for (Graph *graph = graphs; ok && graph < graphs + count; graph++) {
            if (graph->path) {
                graph->path[i] = point_of(pose, graph->channel->target.index);
            }
        }
    }
    physics_destroy(physics);
    pose_destroy(pose);
    checkpoint_store_free(&store);
    return ok;
}
