/* Lamps. They point down their node's −Z, and ignore its scale. */
#ifndef SCENE_LIGHT_H
#define SCENE_LIGHT_H

#include "scene/data/data_file.h"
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

/* What a point or spot light with a radius is. */
typedef enum {
    BULB_BALL,  /* a sphere's outline, whose shadow rays end abreast of its centre */
    BULB_DISC,  /* a disc that faces each point that it lights */
    BULB_SPHERE /* its shadow rays end at its surface, and it shines inwards too */
} LightBulb;

/* Which rays a lamp or the world shows to, and so which parts of a material it lights. */
typedef struct {
    bool camera;
    bool diffuse;
    bool glossy;
    bool transmission;
    bool mirror; /* this and the next are of a lamp alone */
    bool volume;
} LightVisibility;

typedef struct {
    int32_t node;
    LightType type;
    Vec3 color;
    float strength;   /* sun: irradiance, W/m² */
    float angle;      /* sun: its apparent diameter, degrees */
    float power;      /* W; a spot is as bright as a point light inside its cone */
    float radius;     /* point and spot, metres */
    float cone;       /* spot: the full angle, degrees */
    float blend;      /* spot: the share of the cone that fades, 0 to 1 */
    float inner_cone; /* spot: degrees, or below 0 for none */
    LightBulb bulb;
    Vec2 cone_scale;
    bool cosine_falloff;
    AreaShape shape;
    Vec2 size; /* area: its sides or diameters, metres */
    ShaderGraph graph;
    float spread;        /* area: the full angle of its beam, degrees */
    const DataFile *ies; /* an IesProfile, or NULL */
    bool negative;
    bool shadows;
    int32_t max_bounces;
    LightVisibility visible_to;
} Light;

#endif
