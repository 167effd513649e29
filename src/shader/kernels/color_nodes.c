/* The nodes that blend and adjust colours, and those that look them up in a table. */
#include "shader/kernels/arithmetic.h"
#include "shader/kernels/node.h"
#include "shader/prepared.h"

typedef enum {
    BLEND_MIX,
    BLEND_DARKEN,
    BLEND_MULTIPLY,
    BLEND_BURN,
    BLEND_LIGHTEN,
    BLEND_SCREEN,
    BLEND_DODGE,
    BLEND_ADD,
    BLEND_OVERLAY,
    BLEND_SOFT_LIGHT,
    BLEND_LINEAR_LIGHT,
    BLEND_DIFFERENCE,
    BLEND_EXCLUSION,
    BLEND_SUBTRACT,
    BLEND_DIVIDE,
    BLEND_HUE,
    BLEND_SATURATION,
    BLEND_COLOR,
    BLEND_VALUE
} BlendMode;

typedef enum {
    MODEL_RGB,
    MODEL_HSV,
    MODEL_HSL
} ColorModel;

LANE_INLINE Float hue_of(Float3 color)
{
    Float high = largest(color);
    Float chroma = high - smallest(color);
    Mask is_red = less_or_equal(high, color.x);
    Mask is_green = less_or_equal(high, color.y);
    Float lean = choose(is_red, color.y - color.z, choose(is_green, color.z - color.x, color.x - color.y));
    Float hue = (choose(is_red, splat(0), choose(is_green, splat(2), splat(4))) + lean / chroma) * (1.0f / 6);
    return keep(positive(chroma), hue + one_where(negative(hue)));
}

static Float3 hsv_from_rgb(Float3 color)
{
    Float high = largest(color);
    Float saturation = safe_divide(high - smallest(color), high);
    return (Float3){keep(is_not_zero(saturation), hue_of(color)), saturation, high};
}

/* The fully saturated colour of a hue. */
LANE_INLINE Float3 pure_color(Float hue)
{
    Float sixths = 6 * hue;
    return saturate3((Float3){absolute(sixths - 3) - 1, 2 - absolute(sixths - 2), 2 - absolute(sixths - 4)});
}

/* As in Cycles, every sixth of a turn outside the circle runs from magenta to red. */
static Float3 rgb_from_hsv(Float3 hsv)
{
    Mask is_outside = negative(hsv.x) | greater(hsv.x, splat(1));
    Float3 pure = pure_color(choose(is_outside, (5 + fraction_of(6 * hsv.x)) * (1.0f / 6), hsv.x));
    return scale(lerp3(grey(splat(1)), pure, hsv.y), hsv.z);
}

LANE_INLINE Float3 hsl_from_rgb(Float3 color)
{
    Float total = largest(color) + smallest(color);
    Float chroma = largest(color) - smallest(color);
    return (Float3){hue_of(color), safe_divide(chroma, minimum(total, 2 - total)), at_most(total / 2, 1)};
}

LANE_INLINE Float3 rgb_from_hsl(Float3 hsl)
{
    return add_scaled(grey(hsl.z), sub(pure_color(hsl.x), grey(splat(0.5f))),
                      (1 - absolute(2 * hsl.z - 1)) * hsl.y);
}

static Float blend_channel(BlendMode mode, Float a, Float b, Float t)
{
    switch (mode) {
    case BLEND_DARKEN:
        return lerp(a, minimum(a, b), t);
    case BLEND_MULTIPLY:
        return lerp(a, a * b, t);
    case BLEND_BURN: {
        Float divisor = 1 - t + t * b;
        return keep(positive(divisor), saturate(1 - (1 - a) / divisor));
    }
    case BLEND_LIGHTEN:
        return lerp(a, maximum(a, b), t);
    case BLEND_SCREEN:
        return 1 - (1 - t * b) * (1 - a);
    case BLEND_DODGE:
        return keep(is_not_zero(a), choose(positive(1 - t * b), at_most(a / (1 - t * b), 1), splat(1)));
    case BLEND_ADD:
        return a + t * b;
    case BLEND_OVERLAY:
        return a + t * (2 * b - 1) * minimum(a, 1 - a);
    case BLEND_SOFT_LIGHT:
        return a + t * (2 * b - 1) * a * (1 - a);
    case BLEND_LINEAR_LIGHT:
        return a + t * (2 * b - 1);
    case BLEND_DIFFERENCE:
        return lerp(a, absolute(a - b), t);
    case BLEND_EXCLUSION:
        return at_least(a + t * b * (1 - 2 * a), 0);
    case BLEND_SUBTRACT:
        return a - t * b;
    default:
        return choose(is_not_zero(b), lerp(a, a / b, t), a);
    }
}

/* A grey has no hue to give or to saturate. */
static Float3 blend_in_hsv(BlendMode mode, Float3 a, Float3 b, Float t)
{
    Float3 lower = hsv_from_rgb(a);
    Float3 upper = hsv_from_rgb(b);
    if (mode == BLEND_VALUE) {
        return rgb_from_hsv((Float3){lower.x, lower.y, lerp(lower.z, upper.z, t)});
    }
    if (mode == BLEND_SATURATION) {
        return choose3(is_not_zero(lower.y),
                       rgb_from_hsv((Float3){lower.x, lerp(lower.y, upper.y, t), lower.z}), a);
    }
    Float3 tinted = rgb_from_hsv((Float3){upper.x, mode == BLEND_COLOR ? upper.y : lower.y, lower.z});
    return choose3(is_not_zero(upper.y), lerp3(a, tinted, t), a);
}

NODE_FUNCTION(mix)
{
    enum {
        FAC,
        A,
        B,
        CLAMP_FAC,
        CLAMP,
        BLEND
    };
    BlendMode mode = (BlendMode)option(call, BLEND)->integer;
    Float t = option(call, CLAMP_FAC)->flag ? saturate(in(call, FAC)) : in(call, FAC);
    Float3 a = in3(call, A);
    Float3 b = in3(call, B);
    Float3 result = mode == BLEND_MIX ? lerp3(a, b, t)
                    : mode >= BLEND_HUE
                        ? blend_in_hsv(mode, a, b, t)
                        : (Float3){blend_channel(mode, a.x, b.x, t), blend_channel(mode, a.y, b.y, t),
                                   blend_channel(mode, a.z, b.z, t)};
    put3(call, 0, option(call, CLAMP)->flag ? saturate3(result) : result);
}

NODE_FUNCTION(ramp)
{
    enum {
        FAC,
        INTERPOLATION
    };
    enum {
        CONSTANT = 4
    };
    const PreparedTable *table = call->step->data;
    Float place = saturate(in(call, FAC)) * (float)TABLE_STEPS;
    bool is_constant = option(call, INTERPOLATION)->integer == CONSTANT;
    Int index = to_int(is_constant ? place : at_most(place, TABLE_STEPS - 1));
    Rows rows = rows_of(table->samples, sizeof(Vec4), index);
    Float4 result = load4(&rows, 0);
    if (!is_constant) {
        result = lerp4(result, load4(&rows, sizeof(Vec4)), place - to_float(index));
    }
    put3(call, 0, result.xyz);
    put(call, 1, result.w);
}

static Float through_curve(const ShaderCall *call, Float value, int channel)
{
    enum {
        FAC,
        EXTRAPOLATE = 3
    };
    const PreparedTable *table = call->step->data;
    Float place = (value - table->low) * (TABLE_STEPS / (table->high - table->low));
    place = option(call, EXTRAPOLATE)->flag ? place : clamp(place, 0, TABLE_STEPS);
    Int index = to_int(clamp(place, 0, TABLE_STEPS - 1));
    Int word = (index << 2) + channel;
    Float curved =
        lerp(gather(table->samples, word), gather(table->samples, word + 4), place - to_float(index));
    return lerp(value, curved, in(call, FAC));
}

NODE_FUNCTION(rgb_curves)
{
    Float3 v = in3(call, 1);
    put3(call, 0,
         (Float3){through_curve(call, v.x, 0), through_curve(call, v.y, 1), through_curve(call, v.z, 2)});
}

NODE_FUNCTION(vector_curves)
{
    KERNEL(run_rgb_curves)(call);
}

NODE_FUNCTION(float_curve)
{
    put(call, 0, through_curve(call, in(call, 1), 0));
}

NODE_FUNCTION(hue_saturation)
{
    enum {
        COLOR,
        HUE,
        SATURATION,
        VALUE,
        FAC
    };
    Float3 hsv = hsv_from_rgb(in3(call, COLOR));
    hsv = (Float3){fraction_of(hsv.x + in(call, HUE) + 0.5f), saturate(hsv.y * in(call, SATURATION)),
                   hsv.z * in(call, VALUE)};
    put3(call, 0, maximum3(lerp3(in3(call, COLOR), rgb_from_hsv(hsv), in(call, FAC)), zero3()));
}

NODE_FUNCTION(brightness_contrast)
{
    enum {
        COLOR,
        BRIGHT,
        CONTRAST
    };
    Float3 lift = grey(in(call, BRIGHT) - in(call, CONTRAST) / 2);
    put3(call, 0, maximum3(add_scaled(lift, in3(call, COLOR), 1 + in(call, CONTRAST)), zero3()));
}

LANE_INLINE Float raised(Float value, Float power)
{
    return choose(positive(value) | mask_not(is_not_zero(power)), safe_power(value, power), value);
}

NODE_FUNCTION(gamma)
{
    Float3 color = in3(call, 0);
    Float power = in(call, 1);
    put3(call, 0, (Float3){raised(color.x, power), raised(color.y, power), raised(color.z, power)});
}

NODE_FUNCTION(invert)
{
    Float3 color = in3(call, 0);
    put3(call, 0, lerp3(color, sub(grey(splat(1)), color), in(call, 1)));
}

/* By the weights of Rec. 709, and so that a grey gives exactly its own level. */
NODE_FUNCTION(luminance)
{
    Float3 color = in3(call, 0);
    put(call, 0, color.y + 0.2126729f * (color.x - color.y) + 0.072175f * (color.z - color.y));
}

NODE_FUNCTION(separate_color)
{
    ColorModel model = (ColorModel)option(call, 1)->integer;
    Float3 color = in3(call, 0);
    Float3 parts = model == MODEL_RGB   ? color
                   : model == MODEL_HSV ? hsv_from_rgb(color)
                                        : hsl_from_rgb(color);
    put(call, 0, parts.x);
    put(call, 1, parts.y);
    put(call, 2, parts.z);
}

NODE_FUNCTION(combine_color)
{
    ColorModel model = (ColorModel)option(call, 3)->integer;
    Float3 parts = {in(call, 0), in(call, 1), in(call, 2)};
    put3(call, 0,
         model == MODEL_RGB   ? parts
         : model == MODEL_HSV ? rgb_from_hsv(parts)
                              : rgb_from_hsl(parts));
}
