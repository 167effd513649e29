/* How a model or motion file is imported. */
#ifndef SCENE_IMPORT_OPTIONS_H
#define SCENE_IMPORT_OPTIONS_H

#include "scene/property.h"

typedef enum {
    UP_FROM_FILE,
    UP_X,
    UP_Y,
    UP_Z
} UpAxis;

typedef enum {
    POSITIONS_REPLACE,
    POSITIONS_ADD
} PositionChannels;

typedef enum {
    LIGHT_UNITS_AUTO,
    LIGHT_UNITS_PHOTOMETRIC,
    LIGHT_UNITS_WATTS,
    LIGHT_UNITS_UNITLESS
} LightUnits;

typedef struct {
    float scale; /* metres in one of the file's units; 0 leaves it to the file */
    UpAxis up;
    PositionChannels positions;
    LightUnits light_units;
    bool lights;
    bool cameras;
    bool figure;
    float figure_radius; /* metres; 0 suits it to the skeleton */
} ImportOptions;

extern const Table IMPORT_TABLE;

#endif
