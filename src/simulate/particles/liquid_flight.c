/* Impacts and drains count at the step's end. */
#include "simulate/particles/liquid_flight.h"

#include "math/rigid.h"

void liquid_take(const StepContext *step_context, const LiquidEnd *end, Particle *particle)
{
    const SimulationStep *step = step_context->step;
    double death = particle_death(particle);
    double from = step_share(step, particle->birth);
    double until = step_share(step, min_double(step_context->until, death));
    if (from < until) {
        double left = (1 - until) / (1 - from);
        particle->position = dvec3_lerp(end->position, particle->position, left);
        particle->velocity = dvec3_lerp(end->velocity, particle->velocity, left);
        particle_set_heading(particle, step_context->emitter->instance.object != NONE ? particle->velocity
                                                                                      : DVEC3_ZERO);
    }
    if (from < until && until == 1) {
        death = end->is_drained ? step->end : death;
        if (end->impact_speed > 0) {
            step_context_report(step_context, particle,
                                &(ParticleEvent){.trigger = SPAWN_ON_IMPACT,
                                                 .frame = step->end,
                                                 .normal = dvec3_from(end->impact_normal),
                                                 .speed = end->impact_speed});
            particle->impacts = (uint8_t)(particle->impacts + (particle->impacts < UINT8_MAX));
        }
    }
    if (death <= step_context->until) {
        particle->state = PARTICLE_DEAD;
        step_context_report(step_context, particle,
                            &(ParticleEvent){.trigger = SPAWN_ON_DEATH, .frame = death});
    }
}
