/* Path guiding. Some light reaches a scene by way of a small bright place, such as the wall behind a lamp or
 * a patch of sun on a floor, which few bounce rays find. A pilot pass finds such places in each frame, and
 * matt surfaces then send a share of their rays there. The rays are weighed to match, so the picture is
 * unbiased whatever was learnt. */
#ifndef RENDER_GUIDING_GUIDING_H
#define RENDER_GUIDING_GUIDING_H

#include <stddef.h>

#include "math/affine.h"

enum {
    MOST_GUIDING_TARGETS = 4,
    GUIDED_BOUNCES = 2
};

/* An ellipsoid, whose outline gets `chance` of the rays of a surface that faces it. */
typedef struct {
    Affine world_from_ball;
    Affine ball_from_world;
    float determinant; /* of ball_from_world */
    float chance;
} GuidingTarget;

/* Empty when zeroed. */
typedef struct {
    int count;
    GuidingTarget targets[MOST_GUIDING_TARGETS];
} Guiding;

/* A surface nearer than this to a target, as a square in the target's own radii, does not aim at it. */
#define LEAST_TARGET_SQUARE 1.2f

/* One path of the pilot pass, as it leaves its first surface. */
typedef struct {
    Vec3 origin;
    Vec3 direction;
    Vec3 normal;    /* zero unless guiding could have chosen the direction */
    float distance; /* to what it met */
    float direct;   /* the light that the path had until then */
    float bounced;  /* and that it gained afterwards */
} PilotPath;

/* Whether a few paths bring so much of the noise that more are worth tracing. */
bool guiding_may_help(const PilotPath *paths, size_t count);

/* Leaves `guiding` empty unless it is likely to take away more noise than it adds. */
void guiding_fit(Guiding *guiding, const PilotPath *paths, size_t count);

#endif
