/* The nodes of skies and lamps. */
#include "math/lanes_elementary.h"
#include "shader/atmosphere.h"
#include "shader/kernels/ies_lookup.h"
#include "shader/kernels/node.h"
#include "shader/physical_sky.h"

/* Between the centres of the table's entries. Both places run from 0 to 1. */
static Float3 read_sky_table(const Vec3 *table, Float across, Float up)
{
    Float x = clamp(across * ATMOSPHERE_COLUMNS - 0.5f, 0, ATMOSPHERE_COLUMNS - 1);
    Float y = clamp(up * ATMOSPHERE_ROWS - 0.5f, 0, ATMOSPHERE_ROWS - 1);
    Int column = to_int(at_most(x, ATMOSPHERE_COLUMNS - 2));
    Int row = to_int(at_most(y, ATMOSPHERE_ROWS - 2));
    Rows entries = rows_of(table, sizeof(Vec3), row * ATMOSPHERE_COLUMNS + column);
    Float3 lines[2];
    for (size_t i = 0; i < 2; i++) {
        size_t offset = i * ATMOSPHERE_COLUMNS * sizeof(Vec3);
        lines[i] = lerp3(load4(&entries, offset).xyz, load4(&entries, offset + sizeof(Vec3)).xyz,
                         x - to_float(column));
    }
    return lerp3(lines[0], lines[1], y - to_float(row));
}

/* The disc is darker towards its limb. `chord` is the distance from its centre on the unit sphere. */
static Float3 sun_radiance(const PhysicalSky *sky, Float elevation, Float chord)
{
    const float LIMB_DARKENING = 0.6f;
    Float angle = 2 * angle_of(chord, square_root(at_least(4 - square(chord), 0)));
    Float facing = square_root(at_least(1 - square(angle / sky->radius), 0));
    Float share = (elevation - sky->heights.x) / max_float(sky->heights.y - sky->heights.x, TINY);
    return scale(lerp3(splat3(sky->lowest), splat3(sky->highest), clamp(share, 0, 1)),
                 1 - LIMB_DARKENING * (1 - facing));
}

/* Below the horizon the sky fades to a black ground. */
NODE_FUNCTION(sky)
{
    const float GROUND_FADE = 2.5f;
    const PhysicalSky *sky = call->step->data;
    Float3 direction = to_z_up(call, in3(call, 0));
    Float ahead = direction.x * sky->heading.x + direction.y * sky->heading.y;
    Float aside = absolute(direction.x * sky->heading.y - direction.y * sky->heading.x);
    Float height = clamp(direction.z, 0, 1);
    Float elevation = angle_of(height, square_root(at_least(1 - square(height), 0)));
    Float3 color =
        read_sky_table(sky->table, angle_of(aside, ahead) * (1 / PI_F), square_root(elevation * (2 / PI_F)));
    Float fade = clamp(1 + GROUND_FADE * direction.z, 0, 1);
    color = scale(color, square(fade) * fade);

    Float squared_chord = squared_length(sub(direction, splat3(sky->sun)));
    Mask is_sun = less(squared_chord, splat(2 * sky->cap)) & mask_not(negative(direction.z));
    if (any(is_sun)) {
        color = choose3(is_sun, sun_radiance(sky, elevation, square_root(squared_chord)), color);
    }
    put3(call, 0, maximum3(color, zero3()));
}

NODE_FUNCTION(ies)
{
    enum {
        FILE_ROW,
        VECTOR,
        STRENGTH
    };
    /* The power of a point lamp that gives one candela, at the 177.83 lumens a watt that Blender assumes. */
    const float WATTS_PER_CANDELA = 4 * PI_F / 177.83f;
    const ShaderPoint *point = call->point;
    Float3 direction =
        input_is(call, VECTOR, 0) ? to_axes(&point->object_axes, point->incoming) : in3(call, VECTOR);
    put(call, 0,
        ies_candelas(option(call, FILE_ROW)->file->contents, direction) * WATTS_PER_CANDELA *
            in(call, STRENGTH));
}

NODE_FUNCTION(light_falloff)
{
    enum {
        STRENGTH,
        SMOOTH
    };
    Float distance = call->point->path.length;
    Float smooth = in(call, SMOOTH);
    Float strength = in(call, STRENGTH) *
                     choose(positive(smooth), square(distance) / (smooth + square(distance)), splat(1));
    for (int output = 0; output < 3; output++) {
        if (wanted(call, output)) {
            put(call, output, strength);
        }
        strength *= distance;
    }
}
