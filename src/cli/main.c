/* The program: finds the verb and runs it. */
#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>

#include <tweenray/engine.h>

#include "cli/options/arguments.h"
#include "cli/options/typo.h"
#include "cli/output/help.h"
#include "cli/output/report.h"
#include "cli/signals.h"

typedef struct {
    const char **items;
    size_t count;
} CommandLine;

static bool takes_value(const char *word)
{
    const Verb *verb = NULL;
    for (size_t i = 0; (verb = verb_at(i)); i++) {
        const Option *option = verb_find_option(verb, word, strlen(word));
        if (option && option->value && verb != &blender_verb) {
            return true;
        }
    }
    return false;
}

/* The place of the next word that is neither an option nor an option's value; the count if there is none. */
static size_t next_plain_word(CommandLine line, size_t at)
{
    while (at < line.count && line.items[at][0] == '-') {
        at += takes_value(line.items[at]) ? 2 : 1;
    }
    return at < line.count ? at : line.count;
}

static size_t find_word(CommandLine line, const char *word, const char *other)
{
    size_t at = 0;
    while (at < line.count && strcmp(line.items[at], word) != 0 && strcmp(line.items[at], other) != 0) {
        at++;
    }
    return at;
}

static bool has_word(CommandLine line, const char *word, const char *other)
{
    return find_word(line, word, other) < line.count;
}

static void remove_word(CommandLine *line, size_t at)
{
    for (line->count--; at < line->count; at++) {
        line->items[at] = line->items[at + 1];
    }
}

/* Whether the words from `at` on spell the verb's name, in which case they are removed. */
static bool take_name(CommandLine *line, size_t at, const char *name)
{
    size_t length = strcspn(name, " ");
    if (at == line->count || strlen(line->items[at]) != length ||
        strncmp(line->items[at], name, length) != 0) {
        return false;
    }
    if (name[length] && !take_name(line, next_plain_word(*line, at + 1), name + length + 1)) {
        return false;
    }
    remove_word(line, at);
    return true;
}

static const Verb *take_verb(CommandLine *line)
{
    for (size_t at = next_plain_word(*line, 0); at < line->count; at = next_plain_word(*line, at + 1)) {
        const Verb *verb = NULL;
        for (size_t i = 0; (verb = verb_at(i)); i++) {
            if (take_name(line, at, verb->name)) {
                return verb;
            }
        }
    }
    return NULL;
}

static tw_status run_without_verb(CommandLine line, bool wants_help)
{
    size_t at = next_plain_word(line, 0);
    const char *word = at < line.count ? line.items[at] : NULL;
    if (!word || strcmp(word, "farm") == 0) {
        help_print_verbs(wants_help ? stdout : stderr, word ? "farm " : "");
        return wants_help ? TW_OK : TW_BAD_INPUT;
    }
    Typo typo = typo_of(word, strlen(word));
    const Verb *verb = NULL;
    for (size_t i = 0; (verb = verb_at(i)); i++) {
        typo_offer(&typo, verb->name);
    }
    if (typo.best) {
        return report_usage("unknown verb \"%s\"; did you mean \"%s\"?", word, typo.best);
    }
    if (strchr(word, '.')) {
        return report_usage("no verb is given; did you mean \"tweenray render %s\"?", word);
    }
    return report_usage("unknown verb \"%s\"; see \"tweenray --help\"", word);
}

/* Blender hands what follows "--" to scripts, or else to Cycles, whose options are among ours. */
static WordList take_script_words(CommandLine *line)
{
    size_t dashes = find_word(*line, "--", "--");
    const CommandLine before = {line->items, dashes};
    if (has_word(before, "-P", "--python") || has_word(before, "--python-expr", "--python-text")) {
        const WordList after = {line->items + dashes, line->count - dashes};
        *line = before;
        return after;
    }
    if (dashes < line->count) {
        remove_word(line, dashes);
    }
    return (WordList){0};
}

static tw_status run(CommandLine line)
{
    if (has_word(line, "--version", "-V") || (line.count == 1 && strcmp(line.items[0], "-v") == 0)) {
        /* Farm managers look for Blender by this line. The version is that of the log that we print. */
        printf(is_run_as_blender() ? "Blender 3.4.1 (tweenray %s)\n" : "tweenray %s\n", tw_version());
        return TW_OK;
    }
    if (line.count > 0 && strcmp(line.items[0], "help") == 0) {
        line.items[0] = "--help";
    }
    size_t background = find_word(line, "-b", "--background");
    const Verb *verb = &blender_verb;
    WordList for_scripts = {0};
    if (background < line.count) {
        remove_word(&line, background);
        for_scripts = take_script_words(&line);
    } else if (!(verb = take_verb(&line))) {
        return run_without_verb(line, has_word(line, "--help", "-h"));
    }
    Arguments arguments;
    tw_status status = arguments_parse(&arguments, verb, (WordList){line.items, line.count});
    arguments.for_scripts = for_scripts;
    if (status == TW_OK && arguments.wants_help) {
        help_print_verb(verb);
    } else if (status == TW_OK) {
        status = verb->run(&arguments);
    }
    arguments_free(&arguments);
    return status;
}

int main(int count, char **words)
{
    setvbuf(stderr, NULL, _IOLBF, 0);
    /* A limit on file size then fails the write, which is reported and cleaned up. */
    signal(SIGXFSZ, SIG_IGN);

    tw_status status = run((CommandLine){(const char **)words + 1, count > 0 ? (size_t)count - 1 : 0});
    if ((fflush(stdout) != 0 || ferror(stdout)) && status == TW_OK) {
        fprintf(stderr, "tweenray: error: cannot write to standard output: %s\n", strerror(errno));
        status = TW_SYSTEM;
    }
    signals_pass_on();
    return (int)status;
}
