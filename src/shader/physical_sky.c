/* Preparing the sky node. */
#include "shader/physical_sky.h"

#include "math/elementary.h"
#include "shader/atmosphere.h"
#include "shader/prepare.h"

enum {
    ROW_VECTOR,
    ROW_ELEVATION,
    ROW_ROTATION,
    ROW_HAS_DISC,
    ROW_SIZE,
    ROW_INTENSITY,
    ROW_ALTITUDE,
    ROW_AIR,
    ROW_DUST,
    ROW_OZONE
};

static const Vec3 *find_table(const ShaderCompiler *compiler, const Atmosphere *atmosphere)
{
    Hash key = hash_bytes(atmosphere, sizeof *atmosphere);
    hash_add_text(&key, "atmosphere");
    Vec3 *table = shader_cache_find(compiler->cache, key);
    if (table) {
        return table;
    }
    table = NEW(Vec3, (size_t)ATMOSPHERE_ROWS * ATMOSPHERE_COLUMNS);
    if (!table || !shader_cache_add(compiler->cache, key, table)) {
        return NULL;
    }
    atmosphere_radiance(atmosphere, compiler->pool, table);
    return table;
}

static void add_disc(PhysicalSky *sky, const Atmosphere *atmosphere, const ShaderValue *values)
{
    /* Narrower than this, rounding would decide whether a ray meets it. */
    const double LEAST_RADIUS = 5e-4;
    double radius = fmax(radians(min_float(values[ROW_SIZE].number, 180)) / 2, LEAST_RADIUS);
    double lowest = fmax(atmosphere->sun_elevation - radius, 0);
    double highest = atmosphere->sun_elevation + radius;
    if (!values[ROW_HAS_DISC].flag || highest <= 0 || values[ROW_VECTOR].link.node != NONE) {
        return;
    }
    double sine = portable_sin(radius / 2);
    sky->cap = (float)(2 * sine * sine);
    sky->radius = (float)radius;
    sky->heights = (Vec2){(float)lowest, (float)highest};
    float gain = max_float(values[ROW_INTENSITY].number, 0) / (2 * PI_F * sky->cap);
    sky->lowest = vec3_scale(atmosphere_sunlight(atmosphere, lowest), gain);
    sky->highest = vec3_scale(atmosphere_sunlight(atmosphere, highest), gain);
}

bool prepare_sky(const ShaderCompiler *compiler, const ShaderValue *values, const void **data)
{
    const float MOST_DENSITY = 10;
    const float MOST_ALTITUDE = 59999;
    double elevation = radians(fmodf(values[ROW_ELEVATION].number, 360));
    double rotation = radians(fmodf(values[ROW_ROTATION].number, 360));
    double level = portable_cos(elevation);
    double height = portable_sin(elevation);
    float side = level < 0 ? -1 : 1; /* a sun that has passed the zenith is on the other */
    const Atmosphere atmosphere = {.sun_elevation = (float)portable_atan2(height, fabs(level)),
                                   .altitude = clamp_float(values[ROW_ALTITUDE].number, 1, MOST_ALTITUDE),
                                   .air = clamp_float(values[ROW_AIR].number, 0, MOST_DENSITY),
                                   .dust = clamp_float(values[ROW_DUST].number, 0, MOST_DENSITY),
                                   .ozone = clamp_float(values[ROW_OZONE].number, 0, MOST_DENSITY)};
    PhysicalSky sky = {
        .table = find_table(compiler, &atmosphere),
        .heading = {side * (float)portable_sin(rotation), side * (float)portable_cos(rotation)}};
    if (!sky.table) {
        return fail_memory(compiler->error);
    }
    sky.sun = vec3(sky.heading.x * (float)fabs(level), sky.heading.y * (float)fabs(level), (float)height);
    add_disc(&sky, &atmosphere, values);
    return keep_prepared(compiler, &sky, sizeof sky, data);
}
