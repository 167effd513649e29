/* Sorts the surfaces by node and by object, with a counting sort. */
#include "simulate/surface_index.h"

/* The object that a surface's node belongs to, or NONE if the node is an object itself, or a piece of a
 * shattered one. */
static int32_t object_above(const Pose *pose, size_t surface)
{
    int32_t node = pose->surfaces[surface].node;
    int32_t object = pose->parts.nodes.items[node].object;
    return object == node || pose->parts.nodes.items[node].is_shard ? NONE : object;
}

bool surface_index_build(SurfaceIndex *index, const Pose *pose)
{
    size_t *starts = NEW(size_t, pose->parts.nodes.count + 1);
    *index = (SurfaceIndex){starts, NEW(int32_t, 2 * pose->surface_count)};
    if (!starts || !index->surfaces) {
        return false;
    }
    for (size_t i = 0; i < pose->surface_count; i++) {
        starts[pose->surfaces[i].node]++;
        if (object_above(pose, i) != NONE) {
            starts[object_above(pose, i)]++;
        }
    }
    for (size_t node = 1; node <= pose->parts.nodes.count; node++) {
        starts[node] += starts[node - 1];
    }
    /* Each run is filled from its end, which leaves `starts` at its beginning. */
    for (size_t i = pose->surface_count; i-- > 0;) {
        if (object_above(pose, i) != NONE) {
            index->surfaces[--starts[object_above(pose, i)]] = (int32_t)i;
        }
    }
    for (size_t i = 0; i < pose->surface_count; i++) {
        index->surfaces[--starts[pose->surfaces[i].node]] = (int32_t)i;
    }
    return true;
}

void surface_index_free(SurfaceIndex *index)
{
    free(index->starts);
    free(index->surfaces);
}

SurfaceList surface_index_of(const SurfaceIndex *index, int32_t node)
{
    if (node == NONE) {
        return (SurfaceList){index->surfaces, 0};
    }
    return (SurfaceList){index->surfaces + index->starts[node],
                         index->starts[node + 1] - index->starts[node]};
}
