/* Solids from regions of the XY plane, with rounded edges. */
#ifndef MESH_OUTLINE_EXTRUDE_H
#define MESH_OUTLINE_EXTRUDE_H

#include "mesh/faces.h"
#include "mesh/outline/outline.h"

typedef struct {
    double depth; /* half of it is on each side of the plane; 0 makes one face towards +Z */
    double bevel; /* at most half of the depth; it is cut off the solid */
    int bevel_segments;
    double longest_edge; /* 0 for any */
    Box2 image;          /* where the UVs run from 0 to 1 */
} Extrusion;

/* Triangles and quadrilaterals. Empty when zeroed. */
typedef struct {
    ARRAY(Vec3) points;
    ARRAY(uint32_t) starts;
    ARRAY(uint32_t) corners;
    ARRAY(Vec3) normals; /* for each corner */
    ARRAY(Vec2) uvs;
} ExtrudedFaces;

/* Adds the solid whose borders are these contours of `borders`, as regions_find() gives them. */
bool extrude_region(const Outline *borders, const Contour *contours, size_t count, const Extrusion *extrusion,
                    ExtrudedFaces *faces, tw_error *error);

void extruded_free(ExtrudedFaces *faces);

#endif
