/* Parallel loops over items that are too cheap to hand out one by one. */
#include "base/pool_ranges.h"

enum {
    RANGE_SIZE = 4096
};

typedef struct {
    uint32_t count;
    RangeTask *task;
    const void *context;
} RangeLoop;

static void run_range(void *context, size_t index, int worker)
{
    (void)worker;
    const RangeLoop *loop = context;
    uint32_t first = (uint32_t)index * RANGE_SIZE;
    loop->task(loop->context, first, loop->count - first < RANGE_SIZE ? loop->count : first + RANGE_SIZE);
}

void pool_for_ranges(Pool *pool, uint32_t count, RangeTask *task, const void *context)
{
    if (count <= RANGE_SIZE) {
        task(context, 0, count);
        return;
    }
    RangeLoop loop = {count, task, context};
    pool_for(pool, ((size_t)count + RANGE_SIZE - 1) / RANGE_SIZE, run_range, &loop);
}
