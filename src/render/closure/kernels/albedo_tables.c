/* Integrating the albedos of GGX lobes, with one cell of a grid in each lane. */
#include "render/closure/albedo_tables.h"

#include "render/closure/kernels/facets.h"

/* A Fibonacci lattice: point i is at (i, i · FACET_STEP) / FACET_COUNT, modulo 1. */
enum {
    FACET_COUNT = 144,
    FACET_STEP = 89,
    LAST = ALBEDO_GRID - 1
};

/* The facets that one view sees, and the share of the light off each that leaves unhindered. */
typedef struct {
    Float3 out;
    Float2 alpha;
    Float out_root;
    Float3 facets[FACET_COUNT];
    Float unmasked[FACET_COUNT];
} SeenFacets;

static Float unmasked_share(const SeenFacets *seen, Float3 in, Float cosine)
{
    return correlated_masking(seen->out.z, seen->out_root, at_least(cosine, 0), ggx_root(in, seen->alpha));
}

static void see_facets(SeenFacets *seen, int row, int column)
{
    const float LEAST_COSINE = 5e-4f;
    Float cosine = at_least(square(to_float(lane_index() + column) / LAST), LEAST_COSINE);
    Float alpha = ggx_alpha(splat((float)row / LAST));
    seen->out = (Float3){square_root(1 - square(cosine)), splat(0), cosine};
    seen->alpha = (Float2){alpha, alpha};
    seen->out_root = ggx_root(seen->out, seen->alpha);
    for (int i = 0; i < FACET_COUNT; i++) {
        /* The lattice is laid out by radius and angle, over the half of the disc that mirrors the other. */
        Float drop = (1 + normalize(stretch(seen->out, seen->alpha)).z) * (((float)i + 0.5f) / FACET_COUNT);
        Float2 around = on_circle(splat(((float)(i * FACET_STEP % FACET_COUNT) + 0.5f) / (2 * FACET_COUNT)));
        Float sine = square_root(drop * (2 - drop));
        Float3 halfway = add((Float3){sine * around.x, sine * around.y, 1 - drop},
                             normalize(stretch(seen->out, seen->alpha)));
        seen->facets[i] = normalize(stretch(halfway, seen->alpha));
        Float3 in = reflect(seen->out, seen->facets[i]);
        seen->unmasked[i] = unmasked_share(seen, in, in.z);
    }
}

static Float mirror_albedo(const SeenFacets *seen)
{
    Float total = {0};
    for (int i = 0; i < FACET_COUNT; i++) {
        total += seen->unmasked[i];
    }
    return total / FACET_COUNT;
}

static Float glass_albedo(const SeenFacets *seen, Float ratio)
{
    Float total = {0};
    for (int i = 0; i < FACET_COUNT; i++) {
        Float3 in = refract(seen->out, seen->facets[i], ratio);
        Float reflectance = dielectric_reflectance(dot(seen->out, seen->facets[i]), ratio);
        total += lerp(unmasked_share(seen, in, -in.z), seen->unmasked[i], reflectance);
    }
    return total / FACET_COUNT;
}

static Float mean_rise(const SeenFacets *seen, Float ratio)
{
    Float total = {0};
    for (int i = 0; i < FACET_COUNT; i++) {
        total += keep(positive(seen->unmasked[i]), fresnel_rise(dot(seen->out, seen->facets[i]), ratio));
    }
    return total / FACET_COUNT;
}

static Float ior_at(int place)
{
    float amplitude = clamp_float((float)(place * place) / (LAST * LAST), LEAST_BEND / 2, 0.99f);
    float ior = (1 + amplitude) / (1 - amplitude);
    return splat(place < 0 ? 1 / ior : ior);
}

static void write_cells(Vec2 *cells, Float values)
{
    for (int lane = 0; lane < LANES; lane++) {
        cells[lane].x = values[lane];
    }
}

/* With a cosine of x², the mean over the hemisphere weighs a column by x³. */
static void write_mean(Vec2 cells[ALBEDO_GRID])
{
    float total = 0;
    float weights = 0;
    for (int column = 0; column <= LAST; column++) {
        float weight = (float)(column * column * column) * (column == LAST ? 0.5f : 1);
        total += weight * cells[column].x;
        weights += weight;
    }
    for (int column = 0; column <= LAST; column++) {
        cells[column].y = total / weights;
    }
}

static void fill_row(AlbedoTables *tables, int row)
{
    for (int column = 0; column <= LAST; column += LANES) {
        SeenFacets seen;
        see_facets(&seen, row, column);
        write_cells(&tables->mirror[row][column], mirror_albedo(&seen));
        for (int place = -LAST; place <= LAST; place++) {
            write_cells(&tables->glass[LAST + place][row][column], glass_albedo(&seen, ior_at(place)));
        }
        for (int place = 0; place <= LAST; place++) {
            write_cells(&tables->fresnel[place][row][column], mean_rise(&seen, ior_at(place)));
        }
    }
    write_mean(tables->mirror[row]);
    for (int place = 0; place <= 2 * LAST; place++) {
        write_mean(tables->glass[place][row]);
    }
    for (int place = 0; place < LAST; place++) {
        for (int column = 0; column <= LAST; column++) {
            tables->fresnel[place][row][column].y = tables->fresnel[place + 1][row][column].x;
        }
    }
}

void KERNEL(albedo_tables_fill)(AlbedoTables *tables)
{
    for (int row = 0; row <= LAST; row++) {
        fill_row(tables, row);
    }
}
