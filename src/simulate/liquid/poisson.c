/* Conjugate gradients, preconditioned by modified incomplete Cholesky (Bridson 2015, chapter 5). */
#include "simulate/liquid/poisson.h"

#define TOLERANCE 3e-3f       /* of the residual's length, as a share of the load's */
#define LEAST_RESIDUAL 1e-12f /* squared */
#define MODIFICATION 0.97f
#define LEAST_PIVOT_SHARE 0.25f

enum {
    MOST_ITERATIONS = 400
};

bool poisson_begin(PoissonSystem *system, size_t most_rows)
{
    system->rows.count = 0;
    return ARRAY_RESERVE(&system->rows, most_rows) && ARRAY_RESERVE(&system->loads, most_rows) &&
           ARRAY_RESERVE(&system->values, most_rows) && ARRAY_RESERVE(&system->work, 3 * most_rows) &&
           ARRAY_RESERVE(&system->pivots, most_rows);
}

void poisson_free(PoissonSystem *system)
{
    free(system->rows.items);
    free(system->loads.items);
    free(system->values.items);
    free(system->work.items);
    free(system->pivots.items);
}

/* Keeps the inverse of each. */
static void find_pivots(const PoissonSystem *system)
{
    const PoissonRow *rows = system->rows.items;
    float *pivots = system->pivots.items;
    for (size_t i = 0; i < system->rows.count; i++) {
        float pivot = rows[i].diagonal;
        for (int side = 0; side < 6; side += 2) {
            float weight = rows[i].weights[side];
            if (weight > 0) {
                const float *theirs = rows[rows[i].neighbors[side]].weights;
                float dropped = theirs[1] + theirs[3] + theirs[5] - weight;
                pivot -= weight * (weight + MODIFICATION * dropped) * pivots[rows[i].neighbors[side]];
            }
        }
        pivots[i] = 1 / (pivot < LEAST_PIVOT_SHARE * rows[i].diagonal ? rows[i].diagonal : pivot);
    }
}

/* Over the three sides before the node if `first` is 0, or after it if 1. */
static inline Float4 from_sides(const PoissonRow *row, const Float4 *values, int first)
{
    return (row->weights[first + 4] * values[row->neighbors[first + 4]] +
            row->weights[first + 2] * values[row->neighbors[first + 2]]) +
           row->weights[first] * values[row->neighbors[first]];
}

/* This and the next return the dot product of their input and output. */
static Float4 multiply(const PoissonSystem *system, const Float4 *in, Float4 *out)
{
    Float4 dot = FLOAT4_ZERO;
    for (size_t i = 0; i < system->rows.count; i++) {
        const PoissonRow *row = &system->rows.items[i];
        out[i] = row->diagonal * in[i] - from_sides(row, in, 0) - from_sides(row, in, 1);
        dot += in[i] * out[i];
    }
    return dot;
}

/* `out` starts with any finite numbers. */
static Float4 precondition(const PoissonSystem *system, const Float4 *in, Float4 *out)
{
    const PoissonRow *rows = system->rows.items;
    const float *pivots = system->pivots.items;
    for (size_t i = 0; i < system->rows.count; i++) {
        out[i] = (in[i] + from_sides(&rows[i], out, 0)) * pivots[i];
    }
    Float4 dot = FLOAT4_ZERO;
    for (size_t i = system->rows.count; i-- > 0;) {
        out[i] += from_sides(&rows[i], out, 1) * pivots[i];
        dot += in[i] * out[i];
    }
    return dot;
}

/* 0 in the lanes that are done. */
static Float4 ratio_where(Int4 is_open, Float4 above, Float4 below)
{
    return (Float4)((Int4)(above / below) & is_open & (below > 0));
}

void poisson_solve(PoissonSystem *system)
{
    size_t count = system->rows.count;
    if (count == 0) {
        return;
    }
    Float4 *values = system->values.items;
    Float4 *residuals = system->work.items;
    Float4 *directions = residuals + count;
    Float4 *products = directions + count;
    find_pivots(system);
    (void)multiply(system, values, products);
    Float4 allowed = float4_all(LEAST_RESIDUAL);
    Float4 left = FLOAT4_ZERO;
    for (size_t i = 0; i < count; i++) {
        Float4 load = system->loads.items[i];
        residuals[i] = load - products[i];
        directions[i] = FLOAT4_ZERO;
        allowed += TOLERANCE * TOLERANCE * load * load;
        left += residuals[i] * residuals[i];
    }
    Float4 alignment = FLOAT4_ZERO;
    for (int iteration = 0; iteration < MOST_ITERATIONS && int4_bits(left > allowed); iteration++) {
        Int4 is_open = left > allowed;
        Float4 next = precondition(system, residuals, products);
        Float4 kept = ratio_where(is_open, next, alignment);
        alignment = next;
        for (size_t i = 0; i < count; i++) {
            directions[i] = products[i] + kept * directions[i];
        }
        Float4 length = ratio_where(is_open, alignment, multiply(system, directions, products));
        left = FLOAT4_ZERO;
        for (size_t i = 0; i < count; i++) {
            values[i] += length * directions[i];
            residuals[i] -= length * products[i];
            left += residuals[i] * residuals[i];
        }
    }
}
