/* Brings each foot to its goal by turning the thigh and the shin in the plane of the knee. */
#include "load/retarget/foot_lock.h"

#include "load/retarget/foot_contacts.h"

enum {
    LEG_BONE_COUNT = 3, /* thigh, shin and foot */
    STANDING_ONE_IN = 8
};

/* As shares of the leg. A knee that is pulled straighter than the first would snap. */
#define LONGEST_REACH 0.99f
#define MOST_DROP 0.15f
#define FASTEST_DROP 0.25f /* a second */

typedef struct {
    Vec3 hip;
    Vec3 knee;
    Vec3 left; /* the body's, as the thigh carries it */
    Quat turns[LEG_BONE_COUNT];
} LegSample;

struct FootLock {
    const JointMatch *match;
    const Take *take;
    bool has_floor;
    float scale; /* from the source's units to the target's */
    Vec3 left;   /* the target's, at rest */
    FootTrack feet[SIDE_MIDDLE];
    LegSample *legs[SIDE_MIDDLE];
    float *drops;
    int32_t *bones; /* for each node, LEG_BONE_COUNT · side + the bone that it turns with; or NONE */
};

bool foot_lock_is_possible(const JointMatch *match)
{
    bool follows = match_has_bodies(match) && match->leaders[match->target_humanoid.hips] != NONE;
    for (int side = 0; follows && side < SIDE_MIDDLE; side++) {
        for (int part = LIMB_THIGH; part <= LIMB_FOOT; part++) {
            follows = follows && match->leaders[match->target_humanoid.limbs[side][part]] != NONE;
        }
    }
    return follows;
}

/* The toe's joint, or else the foot's tail. */
static Vec3 toe_at_rest(const Skeleton *skeleton, const int32_t *limb)
{
    return limb[LIMB_TOE] != NONE ? skeleton->nodes[limb[LIMB_TOE]].position
                                  : skeleton->nodes[limb[LIMB_FOOT]].tail;
}

static void place_foot(const Skeleton *skeleton, const int32_t *limb, const PosedJoint *posed,
                       Vec3 points[FOOT_POINT_COUNT])
{
    const SkeletonNode *foot = &skeleton->nodes[limb[LIMB_FOOT]];
    Quat from_rest = quat_multiply(posed[limb[LIMB_FOOT]].rotation, quat_conjugate(foot->rotation));
    points[FOOT_ANKLE] = posed[limb[LIMB_FOOT]].object_from_node.origin;
    points[FOOT_TOE] = vec3_add(
        points[FOOT_ANKLE], quat_rotate(from_rest, vec3_sub(toe_at_rest(skeleton, limb), foot->position)));
}

/* A toe keeps the rotation that the take gives it, so that it stays flat on the floor. */
static void list_bones(FootLock *lock)
{
    const JointMatch *match = lock->match;
    for (int32_t i = 0; i < match->target.count; i++) {
        HumanoidSide side = SIDE_LEFT;
        int bone = (int)humanoid_part(&match->target_humanoid, i, &side) - LIMB_THIGH;
        int32_t parent = match->target.nodes[i].parent;
        lock->bones[i] = bone >= 0 && bone < LEG_BONE_COUNT         ? LEG_BONE_COUNT * (int)side + bone
                         : bone == LEG_BONE_COUNT || parent == NONE ? NONE
                                                                    : lock->bones[parent];
    }
}

FootLock *foot_lock_create(Arena *arena, const JointMatch *match, const Take *take, bool has_floor)
{
    const Skeleton *target = &match->target;
    float leg_length = humanoid_leg_length(target, &match->target_humanoid);
    FootLock lock = {.match = match,
                     .take = take,
                     .has_floor = has_floor,
                     .scale = leg_length / humanoid_leg_length(&match->source, &match->source_humanoid),
                     .left = quat_rotate(humanoid_axes(target, &match->target_humanoid), vec3(1, 0, 0)),
                     .drops = ARENA_NEW(arena, float, take->time_count),
                     .bones = ARENA_NEW(arena, int32_t, (size_t)target->count)};
    bool ok = lock.drops && lock.bones;
    for (int side = 0; side < SIDE_MIDDLE; side++) {
        const int32_t *limb = match->target_humanoid.limbs[side];
        Vec3 ankle = target->nodes[limb[LIMB_FOOT]].position;
        Vec3 toe = toe_at_rest(target, limb);
        bool is_ahead =
            !has_floor || vec3_length(vec3(toe.x - ankle.x, 0, toe.z - ankle.z)) > fabsf(toe.y - ankle.y) / 4;
        lock.feet[side] = (FootTrack){.count = take->time_count,
                                      .times = take->times,
                                      .samples = ARENA_NEW(arena, FootSample, take->time_count),
                                      .leg_length = leg_length,
                                      .floors = {ankle.y, toe.y},
                                      .has_toe = is_ahead && vec3_distance(ankle, toe) > 0};
        lock.legs[side] = ARENA_NEW(arena, LegSample, take->time_count);
        ok = ok && lock.feet[side].samples && lock.legs[side];
    }
    if (!ok) {
        return NULL;
    }
    list_bones(&lock);
    return arena_copy(arena, &lock, 1, sizeof lock);
}

void foot_lock_record(FootLock *lock, uint32_t sample, const PosedJoint *posed)
{
    const JointMatch *match = lock->match;
    for (int side = 0; side < SIDE_MIDDLE; side++) {
        const int32_t *limb = match->target_humanoid.limbs[side];
        FootSample *foot = &lock->feet[side].samples[sample];
        place_foot(&match->target, limb, posed, foot->posed);
        place_foot(&match->source, match->source_humanoid.limbs[side], lock->take->posed, foot->recorded);
        for (int point = 0; point < FOOT_POINT_COUNT; point++) {
            foot->recorded[point] = vec3_scale(foot->recorded[point], lock->scale);
        }
        const PosedJoint *thigh = &posed[limb[LIMB_THIGH]];
        Quat from_rest =
            quat_multiply(thigh->rotation, quat_conjugate(match->target.nodes[limb[LIMB_THIGH]].rotation));
        lock->legs[side][sample] = (LegSample){.hip = thigh->object_from_node.origin,
                                               .knee = posed[limb[LIMB_SHIN]].object_from_node.origin,
                                               .left = quat_rotate(from_rest, lock->left)};
    }
}

/* The height at which a point of the lower foot stands. The drops, which are found later, lend their room. */
static float standing_height(const FootLock *lock, int point, bool is_recorded)
{
    size_t count = lock->take->time_count;
    for (size_t i = 0; i < count; i++) {
        const FootSample *left = &lock->feet[SIDE_LEFT].samples[i];
        const FootSample *right = &lock->feet[SIDE_RIGHT].samples[i];
        lock->drops[i] = is_recorded ? min_float(left->recorded[point].y, right->recorded[point].y)
                                     : min_float(left->posed[point].y, right->posed[point].y);
    }
    return take_low_value(lock->drops, count, STANDING_ONE_IN);
}

static void find_floors(FootLock *lock)
{
    FootTrack *left = &lock->feet[SIDE_LEFT];
    FootTrack *right = &lock->feet[SIDE_RIGHT];
    for (int point = 0; point < FOOT_POINT_COUNT; point++) {
        left->recorded_floors[point] = right->recorded_floors[point] = standing_height(lock, point, true);
        if (!lock->has_floor) {
            left->floors[point] = right->floors[point] = standing_height(lock, point, false);
        }
    }
}

/* How far a hip must go down to reach its foot's goal. */
static float drop_for(const LegSample *leg, const FootSample *foot)
{
    Vec3 ankle = foot->posed[FOOT_ANKLE];
    float length = vec3_distance(leg->hip, leg->knee) + vec3_distance(leg->knee, ankle);
    float reach = max_float(LONGEST_REACH * length, vec3_distance(leg->hip, ankle));
    Vec3 way = vec3_sub(leg->hip, foot->goals[FOOT_ANKLE]);
    float highest = sqrtf(max_float(reach * reach - way.x * way.x - way.z * way.z, 0));
    return way.y > length / 2 ? clamp_float(way.y - highest, 0, MOST_DROP * length) : 0;
}

/* The hips start down in good time, and come up slowly. */
static void find_drops(FootLock *lock)
{
    const FootTrack *feet = lock->feet;
    float *drops = lock->drops;
    float speed = FASTEST_DROP * feet->leg_length;
    for (size_t i = 0; i < feet->count; i++) {
        drops[i] = i > 0 ? drops[i - 1] - speed * (float)(feet->times[i] - feet->times[i - 1]) : 0;
        for (int side = 0; side < SIDE_MIDDLE; side++) {
            drops[i] = max_float(drops[i], drop_for(&lock->legs[side][i], &feet[side].samples[i]));
        }
    }
    for (size_t i = feet->count; i-- > 1;) {
        drops[i - 1] =
            max_float(drops[i - 1], drops[i] - speed * (float)(feet->times[i] - feet->times[i - 1]));
    }
}

/* A knee that is nearly straight shows no plane, so it bends about the body's left. */
static void bend_leg(LegSample *leg, const FootSample *foot, bool has_toe, float drop)
{
    const float CLEAR_BEND = 0.1f;
    Vec3 thigh = vec3_sub(leg->knee, leg->hip);
    Vec3 shin = vec3_sub(foot->posed[FOOT_ANKLE], leg->knee);
    Vec3 way = vec3_add(vec3_sub(foot->goals[FOOT_ANKLE], leg->hip), vec3(0, drop, 0));
    Vec3 hinge = vec3_cross(vec3_normalize(thigh), vec3_normalize(shin));
    hinge = vec3_add_scaled(hinge, leg->left, 2 * max_float(CLEAR_BEND - vec3_length(hinge), 0));
    float upper = vec3_length(thigh);
    float lower = vec3_length(shin);
    float distance = vec3_length(way);
    float along = distance > 0 ? (distance + (upper * upper - lower * lower) / distance) / 2 : 0;
    along = clamp_float(along, -upper, upper);
    Vec3 knee =
        vec3_add_scaled(vec3_scale(vec3_normalize(way), along), vec3_normalize(vec3_cross(way, hinge)),
                        sqrtf(max_float(upper * upper - along * along, 0)));
    leg->turns[0] = quat_between(thigh, knee);
    leg->turns[1] =
        quat_multiply(quat_between(quat_rotate(leg->turns[0], shin), vec3_sub(way, knee)), leg->turns[0]);
    leg->turns[2] = has_toe ? quat_between(vec3_sub(foot->posed[FOOT_TOE], foot->posed[FOOT_ANKLE]),
                                           vec3_sub(foot->goals[FOOT_TOE], foot->goals[FOOT_ANKLE]))
                            : QUAT_IDENTITY;
}

bool foot_lock_solve(FootLock *lock)
{
    find_floors(lock);
    if (!foot_contacts_find(&lock->feet[SIDE_LEFT]) || !foot_contacts_find(&lock->feet[SIDE_RIGHT])) {
        return false;
    }
    find_drops(lock);
    for (int side = 0; side < SIDE_MIDDLE; side++) {
        const FootTrack *track = &lock->feet[side];
        for (size_t i = 0; i < track->count; i++) {
            bend_leg(&lock->legs[side][i], &track->samples[i], track->has_toe, lock->drops[i]);
        }
    }
    return true;
}

Quat foot_lock_turn(const FootLock *lock, uint32_t sample, int32_t node)
{
    int32_t bone = lock->bones[node];
    return bone == NONE ? QUAT_IDENTITY
                        : lock->legs[bone / LEG_BONE_COUNT][sample].turns[bone % LEG_BONE_COUNT];
}

float foot_lock_drop(const FootLock *lock, uint32_t sample)
{
    return lock->drops[sample];
}
