/* Reading an IES profile in any direction, with Catmull-Rom splines along both of its angles. */
#include "shader/kernels/ies_lookup.h"

#include "base/name_map.h"
#include "math/lanes_elementary.h"

/* The four angles round one, and their weights. */
typedef struct {
    Int indices[4];
    Float weights[4];
} AngleTaps;

/* The last span that starts below the angle. */
LANE_INLINE Int find_span(const IesAxis *axis, Float angle)
{
    Int span = {0};
    for (int step = 1 << (31 - __builtin_clz((unsigned)axis->count)); step > 0; step /= 2) {
        Int next = clamp_int(span + step, splat_int(0), splat_int(axis->count - 2));
        span = choose_int(less(gather(axis->angles, next), angle), next, span);
    }
    return span;
}

/* `before` and `after` stand for the angles past the two ends; NONE is darkness. */
static AngleTaps taps_of(const IesAxis *axis, Float angle, int before, int after)
{
    Int span = find_span(axis, angle);
    Float start = gather(axis->angles, span);
    Float end = gather(axis->angles, span + 1);
    Float t = clamp((angle - start) / at_least(end - start, TINY), 0, 1);
    Float rest = 1 - t;
    AngleTaps taps = {{choose_int(equal_int(span, splat_int(0)), splat_int(before), span - 1), span, span + 1,
                       choose_int(equal_int(span + 2, splat_int(axis->count)), splat_int(after), span + 2)},
                      {-t * square(rest) / 2, 1 + square(t) * (1.5f * t - 2.5f),
                       1 + square(rest) * (1.5f * rest - 2.5f), -rest * square(t) / 2}};
    Mask is_inside = less_or_equal(start, angle) & less_or_equal(angle, end);
    for (int i = 0; i < 4; i++) {
        Mask is_lit = is_inside & less_int(splat_int(NONE), taps.indices[i]);
        taps.indices[i] = choose_int(is_lit, taps.indices[i], splat_int(0));
        taps.weights[i] = keep(is_lit, taps.weights[i]);
    }
    return taps;
}

Float ies_candelas(const IesProfile *profile, Float3 direction)
{
    const float DEGREES = 180 / PI_F;
    const IesAxis *vertical = &profile->vertical;
    const IesAxis *horizontal = &profile->horizontal;
    Float aside = square_root(square(direction.x) + square(direction.y));
    Float down_angle = clamp(angle_of(aside, -direction.z) * DEGREES, 0, 180);
    Float round_angle = clamp(angle_of(direction.x, direction.y) * DEGREES + 180, 0, 360);

    /* A profile is taken to be symmetric about its poles. */
    AngleTaps down = taps_of(vertical, down_angle, vertical->angles[0] <= 0 ? 1 : NONE,
                             vertical->angles[vertical->count - 1] >= 180 ? vertical->count - 2 : NONE);
    bool is_circle = horizontal->angles[horizontal->count - 1] - horizontal->angles[0] >= 360;
    AngleTaps around =
        taps_of(horizontal, round_angle, is_circle ? horizontal->count - 2 : NONE, is_circle ? 1 : NONE);
    Float total = {0};
    for (int i = 0; i < 16; i++) {
        Int index = around.indices[i / 4] * vertical->count + down.indices[i % 4];
        total += around.weights[i / 4] * down.weights[i % 4] * gather(profile->candelas, index);
    }
    return at_least(total, 0);
}
