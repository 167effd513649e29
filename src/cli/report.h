/* Printing: errors and warnings to standard error, and text that must stay text. Each function that returns
 * a status returns the one that it reported, so that a verb can end with `return report_error(&error)`. */
#ifndef CLI_REPORT_H
#define CLI_REPORT_H

#include <stdio.h>

#include <tweenray/error.h>

/* "shot.json:12:7: error: …". A cancellation is printed as such. */
tw_status report_error(const tw_error *error);
void report_warning(const tw_error *warning);

/* A mistake on the command line: TW_BAD_INPUT. */
tw_status report_usage(const char *format, ...) __attribute__((format(printf, 1, 2)));
tw_status report_no_memory(void);

/* With control characters escaped, so that a name can neither break a line nor steer the terminal. */
void print_plain(FILE *stream, const char *text);

/* One line of standard output: `label`, and then `text` as print_plain() writes it. */
void print_line(const char *label, const char *text);

/* A quoted JSON string. Bytes that are not UTF-8 become U+FFFD. */
void print_json_string(FILE *stream, const char *text);

#endif
