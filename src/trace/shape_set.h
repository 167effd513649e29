/* Shapes of any kinds, sorted into a hierarchy for each kind. */
#ifndef TRACE_SHAPE_SET_H
#define TRACE_SHAPE_SET_H

#include "trace/bvh.h"

enum {
    SHAPE_SET_BVHS =
        2 * (SHAPE_KIND_COUNT + 2) /* each kind, tubes and instances of curves; still and moving */
};

/* Empty when zeroed. */
typedef struct {
    Bvh bvhs[SHAPE_SET_BVHS];
} ShapeSet;

/* Makes the set hold these shapes, and sorts the list. All that move have one number of motion steps. */
bool shape_set_update(ShapeSet *set, const TraceDevice *device, TraceShape *shapes, size_t count,
                      tw_error *error);
void shape_set_free(ShapeSet *set);

#endif
