/* An FBX file's takes: which curves set which properties, and how their layers combine. */
#ifndef LOAD_FBX_TAKES_H
#define LOAD_FBX_TAKES_H

#include "load/fbx/curves.h"
#include "load/fbx/document.h"

typedef enum {
    LAYER_ADDS,
    LAYER_REPLACES,
    LAYER_BLENDS
} FbxLayerMode;

typedef struct {
    FbxLayerMode mode;
    float weight; /* percent */
    const FbxCurve *weight_curve;
    bool composes_rotations; /* as turns, and not angle by angle */
    bool multiplies_scales;
} FbxLayer;

/* What one layer does to one property. */
typedef struct FbxBinding {
    const FbxLayer *layer;
    const FbxCurve *curves[3]; /* each may be NULL */
    float defaults[3];         /* for those; NaN where the property's own value holds */
    struct FbxBinding *next;   /* of the same property, in a later layer */
} FbxBinding;

typedef struct {
    const char *name;
    double start; /* seconds; infinite where the file does not say */
    double end;
    NameMap bindings_by_key;
    ARRAY(FbxBinding *) bindings; /* the first and then the last, for each property */
} FbxTake;

typedef struct {
    ARRAY(FbxTake) list;
} FbxTakes;

/* Release them after a failure too. */
bool fbx_takes_read(FbxTakes *takes, const FbxDocument *document);
void fbx_takes_free(FbxTakes *takes);

/* A property in one take. A single number is its x. */
typedef struct {
    Vec3 rest;
    const FbxBinding *first; /* NULL if the take leaves it alone */
} FbxAnimated;

/* `take` may be NULL. */
FbxAnimated fbx_animated(const FbxTake *take, const FbxObject *object, const char *name, Vec3 fallback);

Vec3 fbx_vector_at(const FbxAnimated *property, double seconds);
Vec3 fbx_scale_at(const FbxAnimated *property, double seconds);
Quat fbx_rotation_at(const FbxAnimated *property, double seconds, EulerOrder order);

#endif
