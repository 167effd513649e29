/* The end of a message about an unknown name: the nearest known one, or else the first few. */
#ifndef BASE_SUGGEST_H
#define BASE_SUGGEST_H

#include <stddef.h>

enum {
    SUGGESTION_LISTED = 12,
    SUGGESTION_TEXT_SIZE = 400
};

/* Start with {.word = unknown}. It keeps the pointers that it is offered. */
typedef struct {
    const char *word;
    const char *nearest;
    size_t distance;
    size_t count;
    const char *listed[SUGGESTION_LISTED];
    char text[SUGGESTION_TEXT_SIZE];
} Suggestion;

/* NULL is ignored. */
void suggestion_offer(Suggestion *suggestion, const char *known);

/* `; did you mean "Run"?`, or `; the choices are "Walk", "Run"`, or nothing if nothing was offered. */
const char *suggestion_text(Suggestion *suggestion);

#endif
