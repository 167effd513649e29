/* The first stage: evaluates frames, and decides which of them need rendering. */
#include "sequence/fingerprint.h"
#include "sequence/output_name.h"
#include "sequence/stages.h"

static bool evaluate(Run *run, Take *take, tw_error *error)
{
    if (take->exposure.snapshot) {
        return true;
    }
    double start = clock_seconds();
    bool ok = producer_evaluate(run->producer, &take->exposure, error);
    double evaluated = clock_seconds();
    run->stats.evaluate_seconds += evaluated - start;
    ok = ok && (!take->path || fingerprint_frame(run->digester, take->exposure.snapshot, run->plan.format,
                                                 run->engine.pool, &take->stamp.fingerprint, error));
    run->stats.fingerprint_seconds += clock_seconds() - evaluated;
    return ok;
}

/* Sets the take's state to that of the file. Only a whole file with a stamp costs an evaluation. */
static bool check_file(Run *run, Take *take, const char *path, bool is_region, tw_error *error)
{
    double start = clock_seconds();
    Stamp found;
    free(take->file.data);
    bool ok = stamp_read(path, &take->file, &found, &take->state, error);
    run->stats.fingerprint_seconds += clock_seconds() - start;
    if (!ok || take->state != TW_FILE_CURRENT) {
        return ok;
    }
    if (!evaluate(run, take, error)) {
        return false;
    }
    Stamp wanted = is_region ? take->stamp : (Stamp){.fingerprint = take->stamp.fingerprint};
    take->state = stamp_equal(&found, &wanted) ? TW_FILE_CURRENT : TW_FILE_STALE;
    return true;
}

/* A region is not needed once its picture is joined and current. */
static bool name_and_check(Run *run, Take *take, tw_error *error)
{
    const tw_sequence_options *options = &run->plan.options;
    bool checks = options->mode != TW_SEQUENCE_RENDER;
    take->path = output_name_of_frame(&take->arena, options->output, (int)take->exposure.frame);
    if (!take->path) {
        return fail_memory(error);
    }
    if (checks && !check_file(run, take, take->path, false, error)) {
        return false;
    }
    if (options->region == 0 || take->state == TW_FILE_CURRENT) {
        return true;
    }
    take->path = output_name_of_region(&take->arena, take->path, options->region, options->region_count);
    return take->path ? !checks || check_file(run, take, take->path, true, error) : fail_memory(error);
}

static void begin_take(const Plan *plan, size_t index, Take *take)
{
    const tw_sequence_options *options = &plan->options;
    const RenderSettings *settings = &plan->scene->parts.settings.render;
    /* Adding 0 turns -0 into the frame that it names. */
    *take = (Take){.index = index,
                   .exposure = {.frame = options->frames.numbers[index] + 0.0, .format = plan->format}};
    if (options->region > 0) {
        take->stamp = (Stamp){
            .region = options->region, .region_count = options->region_count, .height = settings->height};
        take->exposure.region = stamp_band(&take->stamp, settings->width);
    }
}

static bool prepare_frame(Run *run, Take *take, tw_error *error)
{
    bool is_gathered = reel_wants(&run->reel, take->index);
    bool has_file = run->plan.options.output != NULL;
    if (!engine_may_go_on(&run->engine, error) || (has_file && !name_and_check(run, take, error))) {
        return false;
    }
    if (take->state == TW_FILE_CURRENT) {
        herald_tell(&run->herald, take_event(take, TW_EVENT_SKIPPED));
        exposure_free(&take->exposure);
        take->is_present = is_gathered && !run->found_need;
        return true;
    }
    if (!plan_renders(&run->plan)) {
        herald_tell(&run->herald, take_event(take, TW_EVENT_NEEDED));
        run->found_need = true;
        return true;
    }
    free(take->file.data);
    take->file = (Bytes){0};
    take->is_present = has_file || is_gathered;
    return !take->is_present || evaluate(run, take, error);
}

bool stage_prepare(Run *run, Take *take, tw_error *error)
{
    while (run->next_index < run->plan.options.frames.count) {
        double start = clock_seconds();
        begin_take(&run->plan, run->next_index++, take);
        if (!prepare_frame(run, take, error)) {
            return false;
        }
        if (take->is_present) {
            take->seconds = clock_seconds() - start;
            return true;
        }
        take_free(take);
    }
    return true;
}
