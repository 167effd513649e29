/* The first stage: evaluates frames, and decides which of them need rendering. */
#include "sequence/fingerprint.h"
#include "sequence/output_name.h"
#include "sequence/parcel.h"

static bool evaluate(Run *run, Parcel *parcel, tw_error *error)
{
    if (parcel->exposure.snapshot) {
        return true;
    }
    double start = clock_seconds();
    bool ok = producer_evaluate(run->producer, &parcel->exposure, error);
    double evaluated = clock_seconds();
    run->stats.evaluate_seconds += evaluated - start;
    ok = ok && (!parcel->path || fingerprint_frame(run->digester, parcel->exposure.snapshot, run->plan.format,
                                                   run->engine.pool, &parcel->stamp.fingerprint, error));
    run->stats.fingerprint_seconds += clock_seconds() - evaluated;
    return ok;
}

/* Sets the parcel's state to that of the file. Only a whole file with a stamp costs an evaluation. */
static bool check_file(Run *run, Parcel *parcel, const char *path, bool is_region, tw_error *error)
{
    double start = clock_seconds();
    Stamp found;
    free(parcel->file.data);
    bool ok = stamp_read(path, &parcel->file, &found, &parcel->state, error);
    run->stats.fingerprint_seconds += clock_seconds() - start;
    if (!ok || parcel->state != TW_FILE_CURRENT) {
        return ok;
    }
    if (!evaluate(run, parcel, error)) {
        return false;
    }
    Stamp wanted = is_region ? parcel->stamp : (Stamp){.fingerprint = parcel->stamp.fingerprint};
    parcel->state = stamp_equal(&found, &wanted) ? TW_FILE_CURRENT : TW_FILE_STALE;
    return true;
}

/* A region is not needed once its picture is joined and current. */
static bool name_and_check(Run *run, Parcel *parcel, tw_error *error)
{
    const tw_sequence_options *options = &run->plan.options;
    bool checks = options->mode != TW_SEQUENCE_RENDER;
    parcel->path = output_name_of_frame(&parcel->arena, options->output, (int)parcel->exposure.frame);
    if (!parcel->path) {
        return fail_memory(error);
    }
    if (checks && !check_file(run, parcel, parcel->path, false, error)) {
        return false;
    }
    if (options->region == 0 || parcel->state == TW_FILE_CURRENT) {
        return true;
    }
    parcel->path =
        output_name_of_region(&parcel->arena, parcel->path, options->region, options->region_count);
    return parcel->path ? !checks || check_file(run, parcel, parcel->path, true, error) : fail_memory(error);
}

static void begin_parcel(const SequencePlan *plan, size_t index, Parcel *parcel)
{
    const tw_sequence_options *options = &plan->options;
    const RenderSettings *settings = &plan->scene->parts.settings.render;
    /* Adding 0 turns -0 into the frame that it names. */
    *parcel = (Parcel){.index = index,
                       .exposure = {.frame = options->frames.numbers[index] + 0.0, .format = plan->format}};
    if (options->region > 0) {
        parcel->stamp = (Stamp){
            .region = options->region, .region_count = options->region_count, .height = settings->height};
        parcel->exposure.region = stamp_band(&parcel->stamp, settings->width);
    }
}

static bool prepare_frame(Run *run, Parcel *parcel, tw_error *error)
{
    bool is_gathered = reel_wants(&run->reel, parcel->index);
    bool has_file = run->plan.options.output != NULL;
    if (!engine_may_go_on(&run->engine, error) || (has_file && !name_and_check(run, parcel, error))) {
        return false;
    }
    if (parcel->state == TW_FILE_CURRENT) {
        herald_tell(&run->herald, parcel_event(parcel, TW_EVENT_SKIPPED));
        exposure_free(&parcel->exposure);
        parcel->is_present = is_gathered && !run->found_need;
        return true;
    }
    if (!plan_renders(&run->plan)) {
        herald_tell(&run->herald, parcel_event(parcel, TW_EVENT_NEEDED));
        run->found_need = true;
        return true;
    }
    free(parcel->file.data);
    parcel->file = (Bytes){0};
    parcel->is_present = has_file || is_gathered;
    return !parcel->is_present || evaluate(run, parcel, error);
}

bool parcel_prepare(Run *run, Parcel *parcel, tw_error *error)
{
    while (run->next_index < run->plan.options.frames.count) {
        double start = clock_seconds();
        begin_parcel(&run->plan, run->next_index++, parcel);
        if (!prepare_frame(run, parcel, error)) {
            return false;
        }
        if (parcel->is_present) {
            parcel->seconds = clock_seconds() - start;
            return true;
        }
        parcel_free(parcel);
    }
    return true;
}
