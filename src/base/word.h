/* Comparing the words of a format in any letter case, the same in every locale. */
#ifndef BASE_WORD_H
#define BASE_WORD_H

#include <stdbool.h>
#include <stddef.h>

static inline int word_lower(char letter)
{
    return letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : (unsigned char)letter;
}

static inline bool word_equal(const char *a, const char *b)
{
    while (*a && word_lower(*a) == word_lower(*b)) {
        a++;
        b++;
    }
    return *a == *b;
}

/* Are the first `length` bytes of `text` the whole of `word`? */
static inline bool word_is(const char *text, size_t length, const char *word)
{
    for (size_t i = 0; i < length; i++) {
        if (!word[i] || word_lower(text[i]) != word_lower(word[i])) {
            return false;
        }
    }
    return word[length] == '\0';
}

#endif
