/* The scene's motion through one time step: straight lines from each of a few poses to the next. Time within
 * the step is given as a share of it, from 0 to 1. */
#ifndef COLLIDE_STEP_MOTION_H
#define COLLIDE_STEP_MOTION_H

#include "animate/pose.h"
#include "collide/moving_triangle.h"

/* A node that jumps at an end of the step holds still next to it, and so sweeps through nothing. */
typedef struct {
    bool at_start;
    bool at_end;
} Jumps;

typedef struct {
    Pose *const *poses; /* evenly spaced; one more than `spans` */
    int spans;          /* a power of two */
    double seconds;
    const Jumps *jumps; /* for each node */
    const Pose *middle; /* says what is visible, and holds the step's values */
} StepMotion;

/* The straight line that a node is on. */
typedef struct {
    const Pose *from;
    const Pose *to;
    double share; /* of the way along it */
    double pace;  /* shares in a second */
} MotionSegment;

/* The share of the step at which the span that holds `share` ends. */
double step_motion_span_end(const StepMotion *step_motion, double share);

MotionSegment step_motion_stretch(const StepMotion *step_motion, int32_t node, double share);

/* The place and velocity of a point that goes from `from` to `to` along the stretch. */
static inline void stretch_follow(const MotionSegment *stretch, DVec3 from, DVec3 to, DVec3 *position,
                                  DVec3 *velocity)
{
    DVec3 travel = dvec3_sub(to, from);
    *position = dvec3_add_scaled(from, travel, stretch->share);
    *velocity = dvec3_scale(travel, stretch->pace);
}

/* A triangle of a surface, in world space. Neighbours agree on their shared corners to the last bit. */
MovingTriangle step_motion_triangle(const StepMotion *step_motion, int32_t surface, uint32_t triangle,
                                    double share);

#endif
