/* What a renderer keeps from frame to frame. */
#ifndef RENDER_KIT_H
#define RENDER_KIT_H

#include "render/geometry.h"
#include "render/sky.h"
#include "render/tables.h"

typedef struct {
    Isa isa;
    Pool *pool;
    Tables tables;
    Mipmaps mipmaps;
    SkyMap sky_map;
    Geometry geometry;
} Kit;

/* Fills in a zeroed kit. Free it after a failure too. */
bool kit_create(Kit *kit, const Scene *scene, Isa isa, Pool *pool, tw_error *error);
void kit_free(Kit *kit);

#endif
