/* Tracing rays through transparent surfaces. */
#include "render/integrator/kernels/visibility.h"

#include "render/graph/kernels/graph_material.h"
#include "render/light/kernels/local_light.h"
#include "render/sampling/kernels/sampler.h"
#include "render/volume/kernels/transmittance.h"

/* Textures are read sharply there, so that cut-outs keep their shape. Returns where to look next. */
static Float meet_hits(SurfacePoint *point, const RenderFrame *frame, const Rays *rays, const Hits *hits,
                       Mask active)
{
    const float LEAST_COSINE = 1e-3f;
    surface_point_fetch(point, frame->geometry, hits->shape, hits->primitive, rays->time, active);
    surface_point_intersect(point, rays);
    point->blur = splat(0);
    Float distance = maximum(point->distance, rays->near);
    Float doubt = point->margin + (distance + largest(absolute3(rays->origin))) * 0x1p-20f;
    return distance + doubt / at_least(absolute(dot(rays->direction, point->geometric)), LEAST_COSINE);
}

LANE_INLINE Float3 share_passed(const Transparency *transparency)
{
    Float3 passed = grey(1 - transparency->alpha);
    return choose3(transparency->has_closures, add_scaled(passed, transparency->passed, transparency->alpha),
                   passed);
}

static Float3 shadow_passed(const RenderFrame *frame, const SurfacePoint *point, const Rays *rays,
                            const ShadowDepth *depth, Mask active)
{
    if (!(frame->material_table.features & MATERIAL_TRANSPARENCY_GRAPH)) {
        return grey(1 - alpha_at_point(frame, point, NULL, active));
    }
    SurfaceQuery query = query_without_path(
        frame, point, rays, depth->transparent << HISTORY_TRANSPARENT_SHIFT | SCATTER_SHADOW, depth->bounces);
    Transparency transparency = graph_transparency(&query, active);
    return share_passed(&transparency);
}

static Float3 transparent_visibility(const RenderFrame *frame, Rays rays, ShadowDepth depth, Float3 share,
                                     Mask active)
{
    Int limit = splat_int(frame->settings->transparent_bounces);
    for (; any(active); depth.transparent += 1) {
        Hits hits = trace_closest(&frame->geometry->tracer, &rays, active, RAY_TRANSPARENT_SHADOW, false);
        active &= less_int(splat_int(NONE), hits.shape);
        if (any(active)) {
            SurfacePoint point;
            Float beyond = meet_hits(&point, frame, &rays, &hits, active);
            Float3 passed = keep3(less_int(depth.transparent, limit),
                                  shadow_passed(frame, &point, &rays, &depth, active));
            share = choose3(active, mul(share, passed), share);
            rays.near = beyond;
            active &= positive(largest(share));
        }
    }
    return share;
}

Float3 visibility_at_depth(const RenderFrame *frame, const Rays *rays, const ShadowDepth *depth, Mask is_open)
{
    const Geometry *geometry = frame->geometry;
    Float3 share = grey(keep(is_open, splat(1)));
    Mask is_near = bounds_is_empty(geometry->transparent_bounds)
                       ? no_lanes()
                       : is_open & crosses_bounds(rays, rays->far, &geometry->transparent_bounds);
    if (any(is_near)) {
        share = transparent_visibility(frame, *rays, *depth, share, is_near);
    }
    if (frame->volumes && any(is_open)) {
        share = mul(share, volumes_transmittance(frame, rays, depth->bounces, positive(largest(share))));
    }
    return share;
}

LANE_INLINE Mask is_transparent(const Geometry *geometry, const Hits *hits, Mask active)
{
    active &= less_int(splat_int(NONE), hits->shape);
    if (!any(active)) {
        return active;
    }
    Rows objects =
        rows_of(geometry->objects.items, sizeof(RenderObject), choose_int(active, hits->shape, splat_int(0)));
    return active & has_bits((Int)load4(&objects, offsetof(RenderObject, flags)).xyz.x, OBJECT_TRANSPARENT);
}

LANE_INLINE Hits choose_hits(Mask mask, Hits yes, Hits no)
{
    return (Hits){choose_int(mask, yes.shape, no.shape), choose_int(mask, yes.primitive, no.primitive),
                  choose(mask, yes.distance, no.distance)};
}

/* Where some object hides from one kind of bounce, the rays of each kind are traced on their own. */
static Hits closest_by_kind(const Geometry *geometry, const PathState *path, const Rays *rays, Mask active)
{
    static const struct {
        ScatterFlag scattered;
        unsigned kind;
    } KINDS[] = {{SCATTER_DIFFUSE, RAY_DIFFUSE},
                 {SCATTER_GLOSSY, RAY_GLOSSY},
                 {SCATTER_TRANSMISSION, RAY_TRANSMISSION}};
    Hits hits = {.shape = splat_int(NONE)};
    for (size_t i = 0; i < COUNT_OF(KINDS); i++) {
        Mask is_kind = active & has_bits(history_ray_kind(&path->history), (int32_t)KINDS[i].scattered);
        if (any(is_kind)) {
            hits = choose_hits(is_kind, trace_closest(&geometry->tracer, rays, is_kind, KINDS[i].kind, false),
                               hits);
        }
    }
    return hits;
}

LANE_INLINE Hits closest(const Wavefront *wavefront, const PathState *path, const Rays *rays, Mask active)
{
    const Geometry *geometry = wavefront->frame->geometry;
    bool is_camera = wavefront->bounce == 0;
    if (!is_camera && geometry->flags & OBJECT_SELECTIVE) {
        return closest_by_kind(geometry, path, rays, active);
    }
    return trace_closest(&geometry->tracer, rays, active, is_camera ? RAY_CAMERA : RAY_BOUNCE, is_camera);
}

/* Returns the chance that a path stops, which it does if `number` is below that. Where there are closures,
 * the throughput makes up for the chance, and a path that passes is tinted. */
static Float stop_by_chance(const Wavefront *wavefront, PathState *path, const SurfacePoint *point,
                            Float number, Mask active)
{
    if (!(wavefront->frame->material_table.features & MATERIAL_TRANSPARENCY_GRAPH)) {
        return alpha_at_point(wavefront->frame, point, NULL, active);
    }
    SurfaceQuery query = query_of(wavefront, path, point);
    Transparency transparency = graph_transparency(&query, active);
    Float3 passed = share_passed(&transparency);
    Float stopped = transparency.alpha * at_most(transparency.other_weight, 1);
    Float chance = choose(positive(sum(passed)), stopped / (stopped + sum(passed) / 3), splat(1));
    Float3 factor =
        choose3(less(number, chance), grey(transparency.alpha / chance), scale(passed, 1 / (1 - chance)));
    path->throughput = choose3(transparency.has_closures, mul(path->throughput, factor), path->throughput);
    return choose(transparency.has_closures, chance, transparency.alpha);
}

static Float3 lamps_before(const Wavefront *wavefront, const PathState *path, Float distance, Mask active)
{
    LightReceiver receiver = receiver_of(wavefront, path);
    Rays rays = rays_of(path);
    rays.far = distance;
    return lamps_found(wavefront->frame, &receiver, &rays, path->density, no_lanes(), active);
}

static void note_tint(PathTints *tints, Float distance, Float3 before, Float3 after, Mask passes)
{
    if (tints->count < MOST_PATH_TINTS) {
        tints->distances[tints->count] = distance;
        tints->factors[tints->count++] = grey(splat(1));
    }
    const Float3 ratio = {after.x / before.x, after.y / before.y, after.z / before.z};
    Float3 *factor = &tints->factors[tints->count - 1];
    *factor = choose3(passes, mul(*factor, maximum3(ratio, zero3())), *factor);
}

static Hits pass_transparent(const Wavefront *wavefront, PathState *path, Rays *rays, Hits hits, Float number,
                             Mask active, Float3 *untinted_lamps, PathTints *tints)
{
    const RenderFrame *frame = wavefront->frame;
    PathHistory *history = &path->history;
    Int limit = splat_int(frame->settings->transparent_bounces + 1);
    for (; any(active); active = is_transparent(frame->geometry, &hits, active)) {
        SurfacePoint point;
        Float beyond = meet_hits(&point, frame, rays, &hits, active);
        Float3 throughput = path->throughput;
        Mask meets = active;
        Float alpha = stop_by_chance(wavefront, path, &point, number, active);
        active &= less_or_equal(alpha, number);
        number = reuse(number, alpha, 1 - alpha);
        Mask is_too_deep = active & mask_not(less_int(history_transparent_depth(history), limit));
        path->throughput =
            keep3(mask_not(frame->tracks_history ? is_too_deep : no_lanes()), path->throughput);
        if (untinted_lamps) {
            Float3 lamps = lamps_before(wavefront, path, hits.distance, meets);
            *untinted_lamps =
                add(*untinted_lamps, keep3(meets, mul(sub(throughput, path->throughput), lamps)));
        }
        active &= mask_not(is_too_deep);
        if (tints) {
            note_tint(tints, hits.distance, throughput, path->throughput, active);
        }
        history->flags =
            choose_int(active, history->flags + (1 << HISTORY_TRANSPARENT_SHIFT), history->flags);
        history->flags = choose_int(less_int(history_transparent_depth(history), limit), history->flags,
                                    history->flags | HISTORY_ENDS);
        rays->near = choose(active, beyond, rays->near);
        hits = choose_hits(active, closest(wavefront, path, rays, active), hits);
    }
    return hits;
}

Hits path_first_stop(const Wavefront *wavefront, PathState *path, Rays *rays, const Hits *nearest,
                     Float number, Mask active, Float3 *untinted_lamps, PathTints *tints)
{
    const Geometry *geometry = wavefront->frame->geometry;
    Hits hits = nearest ? *nearest : closest(wavefront, path, rays, active);
    if (geometry->flags & OBJECT_TRANSPARENT) {
        active = is_transparent(geometry, &hits, active);
        hits = any(active)
                   ? pass_transparent(wavefront, path, rays, hits, number, active, untinted_lamps, tints)
                   : hits;
    }
    return hits;
}
