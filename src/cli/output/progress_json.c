/* Shows a run to programs: one JSON object a line. */
#include "cli/output/print.h"
#include "cli/output/progress.h"

static void print_stats(const Progress *progress, const tw_stats *stats)
{
    printf(", \"stats\": {\"load\": %.4f, \"evaluate\": %.4f, \"fingerprint\": %.4f, \"textures\": %.4f, "
           "\"build\": %.4f, \"trace\": %.4f, \"develop\": %.4f, \"encode\": %.4f, \"write\": %.4f",
           progress->load_seconds, stats->evaluate_seconds, stats->fingerprint_seconds,
           stats->texture_seconds, stats->build_seconds, stats->trace_seconds, stats->develop_seconds,
           stats->encode_seconds, stats->write_seconds);
    printf(", \"most_frames_in_flight\": %d", stats->most_frames_in_flight);
    printf(", \"camera_rays\": %llu, \"bounce_rays\": %llu, \"shadow_rays\": %llu, \"peak_megabytes\": %.1f}",
           (unsigned long long)stats->camera_rays, (unsigned long long)stats->bounce_rays,
           (unsigned long long)stats->shadow_rays, peak_megabytes());
}

void progress_show_json(const Progress *progress, const tw_event *event)
{
    static const char *const names[] = {
        [TW_EVENT_START] = "start",     [TW_EVENT_PROGRESS] = "progress", [TW_EVENT_SAVED] = "saved",
        [TW_EVENT_SKIPPED] = "skipped", [TW_EVENT_NEEDED] = "needed",     [TW_EVENT_GATHERED] = "gathered",
        [TW_EVENT_END] = "end",
    };
    printf("{\"event\": \"%s\"", names[event->kind]);
    if (event->kind != TW_EVENT_START && event->kind != TW_EVENT_GATHERED && event->kind != TW_EVENT_END) {
        printf(", \"frame\": %d", event->frame);
    }
    if (event->path && event->kind != TW_EVENT_PROGRESS) {
        fputs(", \"path\": ", stdout);
        print_json_string(stdout, event->path);
    }
    if (event->kind == TW_EVENT_PROGRESS) {
        printf(", \"share\": %.3f", event->share);
    } else if (event->state != TW_FILE_UNCHECKED) {
        printf(", \"state\": \"%s\"", file_state_name(event->state));
    }
    if (event->kind == TW_EVENT_SAVED) {
        printf(", \"frame_seconds\": %.4f", event->frame_seconds);
    }
    printf(", \"done\": %zu, \"total\": %zu, \"seconds\": %.3f", event->done, event->total, event->seconds);
    if (event->kind == TW_EVENT_END) {
        printf(", \"rendered\": %zu", event->rendered);
        print_stats(progress, event->stats);
    } else if (event->seconds_left >= 0) {
        printf(", \"seconds_left\": %.1f", event->seconds_left);
    }
    puts("}");
}

void progress_show_json_failure(const tw_error *error)
{
    printf("{\"event\": \"%s\", \"message\": ", error->status == TW_CANCELLED ? "cancelled" : "error");
    print_json_string(stdout, error->message);
    if (error->file[0]) {
        fputs(", \"file\": ", stdout);
        print_json_string(stdout, error->file);
    }
    if (error->line > 0) {
        printf(", \"line\": %d, \"column\": %d", error->line, error->column);
    }
    puts("}");
}
