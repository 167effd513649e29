/* Bones and inverse kinematics. */
#ifndef SCENE_RIG_H
#define SCENE_RIG_H

#include "scene/value.h"

/* Marks a node as a bone of an armature or a joint of an asset. */
typedef struct {
    int32_t node;
    Vec3 tail; /* in the node's own space */
    float radius;
} Bone;

typedef struct {
    int32_t node; /* the object that lists it */
    int32_t bone; /* the node whose tail reaches */
    Place target;
    Place pole;
    int32_t chain;
    float influence;
} IkGoal;

#endif
