/* Carries a take's way across the floor over to a body of another size and facing. */
#include "load/retarget/travel.h"

#include "load/retarget/rest_pose.h"

enum {
    MOST_FLOOR_SAMPLES = 2000,
    /* An ankle is taken to stand on the floor for at least one part in this many of a take. */
    STANDING_ONE_IN = 8
};

/* As a share of the leg. Animals stand on their toes. */
#define HIGHEST_STANDING_ANKLE 0.6f

static Quat about_up(Quat rotation)
{
    return quat_normalize((Quat){0, rotation.y, 0, rotation.w});
}

static bool travels_by_hips(const JointMatch *match)
{
    return match_has_bodies(match) && match->leaders[match->target_humanoid.hips] != NONE;
}

static Vec3 halfway(Vec3 a, Vec3 b)
{
    return vec3_lerp(a, b, 0.5f);
}

/* Rigs put their hips at different heights, but agree on the point between the two hip joints. */
static Vec3 anchor_at_rest(const JointMatch *match, int32_t root)
{
    const Skeleton *skeleton = &match->target;
    const Humanoid *humanoid = &match->target_humanoid;
    return travels_by_hips(match) ? halfway(skeleton->nodes[humanoid->limbs[SIDE_LEFT][LIMB_THIGH]].position,
                                            skeleton->nodes[humanoid->limbs[SIDE_RIGHT][LIMB_THIGH]].position)
                                  : skeleton->nodes[root].position;
}

static Vec3 anchor_in_take(const JointMatch *match, const Take *take, int32_t root)
{
    const Humanoid *humanoid = &match->source_humanoid;
    return travels_by_hips(match) ? halfway(take_position(take, humanoid->limbs[SIDE_LEFT][LIMB_THIGH]),
                                            take_position(take, humanoid->limbs[SIDE_RIGHT][LIMB_THIGH]))
                                  : take_position(take, match->leaders[root]);
}

/* By the legs, so that strides fit and feet do not slide. Without legs, by all the bones that follow. */
static float size_ratio(const JointMatch *match)
{
    if (match_has_bodies(match)) {
        return humanoid_leg_length(&match->target, &match->target_humanoid) /
               humanoid_leg_length(&match->source, &match->source_humanoid);
    }
    float own = 0;
    float leading = 0;
    for (int32_t i = 0; i < match->target.count; i++) {
        int32_t parent = match->target.nodes[i].joint_parent;
        if (parent != NONE && match->leaders[i] != NONE && match->leaders[parent] != NONE) {
            own += skeleton_distance(&match->target, i, parent);
            leading += skeleton_distance(&match->source, match->leaders[i], match->leaders[parent]);
        }
    }
    return own > 0 && leading > 0 ? own / leading : 1;
}

static float ankle_at_rest(const Skeleton *skeleton, const Humanoid *humanoid)
{
    return min_float(skeleton->nodes[humanoid->limbs[SIDE_LEFT][LIMB_FOOT]].position.y,
                     skeleton->nodes[humanoid->limbs[SIDE_RIGHT][LIMB_FOOT]].position.y);
}

/* The height of the source's ankle when it stands. A capture's rest pose floats, so the take must tell. */
static float standing_ankle(const JointMatch *match, Take *take)
{
    const Humanoid *humanoid = &match->source_humanoid;
    float at_rest = ankle_at_rest(&match->source, humanoid);
    if (!match->source.floats && at_rest >= 0 &&
        at_rest < HIGHEST_STANDING_ANKLE * humanoid_leg_length(&match->source, humanoid)) {
        return at_rest;
    }
    float heights[MOST_FLOOR_SAMPLES];
    uint32_t count = take->time_count < MOST_FLOOR_SAMPLES ? take->time_count : MOST_FLOOR_SAMPLES;
    for (uint32_t i = 0; i < count; i++) {
        take_pose(take, (uint32_t)((uint64_t)i * take->time_count / count));
        heights[i] = min_float(take_position(take, humanoid->limbs[SIDE_LEFT][LIMB_FOOT]).y,
                               take_position(take, humanoid->limbs[SIDE_RIGHT][LIMB_FOOT]).y);
    }
    return take_low_value(heights, count, STANDING_ONE_IN);
}

static Vec3 carried(const RootMotionMap *travel, Vec3 point)
{
    return vec3_add_scaled(travel->shift, quat_rotate(travel->turn, point), travel->scale);
}

RootMotionMap travel_create(const JointMatch *match, Take *take, RootMotion motion, bool has_floor)
{
    RootMotionMap travel = {.turn = about_up(quat_conjugate(rest_pose_stance(match))),
                            .scale = size_ratio(match),
                            .root = travels_by_hips(match) ? match->target_humanoid.hips : 0,
                            .is_held = motion == ROOT_MOTION_IN_PLACE};
    while (match->leaders[travel.root] == NONE) {
        travel.root++;
    }
    int32_t leader = match->leaders[travel.root];
    Vec3 home = anchor_at_rest(match, travel.root);
    if (!travels_by_hips(match)) {
        travel.shift = vec3_sub(home, carried(&travel, match->source.nodes[leader].position));
    } else if (has_floor) {
        travel.shift.y = ankle_at_rest(&match->target, &match->target_humanoid) -
                         travel.scale * standing_ankle(match, take);
    }
    if (motion == ROOT_MOTION_RELATIVE) {
        take_pose(take, 0);
        Quat heading =
            quat_multiply(take->posed[leader].rotation, quat_conjugate(match->source.nodes[leader].rotation));
        travel.turn = quat_multiply(travel.turn, quat_conjugate(about_up(heading)));
        Vec3 away = vec3_sub(carried(&travel, anchor_in_take(match, take, travel.root)), home);
        travel.shift = vec3_sub(travel.shift, vec3(away.x, 0, away.z));
    }
    return travel;
}

Vec3 travel_root_position(const RootMotionMap *travel, const JointMatch *match, const Take *take,
                          Quat rotation)
{
    const SkeletonNode *root = &match->target.nodes[travel->root];
    Vec3 home = anchor_at_rest(match, travel->root);
    Vec3 anchor = carried(travel, anchor_in_take(match, take, travel->root));
    anchor = travel->is_held ? vec3(home.x, anchor.y, home.z) : anchor;
    Quat from_rest = quat_multiply(rotation, quat_conjugate(root->rotation));
    return vec3_add(anchor, quat_rotate(from_rest, vec3_sub(root->position, home)));
}
