/* tweenray compare: two pictures, or two folders of them. */
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>

#include "cli/options/shared_options.h"
#include "cli/output/comparison_output.h"
#include "cli/output/report.h"
#include "cli/signals.h"

static const Option own_options[] = {
    {.name = "--heat-map",
     .value = "PATH",
     .help = "draw the differences in this PNG file; for two folders, in a folder with one for each failure"},
    {.name = "--mask", .value = "FILE", .help = "ignore the pixels that are white in this picture"},
    {.name = "--ignore",
     .value = "X,Y,WIDTH,HEIGHT",
     .help = "ignore a rectangle of pixels, from the top left",
     .repeats = true},
    {0},
};

static bool read_rectangle(const char *text, tw_rectangle *rectangle)
{
    int *const fields[] = {&rectangle->x, &rectangle->y, &rectangle->width, &rectangle->height};
    const char *next = text;
    for (int i = 0; i < 4; i++) {
        char *end = NULL;
        long value = strtol(next, &end, 10);
        if (end == next || *end != (i < 3 ? ',' : '\0') || value < (i < 2 ? 0 : 1) || value > INT_MAX) {
            report_usage("--ignore takes whole pixels as X,Y,WIDTH,HEIGHT, such as 0,0,64,16, not \"%s\"",
                         text);
            return false;
        }
        *fields[i] = (int)value;
        next = end + 1;
    }
    return true;
}

static tw_status compare_ignoring(const Arguments *arguments, const tw_rectangle *ignored,
                                  size_t ignored_count)
{
    tw_engine_options engine;
    tw_tolerance tolerance;
    bool has_tolerance = false;
    if (!engine_options_read(arguments, &engine) ||
        !tolerance_options_read(arguments, &tolerance, &has_tolerance)) {
        return TW_BAD_INPUT;
    }
    ComparisonOutput comparison_output = {arguments, false};
    const tw_compare_options options = {
        .size = sizeof options,
        .engine = &engine,
        .tolerance = &tolerance,
        .mask = argument_text(arguments, "--mask"),
        .ignored = ignored,
        .ignored_count = ignored_count,
        .heat_map = argument_text(arguments, "--heat-map"),
        .keep_pictures = argument_given(arguments, "--report"),
        .on_case = comparison_output_print_case,
        .user = &comparison_output,
    };
    tw_error error;
    signals_catch();
    tw_report *report = tw_compare(arguments->operands[0], arguments->operands[1], &options, &error);
    return comparison_output_finish(&comparison_output, report, &error);
}

static tw_status run(const Arguments *arguments)
{
    WordList texts = argument_list(arguments, "--ignore");
    tw_rectangle *rectangles = calloc(texts.count + 1, sizeof(tw_rectangle));
    if (!rectangles) {
        return report_no_memory();
    }
    bool ok = true;
    for (size_t i = 0; ok && i < texts.count; i++) {
        ok = read_rectangle(texts.items[i], &rectangles[i]);
    }
    tw_status status = ok ? compare_ignoring(arguments, rectangles, texts.count) : TW_BAD_INPUT;
    free(rectangles);
    return status;
}

const Verb compare_verb = {
    .name = "compare",
    .operands = "EXPECTED ACTUAL",
    .least_operands = 2,
    .most_operands = 2,
    .summary = "compare two pictures, or two folders of them",
    .details =
        "Reads PNG, JPEG, EXR, WebP and Radiance files from any renderer, and also TIFF, DDS, TGA and BMP "
        "files that are named directly. Only the limits that you name "
        "apply. With none, no pixel may be off by more than one step of 8 bits, and the RMS may be 0.0001. "
        "The exit status is 1 if pictures differ, or if frames are missing or extra.",
    .options = {tolerance_options, own_options, comparison_output_options, engine_options},
    .run = run,
};
