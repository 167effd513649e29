/* A pool of worker threads that runs loops in parallel. */
#include "base/pool.h"

#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>

#include "base/memory.h"
#include "base/processor.h"

/* A loop in progress. It lives on the stack of the thread that started it. */
typedef struct ParallelLoop {
    struct ParallelLoop *older;
    PoolTask *task;
    void *context;
    size_t count;
    atomic_size_t next_index;
    int joined; /* threads that have taken part, which also numbers them; under the pool's lock */
    int active; /* those that are still at it, but for the caller; likewise */
} ParallelLoop;

struct Pool {
    pthread_mutex_t lock;
    pthread_cond_t changed; /* a loop began, a thread left one, or the pool is woken or closing */
    ParallelLoop *newest;
    unsigned wakings;
    int idle_count;      /* threads */
    double idle_seconds; /* up to `idle_time` */
    double idle_time;
    bool is_closing;
    int size;
    pthread_t threads[];
};

static void work_on(ParallelLoop *loop, int worker)
{
    FloatMode mode = float_mode_enter();
    for (;;) {
        size_t index = atomic_fetch_add_explicit(&loop->next_index, 1, memory_order_relaxed);
        if (index >= loop->count) {
            break;
        }
        loop->task(loop->context, index, worker);
    }
    float_mode_leave(mode);
}

static ParallelLoop *find_open_loop(const Pool *pool, const ParallelLoop *own)
{
    for (ParallelLoop *loop = pool->newest; loop && loop != own; loop = loop->older) {
        if (loop->joined < pool->size && atomic_load(&loop->next_index) < loop->count) {
            return loop;
        }
    }
    return NULL;
}

static void count_idle(Pool *pool, int change)
{
    double now = clock_seconds();
    pool->idle_seconds += pool->idle_count * (now - pool->idle_time);
    pool->idle_time = now;
    pool->idle_count += change;
}

/* Call with the lock held. Helps with a loop newer than `own` if one has work left, or waits for a change. */
static void help_or_wait(Pool *pool, const ParallelLoop *own)
{
    ParallelLoop *loop = find_open_loop(pool, own);
    if (!loop) {
        count_idle(pool, 1);
        pthread_cond_wait(&pool->changed, &pool->lock);
        count_idle(pool, -1);
        return;
    }
    int worker = loop->joined++;
    loop->active++;
    pthread_mutex_unlock(&pool->lock);
    work_on(loop, worker);
    pthread_mutex_lock(&pool->lock);
    if (--loop->active == 0) {
        pthread_cond_broadcast(&pool->changed);
    }
}

static void *run_worker(void *argument)
{
    Pool *pool = argument;
    pthread_mutex_lock(&pool->lock);
    while (!pool->is_closing) {
        help_or_wait(pool, NULL);
    }
    pthread_mutex_unlock(&pool->lock);
    return NULL;
}

Pool *pool_create(int threads, tw_error *error)
{
    size_t wanted = threads > 1 ? (size_t)threads : 1;
    Pool *pool = memory_new(1, sizeof *pool + wanted * sizeof(pthread_t));
    if (!pool) {
        (void)fail_memory(error);
        return NULL;
    }
    pthread_mutex_init(&pool->lock, NULL);
    pthread_cond_init(&pool->changed, NULL);

    /* Workers inherit a full mask, so that signals reach the host program's own threads. */
    sigset_t all;
    sigset_t previous;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &previous);
    int started = 1;
    pthread_mutex_lock(&pool->lock);
    while (started < threads && pthread_create(&pool->threads[started], NULL, run_worker, pool) == 0) {
        started++;
    }
    pool->size = started;
    pthread_mutex_unlock(&pool->lock);
    pthread_sigmask(SIG_SETMASK, &previous, NULL);
    if (started < threads) {
        pool_destroy(pool);
        (void)fail_with(error, TW_SYSTEM, "cannot start %d threads", threads);
        return NULL;
    }
    return pool;
}

void pool_destroy(Pool *pool)
{
    if (!pool) {
        return;
    }
    pthread_mutex_lock(&pool->lock);
    pool->is_closing = true;
    pthread_cond_broadcast(&pool->changed);
    pthread_mutex_unlock(&pool->lock);
    for (int i = 1; i < pool->size; i++) {
        pthread_join(pool->threads[i], NULL);
    }
    pthread_cond_destroy(&pool->changed);
    pthread_mutex_destroy(&pool->lock);
    free(pool);
}

int pool_size(const Pool *pool)
{
    return pool ? pool->size : 1;
}

static void run_loop(Pool *pool, ParallelLoop *loop)
{
    if (pool_size(pool) == 1 || loop->count <= 1) {
        work_on(loop, 0);
        return;
    }
    pthread_mutex_lock(&pool->lock);
    loop->older = pool->newest;
    pool->newest = loop;
    pthread_cond_broadcast(&pool->changed);
    pthread_mutex_unlock(&pool->lock);

    work_on(loop, 0);

    /* While others finish its last tasks, the caller helps with any loops that those tasks start. */
    pthread_mutex_lock(&pool->lock);
    while (loop->active > 0) {
        help_or_wait(pool, loop);
    }
    ParallelLoop **link = &pool->newest;
    while (*link != loop) {
        link = &(*link)->older;
    }
    *link = loop->older;
    pthread_mutex_unlock(&pool->lock);
}

void pool_for(Pool *pool, size_t count, PoolTask *task, void *context)
{
    run_loop(pool, &(ParallelLoop){.task = task, .context = context, .count = count, .joined = 1});
}

/* One call of pool_serve(). Its loop has a task for each thread. */
typedef struct {
    ParallelLoop loop;
    Pool *pool;
    PoolServer *server;
    void *context;
} PoolService;

static void serve(void *context, size_t index, int worker)
{
    (void)index;
    (void)worker;
    PoolService *service = context;
    Pool *pool = service->pool;
    pthread_mutex_lock(&pool->lock);
    for (PoolOffer offer = POOL_WORKED; offer != POOL_FINISHED;) {
        unsigned wakings = pool->wakings;
        bool is_idle = !find_open_loop(pool, &service->loop);
        pthread_mutex_unlock(&pool->lock);
        offer = service->server(service->context, is_idle);
        pthread_mutex_lock(&pool->lock);
        if (offer == POOL_NOTHING && wakings == pool->wakings &&
            (is_idle || find_open_loop(pool, &service->loop))) {
            help_or_wait(pool, &service->loop);
        }
    }
    pthread_mutex_unlock(&pool->lock);
}

void pool_serve(Pool *pool, PoolServer *server, void *context)
{
    PoolService service = {{.task = serve, .context = &service, .count = (size_t)pool->size, .joined = 1},
                           pool,
                           server,
                           context};
    run_loop(pool, &service.loop);
}

void pool_wake(Pool *pool)
{
    pthread_mutex_lock(&pool->lock);
    pool->wakings++;
    pthread_cond_broadcast(&pool->changed);
    pthread_mutex_unlock(&pool->lock);
}

double pool_idle_seconds(Pool *pool)
{
    pthread_mutex_lock(&pool->lock);
    count_idle(pool, 0);
    double seconds = pool->idle_seconds;
    pthread_mutex_unlock(&pool->lock);
    return seconds;
}
