/* Surfaces of revolution about Y, which all the round shapes are. */
#ifndef MESH_LATHE_H
#define MESH_LATHE_H

#include "mesh/polygons.h"

/* A point of an outline, in the plane whose x is the distance from the axis. One on the axis is a pole. */
typedef struct {
    Vec2 at;
    Vec2 normal;
    float v;
} LathePoint;

/* The outline runs upwards where it faces outwards. */
typedef struct {
    uint32_t segments;
    uint32_t point_count;
    const LathePoint *points;
    bool has_normals;
    bool is_loop;  /* the last point is the first again */
    bool has_caps; /* discs close the ends that are off the axis */
} Lathe;

/* False when memory runs out. */
bool lathe_polygons(Arena *arena, const Lathe *lathe, Polygons *polygons);

#endif
