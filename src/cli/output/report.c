/* Printing errors and warnings. */
#include "cli/output/report.h"

#include <stdarg.h>
#include <stdbool.h>
#include <string.h>

#include "cli/output/print.h"

static tw_error first_reported;

static void print_problem(const tw_error *problem, const char *kind)
{
    fflush(stdout);
    flockfile(stderr);
    print_plain(stderr, problem->file[0] ? problem->file : "tweenray");
    if (problem->line > 0) {
        fprintf(stderr, ":%d", problem->line);
    }
    if (problem->line > 0 && problem->column > 0) {
        fprintf(stderr, ":%d", problem->column);
    }
    fprintf(stderr, ": %s", kind);
    print_plain(stderr, problem->message);
    fputc('\n', stderr);
    funlockfile(stderr);
}

tw_status report_error(const tw_error *error)
{
    print_problem(error, error->status == TW_CANCELLED ? "" : "error: ");
    if (first_reported.status == TW_OK) {
        first_reported = *error;
    }
    return error->status;
}

tw_status report_new_error(const tw_error *error)
{
    bool is_known =
        error->status == first_reported.status && strcmp(error->message, first_reported.message) == 0;
    return is_known ? error->status : report_error(error);
}

void report_forget(void)
{
    first_reported = (tw_error){0};
}

void report_note(const tw_error *note)
{
    print_problem(note, "note: ");
}

void report_warning(const tw_error *warning)
{
    print_problem(warning, "warning: ");
}

tw_status report_usage(const char *format, ...)
{
    tw_error error = {.status = TW_BAD_INPUT};
    va_list values;
    va_start(values, format);
    vsnprintf(error.message, sizeof error.message, format, values);
    va_end(values);
    return report_error(&error);
}

tw_status report_no_memory(void)
{
    return report_error(&(tw_error){.status = TW_SYSTEM, .message = "out of memory"});
}
