/* Summarises a snapshot. */
#ifndef GOLDEN_STATE_DESCRIBE_H
#define GOLDEN_STATE_DESCRIBE_H

#include "golden/state/summary.h"
#include "sequence/digest.h"

/* Nodes past this many count only in FACT_EVERYTHING. A scene's objects come before their bones. */
enum {
    DESCRIBE_MOST_NODES = 10000
};

#define RENDERER_NAME "tweenray"
#define RENDERER_ID KIND_RENDERER "\t" RENDERER_NAME

/* Facts of the renderer. */
#define FACT_VERSION "version"
#define FACT_NODES "nodes"
#define FACT_EVERYTHING "state"

/* Facts of an object that are no property. The first three are relative to its parent, with keys,
 * constraints and IK applied, so that what is carried along does not count as moved. */
#define FACT_POSITION "position"
#define FACT_ROTATION "rotation" /* a quaternion: x, y, z, w */
#define FACT_SCALE "scale"
#define FACT_PARENT "parent"
#define FACT_SHAPE "shape"
#define FACT_MATERIALS "materials"
#define FACT_PARTICLES "particles"
#define FACT_MOTION "motion"

/* Call summary_free() whatever the result. */
bool describe_snapshot(const Snapshot *snapshot, SceneHasher *hasher, Pool *pool, Summary *summary,
                       tw_error *error);

/* The metres in one unit of a node's FACT_POSITION, and the distance in metres that rounding may hide. */
float describe_unit(const Pose *pose, int32_t node);
float describe_precision(const Pose *pose, int32_t node);

#endif
