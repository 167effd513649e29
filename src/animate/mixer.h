/* Finds the value of every property that changes: clips are blended, then additive clips, tracks and drivers
 * are applied in that order. */
#ifndef ANIMATE_MIXER_H
#define ANIMATE_MIXER_H

#include "animate/slots.h"
#include "base/pool.h"

/* Writes each slot's value at `frame` into `parts`, which is a copy of the scene's. */
void mixer_run(const Slots *slots, const Scene *scene, double frame, Parts *parts, Pool *pool);

#endif
