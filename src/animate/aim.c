/* The constraints that turn or stretch a node along one of its axes. */
#include "animate/aim.h"

#include "math/elementary.h"

/* Squashed further than this, a node grows no wider. */
#define LEAST_GROWTH 1e-4f

/* About the node's own origin, so that its scale and shear stay as they are. */
static Affine turned(const Affine *m, Quat turn, float influence)
{
    turn = influence < 1 ? quat_slerp(QUAT_IDENTITY, turn, influence) : turn;
    return (Affine){quat_rotate(turn, m->x), quat_rotate(turn, m->y), quat_rotate(turn, m->z), m->origin};
}

Affine aim_upright(const Constraint *constraint, const Affine *world_from_node, Vec3 target)
{
    Vec3 now = affine_vector(world_from_node, constraint->direction);
    Vec3 wanted = vec3_sub(target, world_from_node->origin);
    if (!(vec3_length(now) > 0 && vec3_length(wanted) > 0)) {
        return *world_from_node;
    }
    Quat from = aim_rotation(now, affine_vector(world_from_node, axis_vector(constraint->up_axis)));
    Quat turn = quat_multiply(aim_rotation(wanted, constraint->up), quat_conjugate(from));
    return turned(world_from_node, turn, constraint->influence);
}

Affine aim_shortest(const Constraint *constraint, const Affine *world_from_node, Vec3 target)
{
    Vec3 now = affine_vector(world_from_node, constraint->direction);
    Quat turn = quat_between(now, vec3_sub(target, world_from_node->origin));
    return turned(world_from_node, turn, constraint->influence);
}

static Affine stretched(const Affine *m, Vec3 direction, float along, float across)
{
    Vec3 gain = vec3_scale(affine_vector(m, direction), along - across);
    return (Affine){vec3_add_scaled(vec3_scale(m->x, across), gain, direction.x),
                    vec3_add_scaled(vec3_scale(m->y, across), gain, direction.y),
                    vec3_add_scaled(vec3_scale(m->z, across), gain, direction.z), m->origin};
}

/* The two axes across share the change between them. */
static float thickness(float growth, float volume)
{
    return (float)portable_pow(max_float(growth, LEAST_GROWTH), -volume / 2);
}

Affine aim_and_stretch(const Constraint *constraint, const Affine *world_from_node, Vec3 target)
{
    Affine aimed = aim_shortest(constraint, world_from_node, target);
    float length = constraint->length * vec3_length(affine_vector(&aimed, constraint->direction));
    if (!(length > 0)) {
        return aimed;
    }
    float along = lerp_float(1, vec3_distance(target, aimed.origin) / length, constraint->influence);
    return stretched(&aimed, constraint->direction, along, thickness(along, constraint->volume));
}

Affine aim_keep_volume(const Constraint *constraint, const Affine *world_from_node, float growth)
{
    float across = thickness(growth, constraint->volume * constraint->influence);
    return stretched(world_from_node, constraint->direction, 1, across);
}
