/* The rows of the nodes in scene/shader/volume_nodes.def. The simpler two have the first of them. */
#ifndef RENDER_VOLUME_MEDIUM_ROWS_H
#define RENDER_VOLUME_MEDIUM_ROWS_H

typedef enum {
    MEDIUM_ROW_COLOR,
    MEDIUM_ROW_DENSITY,
    MEDIUM_ROW_ANISOTROPY,
    MEDIUM_ROW_ABSORPTION_COLOR,
    MEDIUM_ROW_EMISSION_STRENGTH,
    MEDIUM_ROW_EMISSION_COLOR,
    MEDIUM_ROW_BLACKBODY_INTENSITY,
    MEDIUM_ROW_BLACKBODY_TINT,
    MEDIUM_ROW_TEMPERATURE,
    MEDIUM_ROW_ATTRIBUTES /* three, in the order of FieldRole */
} MediumRow;

#endif
