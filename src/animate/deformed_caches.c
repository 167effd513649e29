/* Makes cache data of its own from that of the files, so that all that reads a cache sees the deformed mesh.
 */
#include "animate/deformed_caches.h"

#include "base/integer.h"
#include "mesh/deformers.h"

enum {
    SPANS_OF_A_DEFORMER = 4
};

int deformed_caches_spans(const CachedSurfaces *surfaces, const Pose *pose)
{
    for (size_t i = 0; i < surfaces->count; i++) {
        if (pose->parts.nodes.items[surfaces->items[i].node].has_live_deformers) {
            return SPANS_OF_A_DEFORMER;
        }
    }
    return 0;
}

/* A cache's steps lie evenly about the frame, so those on the side where the shutter is shut repeat its end.
 */
static bool deform_steps(CacheData *data, int32_t node, ShutterPoses shutter, Pool *pool)
{
    const CacheData *source = data->source;
    const Pose *shown = shutter.poses[shutter.frame_step];
    bool moves = source->positions.steps > 1 || shown->parts.nodes.items[node].has_live_deformers;
    int reach = moves ? max_int(shutter.frame_step, shutter.count - 1 - shutter.frame_step) : 0;
    uint32_t steps = 2 * (uint32_t)reach + 1;
    size_t count = source->mesh.vertex_count;
    Vec3 *positions = ARENA_NEW(&data->arena, Vec3, steps * count);
    Vec3 *normals = source->mesh.normals ? ARENA_NEW(&data->arena, Vec3, steps * count) : NULL;
    if (!positions || (source->mesh.normals && !normals)) {
        return false;
    }
    for (uint32_t step = 0; step < steps; step++) {
        const Pose *pose =
            shutter.poses[min_int(max_int(shutter.frame_step + (int)step - reach, 0), shutter.count - 1)];
        DeformerChain chain = deformer_chain(&pose->parts, node, pose->frame);
        chain.is_for_curves = source->mesh.curves != CURVES_NONE;
        Vec3 *step_normals = normals ? normals + step * count : NULL;
        cache_sample(&source->positions, pose->frame - shown->frame, 0, count,
                     (float *)(positions + step * count));
        if (step_normals) {
            cache_sample(&source->normals, pose->frame - shown->frame, 0, count, (float *)step_normals);
        }
        deformers_apply(&chain, (uint32_t)count, positions + step * count, step_normals, pool);
    }
    data->positions.values = positions;
    data->positions.steps = steps;
    data->positions.span =
        reach > 0 ? (float)(2 * reach * (shutter.poses[1]->frame - shutter.poses[0]->frame)) : 0;
    data->normals = data->positions;
    data->normals.values = normals;
    data->mesh.positions = positions + (size_t)reach * count;
    data->mesh.normals = normals ? normals + (size_t)reach * count : NULL;
    hash_add(&data->hash, positions, steps * count * sizeof(Vec3));
    hash_add(&data->hash, normals, normals ? steps * count * sizeof(Vec3) : 0);
    return true;
}

bool deformed_caches_apply(CachedSurfaces *surfaces, ShutterPoses shutter, Pool *pool, tw_error *error)
{
    for (size_t i = 0; i < surfaces->count; i++) {
        CachedSurface *surface = &surfaces->items[i];
        const Node *node = &shutter.poses[0]->parts.nodes.items[surface->node];
        if (node->deformers.count == 0) {
            continue;
        }
        CacheData *data = cache_derive(surface->mesh);
        if (!data || !deform_steps(data, surface->node, shutter, pool)) {
            cache_release(data);
            return fail_memory(error);
        }
        cache_release(surface->mesh);
        surface->mesh = data;
        surface->is_still = surface->is_still && !node->has_live_deformers;
    }
    return true;
}
