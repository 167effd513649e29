/* Reads the values of the options that were given. */
#include "cli/options/arguments.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "cli/output/report.h"

WordList argument_list(const Arguments *arguments, const char *name)
{
    WordList words = {0};
    for (size_t i = 0; i < arguments->given_count; i++) {
        if (strcmp(arguments->given[i]->name, name) == 0 && words.count++ == 0) {
            words.items = &arguments->values[i];
        }
    }
    return words;
}

const char *argument_text(const Arguments *arguments, const char *name)
{
    WordList words = argument_list(arguments, name);
    return words.count ? words.items[0] : NULL;
}

bool argument_given(const Arguments *arguments, const char *name)
{
    return argument_text(arguments, name) != NULL;
}

/* Returns where the number ends, or NULL if there is none in range. */
static const char *read_integer(const char *text, int least, int most, int *value)
{
    char *end = NULL;
    long long number = strtoll(text, &end, 10);
    if (end == text || number < least || number > most) {
        return NULL;
    }
    *value = (int)number;
    return end;
}

bool argument_integer(const Arguments *arguments, const char *name, int least, int most, int *value)
{
    const char *text = argument_text(arguments, name);
    const char *end = text ? read_integer(text, least, most, value) : "";
    if (!end || *end) {
        report_usage("%s must be a whole number from %d to %d, not \"%s\"", name, least, most, text);
        return false;
    }
    return true;
}

bool argument_number(const Arguments *arguments, const char *name, double least, double most, double *value)
{
    const char *text = argument_text(arguments, name);
    if (!text) {
        return true;
    }
    char *end = NULL;
    *value = strtod(text, &end);
    if (*end || !(*value >= least && *value <= most)) {
        report_usage("%s must be a number from %.10g to %.10g, not \"%s\"", name, least, most, text);
        return false;
    }
    return true;
}

bool argument_choice(const Arguments *arguments, const char *name, int *value)
{
    const char *text = argument_text(arguments, name);
    if (!text) {
        return true;
    }
    const char *choices = verb_find_option(arguments->verb, name, strlen(name))->value;
    const char *choice = choices;
    for (int place = 0; *choice; place++) {
        size_t length = strcspn(choice, "|");
        if (strlen(text) == length && strncasecmp(text, choice, length) == 0) {
            *value = place;
            return true;
        }
        choice += length + (choice[length] == '|');
    }
    report_usage("%s must be one of %s, not \"%s\"", name, choices, text);
    return false;
}

bool argument_fraction(const Arguments *arguments, const char *name, int *number, int *count)
{
    const char *text = argument_text(arguments, name);
    if (!text) {
        return true;
    }
    const char *end = read_integer(text, 1, INT_MAX, number);
    end = end && *end == '/' ? read_integer(end + 1, *number, INT_MAX, count) : NULL;
    if (!end || *end) {
        report_usage("%s must be I/N with I from 1 to N, such as 2/8, not \"%s\"", name, text);
        return false;
    }
    return true;
}
