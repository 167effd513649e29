/* What a renderer keeps from frame to frame. */
#ifndef RENDER_CACHE_H
#define RENDER_CACHE_H

#include "render/geometry/geometry.h"
#include "render/light/sky.h"
#include "render/material/shading_tables.h"

typedef struct {
    Isa isa;
    Pool *pool;
    ShadingTables tables;
    Mipmaps mipmaps;
    ShaderCache shader_cache;
    SkyMap sky_map;
    Geometry geometry;
    RetainedSet volumes; /* their grids, and the hierarchies of their boundaries */
} RenderCache;

/* Fills in a zeroed cache. Free it after a failure too. */
bool render_cache_create(RenderCache *cache, const Scene *scene, Isa isa, Pool *pool, tw_error *error);
void render_cache_free(RenderCache *cache);

#endif
