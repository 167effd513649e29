/* The nodes of a hierarchy over curves. A thin, slanting piece of a curve fills almost none of its box, so a
 * leaf holds the pieces themselves in place of their boxes, and a ray tests all of them at once. */
#ifndef TRACE_CURVE_NODES_H
#define TRACE_CURVE_NODES_H

#include "trace/bvh_topology.h"
#include "trace/shape.h"

/* The rows of a leaf. A place with no piece holds NaN. */
enum {
    CURVE_ROW_START = 0, /* x, y and z */
    CURVE_ROW_AXIS = 3,  /* likewise, from the start to the end */
    CURVE_ROW_RADII = 6, /* at the start, then at the end */
    CURVE_ROWS = 8
};

/* Leaves and inner nodes are numbered apart, and a leaf's number has BVH_LEAF set. Only inner nodes have
 * boxes in Bvh.boxes. */
typedef struct CurveNodes {
    size_t width;
    uint32_t inner_count;
    unsigned seen_by_each;          /* the kinds of ray that all of its shapes have */
    uint32_t *numbers;              /* for each node of the topology */
    uint32_t *children;             /* [inner node][child]: their numbers */
    PrimitiveReference *references; /* [leaf][piece] */
    float *pieces;                  /* [leaf][motion step][row][piece] */
} CurveNodes;

/* The pieces are not yet written. `primitives` are in the order of the leaves. NULL when memory runs out. */
CurveNodes *curve_nodes_create(const BvhTopology *topology, const PrimitiveReference *primitives,
                               size_t width, size_t motion_step_count);
void curve_nodes_destroy(CurveNodes *nodes);

/* The first step of a refit. */
void curve_nodes_note_shapes(CurveNodes *nodes, const TraceShape *shapes, uint32_t count);

/* Copies the pieces of one leaf of the topology from their shapes. */
void curve_nodes_write_leaf(const CurveNodes *nodes, const TraceShape *shapes, uint32_t node,
                            size_t piece_count);

/* The centre and the radius at the start (0) or the end (1) of a piece. */
static inline Vec4 curve_end(const TraceShape *shape, size_t motion_step, uint32_t piece, size_t end)
{
    const float *point = shape_point(shape, motion_step, shape->triangles[3 * (size_t)piece + end]);
    return (Vec4){point[0], point[1], point[2], vec3_length(vec3(point[4], point[5], point[6]))};
}

#endif
