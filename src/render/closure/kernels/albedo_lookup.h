/* Reading the albedo tables. */
#ifndef RENDER_CLOSURE_KERNELS_ALBEDO_LOOKUP_H
#define RENDER_CLOSURE_KERNELS_ALBEDO_LOOKUP_H

#include "math/lanes_vector.h"
#include "render/closure/albedo_tables.h"

/* A place in an AlbedoGrid. */
typedef struct {
    Int cell;
    Float2 shares; /* of the way to the next column and the next row */
} AlbedoPlace;

/* For a position from 0 to `last`: the step before it, and the share of the way to the next. */
LANE_INLINE Int albedo_step(Float position, int last, Float *share)
{
    position = clamp(position, 0, (float)last - 0.001f);
    Int step = to_int(position);
    *share = position - to_float(step);
    return step;
}

LANE_INLINE AlbedoPlace albedo_place(Float cosine, Float roughness)
{
    const int LAST = ALBEDO_GRID - 1;
    AlbedoPlace place;
    place.cell = albedo_step(square_root(at_least(cosine, 0)) * (float)LAST, LAST, &place.shares.x);
    place.cell += albedo_step(roughness * (float)LAST, LAST, &place.shares.y) * ALBEDO_GRID;
    return place;
}

LANE_INLINE Float2 albedo_read(const Vec2 *grids, Int grid, const AlbedoPlace *place)
{
    Rows cells = rows_of(grids, sizeof(Vec2), grid * (ALBEDO_GRID * ALBEDO_GRID) + place->cell);
    Float4 pair = lerp4(load4(&cells, 0), load4(&cells, ALBEDO_GRID * sizeof(Vec2)), place->shares.y);
    return (Float2){lerp(pair.xyz.x, pair.xyz.z, place->shares.x), lerp(pair.xyz.y, pair.w, place->shares.x)};
}

LANE_INLINE Float ior_position(Float ior)
{
    return square_root(absolute(ior - 1) / (ior + 1)) * (ALBEDO_GRID - 1);
}

/* These two give the albedo and its mean over the hemisphere. */
LANE_INLINE Float2 albedo_of_mirror(const AlbedoTables *tables, const AlbedoPlace *place)
{
    return albedo_read(tables->mirror[0], splat_int(0), place);
}

LANE_INLINE Float2 albedo_of_glass(const AlbedoTables *tables, const AlbedoPlace *place, Float ratio)
{
    Float share;
    Int grid = albedo_step(ALBEDO_GRID - 1 + times_sign(ior_position(ratio), ratio - 1), 2 * ALBEDO_GRID - 2,
                           &share);
    Float2 below = albedo_read(tables->glass[0][0], grid, place);
    Float2 above = albedo_read(tables->glass[0][0], grid + 1, place);
    return (Float2){lerp(below.x, above.x, share), lerp(below.y, above.y, share)};
}

LANE_INLINE Float mean_fresnel_rise(const AlbedoTables *tables, const AlbedoPlace *place, Float ior)
{
    Float share;
    Int grid = albedo_step(ior_position(ior), ALBEDO_GRID - 1, &share);
    Float2 rises = albedo_read(tables->fresnel[0][0], grid, place);
    return lerp(rises.x, rises.y, share);
}

/* The factor on a lobe that gives back what single scattering loses (Turquin 2019). Light that scatters again
 * is tinted again, by the facets' `mean_color` (Kulla and Conty 2017). */
LANE_INLINE Float3 energy_gain(Float2 albedo, Float3 mean_color)
{
    const float LEAST = 1e-3f;
    Float lost = (1 - albedo.x) / at_least(albedo.x, LEAST) * albedo.y;
    Float kept = 1 - albedo.y;
    return (Float3){1 + lost * mean_color.x / at_least(1 - mean_color.x * kept, LEAST),
                    1 + lost * mean_color.y / at_least(1 - mean_color.y * kept, LEAST),
                    1 + lost * mean_color.z / at_least(1 - mean_color.z * kept, LEAST)};
}

#endif
