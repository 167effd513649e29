/* Bones and inverse kinematics. */
#ifndef SCENE_RIG_H
#define SCENE_RIG_H

#include "scene/value.h"

/* How far inverse kinematics may move a joint on each axis: x is the least and y the most. */
typedef struct {
    Vec2 turn[3];  /* Euler angles from the rest rotation, in degrees; both FREE_TURN apart from 0 if free */
    Vec2 slide[3]; /* from the keyed place, along the joint's axes at rest */
    Quat rest;
} JointLimits;

#define FREE_TURN 1e6f

/* Marks a node as a bone of an armature or a joint of an asset. */
typedef struct {
    int32_t node;
    Vec3 tail; /* in the node's own space */
    float radius;
    const JointLimits *limits; /* NULL for a free ball joint */
} Bone;

typedef enum {
    IK_AUTOMATIC, /* in closed form for two bones, otherwise damped */
    IK_DAMPED,
    IK_GRADIENT
} IkMethod;

enum {
    MOST_IK_JOINTS = 1024, /* in chains that share bones */
    MOST_IK_GOALS = 32,    /* likewise */
    MOST_IK_ITERATIONS = 10000
};

typedef struct {
    int32_t node; /* the object that lists it */
    int32_t bone; /* the node whose tail reaches */
    Place target;
    Place pole;
    int32_t chain; /* how many nodes move, from `bone` upwards; at least 1 once loaded */
    IkMethod solver;
    int32_t iterations; /* 0 for the solver's own number */
    float influence;
    float softness;       /* the share of the chain's length over which it eases into full stretch */
    bool orient;          /* the bone also takes `orientation` */
    Rotation orientation; /* in the target node's axes, or the world's for a point */
} IkGoal;

#endif
