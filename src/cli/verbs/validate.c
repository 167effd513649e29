/* The verb `validate`: lists every problem of some scenes, with no rendering. */
#include "cli/options/shared_options.h"
#include "cli/output/print.h"
#include "cli/output/report.h"

typedef struct {
    size_t errors;
    size_t warnings;
} ProblemCounts;

static void count_and_print(void *context, const tw_error *problem)
{
    ProblemCounts *tally = context;
    if (problem->status == TW_OK) {
        tally->warnings++;
        report_warning(problem);
    } else {
        tally->errors++;
        report_error(problem);
    }
}

static void print_verdict(const char *path, ProblemCounts tally)
{
    print_plain(stdout, path);
    if (tally.errors) {
        printf(": %zu error%s", tally.errors, tally.errors == 1 ? "" : "s");
    } else {
        printf(": ok");
    }
    if (tally.warnings) {
        printf(", %zu warning%s", tally.warnings, tally.warnings == 1 ? "" : "s");
    }
    printf("\n");
}

static tw_status validate(const char *path, tw_load_options options, bool is_strict)
{
    ProblemCounts tally = {0};
    options.on_problem = count_and_print;
    options.user = &tally;
    tw_error error;
    tw_scene *scene = tw_scene_load(path, &options, &error);
    bool ok = scene && tw_scene_check(scene, count_and_print, &tally, &error);
    tw_scene_free(scene);
    print_verdict(path, tally);
    if (!ok) {
        return error.status;
    }
    return is_strict && tally.warnings ? TW_BAD_INPUT : TW_OK;
}

static tw_status run_validate(const Arguments *arguments)
{
    tw_load_options options;
    tw_status worst = load_options_read(arguments, &options);
    if (worst != TW_OK) {
        return worst;
    }
    for (size_t i = 0; i < arguments->operand_count; i++) {
        tw_status status = validate(arguments->operands[i], options, argument_given(arguments, "--strict"));
        worst = status > worst ? status : worst;
    }
    load_options_free(&options);
    return worst;
}

static const Option validate_options[] = {
    {.name = "--strict", .help = "fail on a warning too"},
    {0},
};

const Verb validate_verb = {
    .name = "validate",
    .operands = "SCENE...",
    .least_operands = 1,
    .most_operands = ANY_NUMBER,
    .summary = "list every problem of a scene, with no rendering",
    .details =
        "Reads each scene with all of its files and images. It also warns of a scene with no light, or with "
        "nothing in view.",
    .options = {validate_options, scene_options},
    .run = run_validate,
};
