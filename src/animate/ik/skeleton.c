/* Joints with limits, and their forward kinematics. */
#include "animate/ik/skeleton.h"

#include "math/elementary.h"

enum {
    TURN_ROUNDS = 4
};

static const Vec3 UNIT_AXES[] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};

/* The axes of the orders up to EULER_ZYX, as they are applied. */
static const int APPLIED_AXES[][3] = {{0, 1, 2}, {0, 2, 1}, {1, 0, 2}, {1, 2, 0}, {2, 0, 1}, {2, 1, 0}};

/* The same angle within half a turn of the middle of the range. */
static float unwound(const IkFreedom *freedom, float angle)
{
    float middle = isfinite(freedom->low) ? (freedom->low + freedom->high) / 2 : 0;
    return angle - 2 * PI_F * floorf((angle - middle) / (2 * PI_F) + 0.5f);
}

static float within_limits(const IkFreedom *freedom, float angle)
{
    return clamp_float(unwound(freedom, angle), freedom->low, freedom->high);
}

/* Every rotation has two sets of Euler angles. This takes the one that the limits change less. */
static void find_angles(IkJoint *joint)
{
    Vec3 found =
        quat_to_euler(quat_multiply(quat_conjugate(joint->rest), joint->local.rotation), joint->order);
    float angles[2][3];
    float excess[2] = {0};
    for (int axis = 0; axis < 3; axis++) {
        float angle = radians(vec3_at(found, axis));
        float choices[] = {angle, axis == APPLIED_AXES[joint->order][1] ? PI_F - angle : PI_F + angle};
        for (int set = 0; set < 2; set++) {
            angles[set][axis] = within_limits(&joint->freedoms[axis], choices[set]);
            excess[set] += fabsf(angles[set][axis] - unwound(&joint->freedoms[axis], choices[set]));
        }
    }
    for (int axis = 0; axis < 3; axis++) {
        joint->freedoms[axis].value = angles[excess[1] < excess[0]][axis];
    }
}

void ik_joint_start(IkJoint *joint, Trs keyed, const Bone *bone, EulerOrder order)
{
    joint->local = keyed;
    joint->keyed_translation = keyed.translation;
    joint->rest = bone ? rotation_quaternion(&bone->rest, order) : QUAT_IDENTITY;
    joint->order = order <= EULER_ZYX ? order : EULER_XYZ;
    joint->is_limited = false;
    for (int axis = 0; axis < 3; axis++) {
        Vec2 turn = bone ? axis_range(&bone->limits, axis) : (Vec2){0, FULL_TURN};
        Vec2 slide = bone ? axis_range(&bone->slide, axis) : (Vec2){0, 0};
        bool is_limited = turn.y - turn.x < FULL_TURN;
        joint->is_limited = joint->is_limited || is_limited;
        joint->freedoms[axis] = is_limited ? (IkFreedom){0, radians(turn.x), radians(turn.y)}
                                           : (IkFreedom){0, -INFINITY, INFINITY};
        joint->freedoms[IK_FIRST_SLIDE + axis] =
            (IkFreedom){clamp_float(0, slide.x, slide.y), slide.x, slide.y};
        joint->axes[axis] = UNIT_AXES[axis];
        joint->axes[IK_FIRST_SLIDE + axis] = quat_rotate(joint->rest, UNIT_AXES[axis]);
    }
    if (joint->is_limited) {
        find_angles(joint);
    }
    ik_joint_update(joint);
}

bool ik_joint_may_move(const IkJoint *joint, int freedom)
{
    return !joint->is_held && joint->freedoms[freedom].low < joint->freedoms[freedom].high;
}

int ik_joint_turn_count(const IkJoint *joint)
{
    return ik_joint_may_move(joint, 0) + ik_joint_may_move(joint, 1) + ik_joint_may_move(joint, 2);
}

void ik_joint_update(IkJoint *joint)
{
    IkFreedom *freedoms = joint->freedoms;
    joint->local.translation = joint->keyed_translation;
    for (int i = IK_FIRST_SLIDE; i < IK_FREEDOMS; i++) {
        joint->local.translation =
            vec3_add_scaled(joint->local.translation, joint->axes[i], freedoms[i].value);
    }
    if (!joint->is_limited) {
        /* Once normalised, this is the rotation by those angles to second order, which is all that a step
         * needs. */
        Quat turn = {freedoms[0].value / 2, freedoms[1].value / 2, freedoms[2].value / 2, 1};
        joint->local.rotation = quat_normalize(quat_multiply(turn, joint->local.rotation));
        freedoms[0].value = freedoms[1].value = freedoms[2].value = 0;
        return;
    }
    Quat rotation = joint->rest;
    for (int i = 2; i >= 0; i--) {
        int axis = APPLIED_AXES[joint->order][i];
        joint->axes[axis] = quat_rotate(rotation, UNIT_AXES[axis]);
        if (freedoms[axis].value != 0) {
            rotation = quat_multiply(rotation, quat_from_axis_angle(UNIT_AXES[axis], freedoms[axis].value));
        }
    }
    joint->local.rotation = rotation;
}

/* Sets each angle in turn to what comes nearest to `wanted`. Unlike a split into Euler angles, that has no
 * jumps. */
static void approach(IkJoint *joint, Quat wanted)
{
    int rounds = ik_joint_turn_count(joint) > 1 ? TURN_ROUNDS : 1;
    for (int i = 0; i < 3 * rounds; i++) {
        int axis = APPLIED_AXES[joint->order][2 - i % 3];
        if (ik_joint_may_move(joint, axis)) {
            Quat left = quat_multiply(wanted, quat_conjugate(joint->local.rotation));
            float angle =
                2 * (float)portable_atan2(vec3_dot(joint->axes[axis], vec3(left.x, left.y, left.z)), left.w);
            joint->freedoms[axis].value =
                within_limits(&joint->freedoms[axis], joint->freedoms[axis].value + angle);
            ik_joint_update(joint);
        }
    }
}

void ik_skeleton_turn(IkSkeleton *skeleton, int32_t joint, Quat turn)
{
    IkJoint *turned = &skeleton->joints[joint];
    Vec3 axis = vec3(turn.x, turn.y, turn.z);
    bool is_mirrored =
        turned->parent != NONE && affine_determinant(&skeleton->joints[turned->parent].placed) < 0;
    axis = vec3_scale(vec3_normalize(ik_skeleton_to_parent(skeleton, joint, axis)),
                      is_mirrored ? -vec3_length(axis) : vec3_length(axis));
    Quat wanted =
        quat_normalize(quat_multiply((Quat){axis.x, axis.y, axis.z, turn.w}, turned->local.rotation));
    if (turned->is_limited) {
        approach(turned, wanted);
    } else {
        turned->local.rotation = wanted;
    }
}

void ik_skeleton_place(IkSkeleton *skeleton)
{
    for (IkJoint *joint = skeleton->joints; joint < skeleton->joints + skeleton->joint_count; joint++) {
        joint->placed = affine_from_trs(joint->local);
        joint->heading = joint->local.rotation;
        if (joint->parent != NONE) {
            joint->placed = affine_multiply(&skeleton->joints[joint->parent].placed, &joint->placed);
            joint->heading = quat_multiply(skeleton->joints[joint->parent].heading, joint->heading);
        }
        joint->joint_from_space = affine_inverse(&joint->placed);
    }
}

Vec3 ik_skeleton_from_parent(const IkSkeleton *skeleton, int32_t joint, Vec3 vector)
{
    int32_t parent = skeleton->joints[joint].parent;
    return parent == NONE ? vector : affine_vector(&skeleton->joints[parent].placed, vector);
}

Vec3 ik_skeleton_to_parent(const IkSkeleton *skeleton, int32_t joint, Vec3 vector)
{
    int32_t parent = skeleton->joints[joint].parent;
    return parent == NONE ? vector : affine_vector(&skeleton->joints[parent].joint_from_space, vector);
}
