/* A command line, sorted into a verb's operands and options. Their order never matters.
 *
 * Options are asked for by their long name. A getter that returns false has printed why, and the verb then
 * returns TW_BAD_INPUT. An option that was not given leaves `value` as it is, so set the default first. */
#ifndef CLI_OPTIONS_ARGUMENTS_H
#define CLI_OPTIONS_ARGUMENTS_H

#include "cli/options/verb.h"

typedef struct {
    const char *const *items;
    size_t count;
} WordList;

struct Arguments {
    const Verb *verb;
    size_t operand_count;
    const char **operands;
    size_t given_count;   /* options, with the values of a repeated one side by side */
    const Option **given; /* which each is */
    const char **values;  /* "" for one that takes none */
    size_t *places;       /* of each among the options, as they were written */
    WordList for_scripts; /* "--" and what follows it, after Blender's flags with a script */
    bool wants_help;
};

/* `words` lacks the program's and the verb's own. Call arguments_free() whatever the result. */
tw_status arguments_parse(Arguments *arguments, const Verb *verb, WordList words);
void arguments_free(Arguments *arguments);

bool argument_given(const Arguments *arguments, const char *name);

/* NULL if it was not given. */
const char *argument_text(const Arguments *arguments, const char *name);

/* Every value of an option that repeats, in the order given. */
WordList argument_list(const Arguments *arguments, const char *name);

bool argument_integer(const Arguments *arguments, const char *name, int least, int most, int *value);
bool argument_number(const Arguments *arguments, const char *name, double least, double most, double *value);

/* The place, from 0, of the value among the option's choices ("text|json"), in any letter case. */
bool argument_choice(const Arguments *arguments, const char *name, int *value);

/* "I/N", with I from 1 to N. */
bool argument_fraction(const Arguments *arguments, const char *name, int *number, int *count);

#endif
