/* tweenray golden: a folder of scenes against their references. */
#include <tweenray/golden.h>

#include "cli/options/shared_options.h"
#include "cli/output/comparison_output.h"
#include "cli/output/report.h"
#include "cli/signals.h"

static const Option own_options[] = {
    {.name = "--update", .help = "write the references that are missing or fail, and touch no other"},
    {.name = "--prune", .help = "delete the references that no scene asks for"},
    {.name = "--filter",
     .value = "PATTERN",
     .repeats = true,
     .help = "run only scenes whose name contains this, or matches it if it has * ? or ["},
    {.name = "--exclude", .value = "PATTERN", .help = "leave out scenes likewise", .repeats = true},
    {.name = "--shard",
     .value = "I/N",
     .help = "run the I-th of N shares of the scenes, for parallel CI jobs"},
    {.name = "--references", .value = "DIR", .help = "keep the references here, and not in FOLDER/golden"},
    {0},
};

/* A scene's error is printed with its case. */
static void print_warning(void *context, const tw_error *problem)
{
    (void)context;
    if (problem->status == TW_OK) {
        report_warning(problem);
    }
}

static tw_status run_suite(const Arguments *arguments, const tw_load_options *load)
{
    WordList filters = argument_list(arguments, "--filter");
    WordList exclusions = argument_list(arguments, "--exclude");
    ComparisonOutput comparison_output = {arguments, true};
    tw_engine_options engine;
    tw_golden_options options = {
        .size = sizeof options,
        .engine = &engine,
        .load = load,
        .references = argument_text(arguments, "--references"),
        .filters = filters.items,
        .filter_count = filters.count,
        .exclusions = exclusions.items,
        .exclusion_count = exclusions.count,
        .update = argument_given(arguments, "--update"),
        .prune = argument_given(arguments, "--prune"),
        .keep_pictures = argument_given(arguments, "--report"),
        .on_case = comparison_output_print_case,
        .user = &comparison_output,
    };
    tw_tolerance tolerance;
    bool has_tolerance = false;
    if (!engine_options_read(arguments, &engine) ||
        !tolerance_options_read(arguments, &tolerance, &has_tolerance) ||
        !argument_fraction(arguments, "--shard", &options.shard, &options.shard_count)) {
        return TW_BAD_INPUT;
    }
    options.tolerance = has_tolerance ? &tolerance : NULL;
    tw_error error;
    signals_catch();
    tw_report *report = tw_golden(arguments->operands[0], &options, &error);
    return comparison_output_finish(&comparison_output, report, &error);
}

static tw_status run(const Arguments *arguments)
{
    tw_load_options load;
    tw_status status = load_options_read(arguments, &load);
    if (status != TW_OK) {
        return status;
    }
    load.on_problem = print_warning;
    status = run_suite(arguments, &load);
    load_options_free(&load);
    return status;
}

const Verb golden_verb = {
    .name = "golden",
    .operands = "FOLDER",
    .least_operands = 1,
    .most_operands = 1,
    .summary = "check a folder of scenes against their reference pictures, and say what changed",
    .details =
        "Each FOLDER/NAME.json or NAME.blend is a scene, and its references are FOLDER/golden/NAME/####.png. "
        "The scene's "
        "\"golden\" block sets the frames (by default the first, middle and last), the size, the samples "
        "and the tolerance. A tolerance given here replaces every scene's own. The exit status is 1 if a "
        "frame differs or has no reference.",
    .options = {own_options, comparison_output_options, tolerance_options, SCENE_OPTIONS, engine_options},
    .run = run,
};
