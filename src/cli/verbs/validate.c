/* The verb `validate`: lists every problem of some scenes, with no rendering. */
#include "cli/options/frame_options.h"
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

static tw_status validate(const Arguments *arguments, const char *path, tw_load_options options)
{
    bool is_strict = options.strict;
    options.strict = false;
    ProblemCounts tally = {0};
    options.on_problem = count_and_print;
    options.user = &tally;
    tw_error error;
    tw_scene *scene = tw_scene_load(path, &options, &error);
    tw_status status = scene ? scene_hold_chosen_frames(arguments, &scene) : error.status;
    if (status == TW_OK && !tw_scene_check(scene, count_and_print, &tally, &error)) {
        status = error.status;
    }
    tw_scene_free(scene);
    if (status == TW_OK || tally.errors > 0) {
        print_verdict(path, tally);
    }
    if (status != TW_OK) {
        return status;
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
        tw_status status = validate(arguments, arguments->operands[i], options);
        worst = status > worst ? status : worst;
    }
    load_options_free(&options);
    return worst;
}

const Verb validate_verb = {
    .name = "validate",
    .operands = "SCENE...",
    .least_operands = 1,
    .most_operands = ANY_NUMBER,
    .summary = "list every problem of a scene, with no rendering",
    .details =
        "Reads each scene with all of its files and images. It also warns of a scene with no light, or with "
        "nothing in view. For a .blend file it names all that would not render as in Cycles.",
    .options = {frame_options, SCENE_OPTIONS},
    .run = run_validate,
};
