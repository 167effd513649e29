/* Shows the events of a run: as a bar, as plain lines, as JSON or as Blender's log. */
#ifndef CLI_OUTPUT_PROGRESS_H
#define CLI_OUTPUT_PROGRESS_H

#include <stdio.h>

#include <tweenray/sequence.h>

#include "cli/options/arguments.h"

extern const Option progress_options[]; /* --progress, --quiet, --stats */

/* In the order of the option's choices. */
typedef enum {
    PROGRESS_BAR,
    PROGRESS_LINES,
    PROGRESS_JSON,
    PROGRESS_BLENDER,
    PROGRESS_NONE
} ProgressStyle;

typedef struct {
    ProgressStyle style;
    bool wants_stats;
    bool only_checks;  /* nothing is rendered, so the frames that need it are listed */
    bool repeats_time; /* Blender's log gets the time of a frame as version 3 prints it, and as version 4 does
                        */
    double load_seconds;
    double last_shown; /* seconds into the run */
    int last_sample;
    size_t needed;
    double bar_share;
    bool is_bar_drawn;
} Progress;

/* A bar on a terminal, and lines otherwise. */
ProgressStyle progress_usual_style(void);

/* `progress->style` holds the default. */
bool progress_options_read(const Arguments *arguments, Progress *progress);

/* Fits tw_event_callback, with a Progress. */
void progress_show(void *user, const tw_event *event);

/* Gives programs that read standard output the news of a failure. It does not replace report_error(). */
void progress_show_failure(const Progress *progress, const tw_error *error);

/* "missing", "damaged", "stale" and so on. */
const char *file_state_name(tw_file_state state);

/* As "0.25 s", "42 s", "3 min 20 s" or "2 h 05 min". */
void print_duration(FILE *stream, double seconds);

/* The most memory that this process has held. */
double peak_megabytes(void);

/* The styles, each in a file of its own. */
void progress_show_people(Progress *progress, const tw_event *event);
void progress_show_json(const Progress *progress, const tw_event *event);
void progress_show_json_failure(const tw_error *error);
void progress_show_blender(Progress *progress, const tw_event *event);
void progress_show_stats(FILE *stream, const Progress *progress, const tw_event *end);

#endif
