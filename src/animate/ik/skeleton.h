/* The joints and goals of one system while it is solved. All is in the space of the root joint's parent. */
#ifndef ANIMATE_IK_SKELETON_H
#define ANIMATE_IK_SKELETON_H

#include "scene/rig.h"

enum {
    IK_FIRST_SLIDE = 3, /* a joint's freedoms are turns about x, y and z, then slides along them */
    IK_FREEDOMS = 6
};

/* Radians or lengths. It is locked if the ends are equal. */
typedef struct {
    float value;
    float low;
    float high;
} IkFreedom;

typedef struct {
    int32_t parent; /* among the joints; NONE for the first */
    Trs local;      /* parent_from_joint, as solved so far */

    /* A joint with limits turns by Euler angles from `rest`. A free one turns about its parent's axes, and
     * its angles are folded into local.rotation after each move, so it has no gimbal lock. */
    bool is_limited;
    Quat rest;
    EulerOrder order;
    Vec3 keyed_translation;
    IkFreedom freedoms[IK_FREEDOMS];
    Vec3 axes[IK_FREEDOMS]; /* of each freedom, in the parent's space */

    bool is_held;   /* it is in no chain that takes part */
    int32_t demand; /* how many of the goals that take part it moves */

    /* Set by ik_skeleton_place(). */
    Affine placed;
    Affine joint_from_space;
    Quat heading; /* the product of the rotations down to here */
} IkJoint;

typedef struct {
    int32_t joint;
    int32_t chain;
    Vec3 tail; /* in the joint's own space */
    Vec3 target;
    bool has_pole;
    Vec3 pole;
    bool orient;
    Quat orientation; /* the heading that is wanted */
    float softness;
    float influence;
} IkReach;

typedef struct {
    int32_t joint_count;
    IkJoint *joints; /* parents first */
    int32_t reach_count;
    IkReach *reaches;
    float length; /* of the longest chain, which is the unit that the solvers work in */
} IkSkeleton;

/* Starts a joint from its keyed transform, brought within its limits. `bone` may be NULL. */
void ik_joint_start(IkJoint *joint, Trs keyed, const Bone *bone, EulerOrder order);

bool ik_joint_may_move(const IkJoint *joint, int freedom);
int ik_joint_turn_count(const IkJoint *joint);

/* Brings `local` and `axes` up to date with the freedoms' values. */
void ik_joint_update(IkJoint *joint);

/* Turns a joint as near to a further rotation, given in the skeleton's space, as its limits allow. */
void ik_skeleton_turn(IkSkeleton *skeleton, int32_t joint, Quat turn);

/* Forward kinematics. */
void ik_skeleton_place(IkSkeleton *skeleton);

/* A direction in a joint's parent's space, in the skeleton's; and the reverse. */
Vec3 ik_skeleton_from_parent(const IkSkeleton *skeleton, int32_t joint, Vec3 vector);
Vec3 ik_skeleton_to_parent(const IkSkeleton *skeleton, int32_t joint, Vec3 vector);

static inline Vec3 ik_skeleton_tail(const IkSkeleton *skeleton, const IkReach *reach)
{
    return affine_point(&skeleton->joints[reach->joint].placed, reach->tail);
}

/* The rotation, in the skeleton's space, that a goal's bone lacks. */
static inline Quat ik_skeleton_missing_turn(const IkSkeleton *skeleton, const IkReach *reach)
{
    return quat_multiply(reach->orientation, quat_conjugate(skeleton->joints[reach->joint].heading));
}

#endif
