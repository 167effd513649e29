/* The hash by which `eval` tells point clouds apart. */
#include "simulate/point_cloud.h"

Hash point_cloud_hash(const PointCloud *point_cloud)
{
    Hash hash = {0};
    if (point_cloud->count > 0) {
        hash_add(&hash, point_cloud->ids, point_cloud->count * sizeof *point_cloud->ids);
        hash_add(&hash, point_cloud->spheres, point_cloud->count * sizeof *point_cloud->spheres);
        hash_add(&hash, point_cloud->velocities, point_cloud->count * sizeof *point_cloud->velocities);
    }
    return hash;
}
