/* Numbering the nodes of a hierarchy over curves, and filling its leaves. */
#include "trace/curve_nodes.h"

#include <string.h>

#include "base/memory.h"

static void list_nodes(CurveNodes *nodes, const BvhTopology *topology, const PrimitiveReference *primitives)
{
    for (uint32_t node = 0; node < topology->node_count; node++) {
        uint32_t link = topology->links[node];
        size_t number = nodes->numbers[node] & ~BVH_LEAF;
        if (link & BVH_LEAF) {
            memcpy(&nodes->references[number * nodes->width], &primitives[link - BVH_LEAF],
                   topology->sizes[node] * sizeof(PrimitiveReference));
            continue;
        }
        for (uint32_t child = 0; child < topology->sizes[node]; child++) {
            nodes->children[number * nodes->width + child] = nodes->numbers[link + child];
        }
    }
}

CurveNodes *curve_nodes_create(const BvhTopology *topology, const PrimitiveReference *primitives,
                               size_t width, size_t motion_step_count)
{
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
    nodes->width = width;
    nodes->numbers = numbers;
    nodes->children = memory_new_aligned(nodes->inner_count, width * sizeof(uint32_t));
    nodes->references = memory_new_unset(leaf_count, width * sizeof(PrimitiveReference));
    nodes->pieces =
        memory_new_unset((size_t)leaf_count * motion_step_count, CURVE_ROWS * width * sizeof(float));
    if (!nodes->children || !nodes->references || !nodes->pieces) {
        curve_nodes_destroy(nodes);
        return NULL;
    }
    list_nodes(nodes, topology, primitives);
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

void curve_nodes_note_shapes(CurveNodes *nodes, const TraceShape *shapes, uint32_t count)
{
    nodes->seen_by_each = ~0u;
    for (uint32_t i = 0; i < count; i++) {
        nodes->seen_by_each &= shapes[i].seen_by;
    }
}

void curve_nodes_write_leaf(const CurveNodes *nodes, const TraceShape *shapes, uint32_t node,
                            size_t piece_count)
{
    size_t width = nodes->width;
    size_t steps = (size_t)shapes[0].motion_step_count;
    size_t leaf = nodes->numbers[node] - BVH_LEAF;
    const PrimitiveReference *pieces = &nodes->references[leaf * width];
    for (size_t step = 0; step < steps; step++) {
        float *rows = nodes->pieces + (leaf * steps + step) * CURVE_ROWS * width;
        for (size_t i = 0; i < width; i++) {
            Vec4 start = {NAN, NAN, NAN, NAN};
            Vec4 end = start;
            if (i < piece_count) {
                start = curve_end(&shapes[pieces[i].shape], step, pieces[i].index, 0);
                end = curve_end(&shapes[pieces[i].shape], step, pieces[i].index, 1);
            }
            const float words[CURVE_ROWS] = {start.x,         start.y,         start.z, end.x - start.x,
                                             end.y - start.y, end.z - start.z, start.w, end.w};
            for (size_t row = 0; row < CURVE_ROWS; row++) {
                rows[row * width + i] = words[row];
            }
        }
    }
}
