/* Filling in a tw_error. */
#include "base/error.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "base/c_locale.h"

void error_set(tw_error *error, tw_status status, Location where, const char *format, ...)
{
    if (!error) {
        return;
    }
    /* Built apart, since the arguments may point into the error that is being replaced. */
    tw_error made = {.status = status, .line = where.line, .column = where.column};
    snprintf(made.file, sizeof made.file, "%s", where.file ? where.file : "");
    va_list arguments;
    va_start(arguments, format);
    c_locale_format(made.message, sizeof made.message, format, arguments);
    va_end(arguments);
    *error = made;
}

void error_set_errno(tw_error *error, tw_status status, const char *path, const char *action)
{
    int code = errno;
    char buffer[128];
    error_set(error, code == ENOMEM ? TW_SYSTEM : status, (Location){.file = path}, "cannot %s: %s", action,
              strerror_r(code, buffer, sizeof buffer));
}
