/* Printing errors and warnings to standard error. Each function that returns a status returns the one that it
 * reported, so that a verb can end with `return report_error(&error)`. */
#ifndef CLI_OUTPUT_REPORT_H
#define CLI_OUTPUT_REPORT_H

#include <tweenray/error.h>

/* "shot.json:12:7: error: …". A cancellation is printed as such. */
tw_status report_error(const tw_error *error);
void report_warning(const tw_error *warning);
void report_note(const tw_error *note);

/* For work that loads a .blend file's frames, and so may return an error that the load has printed. */
tw_status report_new_error(const tw_error *error);

/* From now on no error counts as printed. */
void report_forget(void);

/* A mistake on the command line: TW_BAD_INPUT. */
tw_status report_usage(const char *format, ...) __attribute__((format(printf, 1, 2)));
tw_status report_no_memory(void);

#endif
