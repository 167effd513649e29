/* A pool of worker threads that runs loops in parallel. */
#ifndef BASE_POOL_H
#define BASE_POOL_H

#include <stddef.h>

#include "base/error.h"

typedef struct Pool Pool;

/* `worker` is below pool_size(), and no two calls of one loop that run at once share it. */
typedef void PoolTask(void *context, size_t index, int worker);

/* `threads` counts the caller, so 1 starts none. */
Pool *pool_create(int threads, tw_error *error);
void pool_destroy(Pool *pool);

/* A NULL pool is valid everywhere, and has one thread. */
int pool_size(const Pool *pool);

/* Calls `task` for each index below `count` and returns when all are done. The caller works too. Tasks may
 * start loops of their own, and several threads may share a pool. Tasks run under float_mode_enter(). */
void pool_for(Pool *pool, size_t count, PoolTask *task, void *context);

#endif
