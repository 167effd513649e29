/* Recording the passes for compositing. */
#include "render/integrator/kernels/compositing_passes.h"

#include "render/film/compositing.h"

/* By ScatteringKind. */
static const int32_t LOBE_FLAGS[SURFACE_SCATTERING_KINDS] = {SCATTER_DIFFUSE, SCATTER_GLOSSY,
                                                             SCATTER_TRANSMISSION};

static Float3 value_without(const SurfaceBsdf *surface, Float3 direction, Mask is_singular, Int hidden)
{
    Float3 value = zero3();
    if (surface->has_values) {
        Bsdf shown = surface->bsdf;
        bsdf_blacken(&shown, hidden);
        value = bsdf_evaluate(&shown, direction, is_singular).value;
    }
    if (surface->has_closures) {
        value = choose3(surface->is_closure,
                        lobe_set_evaluate(&surface->lobes, direction, is_singular, hidden).value, value);
    }
    return maximum3(value, zero3());
}

static void weigh_lobes(const SurfaceBsdf *surface, Float3 direction, Mask is_singular, Int hidden,
                        Float3 values[SURFACE_SCATTERING_KINDS])
{
    const int32_t ALL = SCATTER_DIFFUSE | SCATTER_GLOSSY | SCATTER_TRANSMISSION;
    for (int kind = 0; kind < SURFACE_SCATTERING_KINDS; kind++) {
        values[kind] = value_without(surface, direction, is_singular, hidden | (ALL & ~LOBE_FLAGS[kind]));
    }
}

/* A colour in which no lobe has a value goes to `otherwise`. */
static LobeShares shares_in_lane(const Float3 values[SURFACE_SCATTERING_KINDS], int lane,
                                 ScatteringKind otherwise)
{
    Vec3 total = {0};
    for (int kind = 0; kind < SURFACE_SCATTERING_KINDS; kind++) {
        total = vec3_add(total, lane_of(values[kind], lane));
    }
    LobeShares shares;
    for (ScatteringKind kind = 0; kind < SURFACE_SCATTERING_KINDS; kind++) {
        Vec3 own = lane_of(values[kind], lane);
        float rest = kind == otherwise ? 1 : 0;
        shares.of[kind] =
            vec3(isnormal(total.x) ? own.x / total.x : rest, isnormal(total.y) ? own.y / total.y : rest,
                 isnormal(total.z) ? own.z / total.z : rest);
    }
    return shares;
}

void compositing_record_shadow(const Wavefront *wavefront, const SurfaceBsdf *surface, Float3 direction,
                               Int hidden, ShadowQueue queue, Mask mask)
{
    Batch *batch = wavefront->batch;
    Float3 values[SURFACE_SCATTERING_KINDS];
    weigh_lobes(surface, direction, no_lanes(), hidden, values);
    LobeShares *next = &batch->compositing->shadows[queue][batch->shadow_counts[queue]];
    for (unsigned lanes = mask_bits(mask); lanes; lanes &= lanes - 1) {
        *next++ = shares_in_lane(values, __builtin_ctz(lanes), SCATTERING_DIFFUSE);
    }
}

void compositing_record_scatter(const Wavefront *wavefront, const SurfaceBsdf *surface,
                                const BsdfSample *next, Int sample, Mask mask)
{
    Float3 values[SURFACE_SCATTERING_KINDS];
    weigh_lobes(surface, next->direction, next->is_singular, splat_int(0), values);
    unsigned diffuse_lanes = mask_bits(next->is_diffuse);
    for (unsigned lanes = mask_bits(mask); lanes; lanes &= lanes - 1) {
        int lane = __builtin_ctz(lanes);
        wavefront->batch->compositing->samples[sample[lane]].shares =
            shares_in_lane(values, lane, diffuse_lanes >> lane & 1 ? SCATTERING_DIFFUSE : SCATTERING_GLOSSY);
    }
}

void compositing_record_hits(const Wavefront *wavefront, Int object, Int material, Int sample, Mask mask)
{
    const RenderObject *objects = wavefront->frame->geometry->objects.items;
    for (unsigned lanes = mask_bits(mask); lanes; lanes &= lanes - 1) {
        int lane = __builtin_ctz(lanes);
        compositing_note_hit(wavefront->batch->compositing, sample[lane], objects[object[lane]].node,
                             material[lane]);
    }
}

void compositing_record_light(const Wavefront *wavefront, Float3 light, int scatterings, Int sample,
                              Mask mask, const LightOrigin *origin)
{
    Compositing *compositing = wavefront->batch->compositing;
    LobeShares *queued = origin && origin->is_shadow && scatterings == 1
                             ? &compositing->shadows[origin->queue][origin->first]
                             : NULL;
    LightPass seen = origin && origin->is_world ? LIGHT_PASS_WORLD : LIGHT_PASS_EMISSION;
    for (unsigned lanes = mask_bits(mask); lanes; lanes &= lanes - 1) {
        int lane = __builtin_ctz(lanes);
        CompositingSample *to = &compositing->samples[sample[lane]];
        if (scatterings == 0) {
            to->light[seen] = vec3_add(to->light[seen], lane_of(light, lane));
        } else {
            compositing_add_scattered(to, lane_of(light, lane), queued ? &queued[lane] : &to->shares,
                                      scatterings == 1);
        }
    }
    if (queued) {
        memset(queued, 0, LANES * sizeof *queued);
    }
}
