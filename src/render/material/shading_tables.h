/* Tables that shading looks up, computed when a renderer starts. */
#ifndef RENDER_MATERIAL_SHADING_TABLES_H
#define RENDER_MATERIAL_SHADING_TABLES_H

#include "math/dispatch.h"
#include "math/vector.h"

enum {
    ALBEDO_STEPS = 32,
    FILTER_STEPS = 256
};

/* An albedo is the share of light that a lobe returns. Rows go by roughness and columns by the square root of
 * the viewing cosine, both from 0 to 1. The last row is spare, for loads that run over. */
typedef struct {
    Vec2 specular_albedo[ALBEDO_STEPS + 1][ALBEDO_STEPS]; /* the factors of Schlick's F0 and F90 */
    Vec2 sheen_albedo[ALBEDO_STEPS + 1][ALBEDO_STEPS];    /* in x */
    float filter_offsets[FILTER_STEPS + 1];               /* pixels, at even steps of the filter's weight */
} ShadingTables;

DECLARE_KERNEL(void, tables_fill_albedos, (ShadingTables * tables));

void tables_fill(ShadingTables *tables, Isa isa);

#endif
