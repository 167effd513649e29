/* What an emitter asks of the meshes round it: which it ignores, when its points touch one, and whether its
 * particles are born inside one. */
#ifndef SIMULATE_PARTICLES_BIRTH_CHECKS_H
#define SIMULATE_PARTICLES_BIRTH_CHECKS_H

#include "simulate/options.h"
#include "simulate/particles/step_context.h"

/* Sets `*ignored` to a flag for each obstacle, or to NULL if it ignores none. False if memory runs out. */
bool emitter_find_ignored(const SimulationStep *step, const Emitter *emitter, bool **ignored);

/* Adds an impact for each of the emitter's points that comes to touch a mesh in the step, by rising id. False
 * if memory runs out. */
bool emitter_find_touches(const SimulationStep *step, size_t emitter, ParticleEvents *events);

/* An emitter's first few births. Empty when zeroed. */
typedef struct {
    int tried;
    int trapped;
} BirthSurvey;

/* Warns, once, if most of them are inside a closed mesh that is not meant to hold them. */
void birth_survey_add(BirthSurvey *survey, const SimulationStep *step, const Emitter *emitter,
                      const ParticleList *particles, const EvaluatorOptions *options);

#endif
