/* Writing the results of a batch's samples. */
#include "render/integrator/kernels/compositing_passes.h"

LANE_INLINE void write_results(BatchColumn *columns, int count, const Float *values, Int sample, Mask mask,
                               bool is_added)
{
    /* Until paths begin to end, a packet's samples lie side by side. */
    int32_t first = sample[0];
    if (all(equal_int(sample, lane_index() + first) | mask_not(mask))) {
        for (int i = 0; i < count; i++) {
            Float old = load(&columns[i][first]);
            store(&columns[i][first],
                  choose(mask, values[i] + keep(first_lanes(is_added ? LANES : 0), old), old));
        }
        return;
    }
    for (unsigned lanes = mask_bits(mask); lanes; lanes &= lanes - 1) {
        int lane = __builtin_ctz(lanes);
#pragma GCC unroll 3
        for (int i = 0; i < count; i++) {
            float *result = &columns[i][sample[lane]];
            *result = values[i][lane] + (is_added ? *result : 0);
        }
    }
}

void results_set(BatchColumn *columns, int count, const Float *values, Int sample, Mask mask)
{
    write_results(columns, count, values, sample, mask, false);
}

void results_add(BatchColumn *columns, int count, const Float *values, Int sample, Mask mask)
{
    write_results(columns, count, values, sample, mask, true);
}

/* Anything brighter comes from degenerate geometry, and would overflow the sums. */
LANE_INLINE Mask is_sound(Float3 light)
{
    const float BRIGHTEST = 1e18f;
    return positive(sum(light)) & less(sum(light), splat(BRIGHTEST));
}

void results_add3(BatchColumn *columns, Float3 light, Int sample, Mask mask)
{
    write_results(columns, 3, (const Float[]){light.x, light.y, light.z}, sample, mask & is_sound(light),
                  true);
}

LANE_INLINE void add_light(bool is_signed, BatchColumn *columns, Float3 light, Int sample, Mask mask)
{
    mask &= is_sound(is_signed ? absolute3(light) : light);
    write_results(columns, 3, (const Float[]){light.x, light.y, light.z}, sample, mask, true);
}

void results_add_light(const Wavefront *wavefront, Float3 light, int scatterings, Int sample, Mask mask,
                       BatchColumn *part, Mask is_in_part, const LightOrigin *origin)
{
    const RenderSettings *settings = wavefront->frame->settings;
    float limit = settings->clamp;
    if (limit > 0 && scatterings > 1) {
        light = scale(light, limit / at_least(largest(light), limit));
    }
    float most_sum = 3 * (scatterings > 1 ? settings->clamp_indirect : settings->clamp_direct);
    if (most_sum > 0) {
        light = scale(light, most_sum / at_least(sum(absolute3(light)), most_sum));
    }
    /* A negative lamp's light is added too, and so is what a graph shows the camera. A volume's weights may
     * be negative. */
    bool is_signed = all_light_flags(wavefront->frame) & LIGHT_NEGATIVE || wavefront->frame->volumes ||
                     (scatterings == 0 && wavefront->frame->graphs.materials);
    add_light(is_signed, wavefront->batch->light, light, sample, mask);
    if (wavefront->frame->passes & PASS_LAYERS && any(mask & is_in_part)) {
        add_light(is_signed, part, light, sample, mask & is_in_part);
    }
    if (wavefront->frame->passes & PASS_LIGHT) {
        compositing_record_light(wavefront, light, scatterings, sample,
                                 mask & is_sound(is_signed ? absolute3(light) : light), origin);
    }
}
