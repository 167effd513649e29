/* How much light GGX lobes return, for the shaders that give back what single scattering loses and for those
 * that lie over others. Only a scene with shader nodes computes them. */
#ifndef RENDER_CLOSURE_ALBEDO_TABLES_H
#define RENDER_CLOSURE_ALBEDO_TABLES_H

#include "math/dispatch.h"
#include "math/vector.h"

enum {
    ALBEDO_GRID = 16
};

/* Rows go by roughness and columns by the square root of the viewing cosine, both from 0 to 1. */
typedef Vec2 AlbedoGrid[ALBEDO_GRID][ALBEDO_GRID];

/* An index of refraction n has the place ±√(|n − 1| / (n + 1)), which is negative below 1. */
typedef struct {
    AlbedoGrid mirror;                     /* the albedo of white facets, and its mean over the hemisphere */
    AlbedoGrid glass[2 * ALBEDO_GRID - 1]; /* the same for clear glass, by place from −1 to 1 */
    AlbedoGrid fresnel[ALBEDO_GRID]; /* the mean fresnel_rise(), at one place from 0 to 1 and at the next */
} AlbedoTables;

DECLARE_KERNEL(void, albedo_tables_fill, (AlbedoTables * tables));

#endif
