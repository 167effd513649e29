/* Filling in a tw_error. A function that can fail returns false (or NULL) and says why in its last
 * argument, so that a caller writes `return fail_with(...)` or just passes the false on. */
#ifndef BASE_ERROR_H
#define BASE_ERROR_H

#include <stdbool.h>

#include <tweenray/error.h>

#define PRINTF_LIKE(format_at, first_at) __attribute__((format(printf, format_at, first_at)))

/* A place in a file. Line and column count from 1, and are 0 when unknown. */
typedef struct {
    const char *file;
    int line;
    int column;
} Location;

void error_set(tw_error *error, tw_status status, Location where, const char *format, ...) PRINTF_LIKE(4, 5);

/* Reports errno as "cannot ACTION: cause", against `path`. */
void error_set_errno(tw_error *error, tw_status status, const char *path, const char *action);

/* Each is false. They are macros so that compilers and analysers can see that. */
#define fail_with(error, status, ...) (error_set(error, status, (Location){0}, __VA_ARGS__), false)
#define fail_at(error, where, ...) (error_set(error, TW_BAD_INPUT, where, __VA_ARGS__), false)
#define fail_in(error, path, ...)                                                                            \
    (error_set(error, TW_BAD_INPUT, (Location){.file = (path)}, __VA_ARGS__), false)
#define fail_errno(error, status, path, action) (error_set_errno(error, status, path, action), false)
#define fail_memory(error) (error_set(error, TW_SYSTEM, (Location){0}, "out of memory"), false)

#endif
