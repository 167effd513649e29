#include "render/integrator/pilot.h"

#include <stdatomic.h>
#include <stdlib.h>

#include "math/random.h"

/* A task traces one path through every fourth pixel of a tile. */
enum {
    TASK_PATHS = TILE_PIXELS / 4,
    FIRST_TASKS = 128, /* enough to tell that most frames need no guiding */
    LEAST_TASKS = 256, /* a frame too small to pay for these goes without */
    MOST_TASKS = 2048,
    SAMPLES_PER_PILOT_PATH = 32
};

typedef struct {
    RenderFrame frame;
    Batch **batches; /* for each thread, made when it first has work */
    PilotPath *paths;
    size_t first_task;
    atomic_bool is_out_of_memory;
} PilotPass;

/* Along a side of `size` pixels, by an additive recurrence. */
static int tile_at(size_t task, double step, int size)
{
    double turns = 0.5 + (double)task * step;
    return (int)((turns - floor(turns)) * size) / TILE_SIDE * TILE_SIDE;
}

static void trace_task(void *context, size_t index, int worker)
{
    /* The powers of the inverse of the plastic number, which spread points evenly over a square (Roberts
     * 2018). */
    const double STEPS[] = {0.7548776662466927, 0.5698402909980532};
    PilotPass *pass = context;
    Batch *batch = pass->batches[worker] ? pass->batches[worker] : memory_new_aligned(1, sizeof(Batch));
    pass->batches[worker] = batch;
    if (!batch) {
        pass->is_out_of_memory = true;
        return;
    }
    size_t task = pass->first_task + index;
    int32_t pixels[TASK_PATHS];
    for (int i = 0; i < TASK_PATHS; i++) {
        pixels[i] = 4 * i + (int32_t)(task % 4);
    }
    PilotPath *paths = &pass->paths[task * TASK_PATHS];
    BatchRequest order = {.tile_x = tile_at(task, STEPS[0], pass->frame.settings->width),
                          .tile_y = tile_at(task, STEPS[1], pass->frame.settings->height),
                          .key = random_key(pass->frame.key, task),
                          .pixels = pixels,
                          .pixel_count = TASK_PATHS,
                          .sample_count = 1,
                          .most_samples = 1,
                          .pilot_paths = paths};
    for (int i = 0; i < TASK_PATHS; i++) {
        paths[i] = (PilotPath){.direct = INFINITY};
    }
    PICK_KERNEL(batch_trace, pass->frame.isa)(batch, &pass->frame, &order);
    for (int i = 0; i < TASK_PATHS; i++) {
        float light = max_float(batch->light[0][i] + batch->light[1][i] + batch->light[2][i], 0);
        paths[i].direct = clamp_float(paths[i].direct, 0, light);
        paths[i].bounced = light - paths[i].direct;
    }
}

static void learn(Guiding *guiding, PilotPass *pass, size_t tasks, Pool *pool)
{
    pool_for(pool, FIRST_TASKS, trace_task, pass);
    if (pass->is_out_of_memory || !guiding_may_help(pass->paths, (size_t)FIRST_TASKS * TASK_PATHS)) {
        return;
    }
    pass->first_task = FIRST_TASKS;
    pool_for(pool, tasks - FIRST_TASKS, trace_task, pass);
    if (!pass->is_out_of_memory) {
        guiding_fit(guiding, pass->paths, tasks * TASK_PATHS);
    }
}

bool pilot_learn_guiding(RenderFrame *frame, Pool *pool, tw_error *error)
{
    const RenderSettings *settings = frame->settings;
    double samples = (double)settings->width * settings->height * settings->samples;
    size_t tasks = (size_t)fmin(samples / (SAMPLES_PER_PILOT_PATH * TASK_PATHS), MOST_TASKS);
    if (!settings->guiding || settings->bounces == 0 || settings->shading == SHADING_FLAT ||
        tasks < LEAST_TASKS) {
        return true;
    }
    PilotPass pass = {.frame = *frame,
                      .batches = NEW(Batch *, (size_t)pool_size(pool)),
                      .paths = memory_new_unset(tasks * TASK_PATHS, sizeof(PilotPath))};
    pass.frame.passes = 0;
    pass.frame.key = random_key(frame->key, UINT64_MAX);
    pass.is_out_of_memory = !pass.batches || !pass.paths;
    if (!pass.is_out_of_memory) {
        learn(&frame->guiding, &pass, tasks, pool);
    }
    for (int i = 0; pass.batches && i < pool_size(pool); i++) {
        free(pass.batches[i]);
    }
    free((void *)pass.batches);
    free(pass.paths);
    return !pass.is_out_of_memory || fail_memory(error);
}
