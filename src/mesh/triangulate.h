/* Cutting polygons, concave ones too, into triangles. */
#ifndef MESH_TRIANGULATE_H
#define MESH_TRIANGULATE_H

#include "mesh/faces.h"

/* Twice the polygon's area, along its normal. */
Vec3 polygon_area_vector(const Vec3 *positions, const uint32_t *corners, uint32_t corner_count);

/* Writes corner_count - 2 triangles, which keep the polygon's winding. corner_count is 3 to
 * MOST_FACE_CORNERS. */
void polygon_triangulate(const Vec3 *positions, const uint32_t *corners, uint32_t corner_count,
                         uint32_t *triangles);

#endif
