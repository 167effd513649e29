/* Finds the verb or option that a mistyped word was meant to be. */
#include "cli/options/typo.h"

#include <ctype.h>
#include <stdbool.h>
#include <string.h>

enum {
    MOST_SLIPS = 2,
    LEAST_PREFIX = 4
};

/* Whether at most `slips` letters were added, dropped, changed or swapped. */
static bool is_within(const char *typed, size_t length, const char *known, size_t slips)
{
    while (length > 0 && tolower((unsigned char)*typed) == *known) {
        typed++;
        known++;
        length--;
    }
    if (length == 0 || *known == '\0' || slips == 0) {
        return length + strlen(known) <= slips;
    }
    bool is_swap = length > 1 && typed[0] == known[1] && typed[1] == known[0];
    return is_within(typed + 1, length - 1, known, slips - 1) ||
           is_within(typed, length, known + 1, slips - 1) ||
           is_within(typed + 1, length - 1, known + 1, slips - 1) ||
           (is_swap && is_within(typed + 2, length - 2, known + 2, slips - 1));
}

Typo typo_of(const char *typed, size_t length)
{
    return (Typo){.typed = typed, .length = length, .distance = MOST_SLIPS + 1};
}

void typo_offer(Typo *typo, const char *known)
{
    size_t length = typo->length;
    bool is_prefix = length >= LEAST_PREFIX && strncmp(typo->typed, known, length) == 0;
    for (size_t slips = 0; slips < typo->distance && 2 * slips < length; slips++) {
        if (is_prefix || is_within(typo->typed, length, known, slips)) {
            typo->distance = slips;
            typo->best = known;
        }
    }
}
