/* Hashes of the things that a snapshot shows. None depends on an index, a name or a path, so adding one
 * object leaves the digests of the others alone. */
#ifndef SEQUENCE_DIGEST_H
#define SEQUENCE_DIGEST_H

#include "simulate/snapshot.h"

typedef struct {
    Hash shape; /* in object space, deformed: vertices, triangles, and which triangles share a material */
    Hash look;  /* its materials, with their textures and the contents of their images */
    Hash drawn; /* as `shape`, but that of the mesh alone while nothing has moved a vertex of it */
} SurfaceDigest;

/* Keeps the hashes of one scene's meshes, so that each is read once. For one thread at a time. */
typedef struct SceneHasher SceneHasher;

SceneHasher *scene_hasher_create(const Scene *scene, tw_error *error);
void scene_hasher_destroy(SceneHasher *hasher);

/* One for each of the pose's surfaces, valid until the next call; NULL on failure. */
const SurfaceDigest *digest_surfaces(SceneHasher *hasher, const Pose *pose, Pool *pool, tw_error *error);

/* Call it after digest_surfaces() of the same pose. The shape includes the instances, and the steps of both
 * across the shutter. */
SurfaceDigest digest_cached_surface(const SceneHasher *hasher, const Pose *pose,
                                    const CachedSurface *surface);

/* A material, a texture or a light, with its values in this pose. */
Hash digest_part(const Pose *pose, PartKind kind, int32_t index);
Hash digest_world(const Pose *pose);

/* The particles at every moment: places, sizes, turns and tints, but not the material or the mesh. */
Hash digest_point_cloud(const PointCloud *point_cloud, int motion_step_count);

#endif
