/* One particle's state, and what follows from its id and age. */
#ifndef SIMULATE_PARTICLES_PARTICLE_H
#define SIMULATE_PARTICLES_PARTICLE_H

#include "base/memory.h"
#include "math/random.h"
#include "math/vector_double.h"
#include "scene/emitter.h"

typedef enum {
    PARTICLE_FLYING,
    PARTICLE_SLIDING, /* held up by a surface */
    PARTICLE_GRIPPED, /* and kept from slipping by friction */
    PARTICLE_WEDGED,  /* with too little room to move */
    PARTICLE_STUCK,
    PARTICLE_DEAD
} ParticleState;

/* Where a stuck particle is. */
typedef struct {
    DVec3 place; /* as triangle_place_of() gives it */
    uint32_t obstacle;
    uint32_t triangle;
} ParticleAnchor;

/* It has no padding, so checkpoints store it as it is. */
typedef struct {
    union {
        struct {
            DVec3 position;
            DVec3 velocity;
        };
        ParticleAnchor anchor; /* while it is stuck */
    };
    uint64_t id;
    double birth;       /* frame */
    float lifetime;     /* frames */
    float radius;       /* at birth */
    float air_time;     /* seconds that it has flown, by which an instance tumbles */
    int16_t heading[3]; /* the way it last flew */
    uint8_t state;      /* a ParticleState */
    uint8_t impacts;    /* so far; the count stops at 255 */
    uint32_t is_new;    /* born in the step that is being taken */
} Particle;

/* The counters of a particle's random numbers. Those of a vector take three in a row. */
typedef enum {
    DRAW_PLACE = 0,
    DRAW_DIRECTION = 3,
    DRAW_SPREAD = 6,
    DRAW_COLOR = 9,
    DRAW_SPIN_AXIS = 12,
    DRAW_FIRST_TURN = 15,
    DRAW_SPEED = 18,
    DRAW_RADIUS,
    DRAW_LIFETIME,
    DRAW_BRIGHTNESS,
    DRAW_TRIANGLE
} ParticleRandom;

typedef ARRAY(Particle) ParticleList;

static inline double particle_death(const Particle *particle)
{
    return particle->birth + particle->lifetime;
}

/* A factor that is uniform between 1 − variation and 1 + variation, and never 0. */
static inline float particle_factor(uint64_t key, uint64_t draw, float variation)
{
    return 1 + variation * (1 - 2 * random_unit(key, draw));
}

/* A unit vector, uniform in the cone about the unit vector `axis` whose half-angle has this cosine. */
DVec3 particle_direction(uint64_t key, uint64_t draw, DVec3 axis, double least_cosine);

/* Each is at `frame`. `key` is the particle's own: random_key(the emitter's key, its id). */
float particle_radius(const Emitter *emitter, const Particle *particle, double frame);
Vec4 particle_tint(const Emitter *emitter, const Particle *particle, uint64_t key, double frame);
float particle_glow(const Emitter *emitter, const Particle *particle, double frame);
float particle_temperature(const Emitter *emitter, const Particle *particle, double frame);
Quat particle_orientation(const Emitter *emitter, const Particle *particle, uint64_t key);

/* How fast an instance tumbles, in radians a second about the result. */
Vec3 particle_spin(const Emitter *emitter, const Particle *particle, uint64_t key);

/* Remembers the direction, unless it is zero. */
void particle_set_heading(Particle *particle, DVec3 direction);

#endif
