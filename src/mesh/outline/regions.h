/* Which parts of the plane overlapping contours fill. */
#ifndef MESH_OUTLINE_REGIONS_H
#define MESH_OUTLINE_REGIONS_H

#include "mesh/outline/delaunay.h"

/* How often each layer's contours wind anticlockwise round a place. */
typedef struct {
    const int32_t *of_layer;
    const uint32_t *layers; /* those that do at all, in no order */
    uint32_t count;
} Windings;

/* Gives a place a label, which is 0 where nothing is. */
typedef struct {
    uint32_t (*label)(const void *context, const Windings *windings);
    const void *context;
    uint32_t layer_count;
    bool keeps_points; /* borders keep those that lie on a straight line */
} FillRule;

/* Labels all that any layer fills by the nonzero rule with 1. */
FillRule fill_rule_union(uint32_t layer_count);

/* Triangulates the outline, and labels each triangle. Call delaunay_free() after a failure too. */
bool regions_triangulate(const Outline *outline, FillRule rule, Delaunay *delaunay, tw_error *error);

/* Adds the borders of each label but 0 to `borders`, which is empty. They have the label as their layer and
 * its region on their left, and are sorted by it. */
bool regions_find(const Outline *outline, FillRule rule, Outline *borders, tw_error *error);

#endif
