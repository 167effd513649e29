/* The verb `completion`: prints a shell's completion script, made from the table of verbs. */
#include <stdio.h>
#include <string.h>

#include "cli/options/arguments.h"
#include "cli/output/report.h"

static bool has_choices(const Option *option)
{
    return option->value && strchr(option->value, '|');
}

static void print_choices(const Option *option)
{
    for (const char *letter = option->value; *letter; letter++) {
        putchar(*letter == '|' ? ' ' : *letter);
    }
}

/* The first words of the verbs, or the second words of those that have two. */
static void print_verb_words(bool second)
{
    const Verb *verb = NULL;
    for (size_t i = 0; (verb = verb_at(i)); i++) {
        int length = (int)strcspn(verb->name, " ");
        if (!second) {
            printf(" %.*s", length, verb->name);
        } else {
            fputs(verb->name + length, stdout);
        }
    }
}

static void print_bash_verb(const Verb *verb)
{
    const Option *option = NULL;
    printf("    *\" %s \"*)\n        options=\"--help", verb->name);
    for (size_t i = 0; (option = verb_option_at(verb, i)); i++) {
        printf(" %s", option->name);
    }
    puts("\"");
    for (size_t i = 0; (option = verb_option_at(verb, i)); i++) {
        if (has_choices(option)) {
            printf("        [[ $previous == %s ]] && words=\"", option->name);
            print_choices(option);
            puts("\"");
        }
    }
    puts("        ;;");
}

static void print_bash_function(void)
{
    puts("_tweenray_complete()\n{\n"
         "    local current=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]}\n"
         "    local options=\"--help --version\" words=\"\" word\n"
         "    case \" ${COMP_WORDS[*]:0:$COMP_CWORD} \" in");
    const Verb *verb = NULL;
    for (size_t i = 0; (verb = verb_at(i)); i++) {
        print_bash_verb(verb);
    }
    fputs("    *\" farm \"*) words=\"", stdout);
    print_verb_words(true);
    fputs("\" ;;\n    *) words=\"", stdout);
    print_verb_words(false);
    puts(
        "\" ;;\n    esac\n"
        "    [[ $current == -* ]] && words=$options\n"
        "    COMPREPLY=()\n"
        "    while read -r word; do COMPREPLY+=(\"$word\"); done < <(compgen -W \"$words\" -- \"$current\")\n"
        "}\n"
        "complete -o default -F _tweenray_complete tweenray");
}

static void print_fish_description(const char *text)
{
    fputs(" -d '", stdout);
    for (; *text; text++) {
        fputs(*text == '\'' || *text == '\\' ? "\\" : "", stdout);
        putchar(*text);
    }
    puts("'");
}

static void print_fish_verb(const Verb *verb)
{
    const char *space = strchr(verb->name, ' ');
    const char *word = space ? space + 1 : verb->name;
    printf("complete -c tweenray -f -n '%s' -a '%s'",
           space ? "test (commandline -opc)[-1] = farm" : "__fish_use_subcommand", word);
    print_fish_description(verb->summary);
    const Option *option = NULL;
    for (size_t i = 0; (option = verb_option_at(verb, i)); i++) {
        bool is_long = option->name[1] == '-';
        printf("complete -c tweenray -n 'contains -- %s (commandline -opc)' -%c %s", word,
               is_long ? 'l' : 'o', option->name + 1 + is_long);
        if (option->alias) {
            printf(" -s %s", option->alias + 1);
        }
        if (has_choices(option)) {
            fputs(" -x -a '", stdout);
            print_choices(option);
            putchar('\'');
        } else if (option->value) {
            fputs(" -r", stdout);
        }
        print_fish_description(option->help);
    }
}

static tw_status run_completion(const Arguments *arguments)
{
    const char *shell = arguments->operands[0];
    if (strcmp(shell, "bash") == 0) {
        print_bash_function();
    } else if (strcmp(shell, "zsh") == 0) {
        puts("#compdef tweenray\nautoload -U +X bashcompinit && bashcompinit");
        print_bash_function();
        puts("[[ ${funcstack[1]} != _tweenray ]] || _bash_complete -o default -F _tweenray_complete");
    } else if (strcmp(shell, "fish") == 0) {
        const Verb *verb = NULL;
        puts("complete -c tweenray -f -n __fish_use_subcommand -a farm -d 'render on a Slurm cluster'");
        for (size_t i = 0; (verb = verb_at(i)); i++) {
            print_fish_verb(verb);
        }
    } else {
        return report_usage("the shell must be bash, zsh or fish, not \"%s\"", shell);
    }
    return TW_OK;
}

const Verb completion_verb = {
    .name = "completion",
    .operands = "bash|zsh|fish",
    .least_operands = 1,
    .most_operands = 1,
    .summary = "print a shell's completion script",
    .details = "  source <(tweenray completion bash)",
    .run = run_completion,
};
