/* The rows for how a frame is developed and stored. They stand among the keys of "render". */
#include "scene/data/color_table.h"
#include "scene/data/sound_file.h"
#include "scene/limits.h"
#include "scene/output_settings.h"
#include "scene/tables.h"

enum {
    MOST_EXPOSURE_STOPS = 64,
    MOST_TRAIL_FRAMES = 250
};

static const Property PASS_ROWS[] = {
    ROW(BOOL, OutputPasses, depth, "Channel Z: metres along the view, and infinite for the sky"),
    ROW(BOOL, OutputPasses, normal, "Layer normal: the direction that the surface faces, in world space"),
    ROW(BOOL, OutputPasses, albedo, "Layer albedo: the surface's colour, unlit"),
    ROW(BOOL, OutputPasses, motion, "Layer motion: pixels right and down to where a point is a frame later"),
    ROW(BOOL, OutputPasses, object, "Channel object.id: a whole number for each object, and 0 for the sky"),
    ROW(BOOL, OutputPasses, position, "Layer position: the point in world space, and 0 for the sky", ADDED),
    ROW(BOOL, OutputPasses, uv, "Layer uv: the point's texture coordinates", ADDED),
    ROW(BOOL, OutputPasses, light,
        "Ten layers that add up to the picture: direct and indirect light of each kind, emission and the "
        "world",
        ADDED),
    ROW(BOOL, OutputPasses, crypto_object, "Cryptomatte by object, and by each node of an asset", ADDED),
    ROW(BOOL, OutputPasses, crypto_material, "Cryptomatte by material", ADDED),
    ROW(BOOL, OutputPasses, crypto_asset, "Cryptomatte by object, with all of an asset as one", ADDED),
    ROW(INT, OutputPasses, crypto_levels,
        "How many ids Cryptomatte keeps in a pixel; rounded up to an even number",
        DEFAULT(USUAL_MATTE_LEVELS), RANGE(2, MATTE_MOST_LEVELS), ADDED),
};
static const Table PASS_TABLE = TABLE("passes", OutputPasses, PASS_ROWS);

static const Property OVERLAY_ROWS[] = {
    ROW(BOOL, OverlaySettings, bones, "Draws every bone over the picture", KEYED),
    ROW(BOOL, OverlaySettings, trails, "Draws the paths of moving objects and of the tips of limbs", KEYED),
    ROW(INT, OverlaySettings, trail_frames, "How many frames a trail reaches back, and ahead", DEFAULT(12),
        RANGE(1, MOST_TRAIL_FRAMES)),
};
static const Table OVERLAY_TABLE = TABLE("overlay", OverlaySettings, OVERLAY_ROWS);

static const Property BURN_IN_ROWS[] = {
    ROW(BOOL, BurnInSettings, frame, "Writes the frame's number at the bottom right"),
    ROW(TEXT, BurnInSettings, shot, "A name to write at the bottom left"),
    ROW(FLOAT, BurnInSettings, size, "Of the letters, as a share of the picture's height",
        DEFAULT(USUAL_BURN_IN_SIZE), ABOVE(0, 0.5)),
    ROW(BOOL, BurnInSettings, video_only, "Leaves frame files clean"),
};
static const Table BURN_IN_TABLE = TABLE("burn_in", BurnInSettings, BURN_IN_ROWS);

static const Property SOUND_ROWS[] = {
    ROW(FILE, SoundSettings, file, "A WAV, AIFF, CAF, FLAC, Ogg, MP3, AAC, MP4 or Matroska file",
        READ_BY(sound_file_parse), REQUIRED),
    ROW(DOUBLE, SoundSettings, start, "The frame at which it begins", DEFAULT(INFINITY),
        DEFAULT_IS("the scene's first frame"), RANGE(-SCENE_FARTHEST_FRAME, SCENE_FARTHEST_FRAME)),
};
static const Table SOUND_TABLE = TABLE_WITH_SHORTHAND("sound", SoundSettings, SOUND_ROWS, "file");

static const Property LOOKUP_ROWS[] = {
    ROW(FILE, LookupSettings, file, "A .cube file with a 1D table, a 3D table or both",
        READ_BY(color_table_parse), REQUIRED),
    ROW(ENUM, LookupSettings, input,
        "What the table is given: linear light, its logarithm, or the display colour that the view makes",
        WORDS("linear", "log2", "display")),
    ROW(VEC2, LookupSettings, stops, "The base 2 logarithms of the light that become 0 and 1",
        DEFAULT(-12.473931, 12.526069), RANGE(-MOST_EXPOSURE_STOPS, MOST_EXPOSURE_STOPS),
        ONLY(BIT(LOOKUP_LOG2))),
};
static const Table LOOKUP_TABLE = TABLE_WITH_SHORTHAND("look_up_table", LookupSettings, LOOKUP_ROWS, "file");

static const Property OUTPUT_ROWS[] = {
    ROW(ENUM, OutputSettings, view, "How light becomes display colour",
        WORDS("standard", "filmic", "pbr_neutral", "blender_filmic", "agx", "raw")),
    ROW(ENUM, OutputSettings, look, "A variant of blender_filmic or agx; the last two are for agx alone",
        WORDS("none", "very_low_contrast", "low_contrast", "medium_low_contrast", "medium_high_contrast",
              "high_contrast", "very_high_contrast", "punchy", "greyscale")),
    ROW(FLOAT, OutputSettings, exposure, "Stops; each one doubles the light",
        RANGE(-MOST_EXPOSURE_STOPS, MOST_EXPOSURE_STOPS), KEYED),
    ROW(FLOAT, OutputSettings, view_exposure,
        "More stops, which an EXR does not get, like Blender's exposure",
        RANGE(-MOST_EXPOSURE_STOPS, MOST_EXPOSURE_STOPS), KEYED),
    ROW(FLOAT, OutputSettings, gamma, "Display values are raised to 1 / gamma, so more is brighter",
        DEFAULT(1), RANGE(0.01, 100), KEYED),
    ROW(GROUP, OutputSettings, view_curves, "A table that turns light into other light, before view_exposure",
        OF(LOOKUP_TABLE)),
    ROW(GROUP, OutputSettings, view_table,
        "A table that gives display colour; it replaces the view, unless its input is display",
        OF(LOOKUP_TABLE)),
    ROW(BOOL, OutputSettings, dither, "Rounds with a fixed grain, which hides bands in smooth gradients"),
    ROW(ENUM, OutputSettings, png_depth, "Bits in each channel of a PNG", WORDS("8", "16")),
    ROW(ENUM, OutputSettings, tiff_depth, "Bits in each channel of a TIFF", WORDS("8", "16"), ADDED),
    ROW(ENUM, OutputSettings, exr_precision, "The numbers in an EXR; depth and ids are always float",
        WORDS("half", "float")),
    ROW(INT, OutputSettings, jpeg_quality, "Higher is more faithful, and larger", DEFAULT(90), RANGE(1, 100)),
    ROW(INT, OutputSettings, video_quality, "For .mp4 and .webm: higher is more faithful, and larger",
        DEFAULT(80), RANGE(1, 100)),
    ROW(GROUP, OutputSettings, passes, "What an EXR holds beside the colour", OF(PASS_TABLE)),
    ROW(GROUP, OutputSettings, overlay, "Aids for judging motion", OF(OVERLAY_TABLE)),
    ROW(GROUP, OutputSettings, burn_in, "Text over the foot of the picture, for reviews", OF(BURN_IN_TABLE),
        ADDED),
    ROW(GROUP, OutputSettings, sound, "What a video plays, in step with its frames", OF(SOUND_TABLE), ADDED),
};
const Table OUTPUT_TABLE = TABLE("output", OutputSettings, OUTPUT_ROWS);
