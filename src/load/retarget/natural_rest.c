/* Finds, in each joint's own axes, where the body's left, up and front lie when it stands in a T pose. Knees
 * and elbows bend in a plane, feet lie flat when they are lowest, and other joints sway about their rest. */
#include "load/retarget/natural_rest.h"

#include "load/asset/import.h"
#include "load/retarget/rest_pose.h"
#include "math/aim_rotation.h"

enum {
    MOST_REST_SAMPLES = 600,
    FLAT_ONE_IN = 7 /* a foot is taken to lie flat for at least one part in this many of a take */
};

#define LEFT vec3(1, 0, 0)
#define UP vec3(0, 1, 0)
#define FRONT vec3(0, 0, 1)

/* Cosines. */
#define IN_LINE 0.98f
#define ROUGHLY_ALONG 0.7f
#define WITHIN_30_DEGREES 0.866f

/* The mean squared sine of a knee's or an elbow's angle, from which its plane is trusted: about 8 degrees. */
#define LEAST_BEND_SQUARED 0.02f

static const int LONG_BONES[] = {LIMB_UPPER_ARM, LIMB_THIGH, LIMB_SHIN};

typedef struct {
    const Skeleton *skeleton;
    const Humanoid *humanoid;
    size_t count;       /* of samples */
    PosedJoint *poses;  /* for each node, all its samples */
    float *uprightness; /* a weight for each sample, as are the next two */
    float *flatness[SIDE_MIDDLE];
    Quat *joint_from_body; /* for each node; the inverse of its natural rotation */
    bool has_square_axes;  /* the file's bones lie along their own axes */
    const char *doubt;
} RestEstimate;

/* From a limb's joint to the next, or else to its tail, at rest. It may be zero. */
static Vec3 bone_at_rest(const Skeleton *skeleton, const int32_t *limb, int part)
{
    const SkeletonNode *node = &skeleton->nodes[limb[part]];
    return vec3_sub(limb[part + 1] != NONE ? skeleton->nodes[limb[part + 1]].position : node->tail,
                    node->position);
}

static float cosine_between(Vec3 a, Vec3 b)
{
    return vec3_dot(vec3_normalize(a), vec3_normalize(b));
}

bool rest_is_natural(const Skeleton *skeleton, const Humanoid *humanoid)
{
    Vec3 up = quat_rotate(humanoid_axes(skeleton, humanoid), UP);
    Vec3 thighs[SIDE_MIDDLE];
    Vec3 arms[SIDE_MIDDLE];
    bool is_natural = true;
    for (int side = 0; side < SIDE_MIDDLE; side++) {
        thighs[side] = bone_at_rest(skeleton, humanoid->limbs[side], LIMB_THIGH);
        arms[side] = bone_at_rest(skeleton, humanoid->limbs[side], LIMB_UPPER_ARM);
        is_natural = is_natural && cosine_between(thighs[side], up) < ROUGHLY_ALONG &&
                     cosine_between(arms[side], up) < IN_LINE;
    }
    return is_natural && cosine_between(thighs[SIDE_LEFT], thighs[SIDE_RIGHT]) > -ROUGHLY_ALONG;
}

bool rest_has_pointed_feet(const Skeleton *skeleton, const Humanoid *humanoid)
{
    bool are_pointed = true;
    for (int side = 0; side < SIDE_MIDDLE; side++) {
        const int32_t *limb = humanoid->limbs[side];
        are_pointed = are_pointed && limb[LIMB_TOE] != NONE &&
                      cosine_between(bone_at_rest(skeleton, limb, LIMB_SHIN),
                                     bone_at_rest(skeleton, limb, LIMB_FOOT)) > IN_LINE;
    }
    return are_pointed;
}

bool rests_are_alike(const JointMatch *match)
{
    Quat stance = rest_pose_stance(match);
    bool are_alike = true;
    for (int side = 0; side < SIDE_MIDDLE; side++) {
        for (size_t i = 0; i < COUNT_OF(LONG_BONES); i++) {
            Vec3 own = bone_at_rest(&match->target, match->target_humanoid.limbs[side], LONG_BONES[i]);
            Vec3 other = bone_at_rest(&match->source, match->source_humanoid.limbs[side], LONG_BONES[i]);
            are_alike = are_alike && cosine_between(quat_rotate(stance, own), other) > IN_LINE;
        }
    }
    return are_alike;
}

static const PosedJoint *posed_at(const RestEstimate *estimate, int32_t joint, size_t sample)
{
    return &estimate->poses[(size_t)joint * estimate->count + sample];
}

static Vec3 into_joint(const RestEstimate *estimate, int32_t joint, size_t sample, Vec3 direction)
{
    return quat_rotate(quat_conjugate(posed_at(estimate, joint, sample)->rotation), direction);
}

/* Where a joint, whose natural rotation is known already, carries one of the body's directions. */
static Vec3 carried_by(const RestEstimate *estimate, int32_t joint, size_t sample, Vec3 direction)
{
    return quat_rotate(posed_at(estimate, joint, sample)->rotation,
                       quat_rotate(estimate->joint_from_body[joint], direction));
}

/* In its joint's own axes. */
static Vec3 own_bone(const RestEstimate *estimate, const int32_t *limb, int part)
{
    return quat_rotate(quat_conjugate(estimate->skeleton->nodes[limb[part]].rotation),
                       bone_at_rest(estimate->skeleton, limb, part));
}

static Vec3 bone_in_sample(const RestEstimate *estimate, const int32_t *limb, int part, size_t sample)
{
    return quat_rotate(posed_at(estimate, limb[part], sample)->rotation, own_bone(estimate, limb, part));
}

/* Takes the first of the body's directions exactly to the joint's own, and the second as near as it can. */
static Quat pairing(Vec3 first, Vec3 own_first, Vec3 second, Vec3 own_second)
{
    if (!(vec3_length(own_first) > 0)) {
        return QUAT_IDENTITY;
    }
    return quat_multiply(aim_rotation(own_first, own_second), quat_conjugate(aim_rotation(first, second)));
}

/* Zero unless the direction lies within `cosine` of an axis. */
static Vec3 nearest_axis(Vec3 direction, float cosine)
{
    Vec3 unit = vec3_normalize(direction);
    for (int axis = 0; axis < 3; axis++) {
        if (fabsf(vec3_at(unit, axis)) > cosine) {
            return vec3_scale(import_axis(axis), copysignf(1, vec3_at(unit, axis)));
        }
    }
    return vec3(0, 0, 0);
}

/* A take leans by its posture. Where a file's axes mean something, they tell better what upright is. */
static Quat squared(const RestEstimate *estimate, Quat joint_from_body)
{
    Vec3 left = nearest_axis(quat_rotate(joint_from_body, LEFT), WITHIN_30_DEGREES);
    Vec3 up = nearest_axis(quat_rotate(joint_from_body, UP), WITHIN_30_DEGREES);
    bool is_near = estimate->has_square_axes && vec3_length(left) > 0 && vec3_length(up) > 0;
    return is_near ? pairing(UP, up, LEFT, left) : joint_from_body;
}

/* The sum of a pair of joints' places, or with a `sign` of −1 the way from the right one to the left. */
static Vec3 of_pair(const RestEstimate *estimate, LimbPart part, float sign, size_t sample)
{
    const Humanoid *humanoid = estimate->humanoid;
    return vec3_add_scaled(
        posed_at(estimate, humanoid->limbs[SIDE_LEFT][part], sample)->object_from_node.origin,
        posed_at(estimate, humanoid->limbs[SIDE_RIGHT][part], sample)->object_from_node.origin, sign);
}

static Quat estimate_hips(RestEstimate *estimate)
{
    const float LEAST_WEIGHT = 1e-4f;
    int32_t hips = estimate->humanoid->hips;
    Vec3 up = {0};
    Vec3 left = {0};
    for (size_t i = 0; i < estimate->count; i++) {
        Vec3 trunk = vec3_normalize(
            vec3_sub(of_pair(estimate, LIMB_UPPER_ARM, 1, i), of_pair(estimate, LIMB_THIGH, 1, i)));
        float weight = max_float(trunk.y, 0);
        for (int doubling = 0; doubling < 4; doubling++) {
            weight *= weight;
        }
        estimate->uprightness[i] = weight = weight + LEAST_WEIGHT;
        up = vec3_add_scaled(up, into_joint(estimate, hips, i, trunk), weight);
        left = vec3_add_scaled(left, into_joint(estimate, hips, i, of_pair(estimate, LIMB_THIGH, -1, i)),
                               weight);
    }
    return squared(estimate, pairing(LEFT, left, UP, up));
}

/* As it is turned against its parent on average. */
static Quat estimate_by_parent(const RestEstimate *estimate, int32_t joint, const float *weights)
{
    int32_t parent = estimate->skeleton->nodes[joint].parent;
    Vec3 up = {0};
    Vec3 left = {0};
    for (size_t i = 0; i < estimate->count; i++) {
        up = vec3_add_scaled(up, into_joint(estimate, joint, i, carried_by(estimate, parent, i, UP)),
                             weights[i]);
        left = vec3_add_scaled(left, into_joint(estimate, joint, i, carried_by(estimate, parent, i, LEFT)),
                               weights[i]);
    }
    return pairing(UP, up, LEFT, left);
}

/* Either half of an arm or a leg. One that stays straight is taken to bend as the hips' facing suggests. */
static Quat estimate_by_bend(RestEstimate *estimate, HumanoidSide side, LimbPart part)
{
    const float SUGGESTION_WEIGHT = 0.002f;
    const int32_t *limb = estimate->humanoid->limbs[side];
    bool is_leg = part >= LIMB_THIGH;
    int upper = is_leg ? LIMB_THIGH : LIMB_UPPER_ARM;
    Vec3 along = is_leg ? vec3(0, -1, 0) : vec3(side == SIDE_LEFT ? 1 : -1, 0, 0);
    Vec3 bends_to = vec3(0, 0, is_leg ? -1 : 1);
    Vec3 hinge = {0};
    float bend = 0;
    for (size_t i = 0; i < estimate->count; i++) {
        Vec3 first = vec3_normalize(bone_in_sample(estimate, limb, upper, i));
        Vec3 seen = vec3_cross(first, vec3_normalize(bone_in_sample(estimate, limb, upper + 1, i)));
        Vec3 suggested = vec3_cross(first, carried_by(estimate, estimate->humanoid->hips, i, bends_to));
        Vec3 both = vec3_add_scaled(vec3_scale(seen, vec3_length(seen)), suggested, SUGGESTION_WEIGHT);
        hinge = vec3_add(hinge, into_joint(estimate, limb[part], i, both));
        bend += vec3_dot(seen, seen);
    }
    if (bend < LEAST_BEND_SQUARED * (float)estimate->count) {
        estimate->doubt = is_leg ? "a knee hardly bends" : "an elbow hardly bends";
    }
    return pairing(along, own_bone(estimate, limb, (int)part), vec3_cross(along, bends_to), hinge);
}

/* Weighs with 1 the samples in which the ankle and the toe together are lowest, under an upright shin. False
 * if there are none. */
static bool find_flat_samples(const RestEstimate *estimate, HumanoidSide side)
{
    const int32_t *limb = estimate->humanoid->limbs[side];
    float *flatness = estimate->flatness[side];
    float heights[MOST_REST_SAMPLES];
    size_t count = 0;
    for (size_t i = 0; i < estimate->count; i++) {
        bool stands = vec3_normalize(bone_in_sample(estimate, limb, LIMB_SHIN, i)).y < -ROUGHLY_ALONG;
        float ankle = posed_at(estimate, limb[LIMB_FOOT], i)->object_from_node.origin.y;
        flatness[i] = stands ? 2 * ankle + bone_in_sample(estimate, limb, LIMB_FOOT, i).y : INFINITY;
        heights[count] = flatness[i];
        count += isfinite(flatness[i]) ? 1 : 0;
    }
    float highest = count > 0 ? take_low_value(heights, count, FLAT_ONE_IN) : INFINITY;
    for (size_t i = 0; i < estimate->count; i++) {
        flatness[i] = count == 0 || flatness[i] <= highest ? 1 : 0;
    }
    return count > 0;
}

static Quat estimate_foot(RestEstimate *estimate, HumanoidSide side)
{
    const int32_t *limb = estimate->humanoid->limbs[side];
    int32_t foot = limb[LIMB_FOOT];
    if (!find_flat_samples(estimate, side)) {
        estimate->doubt = "a foot never stands";
        return estimate_by_parent(estimate, foot, estimate->flatness[side]);
    }
    Vec3 up = {0};
    Vec3 front = {0};
    for (size_t i = 0; i < estimate->count; i++) {
        Vec3 knee_front = carried_by(estimate, limb[LIMB_SHIN], i, FRONT);
        up = vec3_add_scaled(up, into_joint(estimate, foot, i, UP), estimate->flatness[side][i]);
        front = vec3_add(front, into_joint(estimate, foot, i, knee_front));
    }
    Vec3 bone = own_bone(estimate, limb, LIMB_FOOT);
    bool shows_front = vec3_length(bone) > 0 && fabsf(cosine_between(bone, up)) < WITHIN_30_DEGREES;
    return pairing(UP, up, FRONT, shows_front ? bone : front);
}

static Quat estimate_joint(RestEstimate *estimate, int32_t joint)
{
    const SkeletonNode *node = &estimate->skeleton->nodes[joint];
    HumanoidSide side = SIDE_LEFT;
    LimbPart part = humanoid_part(estimate->humanoid, joint, &side);
    if (part == LIMB_UPPER_ARM || part == LIMB_FOREARM || part == LIMB_THIGH || part == LIMB_SHIN) {
        return estimate_by_bend(estimate, side, part);
    }
    if (part == LIMB_FOOT) {
        return estimate_foot(estimate, side);
    }
    if (part == LIMB_TOE) {
        return estimate_by_parent(estimate, joint, estimate->flatness[side]);
    }
    /* Fingers are mostly curled in a take, and straight at any rest. */
    if (part >= LIMB_FINGERS && part != LIMB_UNKNOWN && (part - LIMB_FINGERS) % FINGER_JOINTS > 0) {
        return quat_multiply(quat_conjugate(node->local.rotation), estimate->joint_from_body[node->parent]);
    }
    return squared(estimate, estimate_by_parent(estimate, joint, estimate->uprightness));
}

static void record_samples(RestEstimate *estimate, Take *take)
{
    for (size_t i = 0; i < estimate->count; i++) {
        take_pose(take, (uint32_t)(i * take->time_count / estimate->count));
        for (size_t joint = 0; joint < (size_t)estimate->skeleton->count; joint++) {
            estimate->poses[joint * estimate->count + i] = take->posed[joint];
        }
    }
    estimate->has_square_axes = true;
    for (int side = 0; side < SIDE_MIDDLE; side++) {
        for (size_t i = 0; i < COUNT_OF(LONG_BONES); i++) {
            Vec3 bone = own_bone(estimate, estimate->humanoid->limbs[side], LONG_BONES[i]);
            estimate->has_square_axes &= vec3_length(nearest_axis(bone, IN_LINE)) > 0;
        }
    }
}

/* `natural` starts as a copy of the nodes. Only the hips and what is below them change. */
static void stand_up(RestEstimate *estimate, SkeletonNode *natural, bool *is_of_body)
{
    const SkeletonNode *given = estimate->skeleton->nodes;
    int32_t hips = estimate->humanoid->hips;
    for (int32_t i = hips; i < estimate->skeleton->count; i++) {
        int32_t parent = given[i].parent;
        is_of_body[i] = i == hips || (parent != NONE && is_of_body[parent]);
        if (!is_of_body[i]) {
            continue;
        }
        estimate->joint_from_body[i] = i == hips ? estimate_hips(estimate) : estimate_joint(estimate, i);
        natural[i].rotation = quat_conjugate(estimate->joint_from_body[i]);
        if (i != hips) {
            Quat above = quat_multiply(natural[parent].rotation, quat_conjugate(given[parent].rotation));
            natural[i].position =
                vec3_add(natural[parent].position,
                         quat_rotate(above, vec3_sub(given[i].position, given[parent].position)));
        }
        Quat own = quat_multiply(natural[i].rotation, quat_conjugate(given[i].rotation));
        natural[i].tail =
            vec3_add(natural[i].position, quat_rotate(own, vec3_sub(given[i].tail, given[i].position)));
    }
}

bool rest_infer(Skeleton *skeleton, const Humanoid *humanoid, Take *take, const char **doubt)
{
    Arena arena = {0};
    size_t joints = (size_t)skeleton->count;
    size_t count = take->time_count < MOST_REST_SAMPLES ? take->time_count : MOST_REST_SAMPLES;
    RestEstimate estimate = {.skeleton = skeleton,
                             .humanoid = humanoid,
                             .count = count,
                             .poses = ARENA_NEW(&arena, PosedJoint, count * joints),
                             .uprightness = ARENA_NEW(&arena, float, count),
                             .flatness = {ARENA_NEW(&arena, float, count), ARENA_NEW(&arena, float, count)},
                             .joint_from_body = ARENA_NEW(&arena, Quat, joints)};
    SkeletonNode *natural = arena_copy(&arena, skeleton->nodes, joints, sizeof *natural);
    bool *is_of_body = ARENA_NEW(&arena, bool, joints);
    bool ok = estimate.poses && estimate.uprightness && estimate.flatness[SIDE_LEFT] &&
              estimate.flatness[SIDE_RIGHT] && estimate.joint_from_body && natural && is_of_body;
    if (ok) {
        record_samples(&estimate, take);
        stand_up(&estimate, natural, is_of_body);
        for (size_t i = 0; i < joints; i++) {
            skeleton->nodes[i] = natural[i];
        }
        skeleton->floats = true;
    }
    *doubt = estimate.doubt;
    arena_free(&arena);
    return ok;
}
