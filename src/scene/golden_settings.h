/* How a scene is guarded by golden images: the scene file's "golden" block. */
#ifndef SCENE_GOLDEN_SETTINGS_H
#define SCENE_GOLDEN_SETTINGS_H

#include <stdbool.h>
#include <stdint.h>

enum {
    GOLDEN_MOST_FRAMES = 10000
};

typedef enum {
    GOLDEN_THRESHOLD,
    GOLDEN_EXACT,
    GOLDEN_NOISE
} GoldenMode;

/* The limits mean what they do in tw_tolerance. */
typedef struct {
    uint32_t frame_count;  /* 0 stands for the first, middle and last */
    const int32_t *frames; /* rising, with none twice */
    int32_t width;         /* 0 follows `height` in the scene's proportions, or keeps the scene's own */
    int32_t height;        /* likewise */
    int32_t samples;       /* 0 keeps the scene's own */
    GoldenMode mode;
    float pixel_threshold;
    int32_t max_pixels;
    float max_percent;
    float max_rms;
    float min_ssim;
    float max_flip;
    int32_t mask; /* an image, or NONE */
    bool skip;
} GoldenSettings;

#endif
