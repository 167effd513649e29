/* Blender's Filmic (by Troy Sobotka) and AgX (by Sobotka and Eary Chow), as formulas. Blender itself reads
 * both from tables. */
#include "develop/blender_views.h"

#include "base/memory.h"
#include "image/srgb_lanes.h"
#include "math/elementary.h"

/* Both work on the logarithm of the light, from 10 stops below middle grey. White is 6.5 stops above it. */
#define DARKEST_STOP (-12.473931f)
#define STOPS_TO_GREY 10.0f
#define STOPS_TO_WHITE 16.5f
#define STOPS_IN_ALL 25.0f

/* Least-squares fits of Filmic's curves, each within 1 / 255. */
static const ContrastCurve FILMIC_CURVES[] = {
    [LOOK_VERY_LOW_CONTRAST] = {.pivot = {0.6160f, 0.5138f}, .slope = 1.5503f, .powers = {1.8870f, 4.3221f}},
    [LOOK_LOW_CONTRAST] = {.pivot = {0.6427f, 0.5625f}, .slope = 1.7371f, .powers = {2.3709f, 2.8379f}},
    [LOOK_MEDIUM_LOW_CONTRAST] = {.pivot = {0.6410f, 0.5678f},
                                  .slope = 1.9501f,
                                  .powers = {2.6263f, 2.5669f}},
    [LOOK_NONE] = {.pivot = {0.6326f, 0.5581f}, .slope = 2.1762f, .powers = {2.7190f, 2.7267f}},
    [LOOK_MEDIUM_HIGH_CONTRAST] = {.pivot = {0.6292f, 0.5577f},
                                   .slope = 2.4793f,
                                   .powers = {2.9347f, 2.5323f}},
    [LOOK_HIGH_CONTRAST] = {.pivot = {0.6219f, 0.5449f}, .slope = 2.8168f, .powers = {2.9902f, 2.6892f}},
    [LOOK_VERY_HIGH_CONTRAST] = {
        .pivot = {0.6228f, 0.5551f}, .slope = 3.2961f, .powers = {3.2018f, 2.4115f}}};

/* Its values are light to the power of 1 / 2.4, and it keeps middle grey. */
static const ContrastCurve AGX_CURVE = {
    .pivot = {STOPS_TO_GREY / STOPS_TO_WHITE, 0.489437f}, .slope = 2.4f, .powers = {1.5f, 1.5f}};

/* The scale that takes one side of the curve through its end, which lies this far from the pivot. */
static float side_scale(float across, float up, float slope, float power)
{
    double straight = (double)slope * across;
    return (float)(straight * portable_pow(portable_pow(straight / up, power) - 1, -1.0 / power));
}

BlenderView blender_view_of(ViewTransform view, ViewLook look)
{
    ContrastCurve curve =
        view == VIEW_AGX ? AGX_CURVE : FILMIC_CURVES[look < COUNT_OF(FILMIC_CURVES) ? look : LOOK_NONE];
    curve.scales = (Vec2){side_scale(curve.pivot.x, curve.pivot.y, curve.slope, curve.powers.x),
                          side_scale(1 - curve.pivot.x, 1 - curve.pivot.y, curve.slope, curve.powers.y)};
    return (BlenderView){view, look, curve};
}

LANE_INLINE Float raised(Float base, Float exponent)
{
    const float LEAST = 1e-8f;
    return power_of_2(log_base_2(at_least(base, LEAST)) * exponent);
}

LANE_INLINE Float stops_of(Float light)
{
    return log_base_2(at_least(light, TINY)) - DARKEST_STOP;
}

LANE_INLINE Float light_of(Float stops)
{
    return power_of_2(stops + DARKEST_STOP);
}

LANE_INLINE Vec3 channels_of(Float color)
{
    return vec3(color[0], color[1], color[2]);
}

LANE_INLINE float highest(Float color)
{
    return vec3_largest(channels_of(color));
}

LANE_INLINE float lowest(Float color)
{
    return -highest(-color);
}

LANE_INLINE Float through_matrix(const Float columns[3], Float color)
{
    return columns[0] * color[0] + columns[1] * color[1] + columns[2] * color[2];
}

LANE_INLINE Float through_curve(const ContrastCurve *curve, Float stops)
{
    Float run = at_least(stops, 0) / STOPS_TO_WHITE - curve->pivot.x;
    Mask is_toe = negative(run);
    Float power = choose(is_toe, splat(curve->powers.x), splat(curve->powers.y));
    Float rise = run * curve->slope;
    Float t = absolute(rise) / choose(is_toe, splat(curve->scales.x), splat(curve->scales.y));
    return at_least(curve->pivot.y + rise * raised(1 + raised(t, power), -1 / power), 0);
}

/* From 6 stops above middle grey a colour fades towards its brightest channel, and by 15 it is white. */
static Float filmic(const ContrastCurve *curve, Float light)
{
    const float FADE_START = 0.18f * 64;
    const float FADE_END = 0.18f * 32768;
    const float FADE_POWER = 1.1f;
    float peak = highest(light);
    if (peak > FADE_START) {
        Float share =
            raised(splat(min_float((peak - FADE_START) / (FADE_END - FADE_START), 1)), splat(FADE_POWER));
        light = lerp(light, splat(peak), share);
    }
    return through_curve(curve, stops_of(light));
}

/* Adds white until no channel is negative, and then takes some of the added brightness back. */
static Float into_gamut(Float color, Vec3 weights)
{
    float least = lowest(color);
    if (least >= 0) {
        return color;
    }
    float above = vec3_dot(channels_of(color), weights) - least;
    return (color - least) * clamp_float(1 + least / max_float(2 * above, TINY), 0, 1);
}

/* AgX works in Rec. 2020 with the primaries drawn inwards, so that bright colours fade to white. */
static const Float INSET_FROM_SRGB[3] = {
    {0.544815f, 0.140417f, 0.088810f}, {0.373787f, 0.754138f, 0.178872f}, {0.081398f, 0.105445f, 0.732318f}};
static const Float INSET_FROM_WIDE[3] = {
    {0.856627f, 0.137319f, 0.111898f}, {0.095121f, 0.761242f, 0.076799f}, {0.048252f, 0.101439f, 0.811302f}};
static const Float WIDE_FROM_INSET[3] = {{1.197441f, -0.196475f, -0.146557f},
                                         {-0.144262f, 1.354095f, -0.108284f},
                                         {-0.053180f, -0.157620f, 1.254841f}};
static const Float SRGB_FROM_OUTSET[3] = {{1.964887f, -0.299313f, -0.164353f},
                                          {-0.855988f, 1.326398f, -0.238184f},
                                          {-0.108899f, -0.027085f, 1.402537f}};
static const Vec3 WIDE_LUMINANCE = {0.265818f, 0.598470f, 0.135712f};
static const Vec3 SRGB_LUMINANCE = {0.210353f, 0.649791f, 0.139856f};

/* Lowers the shadows, and then all by a power. */
static Float punchy(Float stops)
{
    /* Measured at every 32nd of the range. */
    static const float DROPS[] = {0,       0,       0,       0,       0.0231f, 0.0470f, 0.0640f, 0.0698f,
                                  0.0620f, 0.0397f, 0.0205f, 0.0087f, 0.0018f, 0,       0};
    const float POWER = 1.0912f;
    const int last = (int)COUNT_OF(DROPS) - 2;
    Float share = stops / STOPS_IN_ALL;
    Float place = clamp(32 * share, 0, (float)last);
    Int knot = to_int(place);
    share -= lerp(gather(DROPS, knot), gather(DROPS, knot + 1), place - to_float(knot));
    return STOPS_IN_ALL * raised(share, splat(POWER));
}

static Float with_agx_look(ViewLook look, Float light)
{
    /* Contrast about middle grey, and saturation. */
    static const Vec2 GRADES[] = {
        [LOOK_VERY_LOW_CONTRAST] = {0.7f, 1.15f},   [LOOK_LOW_CONTRAST] = {0.8f, 1.1f},
        [LOOK_MEDIUM_LOW_CONTRAST] = {0.9f, 1.05f}, [LOOK_MEDIUM_HIGH_CONTRAST] = {1.2f, 1},
        [LOOK_HIGH_CONTRAST] = {1.4f, 0.95f},       [LOOK_VERY_HIGH_CONTRAST] = {1.57f, 0.9f}};
    if (look == LOOK_GREYSCALE) {
        return splat(vec3_dot(channels_of(light), WIDE_LUMINANCE));
    }
    Float stops = at_least(stops_of(light), -STOPS_TO_GREY);
    if (look == LOOK_PUNCHY) {
        stops = punchy(stops);
    } else {
        stops = STOPS_TO_GREY + (stops - STOPS_TO_GREY) * GRADES[look].x;
        stops = lerp(splat(luminance(channels_of(stops))), stops, splat(GRADES[look].y));
    }
    Float wide = through_matrix(WIDE_FROM_INSET, light_of(stops));
    return through_matrix(INSET_FROM_WIDE, into_gamut(wide, WIDE_LUMINANCE));
}

/* Each channel's place between the lowest and the highest, which is all that decides the hue. */
LANE_INLINE Float hue_shares(Float color)
{
    return clamp((color - lowest(color)) / max_float(highest(color) - lowest(color), TINY), 0, 1);
}

static Float agx(const BlenderView *view, Float light)
{
    const float CURVE_POWER = 2.4f;
    const float HUE_SHIFT_KEPT = 0.4f;
    light = through_matrix(INSET_FROM_SRGB, light);
    if (view->look != LOOK_NONE) {
        light = with_agx_look(view->look, light);
    }
    Float shown = raised(through_curve(&view->curve, stops_of(light)), splat(CURVE_POWER));
    Float shares = lerp(hue_shares(light), hue_shares(shown), splat(HUE_SHIFT_KEPT));
    shown = lerp(splat(lowest(shown)), splat(highest(shown)), shares);
    return srgb_encode_lanes(into_gamut(through_matrix(SRGB_FROM_OUTSET, shown), SRGB_LUMINANCE));
}

Float blender_view_apply(const BlenderView *view, Float light)
{
    return view->view == VIEW_AGX ? agx(view, light) : filmic(&view->curve, light);
}
