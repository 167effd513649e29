/* Impacts: a particle bounces, comes down to stay, sticks, dies, or is crushed. */
#include "simulate/particles/contact.h"

enum {
    MOST_REFLECTIONS = 16 /* in one corner at one instant */
};

/* In steps: a rebound that the load would stop this soon is not worth taking. A particle that was at rest
 * puts up with more, because a moving surface changes its velocity in jolts. */
#define SETTLING_TIME 0.25
#define JOLT_TIME 2.0

static bool is_crushed(const Flight *flight)
{
    const SurfaceContacts *touches = &flight->touches;
    DVec3 carried = touches->items[0].nearest.velocity;
    double closing = 0;
    for (int i = 1; i < touches->count; i++) {
        closing = max_double(closing, dvec3_length(dvec3_sub(touches->items[i].nearest.velocity, carried)));
    }
    DVec3 escape = carried;
    double leverage = flight->radius > 0 ? SPHERE_LEVERAGE : POINT_LEVERAGE;
    return closing > 0 && (!contact_keep_clear(touches, &escape) ||
                           dvec3_length(dvec3_sub(escape, carried)) > leverage * closing);
}

static void report_impact(Flight *flight, const SurfaceContact *touch, double speed)
{
    Particle *particle = flight->particle;
    double frame = flight->step->start + flight->share / flight->step->per_frame;
    step_context_report(flight->step_context, particle,
                        &(ParticleEvent){.trigger = SPAWN_ON_IMPACT,
                                         .frame = min_double(frame, flight->step->end),
                                         .normal = touch->nearest.normal,
                                         .speed = speed});
    particle->impacts = (uint8_t)(particle->impacts + (particle->impacts < EMITTER_MOST_SPAWN_IMPACTS));
}

bool contact_end(Flight *flight)
{
    Particle *particle = flight->particle;
    for (int i = 0; i < flight->touches.count; i++) {
        const SurfaceContact *touch = &flight->touches.items[i];
        HitResponse response = contact_rules(flight, touch).on_hit;
        double approach = contact_approach(flight, touch);
        double least = contact_pressure(flight, touch) > 0 ? -contact_noise(flight, touch) : 0;
        if (response == HIT_BOUNCE || approach <= least) {
            continue;
        }
        particle_set_heading(particle, particle->velocity);
        particle->velocity = dvec3_add_scaled(particle->velocity, touch->nearest.normal, approach);
        report_impact(flight, touch, approach);
        particle->state = response == HIT_DIE ? PARTICLE_DEAD : PARTICLE_STUCK;
        if (response == HIT_STICK) {
            particle->anchor = contact_anchor(flight, touch);
        }
        return true;
    }
    return false;
}

/* Reflects in the surface's own frame, so that a moving collider gives energy. True if it rebounds. */
static bool reflect(Flight *flight, const SurfaceContact *touch, double approach)
{
    Collider rules = contact_rules(flight, touch);
    double sinking = contact_pressure(flight, touch) * flight->step->step_motion.seconds;
    double noise = contact_noise(flight, touch);
    bool is_coarse = flight->was_supported || flight->step_context->emitter->integrator == INTEGRATOR_EULER;
    bool is_slight = approach < JOLT_TIME * sinking + noise;
    bool is_jolt = is_coarse && is_slight;
    bool rebounds =
        flight->may_bounce && !is_jolt && rules.restitution * approach > SETTLING_TIME * sinking + noise;
    double impulse = approach * (rebounds ? 1.0 + rules.restitution : 1);

    DVec3 *velocity = &flight->particle->velocity;
    DVec3 slip = dvec3_reject(dvec3_sub(*velocity, touch->nearest.velocity), touch->nearest.normal);
    double slip_speed = dvec3_length(slip);
    bool is_pressure = touch->moves && is_slight && !rebounds;
    double braking = is_pressure ? 0 : rules.friction * impulse;
    flight->jolt = dvec3_add_scaled(flight->jolt, touch->nearest.normal, is_pressure ? impulse : 0);
    *velocity = dvec3_add_scaled(*velocity, touch->nearest.normal, impulse);
    *velocity = dvec3_add_scaled(*velocity, slip, braking < slip_speed ? -braking / slip_speed : -1);
    if (!is_jolt || !flight->was_supported) {
        report_impact(flight, touch, approach);
    }
    return rebounds;
}

ContactOutcome contact_strike(Flight *flight)
{
    const SurfaceContacts *touches = &flight->touches;
    flight->jolt = DVEC3_ZERO;
    if (touches->count == 0) {
        return CONTACT_GENTLE;
    }
    if (is_crushed(flight)) {
        return CONTACT_CRUSHED;
    }
    bool bounced = false;
    for (int reflections = 0; reflections < MOST_REFLECTIONS; reflections++) {
        const SurfaceContact *hardest = NULL;
        double fastest = NEGLIGIBLE * flight->skin / flight->step->step_motion.seconds;
        for (int i = 0; i < touches->count; i++) {
            double approach = contact_approach(flight, &touches->items[i]);
            hardest = approach > fastest ? &touches->items[i] : hardest;
            fastest = max_double(approach, fastest);
        }
        if (!hardest) {
            break;
        }
        bounced = reflect(flight, hardest, fastest) || bounced;
    }
    if (!contact_keep_clear(touches, &flight->particle->velocity)) {
        return CONTACT_CRUSHED;
    }
    return bounced ? CONTACT_BOUNCED : CONTACT_GENTLE;
}
