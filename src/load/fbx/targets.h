/* Cameras and lights that turn to look at another model. */
#ifndef LOAD_FBX_TARGETS_H
#define LOAD_FBX_TARGETS_H

#include "load/fbx/transform.h"

enum {
    FBX_MOST_TARGET_DEPTH = 64 /* ancestors of a model that has a target, or is one */
};

/* The transforms of a model and of its ancestors, in one take. */
typedef struct {
    const FbxTransform *items;
    size_t count;
} FbxLineage;

/* A model's target in one take. */
typedef struct {
    const FbxModel *model;
    FbxLineage parent;
    FbxLineage seen;
    FbxLineage above; /* of the model that says where up is; may be empty */
    FbxAnimated roll;
} FbxTargeting;

/* Gives a model the target that it is connected to, if any, and turns its rest pose. `attribute` is its lens
 * or lamp, and `axes` turns −Z into the direction in which that looks. */
bool fbx_find_target(const FbxScene *scene, FbxModel *model, const FbxObject *attribute, Quat axes);

/* Warns of each target that was not taken up. */
void fbx_warn_of_unused_targets(const FbxScene *scene);

/* These do nothing for a model without a target. With no take, it is the target at rest. */
bool fbx_targeting_read(Import *import, const FbxTake *take, const FbxModel *model, FbxTargeting *targeting);
void fbx_targeting_add_inputs(FbxBaker *baker, const FbxTargeting *targeting);
void fbx_targeting_turn(const FbxTargeting *targeting, double seconds, FbxPlacement *placement);

#endif
