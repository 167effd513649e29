/* Keeps the impacts and deaths from which other particles are born. */
#include "simulate/particles/step_context.h"

void step_context_report(const StepContext *step_context, const Particle *particle,
                         const ParticleEvent *particle_event)
{
    bool is_death = particle_event->trigger == SPAWN_ON_DEATH;
    if (!step_context->particle_events ||
        !(is_death ? step_context->spawns_on_death : particle->impacts < step_context->spawning_impacts)) {
        return;
    }
    ParticleEvent whole = *particle_event;
    whole.ordinal = is_death ? 0 : particle->impacts;
    whole.id = particle->id;
    whole.position = particle->position;
    whole.velocity = particle->velocity;
    if (!ARRAY_PUSH(&step_context->particle_events->list, whole)) {
        step_context->particle_events->failed = true;
    }
}
