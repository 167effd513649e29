/* Perlin's improved noise (2002) in one to four dimensions, and Musgrave's fractals of it (in Ebert et al.,
 * Texturing and Modeling). */
#include "shader/kernels/noise.h"

#include "shader/kernels/arithmetic.h"
#include "shader/kernels/node.h"

typedef enum {
    FRACTAL_FBM,
    FRACTAL_MULTIFRACTAL,
    FRACTAL_RIDGED,
    FRACTAL_HYBRID,
    FRACTAL_HETERO_TERRAIN
} FractalType;

typedef struct {
    FractalType type;
    int dimensions;
    bool is_normalized;
    Mask active;
    Float layers; /* a fraction of a layer counts for that much */
    Float roughness;
    Float lacunarity;
    Float offset;
    Float gain;
} Fractal;

#define MOST_DETAIL 15

/* `value`, negated where a bit of the hash is set. */
LANE_INLINE Float signed_by(Float value, Uint hash, int bit)
{
    return times_sign(value, (Float)(hash << (31 - bit)));
}

/* The slope that a corner's hash picks, times the way from that corner. */
LANE_INLINE Float corner_value(Uint hash, const Float way[MOST_DIMENSIONS], int dimensions)
{
    Int bits = (Int)hash;
    if (dimensions == 1) {
        return signed_by(to_float((bits & 7) + 1), hash, 3) * way[0];
    }
    if (dimensions == 2) {
        Mask swaps = has_bits(bits, 4);
        return signed_by(choose(swaps, way[1], way[0]), hash, 0) +
               signed_by(2 * choose(swaps, way[0], way[1]), hash, 1);
    }
    if (dimensions == 3) {
        Float second =
            choose(equal_int(bits & 13, splat_int(12)), way[0], choose(has_bits(bits, 12), way[2], way[1]));
        return signed_by(choose(has_bits(bits, 8), way[1], way[0]), hash, 0) + signed_by(second, hash, 1);
    }
    return signed_by(choose(equal_int(bits & 24, splat_int(24)), way[1], way[0]), hash, 0) +
           signed_by(choose(has_bits(bits, 16), way[2], way[1]), hash, 1) +
           signed_by(choose(has_bits(bits, 24), way[3], way[2]), hash, 2);
}

/* Far from the origin floats are too coarse, so the pattern repeats. */
static Float brought_near(Float coordinate)
{
    const float PERIOD = 100000;
    return safe_modulo(coordinate, splat(PERIOD)) +
           keep(less_or_equal(splat(10 * PERIOD), absolute(coordinate)), splat(0.5f));
}

/* From about −1 to 1. */
LANE_INLINE Float perlin_in(const FloatN *point, int dimensions)
{
    static const float SCALES[] = {0.25f, 0.6616f, 0.982f, 0.8344f};
    Uint cell[MOST_DIMENSIONS] = {0};
    Float inside[MOST_DIMENSIONS] = {0};
    EACH_AXIS(axis, dimensions)
    {
        Float coordinate = point->at[axis];
        Mask is_far = mask_not(less(absolute(coordinate), splat(100000)));
        if (any(is_far)) {
            coordinate = choose(is_far, clamp(brought_near(coordinate), -2e5f, 2e5f), coordinate);
        }
        Float low = floor_of(coordinate);
        cell[axis] = (Uint)to_int(low);
        inside[axis] = coordinate - low;
    }
    Float values[1 << MOST_DIMENSIONS];
    uint32_t corner_count = 1u << dimensions;
#pragma GCC unroll 16
    for (uint32_t corner = 0; corner < corner_count; corner++) {
        Float way[MOST_DIMENSIONS] = {0};
        EACH_AXIS(axis, dimensions)
        {
            way[axis] = corner >> axis & 1 ? inside[axis] - 1 : inside[axis];
        }
        Uint hash = hash_words(cell[0] + (corner & 1), cell[1] + (corner >> 1 & 1),
                               cell[2] + (corner >> 2 & 1), cell[3] + (corner >> 3), dimensions);
        values[corner] = corner_value(hash, way, dimensions);
    }
    EACH_AXIS(axis, dimensions)
    {
        Float t = inside[axis];
        Float fade = t * t * t * (t * (t * 6 - 15) + 10);
        int pair_count = 1 << (dimensions - 1 - axis);
#pragma GCC unroll 8
        for (int i = 0; i < pair_count; i++) {
            values[i] = lerp(values[2 * i], values[2 * i + 1], fade);
        }
    }
    return values[0] * SCALES[dimensions - 1];
}

static __attribute__((noinline)) Float perlin(const FloatN *point, int dimensions)
{
    switch (dimensions) {
    case 1:
        return perlin_in(point, 1);
    case 2:
        return perlin_in(point, 2);
    case 3:
        return perlin_in(point, 3);
    default:
        return perlin_in(point, 4);
    }
}

/* Normalising blends between the means of the whole layers without and with the last. */
static Float sum_of_layers(const Fractal *fractal, FloatN point)
{
    Float total = splat(0);
    Float amplitudes = splat(0);
    Float amplitude = splat(1);
    Float last = splat(0);
    Float last_amplitude = splat(0);
    for (Float left = fractal->layers; any(fractal->active & positive(left)); left -= 1) {
        Float layer = perlin(&point, fractal->dimensions) * amplitude;
        Mask is_whole = less_or_equal(splat(1), left);
        Mask is_last = positive(left) & mask_not(is_whole);
        total = choose(is_whole, total + layer, total);
        amplitudes = choose(is_whole, amplitudes + amplitude, amplitudes);
        last = choose(is_last, layer, last);
        last_amplitude = choose(is_last, amplitude, last_amplitude);
        amplitude *= fractal->roughness;
        point = point_times(&point, fractal->lacunarity);
    }
    Float share = fraction_of(fractal->layers);
    if (!fractal->is_normalized) {
        return total + share * last;
    }
    return 0.5f + 0.5f * lerp(total / amplitudes, (total + last) / (amplitudes + last_amplitude), share);
}

/* Each layer is weighted by those before it. */
static Float multifractal(const Fractal *fractal, FloatN point)
{
    FractalType type = fractal->type;
    Float value = splat(type == FRACTAL_MULTIFRACTAL ? 1 : 0);
    Float amplitude = splat(1);
    Float weight = splat(1);
    Float left = type == FRACTAL_RIDGED ? floor_of(fractal->layers) : fractal->layers;
    for (Mask goes_on = fractal->active & positive(left); any(goes_on); goes_on &= positive(left)) {
        Float noise = perlin(&point, fractal->dimensions);
        Float signal = noise * value;
        if (type == FRACTAL_RIDGED) {
            signal = square(fractal->offset - absolute(noise)) * weight;
            weight = saturate(signal * fractal->gain);
        } else if (type != FRACTAL_MULTIFRACTAL) {
            signal = (noise + fractal->offset) * weight;
        }
        value = choose(goes_on, value + at_most(left, 1) * signal * amplitude, value);
        if (type == FRACTAL_HETERO_TERRAIN) {
            weight = value;
        } else if (type == FRACTAL_HYBRID) {
            weight = at_most(signal * amplitude * fractal->gain, 1);
            goes_on &= greater(weight, splat(0.001f));
        }
        amplitude *= fractal->roughness;
        point = point_times(&point, fractal->lacunarity);
        left -= 1;
    }
    return value;
}

static Float fractal_at(const Fractal *fractal, FloatN point)
{
    return fractal->type == FRACTAL_FBM ? sum_of_layers(fractal, point) : multifractal(fractal, point);
}

Float noise_fbm(Float3 point, Float detail, Float roughness, Mask active)
{
    Fractal fractal = {FRACTAL_FBM, 3,        true,     active,  clamp(detail, 0, MOST_DETAIL) + 1,
                       roughness,   splat(2), splat(0), splat(0)};
    return sum_of_layers(&fractal, point_from(point, splat(0), 3));
}

/* Another pattern lies 100 to 200 away along each axis. */
static FloatN elsewhere(FloatN point, int dimensions, int seed)
{
    Float key = splat((float)seed);
    if (dimensions == 1) {
        point.at[0] += 100 + 100 * random_of(key, key, key, key, 1);
        return point;
    }
    Float offsets = 100 + 100 * random_of(key, to_float(lane_index()), key, key, 2);
    for (int axis = 0; axis < dimensions; axis++) {
        point.at[axis] += offsets[axis];
    }
    return point;
}

enum {
    NOISE_VECTOR,
    NOISE_W,
    NOISE_SCALE,
    NOISE_DETAIL,
    NOISE_ROUGHNESS,
    NOISE_LACUNARITY,
    NOISE_OFFSET,
    NOISE_GAIN,
    NOISE_DIMENSIONS,
    NOISE_TYPE,
    NOISE_DISTORTION,
    NOISE_NORMALIZE
};

/* What the noise and Musgrave nodes have in common. */
LANE_INLINE FloatN read_fractal(const ShaderCall *call, Fractal *fractal)
{
    fractal->type = (FractalType)option(call, NOISE_TYPE)->integer;
    fractal->dimensions = option(call, NOISE_DIMENSIONS)->integer;
    fractal->is_normalized = false;
    fractal->active = call->active;
    fractal->lacunarity = in(call, NOISE_LACUNARITY);
    fractal->offset = in(call, NOISE_OFFSET);
    fractal->gain = in(call, NOISE_GAIN);
    FloatN point = point_from(in3(call, NOISE_VECTOR), in(call, NOISE_W), fractal->dimensions);
    return point_times(&point, in(call, NOISE_SCALE));
}

NODE_FUNCTION(noise)
{
    Fractal fractal;
    FloatN point = read_fractal(call, &fractal);
    int dimensions = fractal.dimensions;
    fractal.is_normalized = option(call, NOISE_NORMALIZE)->flag;
    fractal.layers = clamp(in(call, NOISE_DETAIL), 0, MOST_DETAIL) + 1;
    fractal.roughness = at_least(in(call, NOISE_ROUGHNESS), 0);
    if (!input_is(call, NOISE_DISTORTION, 0)) {
        FloatN start = point;
        for (int axis = 0; axis < dimensions; axis++) {
            FloatN other = elsewhere(start, dimensions, axis);
            point.at[axis] += perlin(&other, dimensions) * in(call, NOISE_DISTORTION);
        }
    }
    Float value = fractal_at(&fractal, point);
    put(call, 0, value);
    if (wanted(call, 1)) {
        put3(call, 1,
             (Float3){value, fractal_at(&fractal, elsewhere(point, dimensions, dimensions)),
                      fractal_at(&fractal, elsewhere(point, dimensions, dimensions + 1))});
    }
}

/* Two of its types always have a first layer. */
NODE_FUNCTION(musgrave)
{
    const float LEAST = 1e-5f;
    Fractal fractal;
    FloatN point = read_fractal(call, &fractal);
    fractal.layers = clamp(in(call, NOISE_DETAIL), 0, MOST_DETAIL + 1);
    if (fractal.type == FRACTAL_RIDGED || fractal.type == FRACTAL_HETERO_TERRAIN) {
        fractal.layers += one_where(less(fractal.layers, splat(1)));
    }
    fractal.lacunarity = at_least(fractal.lacunarity, LEAST);
    fractal.roughness = positive_power(1 / fractal.lacunarity, at_least(in(call, NOISE_ROUGHNESS), LEAST));
    put(call, 0, fractal_at(&fractal, point));
}

NODE_FUNCTION(white_noise)
{
    int dimensions = option(call, 2)->integer;
    FloatN point = point_from(in3(call, 0), in(call, 1), dimensions);
    EACH_AXIS(axis, MOST_DIMENSIONS)
    {
        point.at[axis] = keep(is_equal(point.at[axis], point.at[axis]), point.at[axis]);
    }
    put(call, 0, random_of(point.at[0], point.at[1], point.at[2], point.at[3], dimensions));
    if (wanted(call, 1)) {
        put3(call, 1, random_color(&point, dimensions));
    }
}
