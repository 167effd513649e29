/* Finds the known name that is nearest to an unknown one. */
#include "base/suggest.h"

#include <stdio.h>
#include <string.h>

#include "base/integer.h"
#include "base/memory.h"
#include "base/word.h"

enum {
    LONGEST_COMPARED = 96,
    MOST_EDITS = 3,
    LETTERS_PER_EDIT = 3,
    SHORTEST_PART = 3
};

/* Insertions, deletions, changes and swaps of neighbours (Damerau 1964), ignoring letter case. */
static size_t edit_distance(const char *a, size_t a_length, const char *b, size_t b_length)
{
    size_t rows[3][LONGEST_COMPARED + 1];
    for (size_t j = 0; j <= b_length; j++) {
        rows[0][j] = j;
    }
    for (size_t i = 1; i <= a_length; i++) {
        size_t *row = rows[i % 3];
        const size_t *above = rows[(i - 1) % 3];
        row[0] = i;
        for (size_t j = 1; j <= b_length; j++) {
            size_t change = above[j - 1] + (word_lower(a[i - 1]) != word_lower(b[j - 1]));
            row[j] = min_size(change, min_size(above[j], row[j - 1]) + 1);
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
                row[j] = min_size(row[j], rows[(i - 2) % 3][j - 2] + 1);
            }
        }
    }
    return rows[a_length % 3][b_length];
}

/* Blender, three.js and glTF have other words for some of ours, which spelling would not find. */
static bool is_other_word_for(const char *word, const char *known)
{
    static const char *const OURS_BY_THEIRS[][2] = {{"location", "translation"}, {"position", "translation"},
                                                    {"energy", "power"},         {"intensity", "power"},
                                                    {"metalness", "metallic"},   {"opacity", "alpha"}};
    bool is_meant = false;
    for (size_t i = 0; i < COUNT_OF(OURS_BY_THEIRS); i++) {
        is_meant |= word_equal(word, OURS_BY_THEIRS[i][0]) && word_equal(known, OURS_BY_THEIRS[i][1]);
    }
    return is_meant;
}

/* In lower case, and without what only separates words. */
static void keep_letters(const char *name, char letters[LONGEST_COMPARED + 1])
{
    size_t count = 0;
    for (; *name && count < LONGEST_COMPARED; name++) {
        if (!strchr(" _-.:", *name)) {
            letters[count++] = (char)word_lower(*name);
        }
    }
    letters[count] = '\0';
}

/* "color" is a part of "base_color", and "left hand" of "b_LeftHand_011". */
static bool is_part_of(const char *word, const char *known)
{
    char part[LONGEST_COMPARED + 1];
    char whole[LONGEST_COMPARED + 1];
    keep_letters(word, part);
    keep_letters(known, whole);
    return strlen(part) >= SHORTEST_PART && (strstr(known, word) || strstr(whole, part));
}

/* The length of "fox/" in "fox/head" and "fox/b_Head_05". */
static size_t shared_owner_length(const char *word, const char *known)
{
    size_t length = 0;
    for (size_t i = 0; word[i] && word[i] == known[i]; i++) {
        length = word[i] == '/' ? i + 1 : length;
    }
    return length;
}

/* How far apart two names are, from 1; 0 if they are too far to be meant as one. */
static size_t name_distance(const char *word, const char *known)
{
    size_t owner_length = shared_owner_length(word, known);
    word += owner_length;
    known += owner_length;
    size_t length = strlen(word);
    size_t known_length = strlen(known);
    size_t allowed = min_size(MOST_EDITS, (length + 1) / LETTERS_PER_EDIT);
    size_t gap = length > known_length ? length - known_length : known_length - length;
    if (gap <= allowed && length <= LONGEST_COMPARED && known_length <= LONGEST_COMPARED) {
        size_t edits = edit_distance(word, length, known, known_length);
        if (edits <= allowed) {
            return 1 + edits;
        }
    }
    return length <= LONGEST_COMPARED && is_part_of(word, known) ? 1 + MOST_EDITS + gap : 0;
}

void suggestion_offer(Suggestion *suggestion, const char *known)
{
    if (!known) {
        return;
    }
    if (suggestion->count < SUGGESTION_LISTED) {
        suggestion->listed[suggestion->count] = known;
    }
    suggestion->count++;
    size_t distance = is_other_word_for(suggestion->word, known) ? 1 : name_distance(suggestion->word, known);
    if (distance && (!suggestion->nearest || distance < suggestion->distance)) {
        suggestion->nearest = known;
        suggestion->distance = distance;
    }
}

const char *suggestion_text(Suggestion *suggestion)
{
    static const char MORE[] = " and more";
    char *text = suggestion->text;
    text[0] = '\0';
    if (suggestion->nearest) {
        snprintf(text, SUGGESTION_TEXT_SIZE, "; did you mean \"%.300s\"?", suggestion->nearest);
        return text;
    }
    size_t size = 0;
    size_t shown = 0;
    for (; shown < min_size(suggestion->count, SUGGESTION_LISTED); shown++) {
        const char *lead = suggestion->count == 1 ? "; the only choice is " : "; the choices are ";
        size_t room = SUGGESTION_TEXT_SIZE - sizeof MORE - size;
        size_t added =
            (size_t)snprintf(text + size, room, "%s\"%s\"", shown ? ", " : lead, suggestion->listed[shown]);
        if (added >= room) {
            break;
        }
        size += added;
    }
    snprintf(text + size, sizeof MORE, "%s", shown && shown < suggestion->count ? MORE : "");
    return text;
}
