/* Panels: the few large triangles and parallelograms of floors, walls and boxes. A whole packet tests one in
 * a few cycles, and without them the box around the other shapes is small, so that most rays never enter
 * a hierarchy. */
#ifndef TRACE_PANEL_H
#define TRACE_PANEL_H

#include <stdbool.h>

#include "trace/shape.h"

enum {
    MOST_PANELS = 24,
    MOST_PANEL_TRIANGLES = 12 /* in one shape */
};

/* The points corner + u · first side + v · second side. */
typedef struct {
    Vec3 corner;
    Vec3 normal;
    Vec3 u_axis; /* its dot product with a point's offset from the corner is u */
    Vec3 v_axis;
    float reach;  /* the size of the coordinates, which bounds their rounding */
    float slack;  /* in u and v, for each unit of reach or distance; it closes the cracks between panels */
    bool is_pair; /* a parallelogram: the next triangle lies beyond u + v = 1 */
    unsigned seen_by;
    int32_t id;
    int32_t triangle;
} Panel;

typedef struct {
    int count;
    Panel items[MOST_PANELS];
} Panels;

/* The area of a shape that could become panels, and 0 for any other. */
float panels_area_of(const TraceShape *shape);

/* Adds all of such a shape, or nothing if there is no room. */
bool panels_add(Panels *panels, const TraceShape *shape);

#endif
