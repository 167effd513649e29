/* Bridges two rest poses, by bending the target into the source's. */
#include "load/retarget/rest_pose.h"

enum {
    SEVERAL = NONE - 1
};

/* Rigs place the joints of the trunk, the collars and the feet each in their own way, so there a small
 * difference in direction is anatomy and not pose. This is the cosine of the angle above which it must be
 * pose. */
#define SURELY_POSE 0.5f

Quat rest_pose_stance(const JointMatch *match)
{
    if (!match_has_bodies(match)) {
        return QUAT_IDENTITY;
    }
    return quat_multiply(humanoid_axes(&match->source, &match->source_humanoid),
                         quat_conjugate(humanoid_axes(&match->target, &match->target_humanoid)));
}

/* For each node, the one following joint that comes next below it: its bone points there. */
static void find_next_joints(const JointMatch *match, int32_t *nexts)
{
    for (int32_t i = 0; i < match->target.count; i++) {
        nexts[i] = NONE;
    }
    for (int32_t i = match->target.count; i-- > 0;) {
        int32_t parent = match->target.nodes[i].parent;
        int32_t next = match->leaders[i] != NONE ? i : nexts[i];
        if (parent != NONE && next != NONE) {
            nexts[parent] = nexts[parent] == NONE ? next : SEVERAL;
        }
    }
}

static bool always_aligns(const JointMatch *match, LimbPart part)
{
    return !match_has_bodies(match) || part == LIMB_UPPER_ARM || part == LIMB_FOREARM || part == LIMB_THIGH ||
           part == LIMB_SHIN;
}

/* `bend` is what the joint's parent has been turned by. */
static Quat bend_joint(const JointMatch *match, int32_t joint, int32_t next, Quat bend)
{
    HumanoidSide side;
    LimbPart part =
        match_has_bodies(match) ? humanoid_part(&match->target_humanoid, joint, &side) : LIMB_UNKNOWN;
    if (part == LIMB_FOOT) {
        /* A foot rests flat and ahead however the knee is bent, so it takes only its leg's side lean. */
        Vec3 front = quat_rotate(humanoid_axes(&match->target, &match->target_humanoid), vec3(0, 0, 1));
        bend = quat_multiply(
            quat_between(quat_rotate(bend, front), quat_rotate(rest_pose_stance(match), front)), bend);
    }
    if (next == SEVERAL || (next == NONE && !always_aligns(match, part))) {
        return bend;
    }
    const SkeletonNode *own = &match->target.nodes[joint];
    const SkeletonNode *leader = &match->source.nodes[match->leaders[joint]];
    Vec3 end = next != NONE ? match->target.nodes[next].position : own->tail;
    Vec3 leader_end = next != NONE ? match->source.nodes[match->leaders[next]].position : leader->tail;
    Vec3 now = vec3_normalize(quat_rotate(bend, vec3_sub(end, own->position)));
    Vec3 wanted = vec3_normalize(vec3_sub(leader_end, leader->position));
    bool aligns = always_aligns(match, part) || vec3_dot(now, wanted) < SURELY_POSE;
    return aligns ? quat_multiply(quat_between(now, wanted), bend) : bend;
}

const Quat *rest_pose_bridge(Arena *arena, const JointMatch *match)
{
    size_t count = (size_t)match->target.count;
    int32_t *nexts = ARENA_NEW(arena, int32_t, count);
    Quat *bends = ARENA_NEW(arena, Quat, count);
    Quat *bridges = ARENA_NEW(arena, Quat, count);
    if (!nexts || !bends || !bridges) {
        return NULL;
    }
    find_next_joints(match, nexts);
    for (int32_t i = 0; i < match->target.count; i++) {
        const SkeletonNode *node = &match->target.nodes[i];
        bends[i] = node->parent != NONE ? bends[node->parent] : rest_pose_stance(match);
        if (match->leaders[i] != NONE) {
            bends[i] = bend_joint(match, i, nexts[i], bends[i]);
            bridges[i] = quat_multiply(quat_conjugate(match->source.nodes[match->leaders[i]].rotation),
                                       quat_multiply(bends[i], node->rotation));
        }
    }
    return bridges;
}
