/* Filling the shading tables. */
#include "render/material/shading_tables.h"

#include "math/elementary.h"

/* The integral of the Blackman-Harris window from 0 to `at`, where it spans 0 to 1 (Harris 1978). */
static double window_integral(double at)
{
    static const double TERMS[] = {0.35875, -0.48829, 0.14128, -0.01168};
    double total = TERMS[0] * at;
    for (int i = 1; i < 4; i++) {
        total += TERMS[i] * portable_sin(2 * PI * i * at) / (2 * PI * i);
    }
    return total / TERMS[0];
}

/* Samples are placed by the filter's weight, so each counts for its own pixel alone (Ernst et al. 2006). */
static void fill_filter(ShadingTables *tables)
{
    const double WIDTH = 3; /* pixels, as in Cycles */
    int step = 0;
    double below = 0;
    for (int slice = 1; slice <= FILTER_STEPS; slice++) {
        double above = window_integral((double)slice / FILTER_STEPS);
        for (; step <= FILTER_STEPS / 2 && (double)step / FILTER_STEPS <= above; step++) {
            double at = (slice - 1 + ((double)step / FILTER_STEPS - below) / (above - below)) / FILTER_STEPS;
            tables->filter_offsets[step] = (float)((at - 0.5) * WIDTH);
            tables->filter_offsets[FILTER_STEPS - step] = -tables->filter_offsets[step];
        }
        below = above;
    }
}

void tables_fill(ShadingTables *tables, Isa isa)
{
    fill_filter(tables);
    PICK_KERNEL(tables_fill_albedos, isa)(tables);
}
