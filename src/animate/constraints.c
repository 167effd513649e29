/* Applies a node's look_at and then its constraints, in their order. */
#include "animate/constraints.h"

#include "animate/aim.h"
#include "animate/placement.h"
#include "math/elementary.h"

static float growth_along(float scale, float rest)
{
    return rest != 0 ? scale / rest : 1;
}

static Vec3 growth_from(Vec3 scale, Vec3 rest)
{
    return vec3(growth_along(scale.x, rest.x), growth_along(scale.y, rest.y), growth_along(scale.z, rest.z));
}

static Trs in_space(const Pose *pose, ConstraintSpace space, int32_t node, Trs rest)
{
    if (space == SPACE_WORLD) {
        return affine_to_trs(&pose->world_from_node[node]);
    }
    Trs local = pose->parent_from_node[node];
    return (Trs){vec3_sub(local.translation, rest.translation),
                 quat_multiply(quat_conjugate(rest.rotation), local.rotation),
                 growth_from(local.scale, rest.scale)};
}

static Trs target_in_space(const Pose *pose, const Constraint *constraint)
{
    Place place = constraint->target;
    if (place.node == NONE) {
        return (Trs){place.point, QUAT_IDENTITY, vec3(1, 1, 1)};
    }
    Trs target = in_space(pose, constraint->space, place.node, constraint->target_rest);
    target.translation = vec3_add(target.translation, place.point);
    return target;
}

/* Goes from `own` towards `wanted` by the influence. */
static void move_in_space(Pose *pose, const Constraint *constraint, Trs own, Trs wanted)
{
    float share = constraint->influence;
    if (share < 1) {
        wanted = (Trs){vec3_lerp(own.translation, wanted.translation, share),
                       quat_slerp(own.rotation, wanted.rotation, share),
                       vec3_lerp(own.scale, wanted.scale, share)};
    }
    Trs rest = constraint->rest;
    if (constraint->space == SPACE_LOCAL) {
        placement_set_local(pose, constraint->node,
                            (Trs){vec3_add(rest.translation, wanted.translation),
                                  quat_multiply(rest.rotation, wanted.rotation),
                                  vec3_mul(rest.scale, wanted.scale)});
        return;
    }
    bool only_moves =
        constraint->type == CONSTRAINT_COPY_LOCATION || constraint->type == CONSTRAINT_LIMIT_LOCATION;
    Affine world = only_moves ? pose->world_from_node[constraint->node] : affine_from_trs(wanted);
    world.origin = wanted.translation;
    placement_set_world(pose, constraint->node, world);
}

static Vec3 choose_axes(AxisSet axes, Vec3 chosen, Vec3 other)
{
    static const unsigned BITS[] = {[AXES_XYZ] = 7, [AXES_X] = 1,  [AXES_Y] = 2, [AXES_Z] = 4,
                                    [AXES_XY] = 3,  [AXES_XZ] = 5, [AXES_YZ] = 6};
    return vec3(BITS[axes] & 1 ? chosen.x : other.x, BITS[axes] & 2 ? chosen.y : other.y,
                BITS[axes] & 4 ? chosen.z : other.z);
}

/* Angles about x, y and z need an order with all three. */
static EulerOrder angle_order(const Node *node)
{
    return node->rotation_order < EULER_XYX ? node->rotation_order : EULER_XYZ;
}

static float wrapped(float angle)
{
    return angle - 360 * floorf(angle / 360 + 0.5f);
}

/* Every rotation has two sets of angles. This is the one that quat_to_euler() does not give. */
static Vec3 other_angles(Vec3 angles, EulerOrder order)
{
    bool x_between = order == EULER_YXZ || order == EULER_ZXY;
    bool y_between = order == EULER_XYZ || order == EULER_ZYX;
    return vec3(wrapped(180 + (x_between ? -angles.x : angles.x)),
                wrapped(180 + (y_between ? -angles.y : angles.y)),
                wrapped(180 + (x_between || y_between ? angles.z : -angles.z)));
}

/* The keyed angles while they still describe the rotation, so that whole turns count. Otherwise the smaller
 * of its two sets, so that a turn about one axis stays on that axis past 90 degrees. */
static Vec3 angles_of(const Pose *pose, int32_t index, Quat rotation, EulerOrder order)
{
    const float SAME = 1e-5f;
    const Node *node = index != NONE ? &pose->parts.nodes.items[index] : NULL;
    if (node && node->rotation.is_euler) {
        Quat keyed = quat_from_euler(node->rotation.euler, order);
        if (vec3_length(quat_to_vector(quat_multiply(quat_conjugate(keyed), rotation))) < SAME) {
            return node->rotation.euler;
        }
    }
    Vec3 angles = quat_to_euler(rotation, order);
    Vec3 others = other_angles(angles, order);
    return vec3_length(others) < vec3_length(angles) ? others : angles;
}

static Quat copied_rotation(const Pose *pose, const Constraint *constraint, Quat own, Quat target)
{
    Vec3 factor = constraint->factor;
    if (constraint->axes != AXES_XYZ || factor.x != 1 || factor.y != 1 || factor.z != 1) {
        EulerOrder order = angle_order(&pose->parts.nodes.items[constraint->node]);
        Vec3 copied = vec3_mul(angles_of(pose, constraint->target.node, target, order), factor);
        Vec3 kept = constraint->add ? vec3(0, 0, 0) : angles_of(pose, constraint->node, own, order);
        target = quat_from_euler(choose_axes(constraint->axes, copied, kept), order);
    }
    return constraint->add ? quat_multiply(target, own) : target;
}

static float signed_power(float base, float exponent)
{
    return exponent == 1 || base == 0 ? base : copysignf((float)portable_pow(fabsf(base), exponent), base);
}

static void copy(Pose *pose, const Constraint *constraint)
{
    Trs own = in_space(pose, constraint->space, constraint->node, constraint->rest);
    Trs target = target_in_space(pose, constraint);
    Trs wanted = constraint->type == CONSTRAINT_COPY_TRANSFORM ? target : own;
    Vec3 factor = constraint->factor;
    if (constraint->type == CONSTRAINT_COPY_LOCATION) {
        Vec3 copied = vec3_mul(target.translation, factor);
        copied = constraint->add ? vec3_add(copied, own.translation) : copied;
        wanted.translation = choose_axes(constraint->axes, copied, own.translation);
    } else if (constraint->type == CONSTRAINT_COPY_ROTATION) {
        wanted.rotation = copied_rotation(pose, constraint, own.rotation, target.rotation);
    } else if (constraint->type == CONSTRAINT_COPY_SCALE) {
        Vec3 copied = {signed_power(target.scale.x, factor.x), signed_power(target.scale.y, factor.y),
                       signed_power(target.scale.z, factor.z)};
        copied = constraint->add ? vec3_mul(copied, own.scale) : copied;
        wanted.scale = choose_axes(constraint->axes, copied, own.scale);
    }
    move_in_space(pose, constraint, own, wanted);
}

static Vec3 within_limits(Vec3 value, const Vec2 *limits)
{
    return vec3(clamp_float(value.x, limits[0].x, limits[0].y),
                clamp_float(value.y, limits[1].x, limits[1].y),
                clamp_float(value.z, limits[2].x, limits[2].y));
}

static void limit(Pose *pose, const Constraint *constraint)
{
    Trs own = in_space(pose, constraint->space, constraint->node, constraint->rest);
    Trs wanted = own;
    if (constraint->type == CONSTRAINT_LIMIT_LOCATION) {
        wanted.translation = within_limits(own.translation, constraint->limits);
    } else if (constraint->type == CONSTRAINT_LIMIT_SCALE) {
        wanted.scale = within_limits(own.scale, constraint->limits);
    } else {
        EulerOrder order = angle_order(&pose->parts.nodes.items[constraint->node]);
        Vec3 angles = angles_of(pose, constraint->node, own.rotation, order);
        wanted.rotation = quat_from_euler(within_limits(angles, constraint->limits), order);
    }
    move_in_space(pose, constraint, own, wanted);
}

static Affine within_distance(const Constraint *constraint, Affine world_from_node, Vec3 target)
{
    Vec3 away = vec3_sub(world_from_node.origin, target);
    float distance = vec3_length(away);
    float excess = distance - clamp_float(distance, constraint->distance.x, constraint->distance.y);
    Vec3 outwards = distance > 0 ? vec3_normalize(away) : vec3(0, 1, 0);
    world_from_node.origin =
        vec3_add_scaled(world_from_node.origin, outwards, -excess * constraint->influence);
    return world_from_node;
}

/* From the scale that the scene gives the node. */
static float volume_growth(const Pose *pose, int32_t node)
{
    Vec3 growth = growth_from(pose->parent_from_node[node].scale, pose->scene->parts.nodes.items[node].scale);
    return fabsf(growth.x * growth.y * growth.z);
}

static void apply_constraint(Pose *pose, const Constraint *constraint)
{
    int32_t node = constraint->node;
    const Affine *world = &pose->world_from_node[node];
    Vec3 target = constraint->target.is_set ? pose_place(pose, constraint->target) : vec3(0, 0, 0);
    switch (constraint->type) {
    case CONSTRAINT_LOOK_AT:
        placement_set_world(pose, node, aim_upright(constraint, world, target));
        break;
    case CONSTRAINT_AIM:
        placement_set_world(pose, node, aim_shortest(constraint, world, target));
        break;
    case CONSTRAINT_STRETCH_TO:
        placement_set_world(pose, node, aim_and_stretch(constraint, world, target));
        break;
    case CONSTRAINT_KEEP_VOLUME:
        placement_set_world(pose, node, aim_keep_volume(constraint, world, volume_growth(pose, node)));
        break;
    case CONSTRAINT_LIMIT_DISTANCE:
        placement_set_world(pose, node, within_distance(constraint, *world, target));
        break;
    case CONSTRAINT_LIMIT_LOCATION:
    case CONSTRAINT_LIMIT_ROTATION:
    case CONSTRAINT_LIMIT_SCALE:
        limit(pose, constraint);
        break;
    default:
        copy(pose, constraint);
    }
}

void constraints_apply(Pose *pose, const Attachments *attachments, int32_t node)
{
    const Node *own = &pose->parts.nodes.items[node];
    if (own->look_at.is_set) {
        apply_constraint(pose, &(Constraint){.node = node,
                                             .type = CONSTRAINT_LOOK_AT,
                                             .influence = 1,
                                             .target = own->look_at,
                                             .direction = axis_vector(AXIS_MINUS_Z),
                                             .up_axis = AXIS_Y,
                                             .up = axis_vector(AXIS_Y)});
    }
    bool is_carried = false;
    for (int32_t i = 0; i < own->constraints.count; i++) {
        const Constraint *constraint = &pose->parts.constraints.items[own->constraints.first + i];
        if (constraint->type != CONSTRAINT_CHILD_OF && constraint->influence > 0) {
            apply_constraint(pose, constraint);
        } else if (constraint->type == CONSTRAINT_CHILD_OF && !is_carried) {
            /* All of a node's attachments act here, in the order of time. */
            Affine carry = attachments_carry(attachments, pose, node);
            placement_set_world(pose, node, affine_multiply(&carry, &pose->world_from_node[node]));
            is_carried = true;
        }
    }
}
