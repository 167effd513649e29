/* Rounds contours to a grid of whole numbers so that they meet only at their points. Every later test is then
 * exact, whatever overlaps, touches or nearly does. */
#ifndef MESH_OUTLINE_SNAP_H
#define MESH_OUTLINE_SNAP_H

#include "mesh/outline/outline.h"

enum {
    SNAP_REACH_BITS = 23 /* no coordinate is further from zero than this power of two */
};

typedef struct {
    int32_t x, y;
} SnappedPoint;

typedef struct {
    uint32_t from, to;
    uint32_t layer;
} SnappedEdge;

/* The points all differ. No edge crosses another or runs through a point, but edges may coincide. */
typedef struct {
    Point2 origin;
    double step; /* of the grid */
    ARRAY(SnappedPoint) points;
    ARRAY(SnappedEdge) edges;
    int64_t effort; /* the steps of work that are left, so that a tangle cannot take for ever */
} SnappedOutline;

/* Call snapped_free() after a failure too. */
bool snap_outline(const Outline *outline, SnappedOutline *snapped, tw_error *error);
void snapped_free(SnappedOutline *snapped);

/* Reports why work on it stopped: its effort, its number of points, or else memory. Always false. */
bool snapped_fail(const SnappedOutline *snapped, tw_error *error);

/* Twice the triangle's area; positive if it runs anticlockwise. */
static inline int64_t snapped_area(SnappedPoint a, SnappedPoint b, SnappedPoint c)
{
    return ((int64_t)b.x - a.x) * ((int64_t)c.y - a.y) - ((int64_t)b.y - a.y) * ((int64_t)c.x - a.x);
}

static inline bool signs_differ(int64_t a, int64_t b)
{
    return (a < 0 && b > 0) || (a > 0 && b < 0);
}

static inline Point2 snapped_place(const SnappedOutline *snapped, uint32_t point)
{
    SnappedPoint at = snapped->points.items[point];
    return point2_add_scaled(snapped->origin, (Point2){at.x, at.y}, snapped->step);
}

#endif
