/* A picture of the sky, and the tables that sample its bright parts. */
#ifndef RENDER_LIGHT_SKY_MAP_H
#define RENDER_LIGHT_SKY_MAP_H

#include "base/pool.h"
#include "image/image.h"
#include "scene/scene.h"

/* A patch is the square between the centres of four texels, and a cell is a square of patches, or one. The
 * cells lie in four by two sectors, each a quadtree. */
enum {
    SECTORS_ACROSS = 4,
    SKY_SECTORS = 8
};

/* What a surface needs to estimate how much light a sector sends it. Each array has one entry for
 * each sector. */
typedef struct {
    float x[SKY_SECTORS], y[SKY_SECTORS],
        z[SKY_SECTORS];        /* the mean direction of its light, in the sky's space */
    float spread[SKY_SECTORS]; /* about that direction */
    float light[SKY_SECTORS];  /* radiance times solid angle */
} SkySectors;

/* Light samples go only where the sky is brighter than its mean, since bounce rays find the rest with less
 * noise (MIS compensation, Karlík et al. 2019). An even sky gets none. */
typedef struct {
    Image image;    /* float RGB; no pixels if the world has no image */
    int levels;     /* of each sector's quadtree */
    int cell_shift; /* a cell's side is 1 << cell_shift patches */
    float *cells;   /* the light of each, row by row; NULL if the sky is not sampled */
    Vec4 *quads;    /* the light of each node's four children: level by level, each in Z order */
    SkySectors sectors;
    Hash source; /* what decided a picture that was baked from a graph */
} SkyMap;

/* Decodes the world's image, if it shows one. Free the map after a failure too. */
bool sky_map_create(SkyMap *map, const Scene *scene, Pool *pool, tw_error *error);

/* Makes the tables for a map that has only its image. */
bool sky_map_tabulate(SkyMap *map, Pool *pool, tw_error *error);
void sky_map_free(SkyMap *map);

#endif
