/* Starting a renderer: its parts are made side by side. */
#include "render/kit.h"

typedef enum {
    JOB_MIPMAPS,
    JOB_DEVICE,
    JOB_SKY,
    JOB_TABLES,
    JOB_COUNT
} Job;

typedef struct {
    Kit *kit;
    const Scene *scene;
    tw_error errors[JOB_COUNT];
} Start;

static void run_job(void *context, size_t job, int worker)
{
    (void)worker;
    Start *start = context;
    Kit *kit = start->kit;
    if (job == JOB_MIPMAPS) {
        (void)mipmaps_create(&kit->mipmaps, start->scene, kit->pool, &start->errors[job]);
    } else if (job == JOB_DEVICE) {
        /* The denoiser would spread one ray that went another way over dozens of pixels. */
        bool is_strict = start->scene->parts.settings.render.denoise;
        (void)geometry_create(&kit->geometry, kit->isa, is_strict, pool_size(kit->pool), &start->errors[job]);
    } else if (job == JOB_SKY) {
        (void)sky_map_create(&kit->sky_map, start->scene, kit->pool, &start->errors[job]);
    } else {
        tables_fill(&kit->tables, kit->isa);
    }
}

bool kit_create(Kit *kit, const Scene *scene, Isa isa, Pool *pool, tw_error *error)
{
    kit->isa = isa_choose(isa);
    kit->pool = pool;
    Start start = {.kit = kit, .scene = scene};
    pool_for(pool, JOB_COUNT, run_job, &start);
    for (int job = 0; job < JOB_COUNT; job++) {
        if (start.errors[job].status != TW_OK) {
            *error = start.errors[job];
            return false;
        }
    }
    return true;
}

void kit_free(Kit *kit)
{
    geometry_free(&kit->geometry);
    sky_map_free(&kit->sky_map);
    mipmaps_free(&kit->mipmaps);
}
