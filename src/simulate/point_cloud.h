/* Particles as a snapshot shows them. */
#ifndef SIMULATE_POINT_CLOUD_H
#define SIMULATE_POINT_CLOUD_H

#include "base/hash.h"
#include "math/quaternion.h"

/* What only shader nodes ask of a particle. */
typedef struct {
    float age; /* frames */
    float lifetime;
    Vec3 spin; /* radians a second */
} ParticleLife;

/* One emitter's particles, in order of id: those that live at any of the snapshot's motion steps. */
typedef struct {
    int32_t node;
    size_t count;
    const uint64_t *ids;
    const Vec4
        *spheres; /* [motion_step * count + i]: world centre and radius; radius 0 while it isn't alive */
    const Vec3 *velocities;    /* at the frame itself, m/s */
    const Vec4 *tints;         /* multiplies the material's base colour, emission and alpha; may be NULL */
    const float *glows;        /* multiplies the material's emission; may be NULL */
    const float *temperatures; /* multiplies a volume's; may be NULL */

    bool is_drawn_as_surface; /* a liquid, whose mesh is among the snapshot's cached surfaces */

    const ParticleLife *lives; /* NULL unless a material reads them */

    /* Instead of a sphere, a particle may show a mesh, scaled by `instance_scale` times its radius. */
    int32_t instance_surface; /* into the pose's surfaces; NONE for spheres */
    float instance_scale;
    const Quat *orientations; /* [motion_step * count + i]; NULL for spheres */
} PointCloud;

/* Of the ids, velocities and first moment's spheres. In a SNAPSHOT_INSTANT every listed particle is alive. */
Hash point_cloud_hash(const PointCloud *point_cloud);

#endif
