/* The scene at one time, but for its particles. A pose depends on no earlier one. */
#ifndef ANIMATE_POSE_H
#define ANIMATE_POSE_H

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
} Surface;

typedef struct {
    const Scene *scene;
    double frame;
    Parts parts;             /* with the values at `frame` */
    Trs *parent_from_node;   /* for each node, with its offset, path, constraints and IK */
    Affine *world_from_node; /* for each node */
    bool *visible;           /* for each node: it and all its ancestors are visible */
    bool *moves;             /* for each node: its transform may differ between frames */
    size_t surface_count;
    Surface *surfaces;
    Isa isa; /* for skinning; the widest there is, until the caller lowers it */
    struct PoseWork *work;
} Pose;

typedef enum {
    POSE_VALUES,     /* only `parts` */
    POSE_TRANSFORMS, /* and transforms and visibility; deforming surfaces keep stale vertices */
    POSE_POSITIONS,  /* and deformed positions */
    POSE_ALL         /* and normals */
} PoseDetail;

/* Plans the order of work, and fails if things depend on each other in a circle. The pose can then be
 * evaluated again and again, at frames in any order. */
Pose *pose_create(const Scene *scene, tw_error *error);

/* Another pose of the same scene, made faster by sharing the plan. Either may be destroyed first. */
Pose *pose_create_like(const Pose *model, tw_error *error);

bool pose_evaluate(Pose *pose, double frame, PoseDetail detail, Pool *pool, tw_error *error);
void pose_destroy(Pose *pose);

/* Can a track, clip or driver write any of these bytes of a part? */
bool pose_may_change(const Pose *pose, PartKind kind, int32_t index, size_t offset, size_t size);

/* Where a place is in the world. */
Vec3 pose_place(const Pose *pose, Place place);

#endif
