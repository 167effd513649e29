/* Lamps. They point down their node's −Z, and ignore its scale. */
#ifndef SCENE_LIGHT_H
#define SCENE_LIGHT_H

#include "scene/shader/graph.h"
#include "scene/value.h"

typedef enum {
    LIGHT_POINT,
    LIGHT_SUN,
    LIGHT_SPOT,
    LIGHT_AREA
} LightType;

typedef enum {
    AREA_RECTANGLE,
    AREA_DISC
} AreaShape;

typedef struct {
    int32_t node;
    LightType type;
    Vec3 color;
    float strength; /* sun: irradiance, W/m² */
    float angle;    /* sun: its apparent diameter, degrees */
    float power;    /* W; a spot is as bright as a point light inside its cone */
    float radius;   /* point and spot, metres */
    float cone;     /* spot: the full angle, degrees */
    float blend;    /* spot: the share of the cone that fades, 0 to 1 */
    AreaShape shape;
    Vec2 size; /* area: its sides or diameters, metres */
    ShaderGraph graph;
} Light;

#endif
