/* A radix sort by cell, and walks over sorted keys. */
#include "simulate/liquid/cells.h"

enum {
    KEY_MIDDLE = 1 << 20,
    KEY_MASK = (1 << 21) - 1,
    DIGIT_BITS = 11,
    DIGITS = 1 << DIGIT_BITS
};

const int CELL_RUN_OFFSETS[9][2] = {{0, 0}, {-1, 0},  {1, 0},  {0, -1}, {0, 1},
                                    {1, 1}, {-1, -1}, {1, -1}, {-1, 1}};

static uint64_t coordinate_of(float value)
{
    float scaled = value * (1 / LIQUID_CELL);
    int32_t whole = (int32_t)scaled;
    return (uint32_t)(whole - (scaled < (float)whole) + KEY_MIDDLE);
}

static uint32_t key_axis(uint64_t key, int axis)
{
    return (uint32_t)(key >> (21 * axis)) & KEY_MASK;
}

Vec3 cell_corner(uint64_t key)
{
    return vec3(LIQUID_CELL * (float)((int32_t)key_axis(key, 0) - KEY_MIDDLE),
                LIQUID_CELL * (float)((int32_t)key_axis(key, 1) - KEY_MIDDLE),
                LIQUID_CELL * (float)((int32_t)key_axis(key, 2) - KEY_MIDDLE));
}

static void sort_by_digit(LiquidCells *cells, uint32_t count, int axis, uint32_t lowest, int shift)
{
    uint32_t starts[DIGITS + 1] = {0};
    KeyedPoint *from = cells->sorted.items;
    KeyedPoint *to = cells->spare.items;
    for (uint32_t i = 0; i < count; i++) {
        starts[((key_axis(from[i].key, axis) - lowest) >> shift) % DIGITS + 1]++;
    }
    for (int digit = 0; digit < DIGITS; digit++) {
        starts[digit + 1] += starts[digit];
    }
    for (uint32_t i = 0; i < count; i++) {
        to[starts[((key_axis(from[i].key, axis) - lowest) >> shift) % DIGITS]++] = from[i];
    }
    size_t capacity = cells->sorted.capacity;
    cells->sorted.items = to;
    cells->sorted.capacity = cells->spare.capacity;
    cells->spare.items = from;
    cells->spare.capacity = capacity;
}

bool cells_sort(LiquidCells *cells, const Vec3 *points, size_t stride, uint32_t count)
{
    if (!ARRAY_RESERVE(&cells->sorted, count) || !ARRAY_RESERVE(&cells->spare, count) ||
        !ARRAY_RESERVE(&cells->keys, count) || !ARRAY_RESERVE(&cells->starts, (size_t)count + 1)) {
        return false;
    }
    Bounds box = bounds_empty();
    for (uint32_t i = 0; i < count; i++) {
        Vec3 point = *(const Vec3 *)((const char *)points + i * stride);
        box = bounds_with(box, point);
        cells->sorted.items[i] = (KeyedPoint){coordinate_of(point.x) + coordinate_of(point.y) * KEY_STEP(1) +
                                                  coordinate_of(point.z) * KEY_STEP(2),
                                              i};
    }
    for (int axis = 0; axis < 3 && count > 0; axis++) {
        uint64_t lowest = coordinate_of(vec3_at(box.low, axis));
        uint64_t range = coordinate_of(vec3_at(box.high, axis)) - lowest;
        for (int shift = 0; range >> shift > 0; shift += DIGIT_BITS) {
            sort_by_digit(cells, count, axis, (uint32_t)lowest, shift);
        }
    }
    size_t cell_count = 0;
    const KeyedPoint *sorted = cells->sorted.items;
    for (uint32_t i = 0; i < count; i++) {
        if (i == 0 || sorted[i].key != sorted[i - 1].key) {
            cells->keys.items[cell_count] = sorted[i].key;
            cells->starts.items[cell_count++] = i;
        }
    }
    cells->keys.count = cell_count;
    cells->starts.items[cell_count] = count;
    return true;
}

void cells_free(LiquidCells *cells)
{
    free(cells->keys.items);
    free(cells->starts.items);
    free(cells->sorted.items);
    free(cells->spare.items);
}

/* Merges the keys with themselves moved by a step. With `back` steps of 1, those before are merged too. */
static bool dilate_along(const CellKeys *from, uint64_t step, int back, CellKeys *to)
{
    if (!ARRAY_RESERVE(to, 3 * from->count)) {
        return false;
    }
    const uint64_t offsets[] = {0, step, back > 0 ? 0 - step : 0};
    size_t at[] = {0, 0, 0};
    to->count = 0;
    while (at[1] < from->count) {
        uint64_t keys[3];
        uint64_t least = UINT64_MAX;
        for (int i = 0; i < 3; i++) {
            keys[i] = at[i] < from->count ? from->items[at[i]] + offsets[i] : UINT64_MAX;
            least = keys[i] < least ? keys[i] : least;
        }
        for (int i = 0; i < 3; i++) {
            at[i] += keys[i] == least;
        }
        to->items[to->count++] = least;
    }
    return true;
}

bool cells_dilate(const CellKeys *from, int back, CellKeys *to, CellKeys *spare)
{
    return dilate_along(from, KEY_STEP(0), back, to) && dilate_along(to, KEY_STEP(1), back, spare) &&
           dilate_along(spare, KEY_STEP(2), back, to);
}

void cell_runs_move(CellRuns *runs, const LiquidCells *cells, uint64_t key)
{
    for (int run = 0; run < 9; run++) {
        uint64_t middle = key + (uint64_t)CELL_RUN_OFFSETS[run][0] * KEY_STEP(1) +
                          (uint64_t)CELL_RUN_OFFSETS[run][1] * KEY_STEP(2);
        uint32_t first = cells_seek(&cells->keys, runs->cursors[run], middle - 1);
        uint32_t end = first;
        while (end < cells->keys.count && cells->keys.items[end] <= middle + 1) {
            end++;
        }
        runs->cursors[run] = first;
        runs->firsts[run] = cells->starts.items[first];
        runs->ends[run] = cells->starts.items[end];
    }
}
