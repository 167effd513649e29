/* What follows from a particle's id and age: its size, colour, glow and turn. */
#include "simulate/particles/particle.h"

#include "math/elementary.h"

#define UP ((DVec3){0, 1, 0})

DVec3 particle_direction(uint64_t key, uint64_t draw, DVec3 axis, double least_cosine)
{
    double cosine = 1 - (1 - least_cosine) * random_unit(key, draw);
    double sine = sqrt(1 - cosine * cosine);
    double angle = 2 * PI * random_unit(key, draw + 1);
    DVec3 across = dvec3_normalize(dvec3_reject(dvec3_from(vec3_perpendicular(dvec3_round(axis))), axis));
    DVec3 direction = dvec3_add_scaled(dvec3_scale(axis, cosine), across, sine * portable_cos(angle));
    return dvec3_add_scaled(direction, dvec3_cross(axis, across), sine * portable_sin(angle));
}

/* The two entries of a list that an age lies between. */
typedef struct {
    size_t before;
    size_t after;
    float share;
} RampPlace;

static RampPlace ramp_place(size_t count, const Particle *particle, double frame)
{
    float age = clamp_float((float)((frame - particle->birth) / particle->lifetime), 0, 1);
    double place = (double)age * (double)(count - 1);
    size_t before = (size_t)place;
    return (RampPlace){before, before + 1 < count ? before + 1 : before, (float)(place - (double)before)};
}

static float ramp_factor(const float *factors, size_t count, const Particle *particle, double frame)
{
    if (count == 0) {
        return 1;
    }
    RampPlace place = ramp_place(count, particle, frame);
    return lerp_float(factors[place.before], factors[place.after], place.share);
}

float particle_radius(const Emitter *emitter, const Particle *particle, double frame)
{
    const OverLife *life = &emitter->over_life;
    return particle->radius * ramp_factor(life->size.items, life->size.count, particle, frame);
}

Vec4 particle_tint(const Emitter *emitter, const Particle *particle, uint64_t key, double frame)
{
    const OverLife *life = &emitter->over_life;
    float spread = emitter->variation.color;
    Vec3 color = vec3(particle_factor(key, DRAW_COLOR, spread), particle_factor(key, DRAW_COLOR + 1, spread),
                      particle_factor(key, DRAW_COLOR + 2, spread));
    color = vec3_scale(color, particle_factor(key, DRAW_BRIGHTNESS, emitter->variation.brightness));
    if (life->color.count > 0) {
        RampPlace place = ramp_place(life->color.count, particle, frame);
        const Vec3 *colors = life->color.items;
        color = vec3_mul(color, vec3_lerp(colors[place.before], colors[place.after], place.share));
    }
    return (Vec4){color.x, color.y, color.z,
                  ramp_factor(life->alpha.items, life->alpha.count, particle, frame)};
}

float particle_glow(const Emitter *emitter, const Particle *particle, double frame)
{
    return ramp_factor(emitter->over_life.glow.items, emitter->over_life.glow.count, particle, frame);
}

float particle_temperature(const Emitter *emitter, const Particle *particle, double frame)
{
    const OverLife *life = &emitter->over_life;
    return ramp_factor(life->temperature.items, life->temperature.count, particle, frame);
}

static Vec3 any_direction(uint64_t key, uint64_t draw)
{
    return dvec3_round(particle_direction(key, draw, UP, -1));
}

Quat particle_orientation(const Emitter *emitter, const Particle *particle, uint64_t key)
{
    if (emitter->instance.align == ALIGN_NONE) {
        return QUAT_IDENTITY;
    }
    if (emitter->instance.align == ALIGN_VELOCITY) {
        Vec3 heading = vec3(particle->heading[0], particle->heading[1], particle->heading[2]);
        return quat_between(dvec3_round(UP), vec3_normalize(heading));
    }
    float first_angle = 2 * PI_F * random_unit(key, DRAW_FIRST_TURN + 2);
    Quat first = quat_from_axis_angle(any_direction(key, DRAW_FIRST_TURN), first_angle);
    float angle = radians(emitter->instance.spin) * particle->air_time;
    return quat_multiply(quat_from_axis_angle(any_direction(key, DRAW_SPIN_AXIS), angle), first);
}

Vec3 particle_spin(const Emitter *emitter, const Particle *particle, uint64_t key)
{
    bool tumbles = emitter->instance.align != ALIGN_NONE && emitter->instance.align != ALIGN_VELOCITY &&
                   particle->state == PARTICLE_FLYING;
    return vec3_scale(any_direction(key, DRAW_SPIN_AXIS), tumbles ? radians(emitter->instance.spin) : 0);
}

void particle_set_heading(Particle *particle, DVec3 direction)
{
    double extent = dvec3_extent(direction);
    if (extent > 0 && isfinite(dvec3_dot(direction, direction))) {
        particle->heading[0] = (int16_t)(direction.x / extent * INT16_MAX);
        particle->heading[1] = (int16_t)(direction.y / extent * INT16_MAX);
        particle->heading[2] = (int16_t)(direction.z / extent * INT16_MAX);
    }
}
