/* The world's light at one frame. */
#ifndef RENDER_LIGHT_SKY_H
#define RENDER_LIGHT_SKY_H

#include "render/light/lamp.h"
#include "render/light/sky_map.h"

/* Its radiance is the colour, times the image or the gradient if it has one, times its graph. */
typedef struct {
    const SkyMap *map; /* its image, or else a picture of it that only guides samples, or empty */
    bool has_image;
    Vec3 color;
    SkyGradient gradient;
    const EmissionGraph *graph; /* NULL unless it varies */
    Affine world_from_sky;
    bool is_black;
    bool is_sampled;
    int32_t flags; /* LightFlag bits */

    /* A physical sky's sun is far too small for the map. It is sampled as a sun, whose light is the sky's own
     * within its cap. All zero if there is none. */
    Sun disc;
    Vec3 disc_in_sky; /* its direction before the sky is turned */

    bool has_backdrop; /* the camera sees it in place of the sky */
    EmissionFactor backdrop;
} Sky;

/* `map` is that of sky_map_create(), or what the last call left in it. */
bool sky_prepare(Sky *sky, SkyMap *map, const EmissionCompiler *compiler);

/* One row of an equirectangular picture of the sky, as diffuse surfaces see it, and without its disc. */
DECLARE_KERNEL(void, sky_bake_row, (const Sky *sky, const Image *image, int row));

/* The mean of the three colours over the sky's disc. */
DECLARE_KERNEL(float, sky_disc_radiance, (const Sky *sky));

#endif
