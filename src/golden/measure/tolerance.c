/* What a tolerance lets pass, and in plain words what it does not. */
#include "golden/measure/tolerance.h"

#include <math.h>

#include "base/memory.h"
#include "base/options.h"

#define DEFAULT_THRESHOLD 0.004 /* just over one step of 8 bits */
#define DEFAULT_MAX_RMS 0.0001  /* one such step in 1 of 1,500 values */
#define DEFAULT_MAX_SIGMAS 6.0

static bool is_set(double limit)
{
    return limit >= 0;
}

static bool check_limits(const tw_tolerance *tolerance, bool *has_limit, tw_error *error)
{
    const double limits[] = {tolerance->threshold, tolerance->max_pixels, tolerance->max_percent,
                             tolerance->max_rms,   tolerance->min_psnr,   tolerance->min_ssim,
                             tolerance->max_flip,  tolerance->max_sigmas};
    for (size_t i = 0; i < COUNT_OF(limits); i++) {
        if (isnan(limits[i])) {
            return fail_with(error, TW_BAD_INPUT, "a limit of the tolerance is not a number");
        }
        *has_limit = *has_limit || is_set(limits[i]);
    }
    if ((unsigned)tolerance->mode > TW_COMPARE_NOISE) {
        return fail_with(error, TW_BAD_INPUT, "there is no comparison mode %d", (int)tolerance->mode);
    }
    if (tolerance->mode == TW_COMPARE_EXACT && *has_limit) {
        return fail_with(error, TW_BAD_INPUT, "the exact mode allows no difference, so it takes no limits");
    }
    if (tolerance->mode != TW_COMPARE_NOISE && is_set(tolerance->max_sigmas)) {
        return fail_with(error, TW_BAD_INPUT, "a limit in sigmas needs the noise mode");
    }
    return true;
}

bool tolerance_resolve(const tw_tolerance *given, tw_tolerance *tolerance, tw_error *error)
{
    *tolerance = (tw_tolerance)TW_TOLERANCE_INIT;
    bool has_limit = false;
    if ((given && !options_copy(tolerance, sizeof *tolerance, given, error)) ||
        !check_limits(tolerance, &has_limit, error)) {
        return false;
    }
    if (tolerance->mode == TW_COMPARE_NOISE && !is_set(tolerance->max_sigmas)) {
        tolerance->max_sigmas = DEFAULT_MAX_SIGMAS;
    }
    if (tolerance->mode != TW_COMPARE_NOISE && !has_limit) {
        tolerance->threshold = tolerance->mode == TW_COMPARE_EXACT ? 0 : DEFAULT_THRESHOLD;
        tolerance->max_rms = tolerance->mode == TW_COMPARE_EXACT ? TW_UNSET : DEFAULT_MAX_RMS;
    }
    if (!is_set(tolerance->threshold)) {
        tolerance->threshold = DEFAULT_THRESHOLD;
    } else if (!is_set(tolerance->max_pixels) && !is_set(tolerance->max_percent)) {
        tolerance->max_pixels = 0;
    }
    return true;
}

static void start_clause(Text *reason)
{
    text_add(reason, reason->size > 0 ? "; " : "");
}

static void judge_count(const tw_tolerance *tolerance, const tw_difference *difference, size_t counted,
                        Text *reason)
{
    double percent = 100 * (double)counted / (double)difference->compared_pixels;
    bool is_past_count = is_set(tolerance->max_pixels) && (double)counted > tolerance->max_pixels;
    bool is_past_percent = is_set(tolerance->max_percent) && percent > tolerance->max_percent;
    if (!is_past_count && !is_past_percent) {
        return;
    }
    start_clause(reason);
    text_format(reason, "%zu %s (%.3g%%)", counted, counted == 1 ? "pixel differs" : "pixels differ",
                percent);
    if (difference->largest > 0) {
        text_format(reason, " by up to %.3g", difference->largest);
    } else {
        text_add(reason, " in colour that is transparent");
    }
    if (is_past_count && tolerance->max_pixels > 0) {
        text_format(reason, ", and %.0f may", floor(tolerance->max_pixels));
    } else if (is_past_percent && tolerance->max_percent > 0) {
        text_format(reason, ", and %g%% may", tolerance->max_percent);
    }
}

static void judge_metric(const char *name, double value, double limit, bool is_past, Text *reason)
{
    if (is_set(limit) && is_past) {
        start_clause(reason);
        text_format(reason, "%s %.5g is %s %g", name, value, value > limit ? "above" : "below", limit);
    }
}

void tolerance_judge(const tw_tolerance *tolerance, const tw_difference *difference, size_t counted,
                     double rounding, Text *reason)
{
    if (is_set(tolerance->max_sigmas) && difference->sigmas > tolerance->max_sigmas) {
        text_format(reason, "an area is off by %.1f sigmas, and noise explains %.3g", difference->sigmas,
                    tolerance->max_sigmas);
    }
    judge_count(tolerance, difference, counted, reason);

    /* The RMS would only repeat what a count has said. */
    bool is_past_rms = difference->rms > tolerance->max_rms + rounding && reason->size == 0;
    judge_metric("RMS", difference->rms, tolerance->max_rms, is_past_rms, reason);
    judge_metric("PSNR", difference->psnr, tolerance->min_psnr, difference->psnr < tolerance->min_psnr,
                 reason);
    judge_metric("SSIM", difference->ssim, tolerance->min_ssim, difference->ssim < tolerance->min_ssim,
                 reason);
    judge_metric("FLIP", difference->flip, tolerance->max_flip, difference->flip > tolerance->max_flip,
                 reason);
}
