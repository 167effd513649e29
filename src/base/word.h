/* Recognising the words of a format. Unlike <ctype.h> and strcasecmp(), it is the same in every locale. */
#ifndef BASE_WORD_H
#define BASE_WORD_H

#include <stdbool.h>
#include <stddef.h>
#include <string.h>

static inline bool word_is_digit(char letter)
{
    return letter >= '0' && letter <= '9';
}

static inline int word_lower(char letter)
{
    return letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : (unsigned char)letter;
}

/* In any letter case. */
static inline bool word_equal(const char *a, const char *b)
{
    while (*a && word_lower(*a) == word_lower(*b)) {
        a++;
        b++;
    }
    return *a == *b;
}

/* Are the first `length` bytes of `text` the whole of `word`, in any letter case? */
static inline bool word_is(const char *text, size_t length, const char *word)
{
    for (size_t i = 0; i < length; i++) {
        if (!word[i] || word_lower(text[i]) != word_lower(word[i])) {
            return false;
        }
    }
    return word[length] == '\0';
}

/* What follows `prefix`, letter case and all, at the start of `text`. NULL if it is not there, or if `text`
 * is NULL, so that calls can be chained. */
static inline const char *word_after(const char *text, const char *prefix)
{
    return text && strncmp(text, prefix, strlen(prefix)) == 0 ? text + strlen(prefix) : NULL;
}

#endif
