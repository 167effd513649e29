/* How a scene is guarded by golden images. */
#ifndef SCENE_GOLDEN_SETTINGS_H
#define SCENE_GOLDEN_SETTINGS_H

#include <stdint.h>

typedef struct {
    int32_t samples; /* 0 keeps the scene's own */
} GoldenSettings;

#endif
