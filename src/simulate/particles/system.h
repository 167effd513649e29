/* All the particles of a scene, as snapshots ask for them. */
#ifndef SIMULATE_PARTICLES_SYSTEM_H
#define SIMULATE_PARTICLES_SYSTEM_H

#include "animate/cached_surfaces.h"
#include "simulate/checkpoint_store.h"
#include "simulate/particles/recording.h"
#include "simulate/physics/physics.h"

typedef struct ParticleSystem ParticleSystem;

/* `model` is any pose of the scene. It, `physics`, which may be NULL, and `store` must outlive the system. */
ParticleSystem *particles_create(const Pose *model, Physics *physics, CheckpointStore *store, Pool *pool,
                                 tw_error *error);
void particles_destroy(ParticleSystem *system);

/* Gets ready to record the interval, and estimates how many particles live in it. The estimate depends on the
 * interval alone. */
bool particles_seek(ParticleSystem *system, Interval interval, double *estimate, tw_error *error);

/* Fills one recording for each emitter, after a seek to the same interval. `pose` is at its middle. With 0
 * spans there is one moment. */
bool particles_record(ParticleSystem *system, Interval interval, int spans, const Pose *pose,
                      Recording *recordings, tw_error *error);

/* Says which mesh, if any, the point cloud of this emitter shows. */
void particles_set_instance(const ParticleSystem *system, size_t emitter, PointCloud *point_cloud);

/* Adds the meshes of the liquids that show. */
bool particles_add_surfaces(ParticleSystem *system, const ShownParticles *shown, CachedSurfaces *surfaces,
                            tw_error *error);

#endif
