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

typedef enum {
    POOL_WORKED,
    POOL_NOTHING, /* for now */
    POOL_FINISHED
} PoolOffer;

/* Does a job if it has one. `is_idle` says that the thread has no loop to help with otherwise. */
typedef PoolOffer PoolServer(void *context, bool is_idle);

/* Has every thread call `server` until it is told that all is finished. Between jobs, threads help with the
 * loops that jobs start. The pool is not NULL. */
void pool_serve(Pool *pool, PoolServer *server, void *context);

/* Says, from any thread, that the server may have something new to offer. */
void pool_wake(Pool *pool);

/* For how long the threads have had nothing to do, in sum. */
double pool_idle_seconds(Pool *pool);

#endif
