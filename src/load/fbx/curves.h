/* FBX's curves of one number. */
#ifndef LOAD_FBX_CURVES_H
#define LOAD_FBX_CURVES_H

#include "load/fbx/record.h"

#define FBX_TICKS_PER_SECOND 46186158000.0

/* How long a jump takes, in seconds. */
#define FBX_JUMP_TIME 1e-5

typedef struct {
    Curve curve;     /* in seconds; it has at least one key */
    double earliest; /* beyond these, its extrapolation has ended */
    double latest;
} FbxCurve;

/* From an "AnimationCurve", or in older files a "Channel". NULL if it has no keys, or on failure. */
const FbxCurve *fbx_read_curve(Import *import, const FbxTree *tree, const FbxRecord *record);

static inline float fbx_curve_at(const FbxCurve *curve, double seconds)
{
    return curve_number(&curve->curve, fmin(fmax(seconds, curve->earliest), curve->latest));
}

#endif
