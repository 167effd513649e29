/* The rows of volumes. */
#include "scene/volume/volume.h"
#include "scene/volume/volume_tables.h"

static const Property MEDIUM_ROWS[] = {
    ROW(BOOL, Volume, is_set, NULL, HIDDEN),
    ROW(FLOAT, Volume, density, "Extinction for each metre: 1 leaves 37% of the light after a metre",
        DEFAULT(1), AT_LEAST(0), KEYED, LINKED(ROOT_VOLUME_DENSITY)),
    ROW(COLOR, Volume, color, "The share of that which scatters; the rest is absorbed",
        DEFAULT(0.8, 0.8, 0.8), RANGE(0, 1), KEYED, LINKED(ROOT_VOLUME_COLOR)),
    ROW(FLOAT, Volume, anisotropy, "Henyey and Greenstein's g: above 0 light scatters onwards, below 0 back",
        RANGE(-1, 1), KEYED, LINKED(ROOT_VOLUME_ANISOTROPY)),
    ROW(COLOR, Volume, emission, "The radiance that each metre adds", AT_LEAST(0), KEYED,
        LINKED(ROOT_VOLUME_EMISSION)),
    ROW(FLOAT, Volume, temperature, "Kelvin, at which it glows as a black body; flames are near 1500",
        AT_LEAST(0), KEYED, LINKED(ROOT_VOLUME_TEMPERATURE)),
    ROW(FLOAT, Volume, glow, "The luminance that each metre adds at 1500 K", DEFAULT(1), AT_LEAST(0), KEYED),
    ROW(FLOAT, Volume, lighting, "Multiplies the light that it casts on rough surfaces and on volumes",
        DEFAULT(1), AT_LEAST(0), KEYED),
    ROW_ROOT("shader", SHADER, ROOT_VOLUME, "Volume and emission nodes, in place of the values above"),
};
static const Table MEDIUM_TABLE = TABLE("medium", Volume, MEDIUM_ROWS);

static const Property MATERIAL_VOLUME_ROWS[] = {
    ROW_INCLUDE(MEDIUM_TABLE),
    ROW(FLOAT, Volume, detail, "How far noise breaks up an emitter's puffs", RANGE(0, 1), KEYED),
    ROW(FLOAT, Volume, detail_size, "The size of that noise's largest lumps, in a puff's radii", DEFAULT(1),
        RANGE(0.01, 100), KEYED),
    ROW(FLOAT, Volume, stretch, "Draws each puff out by the way that it flies in so many seconds",
        AT_LEAST(0), KEYED),
};
const Table MATERIAL_VOLUME_TABLE = TABLE("volume", Volume, MATERIAL_VOLUME_ROWS);

static const Property WORLD_VOLUME_ROWS[] = {
    ROW_INCLUDE(MEDIUM_TABLE),
    ROW(FLOAT, Volume, ceiling, "The height at which it ends; without one, no sun or sky gets through",
        DEFAULT(INFINITY), DEFAULT_IS("none"), KEYED),
};
const Table WORLD_VOLUME_TABLE = TABLE("world_volume", Volume, WORLD_VOLUME_ROWS);

static const Property GRID_ROWS[] = {
    ROW_CUSTOM("file", TEXT, "An OpenVDB file; #### in its name stands for the number of the frame",
               REQUIRED),
    ROW(INT, GridSource, frame_offset, "Is added to the frame to give a sequence's number"),
    ROW(TEXT, GridSource, density, "The grid that multiplies the volume's density and emission",
        DEFAULT_IS("\"density\"")),
    ROW(TEXT, GridSource, color, "The grid that multiplies its colour", DEFAULT_IS("\"color\"")),
    ROW(TEXT, GridSource, temperature, "The grid that multiplies its temperature",
        DEFAULT_IS("\"temperature\"")),
    ROW(FLOAT, GridSource, density_scale, "Multiplies all that the volume does in a metre", DEFAULT(1),
        AT_LEAST(0), KEYED),
    ROW(FLOAT, GridSource, voxel_shift, "Moves the values by so many voxels along each axis; Cycles has 0.5",
        RANGE(-1, 1)),
};
const Table GRID_TABLE = TABLE_WITH_SHORTHAND("grid", GridSource, GRID_ROWS, "file");
