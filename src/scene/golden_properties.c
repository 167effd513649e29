/* The rows of a scene's "golden" block. */
#include "scene/golden_settings.h"
#include "scene/limits.h"
#include "scene/tables.h"

#define UNSET DEFAULT(-1), DEFAULT_IS("not set")

static const Property GOLDEN_ROWS[] = {
    ROW(ARRAY, GoldenSettings, frames, "The frames that have references", EACH(INT),
        RANGE(-SCENE_FARTHEST_FRAME, SCENE_FARTHEST_FRAME), DEFAULT_IS("the first, middle and last")),
    ROW(INT, GoldenSettings, width,
        "The references' width in pixels; alone, it keeps the scene's proportions",
        RANGE(1, SCENE_MOST_PICTURE_SIDE), DEFAULT_IS("the scene's")),
    ROW(INT, GoldenSettings, height,
        "The references' height in pixels; alone, it keeps the scene's proportions",
        RANGE(1, SCENE_MOST_PICTURE_SIDE), DEFAULT_IS("the scene's")),
    ROW(INT, GoldenSettings, samples, "The references' samples in each pixel", RANGE(1, SCENE_MOST_SAMPLES),
        DEFAULT_IS("the scene's")),
    ROW(ENUM, GoldenSettings, mode,
        "Whether pictures are held to limits, to equality, or to a test for noise",
        WORDS("limits", "exact", "noise")),
    ROW(DOUBLE, GoldenSettings, threshold,
        "A pixel differs if a channel is off by more than this, where white is 1", AT_LEAST(0), UNSET),
    ROW(DOUBLE, GoldenSettings, max_pixels, "How many pixels may differ", AT_LEAST(0), UNSET),
    ROW(DOUBLE, GoldenSettings, max_percent, "What percentage of the pixels may differ", RANGE(0, 100),
        UNSET),
    ROW(DOUBLE, GoldenSettings, max_rms, "The largest root mean square difference that passes", AT_LEAST(0),
        UNSET),
    ROW(DOUBLE, GoldenSettings, min_psnr, "The least peak signal-to-noise ratio that passes, in decibels",
        AT_LEAST(0), UNSET),
    ROW(DOUBLE, GoldenSettings, min_ssim, "The least structural similarity that passes", RANGE(0, 1), UNSET),
    ROW(DOUBLE, GoldenSettings, max_flip, "The largest mean FLIP error that passes", RANGE(0, 1), UNSET),
    ROW(DOUBLE, GoldenSettings, max_sigmas,
        "In the noise mode, how many standard deviations a part of the picture may be off", AT_LEAST(0),
        UNSET),
    ROW(IMAGE, GoldenSettings, mask,
        "A picture of the references' size, white where differences are ignored"),
    ROW(BOOL, GoldenSettings, skip, "Leaves the scene out of the suite, and its references alone"),
};

const Table GOLDEN_TABLE = TABLE("golden", GoldenSettings, GOLDEN_ROWS);
