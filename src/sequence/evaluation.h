/* What stands behind the public tw_evaluator. */
#ifndef SEQUENCE_EVALUATION_H
#define SEQUENCE_EVALUATION_H

#include <tweenray/evaluate.h>

#include "animate/ik.h"
#include "sequence/engine.h"

/* What a node has in the snapshot. */
typedef struct {
    const Surface *surface;        /* may be NULL */
    const PointCloud *point_cloud; /* may be NULL */
    bool has_ik;
    bool ik_orients;
    IkError ik_error; /* the worst of its goals */
    Surface cached;   /* what `surface` points to, for the first mesh of a cache that has no instances */
} NodeState;

struct tw_evaluator {
    const Scene *scene;
    Engine engine;
    Evaluator *evaluator;
    Snapshot *snapshot; /* NULL until a frame is evaluated */
    NodeState *nodes;
};

/* Refuses a frame that is not a number, or is too far out. */
bool evaluation_check_frame(double frame, tw_error *error);

#endif
