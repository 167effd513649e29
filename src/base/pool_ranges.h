/* Parallel loops over items that are too cheap to hand out one by one. */
#ifndef BASE_POOL_RANGES_H
#define BASE_POOL_RANGES_H

#include <stdint.h>

#include "base/pool.h"

/* Does the items from `first` up to, but not with, `end`. */
typedef void RangeTask(const void *context, uint32_t first, uint32_t end);

/* Covers the items below `count`. The ranges are the same for any pool. */
void pool_for_ranges(Pool *pool, uint32_t count, RangeTask *task, const void *context);

#endif
