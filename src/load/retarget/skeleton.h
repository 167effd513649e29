/* A hierarchy at rest, in one form for imported files and written armatures. */
#ifndef LOAD_RETARGET_SKELETON_H
#define LOAD_RETARGET_SKELETON_H

#include "load/asset/asset.h"

typedef struct {
    const char *name;
    int32_t node;         /* from the asset's or the armature's first node */
    int32_t parent;       /* an earlier one, or NONE */
    bool is_joint;        /* not a mesh, a camera or the like */
    int32_t joint_parent; /* the nearest ancestor that is a joint */
    Vec3 offset;          /* the part of local.translation that keys leave out */
    Trs local;
    Vec3 position; /* these three in the object's space */
    Quat rotation;
    Vec3 tail; /* its position if it has none */
} SkeletonNode;

typedef struct {
    int32_t count;
    SkeletonNode *nodes;
    bool floats; /* its rest pose is known to say nothing of the floor */
} Skeleton;

/* Both are false when memory runs out. An asset's nodes keep their order. */
bool skeleton_from_asset(Arena *arena, const Asset *asset, Skeleton *skeleton);
bool skeleton_from_bones(Arena *arena, const Scene *scene, Span bones, Skeleton *skeleton);

/* NONE if it has no such node. */
int32_t skeleton_find(const Skeleton *skeleton, const char *name);

/* The deepest joint that is, or is above, both. NONE if there is none. */
int32_t skeleton_common_joint(const Skeleton *skeleton, int32_t a, int32_t b);

static inline float skeleton_distance(const Skeleton *skeleton, int32_t a, int32_t b)
{
    return vec3_distance(skeleton->nodes[a].position, skeleton->nodes[b].position);
}

/* A node in the object's space. The rotation is kept apart so that no matrix need be split. */
typedef struct {
    Affine object_from_node;
    Quat rotation;
} PosedJoint;

#define POSED_AT_ORIGIN ((PosedJoint){AFFINE_IDENTITY, QUAT_IDENTITY})

PosedJoint posed_child(const PosedJoint *parent, Trs local);

#endif
