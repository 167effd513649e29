#include "render/integrator/kernels/path_guiding.h"

#include "render/guiding/kernels/guided_direction.h"

/* The normal round which each lane's diffuse samples are drawn by the cosine; zero if there is no single one.
 */
static Float3 cosine_axis(const SurfaceBsdf *surface)
{
    Float3 own = surface->has_values ? surface->bsdf.facets.axes.z : zero3();
    if (!surface->has_closures) {
        return own;
    }
    const LobeSet *set = &surface->lobes;
    Float3 axis = zero3();
    Mask is_mixed = no_lanes();
    for (int i = 0; i < set->diffuse_places.used; i++) {
        const DiffuseLobe *lobe = &set->diffuse[i];
        Mask is_used = positive(lobe->chance);
        Mask differs = positive(squared_length(axis)) & positive(squared_length(sub(lobe->normal, axis)));
        is_mixed |= is_used & (differs | has_bits(lobe->flags, DIFFUSE_SHEEN | DIFFUSE_THROUGH));
        axis = choose3(is_used, lobe->normal, axis);
    }
    return choose3(surface->is_closure, keep3(mask_not(is_mixed), axis), own);
}

/* Only the diffuse lobe's own technique changes, and not the density by which techniques are weighed against
 * each other. So light samples need not know of guiding, and each kind of bounce keeps its share of the
 * light. */
void guiding_redirect(const Guiding *guiding, const SurfaceBsdf *surface, const SurfacePoint *point,
                      BsdfSample *sample, Mask active)
{
    Float3 axis = cosine_axis(surface);
    active &= sample->is_diffuse & positive(squared_length(axis));
    if (!any(active)) {
        return;
    }
    GuidedDirection guided = guided_direction(guiding, point->position, axis, sample->direction);
    BsdfEval scattering = surface_bsdf_evaluate(surface, guided.direction, splat_int(0));
    Mask is_kept = positive(scattering.density) & positive(guided.weight);
    if (surface->has_closures) {
        is_kept &= mask_not(surface->is_closure) | positive(dot(guided.direction, point->geometric));
    }
    sample->direction = choose3(active, guided.direction, sample->direction);
    sample->density = choose(active, scattering.density, sample->density);
    sample->weight = choose3(
        active, keep3(is_kept, scale(scattering.value, guided.weight / scattering.density)), sample->weight);
}

void guiding_record_pilot(const Wavefront *wavefront, PilotPath *paths)
{
    /* A direction much likelier than a matt surface would make it came from a glossy lobe. */
    const float MOST_MATT_DENSITY = 1.5f / PI_F;
    Batch *batch = wavefront->batch;
    const Geometry *geometry = wavefront->frame->geometry;
    RayStream stream = stream_of_paths(batch);
    trace_stream(&geometry->tracer, &stream, RAY_BOUNCE, false);
    for (int first = 0; first < batch->path_count; first += LANES) {
        PathState path;
        path_read(wavefront, &path, first);
        Hits hits = stream_hits(&stream, first);
        Float3 normal = keep3(less(path.density, MOST_MATT_DENSITY * dot(path.normal, path.direction)) &
                                  less_int(splat_int(NONE), hits.shape),
                              path.normal);
        for (int lane = 0; lane < LANES && first + lane < batch->path_count; lane++) {
            /* Light samples take care of what a surface emits, so such a path counts as all direct. */
            if (hits.shape[lane] != NONE && geometry->objects.items[hits.shape[lane]].flags & OBJECT_EMITS) {
                continue;
            }
            int32_t at = path.sample[lane];
            paths[at] =
                (PilotPath){.origin = lane_of(path.origin, lane),
                            .direction = lane_of(path.direction, lane),
                            .normal = lane_of(normal, lane),
                            .distance = hits.distance[lane],
                            .direct = batch->light[0][at] + batch->light[1][at] + batch->light[2][at]};
        }
    }
}
