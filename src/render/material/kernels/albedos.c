/* Integrating the albedo of the specular and sheen lobes, with one cell of the table in each lane. */
#include "render/material/kernels/microfacet.h"
#include "render/material/shading_tables.h"

/* A Fibonacci lattice: point i is at (i, i · LATTICE_STEP) / LATTICE_POINTS, modulo 1. */
enum {
    LATTICE_POINTS = 233,
    LATTICE_STEP = 144
};

static Float2 lattice_point(int index)
{
    return (Float2){splat(((float)index + 0.5f) / LATTICE_POINTS),
                    splat(((float)(index * LATTICE_STEP % LATTICE_POINTS) + 0.5f) / LATTICE_POINTS)};
}

static Float2 specular_albedo(Float3 out, Float alpha)
{
    Float2 total = {0};
    Float out_root = ggx_masking_root(out.z, alpha);
    for (int i = 0; i < LATTICE_POINTS; i++) {
        Float3 facet = ggx_visible_facet(out, alpha, lattice_point(i));
        Float cosine = at_least(reflect(out, facet).z, 0);
        Float unmasked =
            cosine * (out.z + out_root) / (cosine * out_root + out.z * ggx_masking_root(cosine, alpha));
        Float grazing = schlick_weight(dot(out, facet));
        total.x += unmasked * (1 - grazing);
        total.y += unmasked * grazing;
    }
    return (Float2){total.x / LATTICE_POINTS, total.y / LATTICE_POINTS};
}

static Float sheen_albedo(Float3 out, Float roughness)
{
    Float total = {0};
    for (int i = 0; i < LATTICE_POINTS; i++) {
        Float2 point = lattice_point(i);
        Float2 around = on_circle(point.y);
        Float sine = square_root(1 - square(point.x));
        total += sheen_lobe(out, (Float3){sine * around.x, sine * around.y, point.x}, roughness);
    }
    return total * (2 * PI_F / LATTICE_POINTS);
}

void KERNEL(tables_fill_albedos)(ShadingTables *tables)
{
    const float LEAST_COSINE = 5e-4f;
    for (int row = 0; row < ALBEDO_STEPS; row++) {
        Float roughness = splat((float)row / (ALBEDO_STEPS - 1));
        for (int column = 0; column < ALBEDO_STEPS; column += LANES) {
            Float cosine =
                at_least(square(to_float(lane_index() + column) / (ALBEDO_STEPS - 1)), LEAST_COSINE);
            Float3 out = {square_root(1 - square(cosine)), splat(0), cosine};
            Float2 specular = specular_albedo(out, ggx_alpha(roughness));
            Float sheen = sheen_albedo(out, roughness);
            for (int lane = 0; lane < LANES; lane++) {
                tables->specular_albedo[row][column + lane] = (Vec2){specular.x[lane], specular.y[lane]};
                tables->sheen_albedo[row][column + lane] = (Vec2){sheen[lane], 0};
            }
        }
    }
}
