/* Gabor noise (Lagae et al. 2009), with the fixed number of impulses and the normalisation of Tavernier et
 * al. 2019, and the phase and intensity of Tricard et al. 2019. */
#include "shader/kernels/arithmetic.h"
#include "shader/kernels/hashing.h"
#include "shader/kernels/node.h"

enum {
    IMPULSES_IN_CELL = 8
};

typedef struct {
    int dimensions;
    Mask active;
    Float frequency;
    Float spread; /* of the waves' directions, in radians */
    Float azimuth;
    Float inclination; /* from z */
} GaborWaves;

/* An impulse has three random keys, after its cell's coordinates. The first gives its direction. */
static Float3 wave_direction(const GaborWaves *waves, Float3 cell, Float key)
{
    if (waves->dimensions == 2) {
        Float2 way =
            cosine_and_sine(waves->azimuth + (random_of(cell.x, cell.y, key, key, 3) - 0.5f) * waves->spread);
        return (Float3){way.x, way.y, splat(0)};
    }
    Float2 down =
        cosine_and_sine(waves->inclination + random_of(cell.x, cell.y, cell.z, key, 4) * waves->spread);
    Float2 around =
        cosine_and_sine(waves->azimuth + random_of(cell.z, cell.x, key, cell.y, 4) * waves->spread);
    return (Float3){down.y * around.x, down.y * around.y, down.x};
}

/* Each is a complex wave under a Gaussian, which a Hann window brings to 0 at a distance of 1. */
static void add_cell(const GaborWaves *waves, Float3 cell, Float3 place, Float2 *total)
{
    const float LOG2_OF_E = 1.44269504f;
    bool is_flat = waves->dimensions == 2;
    for (int i = 0; i < IMPULSES_IN_CELL; i++) {
        Float key = splat((float)(3 * i));
        Float3 center = is_flat ? (Float3){random_of(cell.x, cell.y, key + 1, key, 3),
                                           random_of(key + 1, cell.x, cell.y, key, 3), splat(0)}
                                : random_color(&(FloatN){{cell.x, cell.y, cell.z, key + 1}}, 4);
        Float3 way = sub(place, center);
        Float squared = squared_length(way);
        Mask reaches = waves->active & less(squared, splat(1));
        if (!any(reaches)) {
            continue;
        }
        Float coin = is_flat ? random_of(cell.x, cell.y, key + 2, key, 3)
                             : random_of(cell.x, cell.y, cell.z, key + 2, 4);
        Float window = 0.5f + 0.5f * cosine_and_sine(PI_F * squared).x;
        Float weight = times_sign(window * power_of_2(-PI_F * LOG2_OF_E * squared), coin - 0.5f);
        Float2 wave =
            cosine_and_sine(2 * PI_F * waves->frequency * dot(way, wave_direction(waves, cell, key)));
        *total = choose2(reaches, (Float2){total->x + weight * wave.x, total->y + weight * wave.y}, *total);
    }
}

NODE_FUNCTION(gabor)
{
    enum {
        VECTOR,
        SCALE,
        FREQUENCY,
        ANISOTROPY,
        ANGLE,
        DIRECTION,
        DIMENSIONS
    };
    bool is_flat = option(call, DIMENSIONS)->integer == 2;
    Float3 direction = normalize(in3(call, DIRECTION));
    GaborWaves waves = {option(call, DIMENSIONS)->integer,
                        call->active,
                        at_least(in(call, FREQUENCY), 0.001f),
                        PI_F * (1 - saturate(in(call, ANISOTROPY))),
                        is_flat ? in(call, ANGLE) * (PI_F / 180) : angle_of(direction.y, direction.x),
                        arc_cosine(direction.z)};
    Float3 place = scale(in3(call, VECTOR), in(call, SCALE));
    place.z = is_flat ? splat(0) : place.z;
    Float3 home = {floor_of(place.x), floor_of(place.y), floor_of(place.z)};
    Float2 total = {splat(0), splat(0)};
    for (int i = 0; i < (is_flat ? 9 : 27); i++) {
        int digits[] = {i % 3, i / 3 % 3, is_flat ? 1 : i / 9};
        Float3 offset = splat3(vec3((float)(digits[0] - 1), (float)(digits[1] - 1), (float)(digits[2] - 1)));
        add_cell(&waves, add(home, offset), sub(sub(place, home), offset), &total);
    }
    float six_deviations = is_flat ? 6 : 5.04537849f;
    put(call, 0, 0.5f + total.y * (0.5f / six_deviations));
    put(call, 1, 0.5f + angle_of(total.y, total.x) * (0.5f / PI_F));
    put(call, 2, square_root(total.x * total.x + total.y * total.y) / six_deviations);
}
