/* Finds the verb or option that a mistyped word was meant to be. */
#ifndef CLI_SUGGEST_H
#define CLI_SUGGEST_H

#include <stddef.h>

typedef struct {
    const char *typed;
    size_t length;
    size_t distance;
    const char *best; /* NULL while nothing offered is near */
} Suggestion;

Suggestion suggestion_for(const char *typed, size_t length);
void suggestion_offer(Suggestion *suggestion, const char *known);

#endif
