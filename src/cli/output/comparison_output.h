/* What compare and golden share: the options for tolerance and reports, and the printing of results. */
#ifndef CLI_OUTPUT_COMPARISON_OUTPUT_H
#define CLI_OUTPUT_COMPARISON_OUTPUT_H

#include <tweenray/compare.h>

#include "cli/options/arguments.h"

extern const Option tolerance_options[];         /* --exact, --noise, --threshold, --max-rms and so on */
extern const Option comparison_output_options[]; /* --json, --report, --junit, --verbose */

/* Sets `is_given` if any of tolerance_options is. */
bool tolerance_options_read(const Arguments *arguments, tw_tolerance *tolerance, bool *is_given);

typedef struct {
    const Arguments *arguments;
    bool is_golden;
} ComparisonOutput;

/* Prints a case as it ends. Fits tw_case_callback, with ComparisonOutput for `user`. */
void comparison_output_print_case(void *user, const tw_case_result *result);

/* Prints the totals or the error, writes what comparison_output_options ask for, and frees the report. */
tw_status comparison_output_finish(const ComparisonOutput *comparison_output, tw_report *report,
                                   const tw_error *error);

#endif
