/* Suns and lamps, as the kernels read them. */
#ifndef RENDER_LIGHT_LAMP_H
#define RENDER_LIGHT_LAMP_H

#include "animate/pose.h"
#include "render/light/light_tree.h"

typedef struct {
    Vec3 direction; /* towards the sun */
    float cap;      /* 1 − the cosine of its angular radius; 0 for a point */
    Vec3 color;     /* its radiance times its solid angle */
    float brightness;
} Sun;

typedef enum {
    LAMP_BALL, /* a point or spot light, of any radius */
    LAMP_RECTANGLE,
    LAMP_DISC
} LampShape;

/* In groups of four words. All but the shape may be blended between motion steps. */
typedef struct {
    Vec3 position;
    float radius; /* of a ball */

    Vec3 right; /* half a side or a radius of an area light */
    float area;

    Vec3 up;
    float cone_edge; /* the cosine at which a spot goes dark; -2 for other lamps */

    Vec3 forward;
    float cone_gain; /* how fast it brightens from there, for each unit of cosine */

    Vec3 intensity; /* W/sr, straight ahead */
    int32_t shape;
} Lamp;

Sun sun_of(const Pose *pose, size_t light);

/* Dark if the light is hidden. */
Lamp lamp_of(const Pose *pose, size_t light);

/* Whether a ray can meet it. */
static inline bool lamp_has_size(const Lamp *lamp)
{
    return lamp->shape != LAMP_BALL || lamp->radius > 0;
}

/* One bound for a lamp at all its motion steps, which lie side by side. */
LightNode lamp_bound(const Lamp *motion_steps, int motion_step_count);

#endif
