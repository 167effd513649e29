/* The text of --help, made from the table of verbs. */
#include "cli/output/help.h"

#include <string.h>

enum {
    LINE_WIDTH = 100,
    HELP_COLUMN = 32
};

const char help_introduction[] =
    "Tweenray renders animated scenes without a display. A frame depends only on the scene's files and the "
    "frame number. SCENE is a JSON scene, or a bare asset such as a .glb, .fbx or .bvh file. The order of "
    "arguments never matters.";

const char help_exit_statuses[] =
    "0 done; 1 images differ or frames are missing; 2 bad usage or bad input; 3 "
    "the system failed (disk, memory, scheduler).";

/* Continues from `column`, and starts each later line at `indent`. An indented line is kept as it is. */
static void print_wrapped(FILE *stream, const char *text, int column, int indent)
{
    bool starts_line = true;
    while (*text) {
        int length = (int)strcspn(text, starts_line && *text == ' ' ? "\n" : " \n");
        if (column > indent && column + 1 + length > LINE_WIDTH) {
            fputc('\n', stream);
            column = 0;
        }
        int gap = column < indent ? indent - column : column > indent;
        column += fprintf(stream, "%*s%.*s", gap, "", length, text);
        text += length;
        starts_line = *text == '\n';
        if (starts_line) {
            fputc('\n', stream);
            column = 0;
        }
        text += *text != '\0';
    }
    if (column > 0) {
        fputc('\n', stream);
    }
}

/* The second column of a row, of which `column` characters are printed. */
static void print_explanation(FILE *stream, const char *text, int column)
{
    if (column > HELP_COLUMN - 2) {
        fputc('\n', stream);
        column = 0;
    }
    print_wrapped(stream, text, column, HELP_COLUMN);
}

void help_print_verbs(FILE *stream, const char *prefix)
{
    fprintf(stream, "Usage: tweenray %sVERB [arguments]\n\n", prefix);
    if (!*prefix) {
        print_wrapped(stream, help_introduction, 0, 0);
        fputc('\n', stream);
    }
    fputs("Verbs:\n", stream);
    const Verb *verb = NULL;
    for (size_t i = 0; (verb = verb_at(i)); i++) {
        if (strncmp(verb->name, prefix, strlen(prefix)) == 0) {
            print_explanation(stream, verb->summary, fprintf(stream, "  %s %s", verb->name, verb->operands));
        }
    }
    fprintf(stream,
            "\n\"tweenray %sVERB --help\" lists a verb's options, and \"tweenray --version\" the version.\n",
            prefix);
    print_wrapped(stream, help_exit_statuses, fprintf(stream, "Exit status:"), 0);
}

void help_print_verb(const Verb *verb)
{
    printf("Usage: tweenray %s%s%s%s\n  %s\n", verb->name, *verb->operands ? " " : "", verb->operands,
           verb->options[0] ? " [options]" : "", verb->summary);
    if (verb->details) {
        putchar('\n');
        print_wrapped(stdout, verb->details, 0, 0);
    }
    fputs("\nOptions:\n", stdout);
    const Option *option = NULL;
    for (size_t i = 0; (option = verb_option_at(verb, i)); i++) {
        int column = printf("  %s%s%s", option->alias ? option->alias : "  ", option->alias ? ", " : "  ",
                            option->name);
        column += option->value ? printf(" %s", option->value) : 0;
        print_explanation(stdout, option->help, column);
    }
    print_explanation(stdout, "print this text", printf("  -h, --help"));
}
