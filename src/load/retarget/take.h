/* An action on its own skeleton, as poses at a list of times. */
#ifndef LOAD_RETARGET_TAKE_H
#define LOAD_RETARGET_TAKE_H

#include "load/retarget/skeleton.h"

typedef struct {
    const Skeleton *skeleton;
    const Action *action;
    uint32_t time_count; /* at least 1 */
    const double *times; /* seconds: every key, and enough between distant ones */
    Trs *locals;
    PosedJoint *posed; /* for each node, as take_pose() last left it */
} Take;

/* The times go into `lasting`, and the rest into `scratch`. False when memory runs out. */
bool take_create(Take *take, const Skeleton *skeleton, const Action *action, Arena *lasting, Arena *scratch);

void take_pose(Take *take, uint32_t sample);

/* Whether a channel sets a node's translation. */
bool take_translates(const Take *take, int32_t node);

/* A linear channel with a key at each of the take's times: a node's rotation, or else its translation. */
Channel take_channel(const Take *take, const SkeletonNode *node, TargetType type, const void *values);

/* The value that one part in `one_in` of them lie below. It sorts them, and there must be at least one. */
float take_low_value(float *values, size_t count, size_t one_in);

static inline Vec3 take_position(const Take *take, int32_t node)
{
    return take->posed[node].object_from_node.origin;
}

#endif
