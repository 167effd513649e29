/* Bones and inverse kinematics. */
#ifndef SCENE_RIG_H
#define SCENE_RIG_H

#include "scene/mesh.h"
#include "scene/property.h"

/* The least and the most, as x and y, on each axis. */
typedef struct {
    Vec2 x, y, z;
} AxisRanges;

static inline Vec2 axis_range(const AxisRanges *ranges, int axis)
{
    return axis == 0 ? ranges->x : axis == 1 ? ranges->y : ranges->z;
}

/* A range of angles that is this wide, in degrees, is no limit. */
#define FULL_TURN 360.0f

/* Marks a node as a bone of an armature or a joint of an asset. */
typedef struct {
    int32_t node;
    Vec3 tail; /* in the node's own space */
    float radius;

    /* How far inverse kinematics may move it. */
    AxisRanges limits; /* Euler angles from `rest`, in degrees */
    AxisRanges slide;  /* from the keyed place, along the axes of `rest` */
    Rotation rest;
} Bone;

/* How an object's "skin" is written, but for its weights. */
typedef struct {
    int32_t armature;
    SkinMethod method;
} SkinRecipe;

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

extern const Table ARMATURE_BONE_TABLE; /* rows of Node: an entry of an armature's "bones" */
extern const Table LIMITS_TABLE;
extern const Table SLIDE_TABLE;
extern const Table SKIN_RECIPE_TABLE;

#endif
