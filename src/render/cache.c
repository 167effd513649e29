/* Starting a renderer: its parts are made side by side. */
#include "render/cache.h"

typedef enum {
    JOB_MIPMAPS,
    JOB_DEVICE,
    JOB_SKY,
    JOB_TABLES,
    JOB_COUNT
} SetupTask;

typedef struct {
    RenderCache *cache;
    const Scene *scene;
    tw_error errors[JOB_COUNT];
} CacheSetup;

static void run_job(void *context, size_t job, int worker)
{
    (void)worker;
    CacheSetup *start = context;
    RenderCache *cache = start->cache;
    if (job == JOB_MIPMAPS) {
        (void)mipmaps_create(&cache->mipmaps, start->scene, cache->pool, &start->errors[job]);
    } else if (job == JOB_DEVICE) {
        (void)geometry_create(&cache->geometry, cache->isa, cache->pool, &start->errors[job]);
    } else if (job == JOB_SKY) {
        (void)sky_map_create(&cache->sky_map, start->scene, cache->pool, &start->errors[job]);
    } else {
        tables_fill(&cache->tables, cache->isa);
    }
}

bool render_cache_create(RenderCache *cache, const Scene *scene, Isa isa, Pool *pool, tw_error *error)
{
    cache->isa = isa_choose(isa);
    cache->pool = pool;
    CacheSetup start = {.cache = cache, .scene = scene};
    pool_for(pool, JOB_COUNT, run_job, &start);
    for (int job = 0; job < JOB_COUNT; job++) {
        if (start.errors[job].status != TW_OK) {
            *error = start.errors[job];
            return false;
        }
    }
    return true;
}

void render_cache_free(RenderCache *cache)
{
    retained_free(&cache->volumes);
    geometry_free(&cache->geometry);
    shader_cache_free(&cache->shader_cache);
    sky_map_free(&cache->sky_map);
    mipmaps_free(&cache->mipmaps);
}
