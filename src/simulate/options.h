/* What the caller of a simulation chooses. None of it changes a result. */
#ifndef SIMULATE_OPTIONS_H
#define SIMULATE_OPTIONS_H

#include "base/error.h"
#include "base/processor.h"

typedef struct {
    Isa isa;
    const char *checkpoint_folder;                           /* may be NULL */
    bool (*is_cancelled)(void *user);                        /* asked between steps; may be NULL */
    void (*on_warning)(void *user, const tw_error *warning); /* may be NULL */
    void *user;
} EvaluatorOptions;

/* False, with the error set, once the user has cancelled. */
static inline bool evaluator_may_go_on(const EvaluatorOptions *options, tw_error *error)
{
    return !options->is_cancelled || !options->is_cancelled(options->user) ||
           fail_with(error, TW_CANCELLED, "cancelled");
}

#endif
