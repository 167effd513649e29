/* The text of --help, made from the table of verbs. */
#ifndef CLI_OUTPUT_HELP_H
#define CLI_OUTPUT_HELP_H

#include <stdio.h>

#include "cli/options/verb.h"

/* Sentences that the man page shares with the help. */
extern const char help_introduction[];
extern const char help_exit_statuses[];

/* Lists the verbs whose names start with `prefix`: "" for all, with an introduction. */
void help_print_verbs(FILE *stream, const char *prefix);
void help_print_verb(const Verb *verb);

#endif
