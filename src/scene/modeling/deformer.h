/* Deformers: formulas that move a mesh's vertices, one after another. */
#ifndef SCENE_MODELING_DEFORMER_H
#define SCENE_MODELING_DEFORMER_H

#include "scene/constraint.h"
#include "scene/property.h"

enum {
    MOST_DEFORMERS = 64, /* of one node */
    MOST_LATTICE_SIDE = 16
};

typedef enum {
    DEFORMER_BEND,
    DEFORMER_TWIST,
    DEFORMER_TAPER,
    DEFORMER_WAVE,
    DEFORMER_NOISE,
    DEFORMER_LATTICE
} DeformerType;

/* All is in the space of the node that it is written on. */
typedef struct MeshDeformer {
    int32_t node;
    DeformerType type;
    const char *name;
    float influence;

    SignedAxis axis;
    SignedAxis toward;
    Vec3 center;
    Vec2 range; /* the least and the most coordinate on the axis, whichever way that points */
    float angle;
    float scale;

    float amplitude;
    float wavelength;
    float phase;
    float speed;
    bool radial;
    int32_t octaves;
    int32_t seed;

    int32_t resolution[3];
    Vec3 min;
    Vec3 max;
    Span offsets; /* x runs fastest, then y */
} MeshDeformer;

typedef struct LatticeOffset {
    Vec3 value;
} LatticeOffset;

extern const Table DEFORMER_TABLE;
extern const Table LATTICE_OFFSET_TABLE;
extern const Table NODE_MODELING_TABLE; /* rows of Node: tube, deformers, letters, copies */

#endif
