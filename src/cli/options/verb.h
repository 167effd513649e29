/* What a verb of the program is: its words, its options and the function that runs it. The parser, the help,
 * the man page and the shell completion all read these tables. */
#ifndef CLI_OPTIONS_VERB_H
#define CLI_OPTIONS_VERB_H

#include <stdbool.h>
#include <stddef.h>

#include <tweenray/error.h>

typedef struct Arguments Arguments;

/* A list of options ends with a zeroed one. */
typedef struct {
    const char *name;  /* "--output" */
    const char *value; /* "PATTERN"; choices as "text|json"; NULL if it takes none */
    const char *help;  /* no capital and no full stop; it is wrapped when printed */
    const char *alias; /* "-o"; may be NULL */
    bool repeats;      /* otherwise two different values are an error */
} Option;

enum {
    VERB_MOST_LISTS = 14,
    ANY_NUMBER = -1
};

typedef struct {
    const char *name;     /* "render", or two words: "farm submit" */
    const char *operands; /* "SCENE", or "EXPECTED ACTUAL" */
    int least_operands;
    int most_operands;   /* may be ANY_NUMBER */
    const char *summary; /* one short line, with no capital and no full stop */
    const char *details; /* sentences, wrapped when printed; indented lines stay as they are; may be NULL */
    const Option *options[VERB_MOST_LISTS]; /* its own, then any of cli/options/shared_options.h */

    /* Returns the exit status, and has printed the cause of a failure. */
    tw_status (*run)(const Arguments *arguments);
} Verb;

extern const Verb render_verb;
extern const Verb eval_verb;
extern const Verb info_verb;
extern const Verb validate_verb;
extern const Verb plot_verb;
extern const Verb new_verb;
extern const Verb schema_verb;
extern const Verb compare_verb;
extern const Verb golden_verb;
extern const Verb verify_verb;
extern const Verb join_verb;
extern const Verb pack_verb;
extern const Verb export_verb;
extern const Verb addon_verb;
extern const Verb farm_submit_verb;
extern const Verb farm_status_verb;
extern const Verb farm_retry_verb;
extern const Verb farm_cancel_verb;
extern const Verb farm_work_verb;
extern const Verb manual_verb;
extern const Verb completion_verb;
extern const Verb blender_verb;

/* Whether the program was started through a link of that name, as a farm manager may need. */
bool is_run_as_blender(void);

/* The verbs in the order of the help; NULL past the last. */
const Verb *verb_at(size_t index);

/* The verb's options over all of its lists; NULL past the last. */
const Option *verb_option_at(const Verb *verb, size_t index);

/* By name or alias, of which `length` bytes count; NULL if it has none. */
const Option *verb_find_option(const Verb *verb, const char *name, size_t length);

#endif
