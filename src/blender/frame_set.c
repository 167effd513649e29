/* Frames as Blender is asked for them. */
#include "blender/frame_set.h"

#include <math.h>

#include "base/error.h"
#include "base/memory.h"

enum {
    BLENDER_FARTHEST_FRAME = 1048574
};

int frame_compare(const void *first, const void *second)
{
    double a = *(const double *)first;
    double b = *(const double *)second;
    return (a > b) - (a < b);
}

static bool check_frames(tw_frames frames, const char *path, tw_error *error)
{
    for (size_t i = 0; i < frames.count; i++) {
        double frame = frames.numbers[i];
        if (frame != floor(frame) || fabs(frame) > BLENDER_FARTHEST_FRAME) {
            return fail_in(error, path, "Blender exports whole frames from -%d to %d, and not frame %.10g",
                           BLENDER_FARTHEST_FRAME, BLENDER_FARTHEST_FRAME, frame);
        }
    }
    return true;
}

typedef ARRAY(double) FrameNumbers;

static bool widen(const double *sorted, size_t count, int before, int after, FrameNumbers *set)
{
    for (size_t i = 0; i < count; i++) {
        int first = (int)sorted[i] - before;
        int next = set->count > 0 ? (int)set->items[set->count - 1] + 1 : first;
        for (int frame = first > next ? first : next; frame <= (int)sorted[i] + after; frame++) {
            if (!ARRAY_PUSH(set, frame)) {
                return false;
            }
        }
    }
    return true;
}

bool frame_set_make(tw_frames frames, const RenderSettings *settings, const char *path, tw_frames *set,
                    tw_error *error)
{
    *set = (tw_frames){0};
    if (!check_frames(frames, path, error)) {
        return false;
    }
    double *sorted = NEW(double, frames.count);
    if (!sorted) {
        return fail_memory(error);
    }
    for (size_t i = 0; i < frames.count; i++) {
        sorted[i] = frames.numbers[i];
    }
    qsort(sorted, frames.count, sizeof(double), frame_compare);
    const OutputSettings *output = &settings->output;
    int trail = output->overlay.trails ? output->overlay.trail_frames : 0;
    int neighbors = render_is_steady(settings) ? STEADY_FRAMES - 1 : 0;
    int after = trail == 0 && (output->passes.motion || neighbors > 0) ? 1 : trail;
    FrameNumbers numbers = {0};
    bool ok = widen(sorted, frames.count, trail + neighbors, after + neighbors, &numbers);
    free(sorted);
    *set = (tw_frames){numbers.items, numbers.count};
    return ok || fail_memory(error);
}
