/* Printing names and paths, which must stay text whatever bytes they hold. */
#ifndef CLI_OUTPUT_PRINT_H
#define CLI_OUTPUT_PRINT_H

#include <stdio.h>

/* With control characters escaped, so that a name can neither break a line nor steer the terminal. */
void print_plain(FILE *stream, const char *text);

/* One line of standard output: `label`, and then `text` as print_plain() writes it. */
void print_line(const char *label, const char *text);

/* A quoted JSON string. Bytes that are not UTF-8 become U+FFFD. */
void print_json_string(FILE *stream, const char *text);

#endif
