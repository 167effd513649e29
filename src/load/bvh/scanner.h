/* The words and numbers of a BVH file. Spaces, line ends and comments between them count alike. */
#ifndef LOAD_BVH_SCANNER_H
#define LOAD_BVH_SCANNER_H

#include "load/asset/import.h"

typedef struct {
    Import *import;
    const char *text; /* UTF-8 with "\n" line ends, and a zero byte after it */
    const char *next;
} BvhScanner;

/* Moves to the next word. Gives its first character, which is zero at the end. */
char scanner_peek(BvhScanner *scanner);

/* Takes the next word if it is `word`, in any letter case, and a colon after it. */
bool scanner_take(BvhScanner *scanner, const char *word);

/* The rest of the line up to a brace, without the spaces or quotes around it. NULL on failure. */
const char *scanner_name(BvhScanner *scanner);

/* A number that a float can hold. Anything else fails the import. */
bool scanner_number(BvhScanner *scanner, double *value);

/* Is there nothing more on this line? */
bool scanner_at_line_end(const BvhScanner *scanner);

Location scanner_locate(const BvhScanner *scanner, const char *at);

#define scanner_fail(scanner, at, ...)                                                                       \
    fail_at(import_first_error((scanner)->import), scanner_locate(scanner, at), __VA_ARGS__)

/* Fails with "expected WHAT, but found" the next word. */
void scanner_set_unexpected(BvhScanner *scanner, const char *what);
#define scanner_expected(scanner, what) (scanner_set_unexpected(scanner, what), false)

#endif
