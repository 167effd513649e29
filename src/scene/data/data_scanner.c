/* The words and numbers of a text file that is mostly a table. */
#include "scene/data/data_scanner.h"

#include <math.h>

#include "base/c_locale.h"
#include "base/integer.h"
#include "base/word.h"

enum {
    LONGEST_QUOTE = 40,
    DOS_END_OF_FILE = 0x1a
};

static bool is_separator(char letter)
{
    return letter == ' ' || letter == '\n' || letter == '\r' || letter == '\t' || letter == ',' ||
           letter == DOS_END_OF_FILE;
}

static bool ends_word(char letter)
{
    return is_separator(letter) || letter == '\0';
}

static size_t word_length(const char *word)
{
    size_t length = 0;
    while (!ends_word(word[length])) {
        length++;
    }
    return length;
}

DataScanner data_scanner_of(DataText file, tw_error *error)
{
    const char *after_mark = word_after(file.text, "\xef\xbb\xbf");
    return (DataScanner){file, after_mark ? after_mark : file.text, error};
}

void data_skip_line(DataScanner *scanner)
{
    scanner->next += strcspn(scanner->next, "\r\n");
}

char data_peek(DataScanner *scanner)
{
    while (is_separator(*scanner->next) || *scanner->next == '#') {
        if (*scanner->next++ == '#') {
            data_skip_line(scanner);
        }
    }
    return *scanner->next;
}

bool data_take(DataScanner *scanner, const char *word)
{
    data_peek(scanner);
    size_t length = word_length(scanner->next);
    bool is_there = word_is(scanner->next, length, word);
    scanner->next += is_there ? length : 0;
    return is_there;
}

Location data_location(const DataScanner *scanner)
{
    Location where = {scanner->file.path, 1, 1};
    for (const char *at = scanner->file.text; at < scanner->next && where.line < INT32_MAX; at++) {
        bool ends_line = *at == '\n' || (*at == '\r' && at[1] != '\n');
        where.line += ends_line;
        where.column = ends_line ? 1 : where.column + (where.column < INT32_MAX);
    }
    return where;
}

static bool read_number(DataScanner *scanner, const char *what, float *value)
{
    const double LARGEST = 1e15;
    char first = data_peek(scanner);
    if (!first) {
        return data_fail(scanner, "the file ends where %s should be", what);
    }
    const char *end = NULL;
    double size = c_locale_unsigned(scanner->next + (first == '-' || first == '+'), &end);
    if (!(size <= LARGEST) || !ends_word(*end)) {
        return data_fail(scanner, "expected a number for %s, but found \"%.*s\"", what,
                         (int)min_size(word_length(scanner->next), LONGEST_QUOTE), scanner->next);
    }
    scanner->next = end;
    *value = (float)(first == '-' ? -size : size);
    return true;
}

bool data_numbers(DataScanner *scanner, const char *what, size_t count, float *values)
{
    for (size_t i = 0; i < count; i++) {
        if (!read_number(scanner, what, &values[i])) {
            return false;
        }
    }
    return true;
}

bool data_whole_number(DataScanner *scanner, const char *what, int least, int most, int *value)
{
    data_peek(scanner);
    DataScanner before = *scanner;
    float number = 0;
    if (!read_number(scanner, what, &number)) {
        return false;
    }
    if (number < (float)least || number > (float)most || number != floorf(number)) {
        return data_fail(&before, "%s must be a whole number from %d to %d, but is %g", what, least, most,
                         number);
    }
    *value = (int)number;
    return true;
}

float *data_new_numbers(DataScanner *scanner, const char *what, size_t count, Arena *arena)
{
    /* A number and its separator take two bytes, so a short file cannot claim much memory. */
    float *values = ARENA_NEW(arena, float, min_size(count, scanner->file.size / 2 + 2));
    if (!values) {
        (void)fail_memory(scanner->error);
        return NULL;
    }
    return data_numbers(scanner, what, count, values) ? values : NULL;
}
