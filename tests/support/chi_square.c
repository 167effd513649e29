/* Pearson's chi-square test over equal patches of the sphere. */
#include "support/chi_square.h"

#include "math/random.h"

enum {
    ROWS = 12,
    COLUMNS = 24,
    STEPS = 28, /* along each side of a patch, to integrate the density */
    SAMPLES = 40000,
    LEAST_EXPECTED = 20
};

Float random_lanes(uint64_t key, uint64_t packet)
{
    Float numbers = {0};
    for (int lane = 0; lane < LANES; lane++) {
        numbers[lane] = random_unit(random_key(key, packet), (uint64_t)lane);
    }
    return numbers;
}

static double patch_chance(DirectionDensity *density, const void *context, int row, int column)
{
    double total = 0;
    for (int first = 0; first < STEPS * STEPS; first += LANES) {
        Float3 direction = {0};
        for (int lane = 0; lane < LANES; lane++) {
            int down = (first + lane) / STEPS;
            int across = (first + lane) % STEPS;
            uint64_t key =
                random_key((uint64_t)row * COLUMNS + (uint64_t)column, (uint64_t)first + (uint64_t)lane);
            float z = 2 * ((float)row + ((float)down + random_unit(key, 0)) / STEPS) / ROWS - 1;
            float angle =
                2 * PI_F * ((float)column + ((float)across + random_unit(key, 1)) / STEPS) / COLUMNS - PI_F;
            direction.x[lane] = sqrtf(1 - z * z) * cosf(angle);
            direction.y[lane] = sqrtf(1 - z * z) * sinf(angle);
            direction.z[lane] = z;
        }
        Float values = density(context, direction);
        for (int lane = 0; lane < LANES; lane++) {
            total += values[lane];
        }
    }
    return total * 4 * PI / (ROWS * COLUMNS * STEPS * STEPS);
}

static void count_samples(DirectionSampler *sample, const void *context, int counts[ROWS][COLUMNS])
{
    for (uint64_t packet = 0; packet < SAMPLES / LANES; packet++) {
        Float3 directions = sample(context, (Float2){random_lanes(1, packet), random_lanes(2, packet)},
                                   random_lanes(3, packet));
        for (int lane = 0; lane < LANES; lane++) {
            Vec3 direction = lane_of(directions, lane);
            float row = clamp_float((direction.z + 1) / 2 * ROWS, 0, ROWS - 1);
            float column =
                clamp_float((atan2f(direction.y, direction.x) + PI_F) / (2 * PI_F) * COLUMNS, 0, COLUMNS - 1);
            counts[(int)row][(int)column] += vec3_length(direction) > 0;
        }
    }
}

/* Patches that expect few samples are pooled. The statistic is made normal by Wilson and Hilferty's cube
 * root. */
double chi_square_excess(DirectionSampler *sample, DirectionDensity *density, const void *context)
{
    int counts[ROWS][COLUMNS] = {0};
    count_samples(sample, context, counts);
    double statistic = 0;
    double pooled_excess = 0;
    double pooled_expected = LEAST_EXPECTED;
    int terms = 1;
    for (int patch = 0; patch < ROWS * COLUMNS; patch++) {
        int row = patch / COLUMNS;
        double expected = SAMPLES * patch_chance(density, context, row, patch % COLUMNS);
        double excess = counts[row][patch % COLUMNS] - expected;
        if (expected < LEAST_EXPECTED) {
            pooled_excess += excess;
            pooled_expected += expected;
        } else {
            statistic += excess * excess / expected;
            terms++;
        }
    }
    statistic += pooled_excess * pooled_excess / pooled_expected;
    double spread = 2.0 / (9 * terms);
    return terms > 3 ? (cbrt(statistic / terms) - (1 - spread)) / sqrt(spread) : INFINITY;
}
