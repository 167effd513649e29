/* What rays are traced against: a few large flat panels, and hierarchies over all else. */
#ifndef TRACE_TRACER_H
#define TRACE_TRACER_H

#include "trace/panel.h"
#include "trace/shape_set.h"

/* One set that is kept between frames, and one that is updated for each. */
enum {
    TRACER_SETS = 2
};

/* It owns nothing. */
typedef struct {
    Panels panels;
    int bvh_count;
    const Bvh *bvhs[TRACER_SETS * SHAPE_SET_BVHS];
} Tracer;

static inline void tracer_add_set(Tracer *tracer, const ShapeSet *set)
{
    for (int i = 0; i < SHAPE_SET_BVHS; i++) {
        if (set->bvhs[i].primitive_count > 0) {
            tracer->bvhs[tracer->bvh_count++] = &set->bvhs[i];
        }
    }
}

#endif
