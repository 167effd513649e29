/* Gravity, drag, wind, attractors, vortices and turbulence. */
#include "simulate/fields.h"

#include "math/curl_noise.h"
#include "math/elementary.h"

bool fields_set(Fields *fields, const Pose *pose, double seconds)
{
    fields->gravity = dvec3_from(pose->parts.settings.gravity);
    fields->seconds = seconds;
    fields->list.count = 0;
    for (size_t i = 0; i < pose->parts.forces.count; i++) {
        const Force *force = &pose->parts.forces.items[i];
        if (!pose->visible[force->node]) {
            continue;
        }
        Affine axes = pose->world_from_node[force->node];
        axes = (Affine){vec3_normalize(axes.x), vec3_normalize(axes.y), vec3_normalize(axes.z), axes.origin};
        Field field = {force, dvec3_from(axes.origin), dvec3_normalize(dvec3_from(axes.y)),
                       dvec3_transform_vector(&axes, dvec3_from(force->velocity))};
        if (!ARRAY_PUSH(&fields->list, field)) {
            return false;
        }
    }
    return true;
}

/* 1 at the centre, and falling smoothly to 0 at the force's range. */
static double share_in_range(const Force *force, DVec3 offset)
{
    if (force->range <= 0) {
        return 1;
    }
    double left = max_double(1 - dvec3_dot(offset, offset) / ((double)force->range * force->range), 0);
    return left * left;
}

/* Away from the centre, and as long as the share of the force that is felt at this offset. */
static DVec3 outwards(const Force *force, DVec3 offset)
{
    double distance = dvec3_length(offset);
    if (distance <= force->radius) {
        return distance > 0 ? dvec3_scale(offset, 1.0 / force->radius) : DVEC3_ZERO;
    }
    double share = force->falloff == 0 ? 1 : portable_pow(force->radius / distance, force->falloff);
    return dvec3_scale(offset, share / distance);
}

/* The acceleration of a particle at rest. */
static DVec3 push_of(const Field *field, DVec3 offset, double seconds)
{
    const Force *force = field->force;
    switch (force->type) {
    case FORCE_WIND:
        return dvec3_scale(field->wind, max_double(force->strength, 0));
    case FORCE_GRAVITY:
        return dvec3_scale(field->up, -force->strength);
    case FORCE_ATTRACTOR:
        return dvec3_scale(outwards(force, offset), -force->strength);
    case FORCE_VORTEX: {
        DVec3 out = outwards(force, dvec3_reject(offset, field->up));
        return dvec3_add_scaled(dvec3_scale(dvec3_cross(field->up, out), force->strength), out, -force->pull);
    }
    case FORCE_TURBULENCE: {
        DVec3 place = dvec3_scale(offset, 1.0 / force->size);
        DVec3 curl = curl_noise((uint64_t)force->seed, place, seconds * force->speed, force->octaves);
        return dvec3_scale(curl, force->strength);
    }
    case FORCE_DRAG:
        break;
    }
    return DVEC3_ZERO;
}

/* `air` may be NULL. */
static inline FieldAcceleration sum_fields(const Fields *fields, FieldReceiver receiver, DVec3 position,
                                           DVec3 *air)
{
    FieldAcceleration load = {dvec3_scale(fields->gravity, receiver.gravity_scale), receiver.drag};
    for (size_t i = 0; i < fields->list.count; i++) {
        const Field *field = &fields->list.items[i];
        const Force *force = field->force;
        DVec3 offset = dvec3_sub(position, field->origin);
        double share =
            force->emitter == NONE || force->emitter == receiver.node ? share_in_range(force, offset) : 0;
        if (air && share > 0 && (force->type == FORCE_WIND || force->type == FORCE_TURBULENCE)) {
            /* A wind's strength can fade it out, but not make it faster. */
            double excess = force->type == FORCE_WIND ? max_double(force->strength, 1) : 1;
            *air = dvec3_add_scaled(*air, push_of(field, offset, fields->seconds), share / excess);
            continue;
        }
        if (share > 0) {
            load.push = dvec3_add_scaled(load.push, push_of(field, offset, fields->seconds), share);
        }
        if (force->type == FORCE_WIND || force->type == FORCE_DRAG) {
            load.drag += share * max_double(force->strength, 0);
        }
    }
    return load;
}

FieldAcceleration fields_at(const Fields *fields, FieldReceiver receiver, DVec3 position)
{
    return sum_fields(fields, receiver, position, NULL);
}

FieldAcceleration fields_in_air(const Fields *fields, FieldReceiver receiver, DVec3 position, DVec3 *air)
{
    *air = DVEC3_ZERO;
    return sum_fields(fields, receiver, position, air);
}
