/* Numbering the nodes of a hierarchy over curves, and filling its leaves. */
#include "trace/curve_nodes.h"

#include <string.h>

#include "base/memory.h"

static void list_nodes(CurveNodes *nodes, const Bvh *bvh)
{
    const BvhTopology *topology = &bvh->topology;
    for (uint32_t node = 0; node < topology->node_count; node++) {
        uint32_t link = topology->links[node];
        size_t number = nodes->numbers[node] & ~BVH_LEAF;
        if (link & BVH_LEAF) {
            memcpy(&nodes->references[number * (size_t)bvh->width], &bvh->primitives[link - BVH_LEAF],
                   topology->sizes[node] * sizeof(PrimitiveReference));
            continue;
        }
        for (uint32_t child = 0; child < topology->sizes[node]; child++) {
            nodes->children[number * (size_t)bvh->width + child] = nodes->numbers[link + child];
        }
    }
}

CurveNodes *curve_nodes_create(const Bvh *bvh)
{
    const BvhTopology *topology = &bvh->topology;
    CurveNodes *nodes = NEW(CurveNodes, 1);
    uint32_t *numbers = nodes ? NEW(uint32_t, topology->node_count) : NULL;
    if (!numbers) {
        free(nodes);
        return NULL;
    }
    uint32_t leaf_count = 0;
    for (uint32_t node = 0; node < topology->node_count; node++) {
        numbers[node] = topology->links[node] & BVH_LEAF ? BVH_LEAF | leaf_count++ : nodes->inner_count++;
    }
    size_t width = (size_t)bvh->width;
    nodes->numbers = numbers;
    nodes->children = memory_new_aligned(nodes->inner_count, width * sizeof(uint32_t));
    nodes->references = memory_new_unset(leaf_count, width * sizeof(PrimitiveReference));
    nodes->pieces = memory_new_unset((size_t)leaf_count * (size_t)bvh->shapes[0].motion_step_count,
                                     CURVE_ROWS * width * sizeof(float));
    if (!nodes->children || !nodes->references || !nodes->pieces) {
        curve_nodes_destroy(nodes);
        return NULL;
    }
    list_nodes(nodes, bvh);
    return nodes;
}

void curve_nodes_destroy(CurveNodes *nodes)
{
    if (nodes) {
        free(nodes->numbers);
        free(nodes->children);
        free(nodes->references);
        free(nodes->pieces);
        free(nodes);
    }
}

void curve_nodes_note_shapes(const Bvh *bvh)
{
    bvh->curves->seen_by_each = ~0u;
    for (uint32_t i = 0; i < bvh->shape_count; i++) {
        bvh->curves->seen_by_each &= bvh->shapes[i].seen_by;
    }
}

void curve_nodes_write_leaf(const Bvh *bvh, uint32_t node)
{
    size_t width = (size_t)bvh->width;
    size_t steps = (size_t)bvh->shapes[0].motion_step_count;
    size_t leaf = bvh->curves->numbers[node] - BVH_LEAF;
    const PrimitiveReference *pieces = &bvh->curves->references[leaf * width];
    for (size_t step = 0; step < steps; step++) {
        float *rows = bvh->curves->pieces + (leaf * steps + step) * CURVE_ROWS * width;
        for (size_t i = 0; i < width; i++) {
            Vec4 start = {NAN, NAN, NAN, NAN};
            Vec4 end = start;
            if (i < bvh->topology.sizes[node]) {
                start = curve_end(&bvh->shapes[pieces[i].shape], step, pieces[i].index, 0);
                end = curve_end(&bvh->shapes[pieces[i].shape], step, pieces[i].index, 1);
            }
            const float words[CURVE_ROWS] = {start.x,         start.y,         start.z, end.x - start.x,
                                             end.y - start.y, end.z - start.z, start.w, end.w};
            for (size_t row = 0; row < CURVE_ROWS; row++) {
                rows[row * width + i] = words[row];
            }
        }
    }
}
