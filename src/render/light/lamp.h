/* Suns and lamps, as the kernels read them. */
#ifndef RENDER_LIGHT_LAMP_H
#define RENDER_LIGHT_LAMP_H

#include "animate/pose.h"
#include "render/light/emission_graph.h"
#include "render/light/light_flags.h"
#include "render/light/light_tree.h"

typedef struct {
    Vec3 direction; /* towards the sun */
    float cap;      /* 1 − the cosine of its angular radius; 0 for a point */
    Vec3 color;     /* its radiance times its solid angle */
    float brightness;
    int32_t flags; /* LightFlag bits */
    int32_t max_bounces;
    const EmissionGraph *graph; /* with LIGHT_GRAPH */
} Sun;

typedef enum {
    LAMP_BALL = BULB_BALL, /* these three are point and spot lights, of any radius */
    LAMP_FACING_DISC = BULB_DISC,
    LAMP_SPHERE = BULB_SPHERE,
    LAMP_RECTANGLE,
    LAMP_DISC
} LampShape;

/* In groups of four words. All but the whole numbers may be blended between motion steps. */
typedef struct {
    Vec3 position;
    float radius; /* of a bulb */

    Vec3 right; /* half a side or a radius of an area light */
    float area;

    Vec3 up;
    float cone_edge; /* the cosine at which a spot goes dark; -2 for other lamps */

    Vec3 forward;
    float cone_gain; /* how fast it brightens from there, for each unit of cosine */

    Vec3 intensity; /* W/sr, straight ahead */
    int32_t shape;

    /* The rest is read only if some lamp has a flag. */
    Vec3 cone_x;            /* a spot's sideways axes, each over its scale */
    float spread_cotangent; /* of half an area light's spread */

    Vec3 cone_y;
    float spread_gain; /* which keeps its power */

    int32_t flags; /* LightFlag bits */
    int32_t max_bounces;
    float outer_edge;  /* the least cosine at which a spot or an area light shines */
    float mean_factor; /* of its graph */
} Lamp;

Sun sun_of(const Pose *pose, size_t light);

/* Dark if the light is hidden. */
Lamp lamp_of(const Pose *pose, size_t light);

static inline bool lamp_is_flat(const Lamp *lamp)
{
    return lamp->shape >= LAMP_RECTANGLE;
}

/* These multiply the light by what its graph gives. */
void sun_apply_factor(Sun *sun, const EmissionFactor *factor, Isa isa);
void lamp_apply_factor(Lamp *motion_steps, int motion_step_count, const EmissionFactor *factor, Isa isa);

/* Whether a ray can meet it. */
static inline bool lamp_has_size(const Lamp *lamp)
{
    return lamp_is_flat(lamp) || lamp->radius > 0;
}

/* One bound for a lamp at all its motion steps, which lie side by side. */
LightNode lamp_bound(const Lamp *motion_steps, int motion_step_count);

#endif
