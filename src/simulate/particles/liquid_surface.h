/* The mesh that is drawn for liquid emitters. */
#ifndef SIMULATE_PARTICLES_LIQUID_SURFACE_H
#define SIMULATE_PARTICLES_LIQUID_SURFACE_H

#include "animate/cached_surfaces.h"
#include "simulate/particles/liquid_group.h"

/* Adds one surface for all of the group's visible sets, from `first` up to `end`, that have the material of
 * `first`. The step holds the frame, and its obstacles are ready. */
bool liquid_surface_add(const ParticleSet *first, const ParticleSet *end, const SimulationStep *step,
                        const ShownParticles *shown, CachedSurfaces *surfaces, tw_error *error);

/* Do both show as parts of one surface? */
bool liquid_surface_is_shared(const ParticleSet *a, const ParticleSet *b, const Pose *pose);

#endif
