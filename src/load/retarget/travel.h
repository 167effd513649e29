/* Carries a take's way across the floor over to a body of another size and facing. */
#ifndef LOAD_RETARGET_TRAVEL_H
#define LOAD_RETARGET_TRAVEL_H

#include "load/retarget/match.h"
#include "load/retarget/take.h"
#include "scene/animation_properties.h"

/* A point of the take goes to shift + scale · turn · point. */
typedef struct {
    Quat turn; /* about +Y */
    float scale;
    Vec3 shift;
    int32_t root; /* the target's joint that travels */
    bool is_held;
} RootMotionMap;

/* `has_floor` is false for a target whose rest pose says nothing about the floor. */
RootMotionMap travel_create(const JointMatch *match, Take *take, RootMotion motion, bool has_floor);

/* Where the root goes in the take's present pose, given the rotation that it has there. */
Vec3 travel_root_position(const RootMotionMap *travel, const JointMatch *match, const Take *take,
                          Quat rotation);

#endif
