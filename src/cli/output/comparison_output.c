/* Prints what compare and golden found, and writes their reports. */
#include "cli/output/comparison_output.h"

#include <stdlib.h>

#include "cli/output/print.h"
#include "cli/output/report.h"

#define INDENT "           "

enum {
    MOST_BRIEF_CAUSES = 8,
    VERDICT_COUNT = TW_VERDICT_SKIPPED + 1
};

static bool is_verbose(const ComparisonOutput *comparison_output)
{
    return argument_given(comparison_output->arguments, "--verbose");
}

static const char *plural(size_t count)
{
    return count == 1 ? "" : "s";
}

/* After standard output is flushed, so that it stands under its case where both go to one log. */
static void print_problem(const char *reason)
{
    fflush(stdout);
    fputs("error: ", stderr);
    print_plain(stderr, reason);
    fputc('\n', stderr);
}

static void print_figures(const tw_difference *difference)
{
    printf(INDENT "  largest %.4g", difference->largest);
    if (difference->largest > 0) {
        printf(" at (%d, %d)", difference->largest_x, difference->largest_y);
    }
    printf(", differing pixels %zu of %zu, RMS %.4g, PSNR %.2f dB, SSIM %.5f, FLIP %.5f",
           difference->differing_pixels, difference->compared_pixels, difference->rms, difference->psnr,
           difference->ssim, difference->flip);
    if (difference->sigmas > 0) {
        printf(", %.1f sigmas", difference->sigmas);
    }
    putchar('\n');
}

static void print_objects(const tw_frame_result *frame)
{
    for (size_t i = 0; i < frame->object_count; i++) {
        fputs(i > 0 ? ", " : INDENT "  pixels by object: ", stdout);
        print_plain(stdout, frame->objects[i]->name);
        printf(" %zu%s", frame->objects[i]->pixels, i + 1 == frame->object_count ? "\n" : "");
    }
}

static void print_frame(const tw_frame_result *frame, bool with_figures, bool with_objects)
{
    fputs(INDENT, stdout);
    print_plain(stdout, frame->name);
    printf(" %s", tw_verdict_name(frame->verdict));
    if (frame->verdict != TW_VERDICT_PASSED && frame->verdict != TW_VERDICT_BROKEN) {
        fputs(": ", stdout);
        print_plain(stdout, frame->reason);
    }
    putchar('\n');
    if (frame->difference && with_figures) {
        print_figures(frame->difference);
    }
    if (with_objects) {
        print_objects(frame);
    }
}

static void print_causes(const ComparisonOutput *comparison_output, const tw_case_result *result)
{
    for (size_t i = 0; i < result->cause_count; i++) {
        if (i == MOST_BRIEF_CAUSES && !is_verbose(comparison_output)) {
            puts(INDENT "(--verbose lists more)");
            return;
        }
        printf(INDENT "from frame %ld: ", result->causes[i]->first_frame);
        print_plain(stdout, result->causes[i]->text);
        putchar('\n');
    }
}

static void print_heading(const ComparisonOutput *comparison_output, const tw_case_result *result)
{
    size_t count = 0;
    for (size_t i = 0; i < result->frame_count; i++) {
        count += result->frames[i]->verdict != TW_VERDICT_LEFTOVER &&
                 result->frames[i]->verdict != TW_VERDICT_PRUNED;
    }
    printf("%-10s ", tw_verdict_name(result->verdict));
    print_plain(stdout, result->name);
    if (result->verdict == TW_VERDICT_SKIPPED) {
        printf(" (%s)", result->reason);
    } else if (count > 1 || (comparison_output->is_golden && count > 0)) {
        printf(" (%zu frame%s, %.2f s)", count, plural(count), result->seconds);
    }
    putchar('\n');
}

void comparison_output_print_case(void *user, const tw_case_result *result)
{
    const ComparisonOutput *comparison_output = user;
    bool is_quiet = argument_given(comparison_output->arguments, "--json");
    bool lists_all =
        is_verbose(comparison_output) || (!comparison_output->is_golden && result->frame_count == 1);
    if (!is_quiet) {
        print_heading(comparison_output, result);
        print_causes(comparison_output, result);
    }
    if (result->verdict == TW_VERDICT_BROKEN && result->reason[0]) {
        print_problem(result->reason);
    }
    bool has_named_objects = false;
    for (size_t i = 0; i < result->frame_count; i++) {
        const tw_frame_result *frame = result->frames[i];
        if (!is_quiet && (lists_all || frame->verdict != TW_VERDICT_PASSED)) {
            print_frame(frame, lists_all || !comparison_output->is_golden, lists_all || !has_named_objects);
            has_named_objects = has_named_objects || frame->object_count > 0;
        }
        if (frame->verdict == TW_VERDICT_BROKEN) {
            print_problem(frame->reason);
        }
    }
    fflush(stdout);
}

static void print_counts(const size_t counts[VERDICT_COUNT], size_t total, const char *noun)
{
    printf("%zu %s%s", total, noun, plural(total));
    const char *separator = ": ";
    for (int verdict = 0; verdict < VERDICT_COUNT; verdict++) {
        if (counts[verdict] > 0) {
            printf("%s%zu %s", separator, counts[verdict], tw_verdict_name((tw_verdict)verdict));
            separator = ", ";
        }
    }
    putchar('\n');
}

static void print_totals(const ComparisonOutput *comparison_output, const tw_report *report)
{
    size_t cases[VERDICT_COUNT] = {0};
    size_t frames[VERDICT_COUNT] = {0};
    size_t frame_count = 0;
    for (size_t i = 0; i < tw_report_case_count(report); i++) {
        const tw_case_result *result = tw_report_case(report, i);
        cases[result->verdict]++;
        for (size_t frame = 0; frame < result->frame_count; frame++) {
            frames[result->frames[frame]->verdict]++;
        }
        frame_count += result->frame_count;
    }
    if (!comparison_output->is_golden) {
        if (frame_count > 1) {
            print_counts(frames, frame_count, "frame");
        }
        return;
    }
    print_counts(cases, tw_report_case_count(report), "scene");
    if (frames[TW_VERDICT_DIFFERENT] + frames[TW_VERDICT_MISSING] > 0) {
        puts("If the new pictures are right, --update makes them the references.");
    }
    if (frames[TW_VERDICT_LEFTOVER] > 0) {
        puts("--prune deletes the leftover references.");
    }
}

static tw_status write_reports(const ComparisonOutput *comparison_output, const tw_report *report)
{
    const char *junit = argument_text(comparison_output->arguments, "--junit");
    const char *folder = argument_text(comparison_output->arguments, "--report");
    tw_status status = tw_report_status(report);
    tw_error error;
    fflush(stdout);
    if (junit && !tw_report_write_junit(report, junit, &error)) {
        status = report_error(&error);
    }
    if (folder && !tw_report_write_html(report, folder, &error)) {
        status = report_error(&error);
    }
    return status;
}

tw_status comparison_output_finish(const ComparisonOutput *comparison_output, tw_report *report,
                                   const tw_error *error)
{
    if (!report) {
        return report_error(error);
    }
    bool is_printed = true;
    if (argument_given(comparison_output->arguments, "--json")) {
        char *json = tw_report_json(report);
        is_printed = json != NULL;
        fputs(json ? json : "", stdout);
        free(json);
    } else {
        print_totals(comparison_output, report);
    }
    tw_status status = is_printed ? write_reports(comparison_output, report) : report_no_memory();
    tw_report_free(report);
    return status;
}
