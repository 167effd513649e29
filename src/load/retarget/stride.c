/* The stride of a walk, from its root or else from its feet. */
#include "load/retarget/stride.h"

/* As shares of the skeleton's size. */
#define SHORTEST_TRAVEL 0.1f
#define SHORTEST_STEP 0.05f
#define HIGHEST_FOOT 0.1f

/* A foot is planted in the lowest such share of the heights that it reaches. */
#define PLANTED_SHARE 0.2f

typedef struct {
    Bounds reach; /* over the take */
    Vec3 first;
    Vec3 latest;
    bool has_joint_below;
    bool is_foot;
} JointTrail;

static Vec3 level(Vec3 way)
{
    return vec3(way.x, 0, way.z);
}

/* Gives the size of the skeleton in its first pose. */
static float follow_joints(Take *take, JointTrail *trails)
{
    const Skeleton *skeleton = take->skeleton;
    Bounds whole = bounds_empty();
    for (uint32_t sample = 0; sample < take->time_count; sample++) {
        take_pose(take, sample);
        for (int32_t i = 0; i < skeleton->count; i++) {
            Vec3 place = trails[i].latest = take_position(take, i);
            trails[i].first = sample == 0 ? place : trails[i].first;
            trails[i].reach = bounds_with(sample == 0 ? bounds_empty() : trails[i].reach, place);
        }
    }
    for (int32_t i = 0; i < skeleton->count; i++) {
        int32_t parent = skeleton->nodes[i].joint_parent;
        if (skeleton->nodes[i].is_joint && parent != NONE) {
            trails[parent].has_joint_below = true;
            whole = bounds_with(whole, trails[i].first);
        }
    }
    return bounds_is_empty(whole) ? 0 : vec3_largest(bounds_size(whole));
}

/* Feet are the last joints of their chains that swing, and that come as low as any of those. */
static void mark_feet(const Skeleton *skeleton, JointTrail *trails, float size)
{
    float lowest = INFINITY;
    for (int32_t i = 0; i < skeleton->count; i++) {
        trails[i].is_foot = skeleton->nodes[i].is_joint && !trails[i].has_joint_below &&
                            vec3_length(level(bounds_size(trails[i].reach))) > SHORTEST_STEP * size;
        lowest = trails[i].is_foot ? min_float(lowest, trails[i].reach.low.y) : lowest;
    }
    for (int32_t i = 0; i < skeleton->count; i++) {
        trails[i].is_foot &= trails[i].reach.low.y < lowest + HIGHEST_FOOT * size;
    }
}

/* Without a `heading`, the way that planted feet go for most of the time. With one, their mean velocity while
 * they go that way. */
static Vec3 planted_motion(Take *take, JointTrail *trails, const Vec3 *heading)
{
    Vec3 sum = {0};
    double seconds = 0;
    for (uint32_t sample = 0; sample < take->time_count; sample++) {
        double span = sample > 0 ? take->times[sample] - take->times[sample - 1] : 0;
        take_pose(take, sample);
        for (int32_t i = 0; i < take->skeleton->count; i++) {
            JointTrail *trail = &trails[i];
            Vec3 place = take_position(take, i);
            Vec3 step = level(vec3_sub(place, trail->latest));
            float highest = lerp_float(trail->reach.low.y, trail->reach.high.y, PLANTED_SHARE);
            if (trail->is_foot && span > 0 && max_float(place.y, trail->latest.y) <= highest &&
                (!heading || vec3_dot(step, *heading) > 0)) {
                sum = vec3_add(sum, heading ? step : vec3_scale(vec3_normalize(step), (float)span));
                seconds += span;
            }
            trail->latest = place;
        }
    }
    return seconds > 0 ? vec3_scale(sum, (float)(1 / seconds)) : sum;
}

bool stride_measure(Take *take, Stride *stride)
{
    const Skeleton *skeleton = take->skeleton;
    JointTrail *trails = NEW(JointTrail, (size_t)skeleton->count);
    if (!trails) {
        return false;
    }
    float size = follow_joints(take, trails);
    *stride = (Stride){.root = NONE};
    for (int32_t i = 0; stride->root == NONE && i < skeleton->count; i++) {
        Vec3 way = level(vec3_sub(trails[i].latest, trails[i].first));
        bool is_whole_body = trails[i].has_joint_below || !skeleton->nodes[i].is_joint;
        if (is_whole_body && vec3_length(way) > SHORTEST_TRAVEL * size && take_translates(take, i)) {
            *stride = (Stride){way, i};
        }
    }
    if (stride->root == NONE) {
        mark_feet(skeleton, trails, size);
        Vec3 heading = planted_motion(take, trails, NULL);
        stride->way = vec3_scale(planted_motion(take, trails, &heading), (float)-take->action->duration);
    }
    free(trails);
    return true;
}

static Vec3 less_travel(const Take *take, Stride stride, uint32_t sample)
{
    return vec3_add_scaled(take_position(take, stride.root), stride.way,
                           (float)(-take->times[sample] / take->action->duration));
}

void stride_hold_in_place(Take *take, Stride stride, Quat turn, Vec3 *translations, Quat *rotations)
{
    const SkeletonNode *root = &take->skeleton->nodes[stride.root];
    Vec3 middle = {0};
    for (uint32_t sample = 0; sample < take->time_count; sample++) {
        take_pose(take, sample);
        middle =
            vec3_add_scaled(middle, level(less_travel(take, stride, sample)), 1 / (float)take->time_count);
    }
    for (uint32_t sample = 0; sample < take->time_count; sample++) {
        take_pose(take, sample);
        PosedJoint parent = root->parent != NONE ? take->posed[root->parent] : POSED_AT_ORIGIN;
        Affine parent_from_object = affine_inverse(&parent.object_from_node);
        Vec3 sway = quat_rotate(turn, vec3_sub(less_travel(take, stride, sample), middle));
        translations[sample] =
            vec3_sub(affine_point(&parent_from_object, vec3_add(level(root->position), sway)), root->offset);
        rotations[sample] = quat_normalize(quat_multiply(
            quat_conjugate(parent.rotation), quat_multiply(turn, take->posed[stride.root].rotation)));
    }
}
