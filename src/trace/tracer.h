/* What rays are traced against: a few large flat panels, and sets of shapes in Embree. */
#ifndef TRACE_TRACER_H
#define TRACE_TRACER_H

#include "trace/panel.h"
#include "trace/shape_set.h"

/* One set that is kept between frames, and one that is built for each. */
enum {
    TRACER_SETS = 2
};

/* It owns nothing. */
typedef struct {
    Panels panels;
    int set_count;
    const ShapeSet *sets[TRACER_SETS];
} Tracer;

#endif
