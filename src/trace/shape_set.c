/* Shapes of any kinds, sorted into a hierarchy for each kind. */
#include "trace/shape_set.h"

#include <stdlib.h>

static int bvh_for(const TraceShape *shape)
{
    int kind = shape->is_tube                                 ? SHAPE_KIND_COUNT
               : shape->prototype && shape->prototype->curves ? SHAPE_KIND_COUNT + 1
                                                              : (int)shape->kind;
    return 2 * kind + (shape->motion_step_count > 1);
}

static int compare_shapes(const void *first, const void *second)
{
    const TraceShape *a = first;
    const TraceShape *b = second;
    return bvh_for(a) != bvh_for(b) ? bvh_for(a) - bvh_for(b) : a->id - b->id;
}

bool shape_set_update(ShapeSet *set, const TraceDevice *device, TraceShape *shapes, size_t count,
                      tw_error *error)
{
    qsort(shapes, count, sizeof *shapes, compare_shapes);
    size_t end = 0;
    for (int i = 0; i < SHAPE_SET_BVHS; i++) {
        size_t first = end;
        while (end < count && bvh_for(&shapes[end]) == i) {
            end++;
        }
        if (!bvh_update(&set->bvhs[i], device, shapes + first, end - first, error)) {
            return false;
        }
    }
    return true;
}

void shape_set_free(ShapeSet *set)
{
    for (int i = 0; i < SHAPE_SET_BVHS; i++) {
        bvh_free(&set->bvhs[i]);
    }
}
