/* How the light on the film becomes a stored picture. */
#ifndef SCENE_OUTPUT_SETTINGS_H
#define SCENE_OUTPUT_SETTINGS_H

#include <stdbool.h>
#include <stdint.h>

typedef struct {
    int32_t view;
    float exposure; /* stops */
    bool dither;
} OutputSettings;

#endif
