/* Shows a run in the lines that farm managers look for in Blender's log. */
#include "cli/output/print.h"
#include "cli/output/progress.h"

/* "01:02.50", with hours before it if there are any. */
static void print_clock(double seconds)
{
    long hundredths = (long)(100 * seconds);
    long minutes = hundredths / (100 * 60);
    if (minutes >= 60) {
        printf("%02ld:", minutes / 60);
    }
    printf("%02ld:%02ld.%02ld", minutes % 60, hundredths / 100 % 60, hundredths % 100);
}

static void print_sample_line(const tw_event *event, int sample)
{
    double megabytes = peak_megabytes();
    printf("Fra:%d Mem:%.2fM (Peak %.2fM) | Time:", event->frame, megabytes, megabytes);
    print_clock(event->frame_seconds);
    if (event->share > 0 && event->share < 1) {
        fputs(" | Remaining:", stdout);
        print_clock(event->frame_seconds * (1 - event->share) / event->share);
    }
    printf(" | Mem:%.2fM, Peak:%.2fM | Scene, ViewLayer | Sample %d/%d\n", megabytes, megabytes, sample,
           event->samples);
}

static void print_time(const char *label, const tw_event *event)
{
    fputs(label, stdout);
    print_clock(event->frame_seconds);
    fputs(" (Saving: ", stdout);
    print_clock(event->write_seconds);
    puts(")");
}

static void print_saved(const Progress *progress, const tw_event *event)
{
    if (event->path) {
        fputs("Saved: '", stdout);
        print_plain(stdout, event->path);
        puts("'");
    } else {
        printf("Append frame %d\n", event->frame);
    }
    if (event->kind == TW_EVENT_SAVED) {
        print_time(" Time: ", event);
        if (progress->repeats_time) {
            print_time("Time: ", event);
        }
        putchar('\n');
    }
}

void progress_show_blender(Progress *progress, const tw_event *event)
{
    if (event->kind == TW_EVENT_PROGRESS) {
        /* We finish tile by tile, so this is the mean over the picture. */
        int sample = (int)(event->share * event->samples);
        if (event->share == 0 || sample != progress->last_sample) {
            print_sample_line(event, sample);
        }
        progress->last_sample = sample;
    } else if (event->kind == TW_EVENT_SAVED || event->kind == TW_EVENT_GATHERED) {
        print_saved(progress, event);
    } else if (event->kind == TW_EVENT_SKIPPED) {
        fputs("skipping existing frame \"", stdout);
        print_plain(stdout, event->path);
        puts("\"");
    }
}
