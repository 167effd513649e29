/* The scene at one time, but for its particles. This is only the data: animate/evaluate.h fills it in. */
#ifndef ANIMATE_POSE_H
#define ANIMATE_POSE_H

#include "animate/overrides.h"
#include "animate/slots.h"
#include "base/pool.h"
#include "base/processor.h"
#include "scene/scene.h"

/* What may ever change, as read off the scene's tracks and rigs and never off the frames seen so far. */
typedef enum {
    SURFACE_STILL,    /* nothing, but for its visibility */
    SURFACE_RIGID,    /* world_from_object */
    SURFACE_DEFORMING /* the vertices too */
} SurfaceMotion;

/* A node's mesh as it is drawn. Every pose of a scene lists the same surfaces in the same order. */
typedef struct {
    int32_t node;
    SurfaceMotion motion;
    const Mesh *mesh;      /* triangles, UVs and colours, after subdivision; lives as long as the scene */
    const Vec3 *positions; /* object space; mesh->positions itself where nothing deforms it */
    const Vec3 *normals;   /* object space; may be NULL */
    Affine world_from_object;
    const Vec3 *cage; /* the positions before subdivision */
} Surface;

enum {
    TRAIL_STEPS_PER_FRAME = 2
};

typedef struct {
    const Scene *scene;
    double frame;
    double shown_frame;      /* the frame whose shutter this pose is in; otherwise `frame` */
    Parts parts;             /* with the values at `frame` */
    Trs *parent_from_node;   /* for each node, with its offset, path, constraints and IK */
    Affine *world_from_node; /* for each node */
    bool *visible;           /* for each node: it and all its ancestors are visible */
    bool *moves;             /* for each node: its transform may differ between frames */
    size_t surface_count;
    Surface *surfaces;
    Isa isa;                        /* for skinning; the widest there is, until the caller lowers it */
    const Slots *slots;             /* the properties that change over time */
    PoseSimulator simulator;        /* sets `overrides` for each frame, if it has a function */
    const PoseOverrides *overrides; /* of the evaluation in progress; NULL for the scene as it is keyed */
    Affine *trail; /* simulated `world_from_node` at each of an overlay's trail steps; owned; may be NULL */
    struct PoseWork *work; /* private to evaluate.c */
} Pose;

typedef enum {
    POSE_VALUES,     /* only `parts` */
    POSE_TRANSFORMS, /* and transforms and visibility; deforming surfaces keep stale vertices */
    POSE_POSITIONS,  /* and deformed positions */
    POSE_ALL         /* and normals */
} PoseDetail;

/* Can a track, clip or driver write any of these bytes of a part? */
bool pose_may_change(const Pose *pose, PartKind kind, int32_t index, size_t offset, size_t size);

/* Where a place is in the world. */
Vec3 pose_place(const Pose *pose, Place place);

#endif
