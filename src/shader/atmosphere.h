/* Sunlight in a clear atmosphere, scattered once by air and dust (Nishita et al. 1993), with the constants
 * and the steps that Blender uses. Colours are linear sRGB, and the sun stands over +X with +Z up. */
#ifndef SHADER_ATMOSPHERE_H
#define SHADER_ATMOSPHERE_H

#include "base/pool.h"
#include "math/vector.h"

enum {
    ATMOSPHERE_ROWS = 128,   /* from the horizon to the zenith, evenly in the root of the elevation */
    ATMOSPHERE_COLUMNS = 256 /* from the sun's side to the far side, evenly */
};

typedef struct {
    float sun_elevation; /* radians */
    float altitude;      /* of the eye, metres */
    float air;           /* densities; 1 is usual */
    float dust;
    float ozone;
} Atmosphere;

/* Fills in the sky's radiance, row by row. It may be negative where a colour is outside sRGB. */
void atmosphere_radiance(const Atmosphere *atmosphere, Pool *pool, Vec3 *table);

/* The irradiance that is left of a sun at this elevation, which is not below the horizon. */
Vec3 atmosphere_sunlight(const Atmosphere *atmosphere, double elevation);

#endif
