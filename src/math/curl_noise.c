/* Curl noise (Bridson, Hourihan and Nordenstam 2007): the curl of three potentials, each a gradient noise
 * whose derivatives are taken in closed form. The potentials drift in different directions as the phase
 * grows. */
#include "math/curl_noise.h"

#include "math/random.h"

enum {
    CELL_CORNERS = 8,
    SLOPE_BITS = 21
};

/* The lattice repeats after this many cells, so that any coordinate has a cell. */
#define PERIOD 0x1p32

/* Brings the root mean square to about 1. */
#define GAIN 0.87

/* One coordinate's cell, and the quintic blend (Perlin 2002) of its two ends. */
typedef struct {
    uint32_t cell;
    double offsets[2];
    double weights[2];
    double rates[2];
} NoiseAxis;

static NoiseAxis axis_of(double coordinate)
{
    double whole = floor(coordinate);
    double t = coordinate - whole;
    double blend = t * t * t * (t * (6 * t - 15) + 10);
    double rate = 30 * t * t * (t - 1) * (t - 1);
    double cell = whole - PERIOD * floor(whole / PERIOD);
    return (NoiseAxis){
        cell >= 0 && cell < PERIOD ? (uint32_t)cell : 0, {t, t - 1}, {1 - blend, blend}, {-rate, rate}};
}

static double slope_of(uint64_t bits, int axis)
{
    int32_t level = (int32_t)(bits >> (axis * SLOPE_BITS)) & ((1 << SLOPE_BITS) - 1);
    return level / (double)(1 << (SLOPE_BITS - 1)) - 1;
}

static DVec3 noise_gradient(uint64_t key, DVec3 point)
{
    NoiseAxis x = axis_of(point.x);
    NoiseAxis y = axis_of(point.y);
    NoiseAxis z = axis_of(point.z);
    const uint64_t layers[2] = {random_key(key, z.cell), random_key(key, z.cell + 1U)};
    DVec3 gradient = DVEC3_ZERO;
    for (uint32_t corner = 0; corner < CELL_CORNERS; corner++) {
        uint32_t i = corner & 1;
        uint32_t j = (corner >> 1) & 1;
        uint32_t k = corner >> 2;
        uint64_t bits = random_key(layers[k], (uint64_t)(y.cell + j) << 32 | (x.cell + i));
        DVec3 slope = {slope_of(bits, 0), slope_of(bits, 1), slope_of(bits, 2)};
        double value = dvec3_dot(slope, (DVec3){x.offsets[i], y.offsets[j], z.offsets[k]});
        DVec3 weight_rate = {x.rates[i] * y.weights[j] * z.weights[k],
                             x.weights[i] * y.rates[j] * z.weights[k],
                             x.weights[i] * y.weights[j] * z.rates[k]};
        gradient = dvec3_add_scaled(gradient, slope, x.weights[i] * y.weights[j] * z.weights[k]);
        gradient = dvec3_add_scaled(gradient, weight_rate, value);
    }
    return gradient;
}

DVec3 curl_noise(uint64_t seed, DVec3 point, double phase, int octaves)
{
    /* They sum to zero, so that the eddies go nowhere on the whole. */
    static const DVec3 DRIFTS[3] = {{0.71, -0.58, 0.2}, {-0.13, 0.69, -0.71}, {-0.58, -0.11, 0.51}};
    DVec3 curl = DVEC3_ZERO;
    double strength = GAIN;
    for (int octave = 0; octave < octaves; octave++) {
        DVec3 of[3];
        for (int potential = 0; potential < 3; potential++) {
            uint64_t key = random_key(random_key(seed, (uint64_t)octave), (uint64_t)potential);
            of[potential] =
                noise_gradient(key, dvec3_add_scaled(point, DRIFTS[potential], phase + potential));
        }
        curl = dvec3_add_scaled(curl, (DVec3){of[2].y - of[1].z, of[0].z - of[2].x, of[1].x - of[0].y},
                                strength);
        point = dvec3_scale(point, 2);
        phase *= 2;
        strength /= 2;
    }
    return curl;
}
