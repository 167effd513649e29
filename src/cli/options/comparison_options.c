/* The options for tolerance and reports, which compare and golden share. */
#include <float.h>
#include <stdio.h>

#include "cli/output/comparison_output.h"
#include "cli/output/report.h"

const Option tolerance_options[] = {
    {.name = "--exact", .help = "let no stored value differ"},
    {.name = "--noise", .help = "pass what differs only by noise: for another seed, sample count or version"},
    {.name = "--threshold",
     .value = "AMOUNT",
     .help = "a pixel differs if a channel is off by more than this, where white is 1 (default 0.004)"},
    {.name = "--max-pixels", .value = "COUNT", .help = "how many pixels may differ"},
    {.name = "--max-percent", .value = "PERCENT", .help = "what percentage of the pixels may differ"},
    {.name = "--max-rms", .value = "AMOUNT", .help = "the largest root mean square difference that passes"},
    {.name = "--min-psnr", .value = "DECIBELS", .help = "the least peak signal-to-noise ratio that passes"},
    {.name = "--min-ssim", .value = "AMOUNT", .help = "the least structural similarity that passes, up to 1"},
    {.name = "--max-flip", .value = "AMOUNT", .help = "the largest mean FLIP error that passes, up to 1"},
    {.name = "--max-sigmas",
     .value = "COUNT",
     .help = "with --noise, how many standard deviations an area may be off (default 6)"},
    {0},
};

const Option comparison_output_options[] = {
    {.name = "--json", .help = "print the results as JSON"},
    {.name = "--report", .value = "DIR", .help = "write DIR/index.html, a page that shows the pictures"},
    {.name = "--junit", .value = "FILE", .help = "write the results as JUnit XML"},
    {.name = "--verbose", .alias = "-v", .help = "list every frame with its figures, and every cause"},
    {0},
};

bool tolerance_options_read(const Arguments *arguments, tw_tolerance *tolerance, bool *is_given)
{
    *tolerance = (tw_tolerance)TW_TOLERANCE_INIT;
    *is_given = false;
    for (const Option *option = tolerance_options; option->name; option++) {
        *is_given = *is_given || argument_given(arguments, option->name);
    }
    bool is_exact = argument_given(arguments, "--exact");
    bool is_noisy = argument_given(arguments, "--noise");
    if (is_exact && is_noisy) {
        report_usage("--exact and --noise exclude each other");
        return false;
    }
    tolerance->mode = is_exact ? TW_COMPARE_EXACT : is_noisy ? TW_COMPARE_NOISE : TW_COMPARE_LIMITS;
    return argument_number(arguments, "--threshold", 0, FLT_MAX, &tolerance->threshold) &&
           argument_number(arguments, "--max-pixels", 0, FLT_MAX, &tolerance->max_pixels) &&
           argument_number(arguments, "--max-percent", 0, 100, &tolerance->max_percent) &&
           argument_number(arguments, "--max-rms", 0, FLT_MAX, &tolerance->max_rms) &&
           argument_number(arguments, "--min-psnr", 0, FLT_MAX, &tolerance->min_psnr) &&
           argument_number(arguments, "--min-ssim", 0, 1, &tolerance->min_ssim) &&
           argument_number(arguments, "--max-flip", 0, 1, &tolerance->max_flip) &&
           argument_number(arguments, "--max-sigmas", 0, FLT_MAX, &tolerance->max_sigmas);
}
