/* Finds the verb or option that a mistyped word was meant to be. */
#ifndef CLI_OPTIONS_TYPO_H
#define CLI_OPTIONS_TYPO_H

#include <stddef.h>

typedef struct {
    const char *typed;
    size_t length;
    size_t distance;
    const char *best; /* NULL while nothing offered is near */
} Typo;

Typo typo_of(const char *typed, size_t length);
void typo_offer(Typo *typo, const char *known);

#endif
