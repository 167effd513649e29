/* The verb `join`: regions become their picture. */
#include <tweenray/sequence.h>

#include "cli/options/arguments.h"
#include "cli/output/print.h"
#include "cli/output/report.h"

static void print_saved(void *unused, const char *path)
{
    (void)unused;
    print_line("Saved ", path);
}

static tw_status run_join(const Arguments *arguments)
{
    const tw_join_options options = {
        .size = sizeof options,
        .remove_regions = argument_given(arguments, "--remove"),
        .on_saved = print_saved,
    };
    tw_error error;
    return tw_join_regions(arguments->operands, arguments->operand_count, &options, &error)
               ? TW_OK
               : report_error(&error);
}

static const Option join_options[] = {
    {.name = "--remove", .help = "remove the regions once their picture is written"},
    {0},
};

const Verb join_verb = {
    .name = "join",
    .operands = "PATH...",
    .least_operands = 1,
    .most_operands = ANY_NUMBER,
    .summary = "join the regions of a picture into the file that a whole render gives",
    .details =
        "Regions come from \"render --region I/N\". A PATH is a folder, a region's file or the picture's "
        "name. The exit status is 1 if a region is missing, damaged or of another state of the scene.",
    .options = {join_options},
    .run = run_join,
};
