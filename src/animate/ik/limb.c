/* Posing a chain directly, by bending it and swinging it. */
#include "animate/ik/limb.h"

#include "math/elementary.h"

#define NEGLIGIBLE 1e-5f    /* of a length, as a share of the chain's, or of an angle */
#define STRAIGHT 0.01f      /* radians: a chain that is keyed straighter than this has no side of its own */
#define MOST_FIRST_BEND 2.f /* radians: beyond this the estimate for small angles is poor */

typedef struct {
    IkSkeleton *skeleton;
    const IkReach *reach;
    IkKnot *knots;
    int32_t knot_count;
    Vec3 tip;    /* in the space of the goal's joint */
    Vec3 target; /* for the tip */
    float length;
} IkLimb;

static Vec3 head_of(const IkLimb *limb, int32_t knot)
{
    return limb->skeleton->joints[limb->knots[knot].joint].placed.origin;
}

static Vec3 span_of(const IkLimb *limb)
{
    return vec3_sub(affine_point(&limb->skeleton->joints[limb->reach->joint].placed, limb->tip),
                    head_of(limb, 0));
}

static Vec3 across(Vec3 vector, Vec3 direction)
{
    return vec3_add_scaled(vector, direction, -vec3_dot(vector, direction));
}

/* The unit vector along `vector`, unless that is next to nothing. */
static Vec3 direction_or(Vec3 vector, float unit, Vec3 otherwise)
{
    return vec3_length(vector) > NEGLIGIBLE * unit ? vec3_normalize(vector) : otherwise;
}

/* Of joints that lie in one place, the highest bends. With an orientation to keep, the limb ends at the last
 * bone's head, as an arm ends at the wrist. */
static IkLimb find_limb(IkSkeleton *skeleton, const IkReach *reach, IkKnot *knots, int32_t most_demand)
{
    IkLimb limb = {skeleton, reach, knots + skeleton->joint_count, 0, reach->tail, reach->target, 0};
    const IkJoint *joints = skeleton->joints;
    if (reach->orient) {
        Vec3 last_bone = affine_vector(&joints[reach->joint].placed, reach->tail);
        limb.tip = vec3(0, 0, 0);
        limb.target =
            vec3_sub(reach->target, quat_rotate(ik_skeleton_missing_turn(skeleton, reach), last_bone));
    }
    Vec3 end = affine_point(&joints[reach->joint].placed, limb.tip);
    int32_t joint = reach->joint;
    for (int32_t i = 0; i < reach->chain && joints[joint].demand <= most_demand;
         i++, joint = joints[joint].parent) {
        if (ik_joint_turn_count(&joints[joint]) == 0) {
            continue;
        }
        Vec3 stretch = vec3_sub(end, joints[joint].placed.origin);
        if (vec3_length(stretch) > NEGLIGIBLE * skeleton->length) {
            *--limb.knots = (IkKnot){
                .joint = joint, .direction = vec3_normalize(stretch), .length = vec3_length(stretch)};
            limb.knot_count++;
            limb.length += vec3_length(stretch);
            end = joints[joint].placed.origin;
        } else if (limb.knot_count > 0 &&
                   ik_joint_turn_count(&joints[joint]) >= ik_joint_turn_count(&joints[limb.knots->joint])) {
            limb.knots->joint = joint;
        }
    }
    return limb;
}

/* The axis about which a straight limb with no limits bends: the one that sends it towards the pole, or else
 * one that is fixed in its first bone. */
static Vec3 usual_axis(const IkLimb *limb)
{
    Vec3 direction = limb->knots[0].direction;
    Quat heading = limb->skeleton->joints[limb->knots[0].joint].heading;
    bool lies_along_x = fabsf(quat_rotate(quat_conjugate(heading), direction).x) > sqrtf(0.5f);
    Vec3 fixed = vec3_normalize(
        across(quat_rotate(heading, lies_along_x ? vec3(0, 0, -1) : vec3(1, 0, 0)), direction));
    if (!limb->reach->has_pole) {
        return fixed;
    }
    return direction_or(vec3_cross(vec3_sub(limb->reach->pole, head_of(limb, 0)), direction), limb->length,
                        fixed);
}

/* The way that a straight joint bends: where its limits leave most room, else as usual, else as it can. */
static Vec3 easiest_bend(const IkLimb *limb, const IkKnot *knot, Vec3 usual)
{
    const float USUAL_SHARE = 1e-2f;
    const float ANY_SHARE = 1e-4f;
    const IkJoint *joint = &limb->skeleton->joints[knot->joint];
    if (!joint->is_limited) {
        return usual;
    }
    Vec3 wish = {0};
    for (int i = 0; i < IK_FIRST_SLIDE; i++) {
        const IkFreedom *freedom = &joint->freedoms[i];
        if (ik_joint_may_move(joint, i)) {
            Vec3 axis = vec3_normalize(ik_skeleton_from_parent(limb->skeleton, knot->joint, joint->axes[i]));
            float room = isfinite(freedom->low) ? (freedom->low + freedom->high) / 2 - freedom->value : 0;
            wish = vec3_add_scaled(wish, axis, room + USUAL_SHARE * vec3_dot(axis, usual) + ANY_SHARE);
        }
    }
    return direction_or(across(wish, knot->direction), 1, vec3(0, 0, 0));
}

/* Fills in the knots' bends and shapes, and returns the sum of the bends' angles. */
static float find_shape(const IkLimb *limb)
{
    IkKnot *knots = limb->knots;
    float bent = 0;
    for (int32_t i = 1; i < limb->knot_count; i++) {
        knots[i].bend = quat_to_vector(quat_between(knots[i - 1].direction, knots[i].direction));
        bent += vec3_length(knots[i].bend);
    }
    float lacking = max_float(2 * (STRAIGHT - bent), 0) / (float)limb->knot_count;
    Vec3 usual = usual_axis(limb);
    float total = 0;
    for (int32_t i = 1; i < limb->knot_count; i++) {
        knots[i].shape = vec3_add_scaled(knots[i].bend, easiest_bend(limb, &knots[i], usual), lacking);
        total += vec3_length(knots[i].shape);
    }
    for (int32_t i = 1; i < limb->knot_count && total > 0; i++) {
        knots[i].shape = vec3_scale(knots[i].shape, 1 / total);
    }
    return bent;
}

/* For small angles, a limb that is bent by a in all falls short by a² times this: half the variance of its
 * stretches' headings, weighted by their lengths. */
static float shortening(const IkLimb *limb)
{
    Vec3 heading = {0};
    Vec3 sum = {0};
    float squares = 0;
    for (const IkKnot *knot = limb->knots; knot < limb->knots + limb->knot_count; knot++) {
        heading = vec3_add(heading, knot->shape);
        sum = vec3_add_scaled(sum, heading, knot->length);
        squares += knot->length * vec3_dot(heading, heading);
    }
    return max_float((squares - vec3_dot(sum, sum) / limb->length) / 2, NEGLIGIBLE * limb->length);
}

/* The sum of the angles at which the limb spans `distance`. It is `bent` for its present span. */
static float bend_for(const IkLimb *limb, float bent, float distance, bool is_exact)
{
    if (is_exact && limb->knot_count == 2) {
        double upper = limb->knots[0].length;
        double lower = limb->knots[1].length;
        double cosine = ((double)distance * distance - upper * upper - lower * lower) / (2 * upper * lower);
        return (float)portable_acos(fmin(fmax(cosine, -1), 1));
    }
    float now = vec3_length(span_of(limb));
    if (distance >= now) {
        return bent * sqrtf(clamp_float((limb->length - distance) / (limb->length - now), 0, 1));
    }
    return min_float(sqrtf(bent * bent + (now - distance) / shortening(limb)),
                     max_float(bent, MOST_FIRST_BEND));
}

/* Returns the axis about which the limb bends as a whole. */
static Vec3 bend(const IkLimb *limb, float distance, bool is_exact)
{
    float angle = bend_for(limb, find_shape(limb), distance, is_exact);
    Vec3 sum = {0};
    for (const IkKnot *knot = limb->knots + 1; knot < limb->knots + limb->knot_count; knot++) {
        Quat unbend = quat_conjugate(quat_from_vector(knot->bend));
        ik_skeleton_turn(limb->skeleton, knot->joint,
                         quat_multiply(quat_from_vector(vec3_scale(knot->shape, angle)), unbend));
        sum = vec3_add(sum, knot->shape);
    }
    ik_skeleton_place(limb->skeleton);
    return direction_or(sum, 1, vec3_normalize(limb->knots[1].shape));
}

/* About a unit axis, from one vector's side of it to another's. */
static Quat turn_round(Vec3 axis, Vec3 from, Vec3 to)
{
    from = across(direction_or(from, 0, axis), axis);
    to = across(direction_or(to, 0, axis), axis);
    if (vec3_length(from) < NEGLIGIBLE || vec3_length(to) < NEGLIGIBLE) {
        return QUAT_IDENTITY;
    }
    return quat_from_axis_angle(
        axis, (float)portable_atan2(vec3_dot(vec3_cross(from, to), axis), vec3_dot(from, to)));
}

/* The smallest turn between unit vectors; about `axis` if they are opposite. */
static Quat turn_between(Vec3 from, Vec3 to, Vec3 axis)
{
    bool are_opposite = vec3_length(vec3_add(from, to)) < NEGLIGIBLE;
    return are_opposite ? turn_round(vec3_normalize(across(axis, from)), from, to) : quat_between(from, to);
}

/* Zero unless the knot turns about one axis only. */
static Vec3 hinge_axis(const IkLimb *limb, int32_t knot)
{
    int32_t index = limb->knots[knot].joint;
    const IkJoint *joint = &limb->skeleton->joints[index];
    if (ik_joint_turn_count(joint) != 1) {
        return vec3(0, 0, 0);
    }
    int freedom = ik_joint_may_move(joint, 0) ? 0 : ik_joint_may_move(joint, 1) ? 1 : 2;
    return vec3_normalize(ik_skeleton_from_parent(limb->skeleton, index, joint->axes[freedom]));
}

/* From the first joint to the target, or to its shadow if the limb's hinges keep it in one plane. */
static float distance_to_span(const IkLimb *limb)
{
    const float PARALLEL = 0.9999f;
    Vec3 axis = hinge_axis(limb, 0);
    Vec3 outwards = vec3_sub(limb->target, head_of(limb, 0));
    for (int32_t knot = 1; knot < limb->knot_count; knot++) {
        if (fabsf(vec3_dot(hinge_axis(limb, knot), axis)) < PARALLEL) {
            return vec3_length(outwards);
        }
    }
    return vec3_length(vec3_add_scaled(across(outwards, axis), axis, vec3_dot(span_of(limb), axis)));
}

/* Turns the first joint so that the tip, which once lay towards `keyed`, lies towards the target. */
static Quat swing(const IkLimb *limb, Vec3 keyed, Vec3 bend_axis)
{
    Vec3 now = direction_or(span_of(limb), limb->length, vec3_cross(bend_axis, limb->knots[0].direction));
    Vec3 wanted = direction_or(vec3_sub(limb->target, head_of(limb, 0)), limb->length, keyed);
    Vec3 hinge = hinge_axis(limb, 0);
    if (vec3_length(hinge) > 0) {
        return turn_round(hinge, now, wanted);
    }
    Quat turn = quat_multiply(turn_between(keyed, wanted, bend_axis), turn_between(now, keyed, bend_axis));
    if (limb->reach->has_pole && limb->knot_count > 1) {
        Vec3 elbow = quat_rotate(turn, vec3_cross(now, bend_axis));
        turn = quat_multiply(turn_round(wanted, elbow, vec3_sub(limb->reach->pole, head_of(limb, 0))), turn);
    }
    return turn;
}

void ik_limb_aim(IkSkeleton *skeleton, const IkReach *reach, const IkLimbOptions *options)
{
    IkLimb limb = find_limb(skeleton, reach, options->knots, 1);
    if (limb.knot_count > 0) {
        Vec3 keyed = direction_or(span_of(&limb), limb.length, limb.knots[0].direction);
        float distance = min_float(distance_to_span(&limb), options->most_stretch * limb.length);
        Vec3 bend_axis = limb.knot_count > 1 ? bend(&limb, distance, options->is_exact) : usual_axis(&limb);
        ik_skeleton_turn(skeleton, limb.knots[0].joint, swing(&limb, keyed, bend_axis));
        ik_skeleton_place(skeleton);
    }
    if (reach->orient && skeleton->joints[reach->joint].demand == 1) {
        ik_skeleton_turn(skeleton, reach->joint, ik_skeleton_missing_turn(skeleton, reach));
        ik_skeleton_place(skeleton);
    }
}

/* Past the start of the soft zone, the distance nears the limb's length exponentially, with no kink. */
Vec3 ik_limb_soft_target(IkSkeleton *skeleton, const IkReach *reach, IkKnot *knots)
{
    IkLimb limb = find_limb(skeleton, reach, knots, INT32_MAX);
    float zone = reach->softness * limb.length;
    if (limb.knot_count < 2 || !(zone > 0)) {
        return reach->target;
    }
    Vec3 outwards = vec3_sub(limb.target, head_of(&limb, 0));
    float excess = vec3_length(outwards) - (limb.length - zone);
    float shortfall = excess > 0 ? excess + zone * (float)portable_expm1(-excess / zone) : 0;
    return vec3_add_scaled(reach->target, vec3_normalize(outwards), -shortfall);
}
