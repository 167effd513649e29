/* Says why Blender ended before its time, from its exit status and what it printed. */
#ifndef BLENDER_EXIT_CAUSE_H
#define BLENDER_EXIT_CAUSE_H

#include "base/error.h"

typedef struct {
    int status; /* as child_wait() gives it */
    const char *printout;
    const char *messages;
    bool was_opening; /* our Python ran, but the file and the user's scripts were not yet through */
} BlenderExit;

/* `subject` is the file that the error names, or NULL. */
void exit_cause_explain(const BlenderExit *end, const char *subject, tw_error *error);

#endif
