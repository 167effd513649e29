/* Contours in a plane, drawn with lines and curves and kept as runs of points. */
#ifndef MESH_OUTLINE_OUTLINE_H
#define MESH_OUTLINE_OUTLINE_H

#include <stdint.h>

#include "base/error.h"
#include "base/memory.h"
#include "mesh/outline/plane.h"

enum {
    OUTLINE_MOST_POINTS = 1 << 21
};

/* A fill closes every contour; a stroke only those that are marked. Neighbouring points differ. */
typedef struct {
    uint32_t first;
    uint32_t count;
    uint32_t layer;
    bool is_closed;
} Contour;

/* Empty when zeroed. After a failure it ignores additions, so call outline_check() once at the end. */
typedef struct {
    ARRAY(Point2) points;
    ARRAY(Contour) contours;
    uint32_t layer;   /* that new contours get */
    double tolerance; /* how far new lines may lie from their curve; 0 takes its control points instead */
    bool failed;
} Outline;

void outline_move(Outline *outline, Point2 to);

/* These go on from the last point, of which there must be one. */
void outline_line(Outline *outline, Point2 to);
void outline_quadratic(Outline *outline, Point2 control, Point2 to);
void outline_cubic(Outline *outline, Point2 first_control, Point2 second_control, Point2 to);

/* Along the unit circle as `ellipse` maps it, by radians. */
void outline_arc(Outline *outline, const Affine2 *ellipse, double start, double sweep);
void outline_close(Outline *outline);

/* Copies from another outline, into the layer that new contours get. */
void outline_add_contour(Outline *outline, const Outline *from, const Contour *contour);
void outline_append(Outline *outline, const Outline *from);

/* Makes each contour run the other way. */
void outline_reverse(Outline *outline);

/* These two take the points from number `first` on. */
void outline_transform(Outline *outline, size_t first, const Affine2 *transform);
Box2 outline_bounds(const Outline *outline, size_t first);

/* Positive if it runs anticlockwise. */
double contour_area(const Outline *outline, const Contour *contour);

bool outline_check(const Outline *outline, tw_error *error);
void outline_clear(Outline *outline);
void outline_free(Outline *outline);

/* Point number `index` of a contour, counted round and round. */
static inline Point2 contour_point(const Outline *outline, const Contour *contour, uint32_t index)
{
    return outline->points.items[contour->first + index % contour->count];
}

#endif
