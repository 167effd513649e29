/* The words of JSON: spaces and comments, strings, numbers and constants. */
#ifndef LOAD_JSON_SCANNER_H
#define LOAD_JSON_SCANNER_H

#include "load/json/json.h"

typedef struct {
    char *at;
    const char *file;
    int line;
    const char
        *line_start; /* moves on by the extra bytes of wide characters, so that columns count characters */
    tw_error *error;
} JsonScanner;

Location json_scanner_place(const JsonScanner *scanner);
bool json_skip_space(JsonScanner *scanner);

/* From the opening quote. */
bool json_scan_string(JsonScanner *scanner, const char **string);

/* A string, a number, true, false or null. */
bool json_scan_scalar(JsonScanner *scanner, Json *json);

/* Sets the error for finding something other than `expected`, and names the usual causes. */
void json_set_unexpected(const JsonScanner *scanner, const char *expected);

#endif
