/* Sorts a command line into operands and options. */
#include "cli/options/arguments.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "cli/options/typo.h"
#include "cli/output/report.h"

static tw_status refuse_unknown(const Verb *verb, const char *word)
{
    Typo typo = typo_of(word, strcspn(word, "="));
    const Option *option = NULL;
    for (size_t i = 0; (option = verb_option_at(verb, i)); i++) {
        typo_offer(&typo, option->name);
    }
    if (typo.best) {
        return report_usage("unknown option \"%s\"; did you mean \"%s\"?", word, typo.best);
    }
    return report_usage("unknown option \"%s\"; see \"tweenray %s --help\"", word, verb->name);
}

static tw_status add_option(Arguments *arguments, const Option *option, const char *value)
{
    size_t at = arguments->given_count;
    while (at > 0 && arguments->given[at - 1] != option) {
        at--;
    }
    if (at == 0) {
        at = arguments->given_count;
    } else if (!option->repeats) {
        /* Letting the last one win would make the order matter. */
        const char *earlier = arguments->values[at - 1];
        return strcmp(earlier, value) == 0
                   ? TW_OK
                   : report_usage("%s is given twice, as \"%s\" and as \"%s\"", option->name, earlier, value);
    }
    size_t place = arguments->given_count++;
    for (size_t i = place; i > at; i--) {
        arguments->places[i] = arguments->places[i - 1];
        arguments->given[i] = arguments->given[i - 1];
        arguments->values[i] = arguments->values[i - 1];
    }
    arguments->places[at] = place;
    arguments->given[at] = option;
    arguments->values[at] = value;
    return TW_OK;
}

/* Reads "--name", "--name VALUE", "--name=VALUE", "-n VALUE" or "-n4" at `*at`, and ends on its last word. */
static tw_status read_option(Arguments *arguments, WordList words, size_t *at)
{
    const Verb *verb = arguments->verb;
    const char *word = words.items[*at];
    size_t length = strcspn(word, "=");
    const Option *option = verb_find_option(verb, word, length);
    const char *value = word[length] ? word + length + 1 : NULL;
    if (!option && isdigit((unsigned char)word[2])) {
        option = verb_find_option(verb, word, 2);
        value = word + 2;
    }
    if (!option) {
        return refuse_unknown(verb, word);
    }
    if (!option->value) {
        return value ? report_usage("%s takes no value", option->name) : add_option(arguments, option, "");
    }
    if (!value && *at + 1 < words.count) {
        const char *next = words.items[*at + 1];
        value = verb_find_option(verb, next, strlen(next)) ? NULL : next;
        ++*at;
    }
    if (!value || !*value) {
        return report_usage("%.*s needs a value: %s", (int)length, word, option->value);
    }
    return add_option(arguments, option, value);
}

static tw_status check_operands(const Arguments *arguments)
{
    const Verb *verb = arguments->verb;
    if (arguments->operand_count < (size_t)verb->least_operands) {
        return report_usage("%s needs %s; see \"tweenray %s --help\"", verb->name, verb->operands,
                            verb->name);
    }
    if (verb->most_operands != ANY_NUMBER && arguments->operand_count > (size_t)verb->most_operands) {
        return report_usage("unexpected \"%s\"; the form is \"tweenray %s %s [options]\"",
                            arguments->operands[verb->most_operands], verb->name, verb->operands);
    }
    return TW_OK;
}

static bool asks_for_help(WordList words)
{
    for (size_t i = 0; i < words.count && strcmp(words.items[i], "--") != 0; i++) {
        if (strcmp(words.items[i], "--help") == 0 || strcmp(words.items[i], "-h") == 0) {
            return true;
        }
    }
    return false;
}

tw_status arguments_parse(Arguments *arguments, const Verb *verb, WordList words)
{
    *arguments = (Arguments){
        .verb = verb,
        .operands = calloc(words.count + 1, sizeof(const char *)),
        .given = calloc(words.count + 1, sizeof(const Option *)),
        .values = calloc(words.count + 1, sizeof(const char *)),
        .places = calloc(words.count + 1, sizeof(size_t)),
        .wants_help = asks_for_help(words),
    };
    if (!arguments->operands || !arguments->given || !arguments->values || !arguments->places) {
        return report_no_memory();
    }
    if (arguments->wants_help) {
        return TW_OK;
    }
    bool options_are_over = false;
    for (size_t i = 0; i < words.count; i++) {
        const char *word = words.items[i];
        if (options_are_over || word[0] != '-' || word[1] == '\0') {
            arguments->operands[arguments->operand_count++] = word;
        } else if (strcmp(word, "--") == 0) {
            options_are_over = true;
        } else if (read_option(arguments, words, &i) != TW_OK) {
            return TW_BAD_INPUT;
        }
    }
    return check_operands(arguments);
}

void arguments_free(Arguments *arguments)
{
    free(arguments->operands);
    free(arguments->given);
    free(arguments->values);
    free(arguments->places);
}
