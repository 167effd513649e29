/* Recognises a body with two arms and two legs in a skeleton. */
#include "load/retarget/humanoid.h"

#include <string.h>

enum {
    LEAST_LIMB_JOINTS = 3,
    MOST_SIBLINGS_TRIED = 16
};

/* Two limbs count as a pair while the shorter is this share of the longer. */
#define LIKE_LENGTH 0.85f

/* The cosine of the angle within which a body is taken to stand square to an axis. */
#define NEARLY_SQUARE 0.9f

/* What hangs below a joint. */
typedef struct {
    int32_t size;    /* joints, itself included */
    int32_t longest; /* the child on its longest line of joints */
    int32_t depth;   /* the joints on that line */
    float length;
    int32_t first_child;
    int32_t next_sibling;
} JointSubtree;

/* Two like branches of one joint. */
typedef struct {
    int32_t roots[2];
    float length; /* 0 for no pair */
} MirroredSubtrees;

static void measure_branches(const Skeleton *skeleton, JointSubtree *branches)
{
    for (int32_t i = 0; i < skeleton->count; i++) {
        branches[i] =
            (JointSubtree){.size = 1, .longest = NONE, .depth = 1, .first_child = NONE, .next_sibling = NONE};
    }
    for (int32_t i = skeleton->count; i-- > 0;) {
        int32_t parent = skeleton->nodes[i].joint_parent;
        if (!skeleton->nodes[i].is_joint || parent == NONE) {
            continue;
        }
        JointSubtree *above = &branches[parent];
        float length = branches[i].length + skeleton_distance(skeleton, i, parent);
        above->size += branches[i].size;
        branches[i].next_sibling = above->first_child;
        above->first_child = i;
        if (length >= above->length) {
            above->longest = i;
            above->depth = branches[i].depth + 1;
            above->length = length;
        }
    }
}

static void forget_limbs(Humanoid *humanoid)
{
    for (int part = 0; part < LIMB_PART_COUNT; part++) {
        humanoid->limbs[SIDE_LEFT][part] = humanoid->limbs[SIDE_RIGHT][part] = NONE;
    }
}

static bool has_limbs(const Humanoid *humanoid)
{
    static const LimbPart NEEDED[] = {LIMB_UPPER_ARM, LIMB_FOREARM, LIMB_THIGH, LIMB_SHIN, LIMB_FOOT};
    for (size_t i = 0; i < COUNT_OF(NEEDED); i++) {
        if (humanoid->limbs[SIDE_LEFT][NEEDED[i]] == NONE || humanoid->limbs[SIDE_RIGHT][NEEDED[i]] == NONE) {
            return false;
        }
    }
    return true;
}

/* Where joints are named as the body's are, "shoulder" follows "collar" and is the upper arm. */
static void name_limbs(const Skeleton *skeleton, Humanoid *humanoid)
{
    int32_t last_collars[] = {NONE, NONE};
    for (int32_t i = 0; i < skeleton->count; i++) {
        JointName name = joint_name_read(skeleton->nodes[i].name);
        if (skeleton->nodes[i].is_joint && name.part != LIMB_UNKNOWN) {
            int32_t *joint = &humanoid->limbs[name.side][name.part];
            *joint = *joint == NONE || (name.part == LIMB_THIGH && skeleton->nodes[i].joint_parent == *joint)
                         ? i
                         : *joint;
            last_collars[name.side] = name.part == LIMB_COLLAR ? i : last_collars[name.side];
        }
    }
    for (int side = 0; side < SIDE_MIDDLE; side++) {
        int32_t *limb = humanoid->limbs[side];
        if (limb[LIMB_UPPER_ARM] == NONE) {
            limb[LIMB_UPPER_ARM] = last_collars[side];
            limb[LIMB_COLLAR] = limb[LIMB_COLLAR] == last_collars[side] ? NONE : limb[LIMB_COLLAR];
        }
    }
}

static MirroredSubtrees longest_pair_below(const JointSubtree *branches, int32_t fork)
{
    int32_t limbs[MOST_SIBLINGS_TRIED];
    int count = 0;
    for (int32_t child = branches[fork].first_child; child != NONE && count < MOST_SIBLINGS_TRIED;
         child = branches[child].next_sibling) {
        limbs[count] = child;
        count += branches[child].depth >= LEAST_LIMB_JOINTS;
    }
    MirroredSubtrees best = {0};
    for (int i = 0; i < count * count; i++) {
        const JointSubtree *a = &branches[limbs[i / count]];
        const JointSubtree *b = &branches[limbs[i % count]];
        if (a != b && a->size == b->size && a->length <= b->length && a->length >= LIKE_LENGTH * b->length &&
            a->length > best.length) {
            best = (MirroredSubtrees){{limbs[i / count], limbs[i % count]}, a->length};
        }
    }
    return best;
}

/* The two longest bones in a row are the limb's upper and lower halves. */
static void follow_limb(const Skeleton *skeleton, const JointSubtree *branches, int32_t root, int32_t *limb,
                        LimbPart upper)
{
    float best = -1;
    for (int32_t joint = root; branches[joint].depth >= LEAST_LIMB_JOINTS; joint = branches[joint].longest) {
        int32_t middle = branches[joint].longest;
        int32_t end = branches[middle].longest;
        float size = skeleton_distance(skeleton, joint, middle) * skeleton_distance(skeleton, middle, end);
        if (size > best) {
            best = size;
            limb[upper] = joint;
            limb[upper + 1] = middle;
            limb[upper + 2] = end;
        }
    }
    if (limb[upper] == NONE) {
        return;
    }
    if (upper == LIMB_THIGH) {
        limb[LIMB_TOE] = branches[limb[LIMB_FOOT]].longest;
    } else if (limb[upper] != root) {
        limb[LIMB_COLLAR] = skeleton->nodes[limb[upper]].joint_parent;
    }
}

/* By a name where there is one. Otherwise the toes point to the front, or failing them +Z does. */
static bool is_on_the_right(const Skeleton *skeleton, const Humanoid *humanoid, LimbPart part)
{
    const SkeletonNode *first = &skeleton->nodes[humanoid->limbs[0][part]];
    HumanoidSide named = joint_name_read(first->name).side;
    if (named != SIDE_MIDDLE) {
        return named == SIDE_RIGHT;
    }
    Vec3 front = vec3(0, 0, 1e-3f * humanoid_leg_length(skeleton, humanoid));
    for (int side = 0; side < SIDE_MIDDLE; side++) {
        const SkeletonNode *foot = &skeleton->nodes[humanoid->limbs[side][LIMB_FOOT]];
        int32_t toe = humanoid->limbs[side][LIMB_TOE];
        front = vec3_add(front,
                         vec3_sub(toe != NONE ? skeleton->nodes[toe].position : foot->tail, foot->position));
    }
    Vec3 outwards = vec3_sub(first->position, skeleton->nodes[humanoid->limbs[1][part]].position);
    return vec3_dot(outwards, vec3_cross(vec3(0, 1, 0), front)) < 0;
}

static void sort_sides(const Skeleton *skeleton, Humanoid *humanoid, LimbPart upper, LimbPart first,
                       LimbPart last)
{
    bool is_swapped = is_on_the_right(skeleton, humanoid, upper);
    for (LimbPart part = first; is_swapped && part <= last; part++) {
        int32_t right = humanoid->limbs[SIDE_LEFT][part];
        humanoid->limbs[SIDE_LEFT][part] = humanoid->limbs[SIDE_RIGHT][part];
        humanoid->limbs[SIDE_RIGHT][part] = right;
    }
}

/* The limbs are the two longest pairs of like branches. The legs hang nearer the root, or else lower. */
static void trace_limbs(const Skeleton *skeleton, const JointSubtree *branches, Humanoid *humanoid)
{
    MirroredSubtrees pairs[2] = {0};
    for (int32_t fork = 0; fork < skeleton->count; fork++) {
        MirroredSubtrees pair = longest_pair_below(branches, fork);
        MirroredSubtrees *shorter = &pairs[pairs[1].length < pairs[0].length];
        *shorter = pair.length > shorter->length ? pair : *shorter;
    }
    if (!(pairs[0].length > 0 && pairs[1].length > 0)) {
        return;
    }
    const SkeletonNode *first = &skeleton->nodes[pairs[0].roots[0]];
    const SkeletonNode *second = &skeleton->nodes[pairs[1].roots[0]];
    int32_t top = skeleton_common_joint(skeleton, first->joint_parent, second->joint_parent);
    bool first_are_legs =
        top == first->joint_parent || (top != second->joint_parent && first->position.y < second->position.y);
    for (int side = 0; side < SIDE_MIDDLE; side++) {
        follow_limb(skeleton, branches, pairs[!first_are_legs].roots[side], humanoid->limbs[side],
                    LIMB_THIGH);
        follow_limb(skeleton, branches, pairs[first_are_legs].roots[side], humanoid->limbs[side],
                    LIMB_UPPER_ARM);
    }
    if (has_limbs(humanoid)) {
        sort_sides(skeleton, humanoid, LIMB_THIGH, LIMB_THIGH, LIMB_TOE);
        sort_sides(skeleton, humanoid, LIMB_UPPER_ARM, LIMB_COLLAR, LIMB_HAND);
    }
}

/* Up the chest's largest branch that is no arm, to the joint named "head" or to the end of the neck. */
static int32_t find_head(const Skeleton *skeleton, const JointSubtree *branches, const Humanoid *humanoid)
{
    int32_t head = NONE;
    for (int32_t child = branches[humanoid->chest].first_child; child != NONE;
         child = branches[child].next_sibling) {
        bool is_limb = joint_name_read(skeleton->nodes[child].name).side != SIDE_MIDDLE;
        for (int side = 0; side < SIDE_MIDDLE; side++) {
            is_limb |=
                child == humanoid->limbs[side][LIMB_COLLAR] || child == humanoid->limbs[side][LIMB_UPPER_ARM];
        }
        head = !is_limb && (head == NONE || branches[child].size > branches[head].size) ? child : head;
    }
    while (head != NONE && strcmp(joint_name_read(skeleton->nodes[head].name).stem, "head") != 0 &&
           branches[head].first_child != NONE && branches[branches[head].first_child].next_sibling == NONE) {
        head = branches[head].first_child;
    }
    return head;
}

static int32_t joint_between(const Skeleton *skeleton, const Humanoid *humanoid, LimbPart part)
{
    return skeleton_common_joint(skeleton, humanoid->limbs[SIDE_LEFT][part],
                                 humanoid->limbs[SIDE_RIGHT][part]);
}

bool humanoid_find(const Skeleton *skeleton, Humanoid *humanoid)
{
    JointSubtree *branches = NEW(JointSubtree, (size_t)skeleton->count);
    if (!branches) {
        return false;
    }
    measure_branches(skeleton, branches);
    *humanoid = (Humanoid){.hips = NONE};
    forget_limbs(humanoid);
    name_limbs(skeleton, humanoid);
    if (!has_limbs(humanoid)) {
        forget_limbs(humanoid);
        trace_limbs(skeleton, branches, humanoid);
    }
    if (has_limbs(humanoid)) {
        humanoid->pelvis = joint_between(skeleton, humanoid, LIMB_THIGH);
        humanoid->chest = joint_between(skeleton, humanoid, LIMB_UPPER_ARM);
        humanoid->hips = skeleton_common_joint(skeleton, humanoid->pelvis, humanoid->chest);
    }
    humanoid->is_found = humanoid->hips != NONE && humanoid_leg_length(skeleton, humanoid) > 0;
    humanoid->head = humanoid->is_found ? find_head(skeleton, branches, humanoid) : NONE;
    free(branches);
    return true;
}

LimbPart humanoid_part(const Humanoid *humanoid, int32_t joint, HumanoidSide *side)
{
    for (int part = 0; part < LIMB_PART_COUNT; part++) {
        if (humanoid->limbs[SIDE_LEFT][part] == joint || humanoid->limbs[SIDE_RIGHT][part] == joint) {
            *side = humanoid->limbs[SIDE_LEFT][part] == joint ? SIDE_LEFT : SIDE_RIGHT;
            return (LimbPart)part;
        }
    }
    return LIMB_UNKNOWN;
}

/* A rest pose leans a little by its posture, which is no reason to tilt the motion. */
static Vec3 squared_up(Vec3 direction)
{
    Vec3 unit = vec3_normalize(direction);
    Vec3 axis = {roundf(unit.x), roundf(unit.y), roundf(unit.z)};
    return vec3_largest(vec3(fabsf(unit.x), fabsf(unit.y), fabsf(unit.z))) > NEARLY_SQUARE ? axis : unit;
}

Quat humanoid_axes(const Skeleton *skeleton, const Humanoid *humanoid)
{
    Vec3 up = {0};
    Vec3 left = {0};
    for (int side = 0; side < SIDE_MIDDLE; side++) {
        Vec3 shoulder = skeleton->nodes[humanoid->limbs[side][LIMB_UPPER_ARM]].position;
        Vec3 hip = skeleton->nodes[humanoid->limbs[side][LIMB_THIGH]].position;
        up = vec3_add(up, vec3_sub(shoulder, hip));
        left = vec3_add_scaled(left, vec3_add(shoulder, hip), side == SIDE_LEFT ? 1 : -1);
    }
    up = squared_up(up);
    Vec3 front = vec3_normalize(vec3_cross(squared_up(left), up));
    return affine_to_trs(&(Affine){.x = vec3_cross(up, front), .y = up, .z = front}).rotation;
}

float humanoid_leg_length(const Skeleton *skeleton, const Humanoid *humanoid)
{
    float both = 0;
    for (int side = 0; side < SIDE_MIDDLE; side++) {
        const int32_t *limb = humanoid->limbs[side];
        both += skeleton_distance(skeleton, limb[LIMB_THIGH], limb[LIMB_SHIN]) +
                skeleton_distance(skeleton, limb[LIMB_SHIN], limb[LIMB_FOOT]);
    }
    return both / 2;
}
