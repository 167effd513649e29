/* What bodies, sprung bones and cloth are given as they are set up, and in each step. */
#ifndef SIMULATE_PHYSICS_STEP_H
#define SIMULATE_PHYSICS_STEP_H

#include <string.h>

#include "animate/pose.h"
#include "base/file.h"
#include "simulate/fields.h"
#include "trace/bvh_topology.h"

/* Anything beyond this many metres, or metres a second, has blown up. */
#define PHYSICS_FARTHEST 1e9

typedef struct {
    double start; /* frames */
    double end;
    double seconds;
    bool is_first;
    const Pose *from; /* with the results of the kinds of physics that come earlier */
    const Pose *to;   /* just before the end, so that a key that jumps there sweeps nothing away */
    Fields fields;    /* of `from` */
    Pool *pool;
    BvhBuilder *builder;
} PhysicsStep;

/* A body's hit on anything. */
typedef struct {
    int32_t node;     /* the object with the rigid body or the ragdoll */
    uint32_t part;    /* which of its pieces or limbs */
    uint32_t ordinal; /* how many hits that had before */
    double frame;
    double speed; /* along the normal */
    DVec3 position;
    DVec3 normal;   /* towards the body */
    DVec3 velocity; /* of the body afterwards */
} BodyImpact;

typedef ARRAY(BodyImpact) BodyImpacts;

/* A state as bytes, which hold no padding and no pointers. */
typedef struct {
    ARRAY(uint8_t) bytes;
    bool failed; /* memory ran out */
} StateWriter;

static inline void state_write(StateWriter *writer, const void *data, size_t size)
{
    writer->failed = writer->failed || !ARRAY_RESERVE(&writer->bytes, writer->bytes.count + size);
    if (!writer->failed && size > 0) {
        memcpy(writer->bytes.items + writer->bytes.count, data, size);
        writer->bytes.count += size;
    }
}

/* Takes from the front of `rest`. False if there is too little. */
static inline bool state_read(Bytes *rest, void *data, size_t size)
{
    if (size > rest->size) {
        return false;
    }
    if (size > 0) {
        memcpy(data, rest->data, size);
        *rest = (Bytes){rest->data + size, rest->size - size};
    }
    return true;
}

#endif
