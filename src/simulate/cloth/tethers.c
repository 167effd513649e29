/* Finds the ways through a cloth by Dijkstra's method, once for each group of pins. */
#include "simulate/cloth/tethers.h"

#include "base/union_find.h"

typedef struct {
    double distance;
    uint32_t point;
    uint32_t pin;
} TetherPath;

typedef ARRAY(TetherPath) PathHeap;

static bool heap_push(PathHeap *heap, TetherPath path)
{
    if (!ARRAY_PUSH(heap, path)) {
        return false;
    }
    size_t at = heap->count - 1;
    for (; at > 0 && heap->items[(at - 1) / 2].distance > path.distance; at = (at - 1) / 2) {
        heap->items[at] = heap->items[(at - 1) / 2];
    }
    heap->items[at] = path;
    return true;
}

static TetherPath heap_pop(PathHeap *heap)
{
    TetherPath *items = heap->items;
    TetherPath top = items[0];
    TetherPath last = items[--heap->count];
    size_t at = 0;
    for (size_t child = 1; child < heap->count; child = 2 * at + 1) {
        child += child + 1 < heap->count && items[child + 1].distance < items[child].distance;
        if (items[child].distance >= last.distance) {
            break;
        }
        items[at] = items[child];
        at = child;
    }
    items[at] = last;
    return top;
}

/* The neighbours of a point, by number: the corners of its triangles. */
static uint32_t neighbor_at(const ClothSystem *system, uint32_t index)
{
    return system->triangles.items[system->fans[index / 3]].points[index % 3];
}

/* Where the way is hardly longer than the straight line, the excess is only that of going along edges. */
static double tether_length(const ClothSystem *system, TetherPath path, bool is_flat)
{
    double straight = dvec3_distance(system->points[path.point].position, system->points[path.pin].position);
    return is_flat && path.distance < M_SQRT2 * (1 + 1e-3) * straight ? straight : path.distance;
}

static bool spread(const ClothSystem *system, ClothModel *cloth, PathHeap *heap, bool *is_reached,
                   bool is_flat)
{
    memset(is_reached, 0, cloth->end - cloth->first);
    bool ok = true;
    while (ok && heap->count > 0) {
        TetherPath path = heap_pop(heap);
        if (is_reached[path.point - cloth->first]) {
            continue;
        }
        is_reached[path.point - cloth->first] = true;
        if (system->points[path.point].inverse_mass > 0) {
            cloth->longest_tether = max_double(cloth->longest_tether, path.distance);
            ok = ARRAY_PUSH(&cloth->tethers,
                            (ClothTether){path.point, path.pin, (float)tether_length(system, path, is_flat)});
        }
        for (uint32_t i = 3 * system->fan_starts[path.point];
             ok && i < 3 * system->fan_starts[path.point + 1]; i++) {
            uint32_t next = neighbor_at(system, i);
            double step = dvec3_distance(system->points[next].position, system->points[path.point].position);
            ok = is_reached[next - cloth->first] || system->points[next].inverse_mass == 0 ||
                 heap_push(heap, (TetherPath){path.distance + step, next, path.pin});
        }
    }
    return ok;
}

static bool is_flat_sheet(const ClothModel *cloth)
{
    bool is_flat = cloth->rope_radius == 0;
    for (size_t i = 0; i < cloth->hinges.count; i++) {
        is_flat = is_flat && cloth->hinges.items[i].rest == 0;
    }
    return is_flat;
}

/* Pins that are neighbours are one group. Groups past the most that a point has tethers for share them. */
static void group_pins(const ClothSystem *system, const ClothModel *cloth, uint32_t *leaders,
                       uint32_t *groups)
{
    for (uint32_t i = 0; i < cloth->end - cloth->first; i++) {
        leaders[i] = i;
    }
    for (const ClothEdge *edge = cloth->edges.items; edge < cloth->edges.items + cloth->edges.count; edge++) {
        if (system->points[edge->points[0]].inverse_mass + system->points[edge->points[1]].inverse_mass ==
            0) {
            union_find_join(leaders, edge->points[0] - cloth->first, edge->points[1] - cloth->first);
        }
    }
    uint32_t count = 0;
    for (size_t i = 0; i < cloth->pins.count; i++) {
        uint32_t pin = cloth->pins.items[i] - cloth->first;
        groups[pin] = leaders[pin] == pin ? count++ % CLOTH_MOST_TETHERS : 0;
    }
}

bool cloth_add_tethers(const ClothSystem *system, ClothModel *cloth)
{
    uint32_t *leaders = NEW(uint32_t, cloth->end - cloth->first);
    uint32_t *groups = NEW(uint32_t, cloth->end - cloth->first);
    bool *is_reached = NEW(bool, cloth->end - cloth->first);
    PathHeap heap = {0};
    bool ok = leaders && groups && is_reached;
    if (ok) {
        group_pins(system, cloth, leaders, groups);
    }
    for (uint32_t group = 0; ok && group < CLOTH_MOST_TETHERS; group++) {
        for (size_t i = 0; ok && i < cloth->pins.count; i++) {
            uint32_t pin = cloth->pins.items[i];
            ok = groups[union_find_leader(leaders, pin - cloth->first)] != group ||
                 heap_push(&heap, (TetherPath){0, pin, pin});
        }
        ok = ok && spread(system, cloth, &heap, is_reached, is_flat_sheet(cloth));
    }
    free(leaders);
    free(groups);
    free(is_reached);
    free(heap.items);
    return ok;
}
