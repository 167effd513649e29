/* A BVH file while it is read: its joints with their channels, then its samples. */
#ifndef LOAD_BVH_TAKE_H
#define LOAD_BVH_TAKE_H

#include "load/bvh/scanner.h"

enum {
    MOST_JOINT_CHANNELS = 12
};

/* One column of the samples. */
typedef struct {
    TransformPart part;
    int axis;
} BvhColumn;

typedef struct {
    int32_t node;
    int column_count;
    BvhColumn columns[MOST_JOINT_CHANNELS];
    float *keys[NODE_TRANSFORM_PARTS]; /* NULL where it has no such columns */
} BvhJoint;

typedef struct {
    BvhScanner scanner;
    ARRAY(BvhJoint) joints; /* those with channels, in the order of the columns */
    size_t column_count;
} BvhTake;

/* Reads what follows the word MOTION, and adds it as one action. */
bool take_read_motion(BvhTake *take);

#endif
