/* Lists of frames, and their text. */
#include <tweenray/frames.h>

#include <math.h>
#include <string.h>

#include "base/c_locale.h"
#include "base/memory.h"
#include "base/processor.h"
#include "base/text.h"

typedef ARRAY(double) Numbers;

enum {
    LONGEST_NUMBER = 63,
    SHORTEST_RUN = 3
};

/* In steps. It lets 0..0.3x0.1 reach its end, though a tenth has no exact binary form. */
static const double END_SLACK = 1e-9;

static bool add_range(Numbers *numbers, double start, double end, double step, tw_error *error)
{
    if (!(fabs(start) <= TW_FARTHEST_FRAME && fabs(end) <= TW_FARTHEST_FRAME)) {
        return fail_with(error, TW_BAD_INPUT, "a frame must be from -%d to %d", TW_FARTHEST_FRAME,
                         TW_FARTHEST_FRAME);
    }
    if (!(step > 0 && step <= TW_FARTHEST_FRAME)) {
        return fail_with(error, TW_BAD_INPUT, "the step between frames must be above 0, not %g", step);
    }
    if (end < start) {
        return fail_with(error, TW_BAD_INPUT, "the frames end at %.10g, before their start at %.10g", end,
                         start);
    }
    double count = floor((end - start) / step + END_SLACK) + 1;
    if (count + (double)numbers->count > TW_MOST_FRAMES) {
        return fail_with(error, TW_BAD_INPUT, "more than %d frames are asked for", TW_MOST_FRAMES);
    }
    if (!ARRAY_RESERVE(numbers, numbers->count + (size_t)count)) {
        return fail_memory(error);
    }
    for (size_t i = 0; i < (size_t)count; i++) {
        numbers->items[numbers->count++] = fmin(start + (double)i * step, end);
    }
    return true;
}

static const char *skip_spaces(const char *text)
{
    return text + strspn(text, " \t");
}

/* Returns the text after the number, or NULL. It is cut out first, since strtod would take the "1." of "1..5"
 * and read "0x2" as hexadecimal. */
static const char *read_number(const char *text, double *number)
{
    text = skip_spaces(text);
    size_t length = strspn(text, "+-0123456789.eE");
    const char *dots = memmem(text, length, "..", 2);
    length = dots ? (size_t)(dots - text) : length;
    if (length == 0 || length > LONGEST_NUMBER) {
        return NULL;
    }
    char digits[LONGEST_NUMBER + 1] = {0};
    memcpy(digits, text, length);
    const char *end = NULL;
    *number = c_locale_number(digits, &end);
    return *end ? NULL : skip_spaces(text + length);
}

static bool read_list(const char *text, Numbers *numbers, tw_error *error)
{
    for (const char *at = text;; at++) {
        const char *item = at;
        double start = 0;
        double step = 1;
        at = read_number(at, &start);
        double end = start;
        if (at && strncmp(at, "..", 2) == 0) {
            at = read_number(at + 2, &end);
            at = at && *at == 'x' ? read_number(at + 1, &step) : at;
        }
        if (!at || (*at != ',' && *at != '\0')) {
            return fail_with(error, TW_BAD_INPUT,
                             "cannot read the frames \"%.*s\"; write them as 1,3,10..20,30..90x5",
                             (int)strcspn(item, ","), item);
        }
        if (!add_range(numbers, start, end, step, error)) {
            return false;
        }
        if (*at == '\0') {
            return true;
        }
    }
}

static bool hand_over(bool ok, Numbers numbers, tw_frames *frames)
{
    if (!ok) {
        free(numbers.items);
    }
    *frames = ok ? (tw_frames){numbers.items, numbers.count} : (tw_frames){0};
    return ok;
}

bool tw_frames_parse(const char *text, tw_frames *frames, tw_error *error)
{
    FloatMode mode = float_mode_enter();
    Numbers numbers = {0};
    bool ok = read_list(text, &numbers, error);
    float_mode_leave(mode);
    return hand_over(ok, numbers, frames);
}

bool tw_frames_range(double start, double end, double step, tw_frames *frames, tw_error *error)
{
    FloatMode mode = float_mode_enter();
    Numbers numbers = {0};
    bool ok = add_range(&numbers, start, end, step, error);
    float_mode_leave(mode);
    return hand_over(ok, numbers, frames);
}

/* How many of the numbers are whole and rise evenly; 1 where a range would not be shorter. */
static size_t run_length(const double *numbers, size_t count)
{
    double step = count > 1 ? numbers[1] - numbers[0] : 0;
    if (step <= 0 || step != floor(step) || numbers[0] != floor(numbers[0])) {
        return 1;
    }
    size_t length = 2;
    while (length < count && numbers[length] - numbers[length - 1] == step) {
        length++;
    }
    return length < SHORTEST_RUN ? 1 : length;
}

char *tw_frames_format(tw_frames frames, tw_error *error)
{
    Text text = {0};
    text_add(&text, "");
    for (size_t i = 0, length = 0; i < frames.count; i += length) {
        const double *run = frames.numbers + i;
        length = run_length(run, frames.count - i);
        text_add(&text, i > 0 ? "," : "");
        text_add_double(&text, run[0]);
        if (length > 1) {
            text_format(&text, "..%.0f", run[length - 1]);
        }
        if (length > 1 && run[1] - run[0] != 1) {
            text_format(&text, "x%.0f", run[1] - run[0]);
        }
    }
    if (text.failed) {
        free(text.data);
        (void)fail_memory(error);
        return NULL;
    }
    return text.data;
}

void tw_frames_free(tw_frames *frames)
{
    free((double *)frames->numbers);
    *frames = (tw_frames){0};
}
