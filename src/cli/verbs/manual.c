/* The verb `manual`: prints the man page, made from the table of verbs. */
#include <string.h>

#include <tweenray/engine.h>

#include "cli/output/help.h"

static void print_escaped(const char *text, size_t length)
{
    fputs("\\&", stdout);
    for (size_t i = 0; i < length; i++) {
        if (text[i] == '-' || text[i] == '\\') {
            putchar('\\');
        }
        putchar(text[i]);
    }
}

static void print_text(const char *before, const char *text, const char *after)
{
    fputs(before, stdout);
    print_escaped(text, strlen(text));
    fputs(after, stdout);
}

/* A line that starts with a space is an example. */
static void print_paragraphs(const char *text)
{
    while (*text) {
        size_t length = strcspn(text, "\n");
        if (length > 0) {
            fputs(*text == ' ' ? ".EX\n" : "", stdout);
            print_escaped(text, length);
        }
        fputs(length == 0 ? ".PP\n" : *text == ' ' ? "\n.EE\n" : "\n", stdout);
        text += length + (text[length] == '\n');
    }
}

static void print_option(const Option *option)
{
    fputs(".TP\n", stdout);
    if (option->alias) {
        print_text("\\fB", option->alias, "\\fR, ");
    }
    print_text("\\fB", option->name, "\\fR");
    if (option->value) {
        print_text(" \\fI", option->value, "\\fR");
    }
    print_text("\n", option->help, "\n");
}

static void print_verb(const Verb *verb)
{
    print_text(".SS tweenray ", verb->name, "");
    print_text(" ", verb->operands, "\n");
    print_text("", verb->summary, "\n");
    if (verb->details) {
        fputs(".PP\n", stdout);
        print_paragraphs(verb->details);
    }
    const Option *option = NULL;
    for (size_t i = 0; (option = verb_option_at(verb, i)); i++) {
        print_option(option);
    }
}

static tw_status run_manual(const Arguments *arguments)
{
    (void)arguments;
    printf(".TH TWEENRAY 1 \"\" \"tweenray %s\" \"User Commands\"\n", tw_version());
    fputs(".SH NAME\ntweenray \\- headless animation renderer with reproducible frames\n"
          ".SH SYNOPSIS\n\\fBtweenray\\fR \\fIVERB\\fR [\\fIarguments\\fR]\n.br\n"
          "\\fBtweenray\\fR [\\fIVERB\\fR] \\fB\\-\\-help\\fR\n.br\n\\fBtweenray \\-\\-version\\fR\n",
          stdout);
    print_text(".SH DESCRIPTION\n", help_introduction, "\n.SH VERBS\n");
    const Verb *verb = NULL;
    for (size_t i = 0; (verb = verb_at(i)); i++) {
        print_verb(verb);
    }
    print_text(".SH EXIT STATUS\n", help_exit_statuses, "\n");
    return TW_OK;
}

const Verb manual_verb = {
    .name = "manual",
    .operands = "",
    .summary = "print the man page",
    .details = "  tweenray manual | man -l -",
    .run = run_manual,
};
