/* The forces on a particle, a body or a point of cloth in free flight. */
#ifndef SIMULATE_FIELDS_H
#define SIMULATE_FIELDS_H

#include "animate/pose.h"
#include "math/elementary.h"
#include "math/vector_double.h"

/* A force as it stands in the world. */
typedef struct {
    const Force *force;
    DVec3 origin;
    DVec3 up;   /* unit */
    DVec3 wind; /* m/s */
} Field;

/* All that pushes at one time. Release with free(list.items). */
typedef struct {
    ARRAY(Field) list;
    DVec3 gravity;
    double seconds;
} Fields;

/* The acceleration is push − drag · velocity. */
typedef struct {
    DVec3 push;
    double drag;
} FieldAcceleration;

/* Takes the visible forces of a pose, which must last while they are used. */
bool fields_set(Fields *fields, const Pose *pose, double seconds);

/* What is pushed. */
typedef struct {
    int32_t node;
    float gravity_scale;
    float drag; /* its own, 1/s */
} FieldReceiver;

FieldAcceleration fields_at(const Fields *fields, FieldReceiver receiver, DVec3 position);

/* For cloth, which works out the air's force itself: wind and turbulence make the velocity `air`, and do not
 * push. */
FieldAcceleration fields_in_air(const Fields *fields, FieldReceiver receiver, DVec3 position, DVec3 *air);

static inline FieldAcceleration fields_load(const Fields *fields, const Emitter *emitter, DVec3 position)
{
    if (fields->list.count == 0) {
        return (FieldAcceleration){dvec3_scale(fields->gravity, emitter->gravity_scale), emitter->drag};
    }
    return fields_at(fields, (FieldReceiver){emitter->node, emitter->gravity_scale, emitter->drag}, position);
}

/* The constant acceleration that gives, after `seconds`, the velocity that the load would. It is stable for
 * any drag. */
static inline DVec3 load_acceleration(const FieldAcceleration *load, DVec3 velocity, double seconds)
{
    DVec3 now = dvec3_add_scaled(load->push, velocity, -load->drag);
    double decay = load->drag * seconds;
    return decay > 0 ? dvec3_scale(now, -portable_expm1(-decay) / decay) : now;
}

#endif
