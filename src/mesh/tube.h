/* A closed tube round a line of points, as a rope is drawn. */
#ifndef MESH_TUBE_H
#define MESH_TUBE_H

#include "math/rigid.h"
#include "mesh/polygons.h"

enum {
    TUBE_SIDES = 10
};

/* The tube's points are a ring for each point of the line. */
static inline uint32_t tube_point_count(uint32_t line_count)
{
    return TUBE_SIDES * line_count;
}

/* The rings do not twist along the line. The first is turned as little as can be from how it lies where the
 * line leaves along the unit vector `rest_direction`. The line has two points or more. */
void tube_place(const Vec3 *line, uint32_t line_count, double radius, DVec3 rest_direction, Vec3 *points);

/* With UVs, and a cap at each end. False when memory runs out. */
bool tube_mesh(Arena *arena, const Vec3 *line, uint32_t line_count, double radius, Mesh *mesh);

#endif
