/* The liquid emitters whose particles have one size. They flow into each other, and so are stepped together.
 */
#ifndef SIMULATE_PARTICLES_LIQUID_GROUP_H
#define SIMULATE_PARTICLES_LIQUID_GROUP_H

#include "simulate/liquid/walls.h"
#include "simulate/particles/particle_set.h"

typedef struct LiquidGroup LiquidGroup;

/* Makes the group of the liquid set `first` and those after it, up to `end`, that flow with it. Each is told
 * of it. `first` owns it, even if memory runs out. */
bool liquid_group_create(ParticleSet *first, const ParticleSet *end, const SimulationStep *step);
void liquid_group_destroy(LiquidGroup *group);

/* Finds where each particle, newborn ones too, is at the step's end. That is not needed, and so not done, if
 * nothing after the step's start is asked for by the frame `until`. */
bool liquid_group_solve(LiquidGroup *group, const SimulationStep *step, double until, Pool *pool,
                        tw_error *error);

/* The walls that the group meets in the step that is set. They are held in `obstacles`. */
WallSource liquid_group_walls(const LiquidGroup *group, const SimulationStep *step, double share,
                              Obstacles *obstacles);

#endif
