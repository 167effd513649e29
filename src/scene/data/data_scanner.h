/* The words and numbers of a text file that is mostly a table. Spaces, commas and line ends part them. */
#ifndef SCENE_DATA_DATA_SCANNER_H
#define SCENE_DATA_DATA_SCANNER_H

#include "scene/data/data_file.h"

typedef struct {
    DataText file;
    const char *next;
    tw_error *error;
} DataScanner;

DataScanner data_scanner_of(DataText file, tw_error *error);

/* Moves past comments, which start with #, to the next word. Gives its first character, or zero at the end.
 */
char data_peek(DataScanner *scanner);

/* Takes the next word if it is `word`, in any letter case. */
bool data_take(DataScanner *scanner, const char *word);

void data_skip_line(DataScanner *scanner);

/* `what` names the numbers in a message. They are at most 1e15 in size. */
bool data_numbers(DataScanner *scanner, const char *what, size_t count, float *values);
bool data_whole_number(DataScanner *scanner, const char *what, int least, int most, int *value);

/* Room for `count` numbers, which are then read. NULL on failure. */
float *data_new_numbers(DataScanner *scanner, const char *what, size_t count, Arena *arena);

/* The place of the next word. */
Location data_location(const DataScanner *scanner);
#define data_fail(scanner, ...) fail_at((scanner)->error, data_location(scanner), __VA_ARGS__)

#endif
