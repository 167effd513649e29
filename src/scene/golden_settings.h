/* How a scene is guarded by golden images: the scene file's "golden" block. */
#ifndef SCENE_GOLDEN_SETTINGS_H
#define SCENE_GOLDEN_SETTINGS_H

#include "scene/value.h"

/* The mode and the limits mean what they do in tw_tolerance: a negative limit is not set. */
typedef struct {
    ITEMS(int32_t) frames; /* empty stands for the first, middle and last */
    int32_t width;         /* 0 follows `height` in the scene's proportions, or keeps the scene's own */
    int32_t height;        /* likewise */
    int32_t samples;       /* 0 keeps the scene's own */
    int32_t mode;
    double threshold;
    double max_pixels;
    double max_percent;
    double max_rms;
    double min_psnr;
    double min_ssim;
    double max_flip;
    double max_sigmas;
    int32_t mask; /* an image, or NONE */
    bool skip;
} GoldenSettings;

#endif
