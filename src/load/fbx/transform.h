/* The transform of an FBX model, with its pivots and its way of inheriting scale. */
#ifndef LOAD_FBX_TRANSFORM_H
#define LOAD_FBX_TRANSFORM_H

#include "load/fbx/scene.h"

typedef enum {
    FBX_TRANSLATION,
    FBX_ROTATION,
    FBX_SCALING,
    FBX_ROTATION_OFFSET,
    FBX_ROTATION_PIVOT,
    FBX_SCALING_OFFSET,
    FBX_SCALING_PIVOT,
    FBX_PRE_ROTATION,
    FBX_POST_ROTATION,
    FBX_FACTOR_COUNT
} FbxFactor;

/* The scales of a model and of its scale sources, which multiply. */
typedef struct {
    const FbxAnimated *items;
    size_t count;
} FbxScales;

/* A model's properties in one take. */
typedef struct {
    const FbxModel *model;
    FbxAnimated factors[FBX_FACTOR_COUNT];
    EulerOrder order;
    Quat turns[2]; /* before and after its rotation, unless they are keyed */
    FbxScales undone;
    FbxScales inherited;
} FbxTransform;

/* parent_from_model is unscaling · own. */
typedef struct {
    Trs unscaling; /* only for a model that has such a node */
    Trs own;
} FbxPlacement;

/* With no take, it is the transform at rest. */
bool fbx_transform_read(Import *import, const FbxTake *take, const FbxModel *model, FbxTransform *transform);
void fbx_transform_add_inputs(FbxBaker *baker, const FbxTransform *transform);
FbxPlacement fbx_transform_at(const FbxTransform *transform, double seconds);

#endif
