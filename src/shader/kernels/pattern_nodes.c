/* The regular patterns: waves, swirls, bricks, checks and gradients. */
#include "shader/kernels/arithmetic.h"
#include "shader/kernels/node.h"
#include "shader/kernels/noise.h"

enum {
    PATTERN_VECTOR,
    PATTERN_SCALE
};

LANE_INLINE Float3 scaled_place(const ShaderCall *call)
{
    return scale(in3(call, PATTERN_VECTOR), in(call, PATTERN_SCALE));
}

/* A face that lies on a whole number must fall on one side of it all over. */
LANE_INLINE Float3 off_whole_numbers(Float3 place)
{
    return scale(add(place, grey(splat(0.000001f))), splat(0.999999f));
}

NODE_FUNCTION(wave)
{
    enum {
        DISTORTION = 2,
        DETAIL,
        DETAIL_SCALE,
        DETAIL_ROUGHNESS,
        PHASE,
        HAS_RINGS,
        AXIS,
        PROFILE
    };
    enum {
        ALL_AXES = 3
    };
    enum {
        SINE,
        SAW,
        TRIANGLE
    };
    Float3 place = off_whole_numbers(scaled_place(call));
    int axis = option(call, AXIS)->integer;
    Float phase = 10 * sum(place);
    if (option(call, HAS_RINGS)->integer) {
        phase = 20 * length(reject(place, unit_axis(axis)));
    } else if (axis != ALL_AXES) {
        phase = 20 * (axis == 0 ? place.x : axis == 1 ? place.y : place.z);
    }
    phase += in(call, PHASE);
    if (!input_is(call, DISTORTION, 0)) {
        Float noise = noise_fbm(scale(place, in(call, DETAIL_SCALE)), in(call, DETAIL),
                                in(call, DETAIL_ROUGHNESS), call->active);
        phase += in(call, DISTORTION) * (2 * noise - 1);
    }
    Float turns = phase / (2 * PI_F);
    int profile = option(call, PROFILE)->integer;
    Float value = profile == SINE  ? 0.5f - 0.5f * cosine_and_sine(phase).x
                  : profile == SAW ? fraction_of(turns)
                                   : 2 * absolute(turns - floor_of(turns + 0.5f));
    put(call, 0, value);
    put3(call, 1, grey(value));
}

/* One channel becomes a sine or a cosine of a signed sum of all three. */
typedef struct {
    int channel;
    bool is_sine;
    float sign;
    Vec3 weights;
} MagicSwirl;

static Float swirled(const MagicSwirl *swirl, Float3 v, float frequency)
{
    Float2 point = cosine_and_sine(dot(v, splat3(swirl->weights)) * frequency);
    return swirl->sign * (swirl->is_sine ? point.y : point.x);
}

NODE_FUNCTION(magic)
{
    enum {
        DISTORTION = 2,
        DEPTH
    };
    static const MagicSwirl FIRST[] = {
        {0, true, 1, {1, 1, 1}}, {1, false, 1, {-1, 1, -1}}, {2, false, -1, {-1, -1, 1}}};
    static const MagicSwirl LATER[] = {{1, false, -1, {1, -1, 1}},  {0, false, 1, {1, -1, -1}},
                                       {2, true, 1, {-1, -1, -1}},  {0, false, -1, {-1, 1, -1}},
                                       {1, true, -1, {-1, 1, 1}},   {1, false, -1, {-1, 1, 1}},
                                       {0, false, 1, {1, 1, 1}},    {2, true, 1, {1, 1, -1}},
                                       {0, false, -1, {-1, -1, 1}}, {1, true, -1, {1, -1, 1}}};
    Float3 place = scaled_place(call);
    Float distortion = in(call, DISTORTION);
    int depth = option(call, DEPTH)->integer;
    Float channels[3];
    for (int i = 0; i < 3; i++) {
        channels[i] = swirled(&FIRST[i], place, 5) * (depth > 0 ? distortion : splat(1));
    }
    for (int i = 0; i < depth; i++) {
        channels[LATER[i].channel] =
            swirled(&LATER[i], (Float3){channels[0], channels[1], channels[2]}, 1) * distortion;
    }
    Float factor = choose(is_not_zero(distortion), -0.5f / distortion, splat(-1));
    Float3 color = add_scaled(grey(splat(0.5f)), (Float3){channels[0], channels[1], channels[2]}, factor);
    put3(call, 0, color);
    put(call, 1, sum(color) * (1.0f / 3));
}

/* From 0 to 1: the integer noise of Elias, with the constants that Blender's bricks have. */
LANE_INLINE Float brick_shade(Float row, Float column)
{
    Uint n = (((Uint)to_int_held(row) << 16) + ((Uint)to_int_held(column) & 0xffff) + 1013) & INT32_MAX;
    n ^= n >> 13;
    return to_float((Int)((n * (n * n * 60493 + 19990303) + 1376312589) & INT32_MAX)) * 0x1p-31f;
}

LANE_INLINE Mask is_multiple(Float whole, int32_t period)
{
    return is_equal(floor_of(whole / (float)period) * (float)period, whole);
}

NODE_FUNCTION(brick)
{
    enum {
        COLOR1 = 2,
        COLOR2,
        MORTAR,
        MORTAR_SIZE,
        MORTAR_SMOOTH,
        BIAS,
        WIDTH,
        HEIGHT,
        OFFSET,
        OFFSET_PERIOD,
        SQUASH,
        SQUASH_PERIOD
    };
    Float3 place = scaled_place(call);
    Float height = in(call, HEIGHT);
    Float row = floor_of(place.y / height);
    Float width = in(call, WIDTH);
    width = choose(is_multiple(row, option(call, SQUASH_PERIOD)->integer),
                   width * option(call, SQUASH)->number, width);
    Float x = place.x + keep(is_multiple(row, option(call, OFFSET_PERIOD)->integer),
                             width * option(call, OFFSET)->number);
    Float column = floor_of(x / width);
    x -= width * column;
    Float y = place.y - height * row;
    Float to_joint = minimum(minimum(x, y), minimum(width - x, height - y));
    Float size = in(call, MORTAR_SIZE);
    Float soft = in(call, MORTAR_SMOOTH);
    Float mortar = keep(less(to_joint, size),
                        choose(positive(soft), smooth_step((1 - to_joint / size) / soft), splat(1)));
    Float3 color =
        lerp3(in3(call, COLOR1), in3(call, COLOR2), saturate(brick_shade(row, column) + in(call, BIAS)));
    put3(call, 0, lerp3(color, in3(call, MORTAR), mortar));
    put(call, 1, mortar);
}

NODE_FUNCTION(checker)
{
    enum {
        COLOR1 = 2,
        COLOR2
    };
    Float3 place = off_whole_numbers(scaled_place(call));
    Int parity =
        to_int_held(floor_of(place.x)) ^ to_int_held(floor_of(place.y)) ^ to_int_held(floor_of(place.z));
    put3(call, 0, choose3(has_bits(parity, 1), in3(call, COLOR1), in3(call, COLOR2)));
    put(call, 1, one_where(has_bits(parity, 1)));
}

LANE_INLINE Float gradient_at(int type, Float3 place)
{
    enum {
        LINEAR,
        QUADRATIC,
        EASING,
        DIAGONAL,
        SPHERICAL,
        QUADRATIC_SPHERE,
        RADIAL
    };
    switch (type) {
    case LINEAR:
        return place.x;
    case QUADRATIC:
        return square(at_least(place.x, 0));
    case EASING:
        return smooth_step(place.x);
    case DIAGONAL:
        return (place.x + place.y) / 2;
    case SPHERICAL:
        return 0.999999f - length(place);
    case QUADRATIC_SPHERE:
        return square(at_least(0.999999f - length(place), 0));
    default:
        return angle_of(place.y, place.x) / (2 * PI_F) + 0.5f;
    }
}

NODE_FUNCTION(gradient)
{
    Float value = saturate(gradient_at(option(call, 1)->integer, in3(call, PATTERN_VECTOR)));
    put(call, 0, value);
    put3(call, 1, grey(value));
}
