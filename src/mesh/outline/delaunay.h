/* The constrained Delaunay triangulation of a snapped outline, and of a square around it. */
#ifndef MESH_OUTLINE_DELAUNAY_H
#define MESH_OUTLINE_DELAUNAY_H

#include "base/name_map.h"
#include "mesh/outline/snap.h"

/* One side of an edge, with its triangle on its left. Number n ^ 1 is the other side. */
typedef struct {
    uint32_t origin;
    int32_t next;   /* round its triangle; NONE outside the square */
    int32_t drawn;  /* the last edge of the outline that runs this way along it, or NONE */
    uint32_t label; /* of its triangle, for the caller to set */
} HalfEdge;

typedef struct {
    SnappedOutline outline; /* its points are the vertices, and gain the square's corners */
    ARRAY(HalfEdge) edges;  /* number 0 runs along the inside of the square */
    ARRAY(int32_t) leaving; /* for each point, an edge that starts there */
    int32_t
        *drawn_before; /* for each edge of the outline, the one before it on the same half-edge, or NONE */
    ARRAY(int32_t) doubtful; /* edges that may need a flip */
} Delaunay;

/* Call delaunay_free() after a failure too. */
bool delaunay_build(const Outline *outline, Delaunay *delaunay, tw_error *error);
void delaunay_free(Delaunay *delaunay);

/* Adds points inside the triangles with this label until their free edges are no longer than `longest`. */
bool delaunay_refine(Delaunay *delaunay, uint32_t label, double longest, tw_error *error);

static inline int32_t delaunay_next(const Delaunay *delaunay, int32_t edge)
{
    return delaunay->edges.items[edge].next;
}

static inline int32_t delaunay_previous(const Delaunay *delaunay, int32_t edge)
{
    return delaunay_next(delaunay, delaunay_next(delaunay, edge));
}

static inline uint32_t delaunay_label(const Delaunay *delaunay, int32_t edge)
{
    return delaunay->edges.items[edge].label;
}

/* Where an edge starts, in the outline's units. */
static inline Point2 delaunay_start(const Delaunay *delaunay, int32_t edge)
{
    return snapped_place(&delaunay->outline, delaunay->edges.items[edge].origin);
}

static inline Point2 delaunay_vector(const Delaunay *delaunay, int32_t edge)
{
    return point2_sub(delaunay_start(delaunay, edge ^ 1), delaunay_start(delaunay, edge));
}

#endif
