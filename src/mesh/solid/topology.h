/* How a mesh's triangles hang together, once the vertices that coincide are taken as one point. */
#ifndef MESH_SOLID_TOPOLOGY_H
#define MESH_SOLID_TOPOLOGY_H

#include "mesh/numbering.h"

#define NO_NEIGHBOR UINT32_MAX

typedef struct {
    Numbering points; /* of the vertices */

    /* For each corner of each triangle: the neighbour's corner that starts the same edge, or NO_NEIGHBOR. */
    const uint32_t *twins;
    uint32_t open_edge_count; /* 0 for a closed mesh */
    uint32_t open_vertex;     /* one on an open edge */
    bool is_inside_out;       /* its faces run clockwise from outside */
} MeshTopology;

/* The corner that is `steps` further round the same triangle. */
static inline uint32_t later_corner(uint32_t corner, uint32_t steps)
{
    return corner - corner % 3 + (corner + steps) % 3;
}

/* Both are false when memory runs out. */
bool topology_weld(Arena *arena, const Mesh *mesh, Numbering *points);
bool topology_build(Arena *arena, const Mesh *mesh, MeshTopology *topology);

#endif
