/* Says why Blender ended before its time. */
#include "blender/exit_cause.h"

#include <signal.h>

#include "base/word.h"

enum {
    SIGNAL_STATUS_BASE = 128,
    MOST_QUOTED = 400
};

/* The last line that starts with `prefix` and is not empty; NULL if there is none. */
static const char *last_line(const char *text, const char *prefix)
{
    const char *found = NULL;
    for (const char *line = text; *line; line += strspn(line, "\r\n")) {
        size_t length = strcspn(line, "\r\n");
        found = length > 0 && word_after(line, prefix) ? line : found;
        line += length;
    }
    return found;
}

/* The exception is the first line after the last place in a traceback that is not indented. */
static const char *last_exception(const char *text)
{
    const char *line = last_line(text, "  File \"");
    while (line && *line == ' ') {
        line = strchr(line, '\n');
        line = line ? line + 1 : NULL;
    }
    return line && *line ? line : NULL;
}

/* Which stream Blender uses for an error depends on its version. */
static const char *telling_line(const BlenderExit *end)
{
    const char *const lines[] = {last_exception(end->messages),       last_exception(end->printout),
                                 last_line(end->messages, "OSError"), last_line(end->printout, "Error"),
                                 last_line(end->messages, "Error"),   last_line(end->messages, ""),
                                 last_line(end->printout, ""),        ""};
    size_t first = 0;
    while (!lines[first]) {
        first++;
    }
    return lines[first];
}

static bool has_script_failed(const BlenderExit *end)
{
    return last_line(end->messages, "Error: script failed") ||
           last_line(end->printout, "Error: script failed");
}

void exit_cause_explain(const BlenderExit *end, const char *subject, tw_error *error)
{
    const Location where = {.file = subject};
    const char *line = telling_line(end);
    size_t whole = strcspn(line, "\r\n");
    int length = whole < MOST_QUOTED ? (int)whole : MOST_QUOTED;
    const char *lead = length > 0 ? "; it printed: " : "";
    int number = end->status - SIGNAL_STATUS_BASE;
    if (number == SIGKILL) {
        error_set(error, TW_SYSTEM, where, "Blender was killed, perhaps for lack of memory");
    } else if (number > 0 && sigabbrev_np(number)) {
        error_set(error, TW_SYSTEM, where, "Blender crashed with SIG%s%s%s%.*s", sigabbrev_np(number),
                  end->was_opening ? " while it opened the file, which may be damaged" : "", lead, length,
                  line);
    } else if (end->was_opening && has_script_failed(end)) {
        error_set(error, TW_BAD_INPUT, where, "a script failed in Blender: %.*s", length, line);
    } else if (end->was_opening) {
        error_set(error, TW_BAD_INPUT, where, "Blender cannot open it%s%.*s", lead, length, line);
    } else {
        error_set(error, TW_SYSTEM, where, "Blender ended early, with exit status %d%s%.*s", end->status,
                  lead, length, line);
    }
}
