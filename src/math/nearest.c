/* The nearest point of a triangle is over its face, or on an edge that the point lies beyond. */
#include "math/nearest.h"

DVec3 triangle_nearest_weights(DVec3 a, DVec3 b, DVec3 c, DVec3 point)
{
    const DVec3 corners[3] = {dvec3_sub(a, point), dvec3_sub(b, point), dvec3_sub(c, point)};
    DVec3 normal = triangle_area_vector(a, b, c);
    double areas[3];
    for (int i = 0; i < 3; i++) {
        DVec3 from = corners[(i + 1) % 3];
        areas[i] = dvec3_dot(normal, dvec3_cross(from, dvec3_sub(corners[(i + 2) % 3], from)));
    }
    if (areas[0] > 0 && areas[1] > 0 && areas[2] > 0) {
        return dvec3_scale((DVec3){areas[0], areas[1], areas[2]}, 1 / (areas[0] + areas[1] + areas[2]));
    }
    double weights[3] = {1, 0, 0};
    double least = INFINITY;
    for (int i = 0; i < 3; i++) {
        if (areas[i] > 0) {
            continue;
        }
        int from = (i + 1) % 3;
        int to = (i + 2) % 3;
        double share = line_nearest_share(corners[from], corners[to]);
        double square = dvec3_square(dvec3_lerp(corners[from], corners[to], share));
        if (square < least) {
            least = square;
            weights[i] = 0;
            weights[from] = 1 - share;
            weights[to] = share;
        }
    }
    return (DVec3){weights[0], weights[1], weights[2]};
}
