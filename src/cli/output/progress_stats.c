/* The table that --stats prints. */
#include <sys/resource.h>

#include "cli/output/progress.h"

double peak_megabytes(void)
{
    struct rusage usage = {0};
    getrusage(RUSAGE_SELF, &usage);
    return (double)usage.ru_maxrss / 1024;
}

void progress_show_stats(FILE *stream, const Progress *progress, const tw_event *end)
{
    const tw_stats *stats = end->stats;
    const struct {
        const char *name;
        double seconds;
    } rows[] = {
        {"load", progress->load_seconds},
        {"evaluate", stats->evaluate_seconds},
        {"fingerprint", stats->fingerprint_seconds},
        {"textures", stats->texture_seconds},
        {"build", stats->build_seconds},
        {"trace", stats->trace_seconds},
        {"develop", stats->develop_seconds},
        {"encode", stats->encode_seconds},
        {"write", stats->write_seconds},
        {"elapsed", progress->load_seconds + end->seconds},
    };
    double frames = end->rendered > 0 ? (double)end->rendered : 1;
    fprintf(stream, "%-12s %10s %10s   (stages overlap)\n", "stage", "seconds", "ms/frame");
    for (size_t i = 0; i < sizeof rows / sizeof rows[0]; i++) {
        fprintf(stream, "%-12s %10.3f %10.2f\n", rows[i].name, rows[i].seconds,
                1000 * rows[i].seconds / frames);
    }
    const double million = 1e6;
    double rays = (double)(stats->camera_rays + stats->bounce_rays + stats->shadow_rays);
    fprintf(stream, "rays         %.2f M camera, %.2f M bounce, %.2f M shadow; %.2f M rays per second\n",
            (double)stats->camera_rays / million, (double)stats->bounce_rays / million,
            (double)stats->shadow_rays / million,
            stats->trace_seconds > 0 ? rays / million / stats->trace_seconds : 0);
    fprintf(stream, "in flight    at most %d frame%s\n", stats->most_frames_in_flight,
            stats->most_frames_in_flight == 1 ? "" : "s");
    fprintf(stream, "peak memory  %.1f MB\n", peak_megabytes());
}
