/* Posed scenes, for the tests of meshes and rigs. */
#ifndef SUPPORT_RIGS_H
#define SUPPORT_RIGS_H

#include "animate/evaluate.h"
#include "support/check.h"
#include "support/scenes.h"

/* The scene at frame 1. rig_release() releases both. */
Pose *rig_posed(Scene *scene);
void rig_release(Pose *pose);
void rig_seek(Pose *pose, double frame);

const Surface *rig_surface(const Pose *pose, const char *name);

/* In the world. */
Vec3 rig_vertex(const Surface *surface, uint32_t vertex);
Vec3 rig_normal(const Surface *surface, uint32_t vertex);
Vec3 rig_head(const Pose *pose, const char *name);
Vec3 rig_tail(const Pose *pose, const char *name);

#endif
