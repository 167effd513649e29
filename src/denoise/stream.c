/* Runs a chain of steps over a picture, band by band. */
#include "denoise/stream.h"

#include "base/integer.h"
#include "base/memory.h"

/* A band of few pixels stays in the cache, and one of many keeps many threads busy. */
enum {
    BAND_PIXELS_PER_THREAD = 1 << 13,
    MOST_BAND_PIXELS = 1 << 16
};

typedef struct {
    const Stream *stream;
    const StreamStep *step;
    int columns; /* of spans */
} StepRun;

StreamStep *stream_add(Stream *stream, StreamStep step)
{
    step.rows_at_once = max_int(step.rows_at_once, 1);
    stream->steps[stream->step_count] = step;
    return &stream->steps[stream->step_count++];
}

/* Rows of one level as rows of another, rounded down. */
static int at_level(int rows, int from, int to)
{
    return (max_int(rows, 0) << from) >> to;
}

/* The row up to which a step can go now. */
static int reachable_end(const Stream *stream, const StreamStep *step, int fed)
{
    int end = step->inputs[0].step ? step->done + max_int(stream->band >> step->level, PATCH_SIDE) : fed;
    for (const StepInput *input = step->inputs; input < step->inputs + STEP_MOST_INPUTS; input++) {
        const StreamStep *source = input->step;
        if (source && source->done < source->grid.height) {
            end = min_int(end, at_level(source->done, source->level, step->level) - input->reach);
        }
    }
    return end >= step->grid.height ? step->grid.height : max_int(end - end % step->rows_at_once, step->done);
}

static void run_span(void *context, size_t index, int worker)
{
    const StepRun *run = context;
    const Stream *stream = run->stream;
    const StreamStep *step = run->step;
    int x = (int)(index % (size_t)run->columns) * SPAN_PIXELS;
    step->make(&(StepSpan){.step = step,
                           .context = stream->context,
                           .isa = stream->isa,
                           .x = x,
                           .y = step->done + (int)(index / (size_t)run->columns) * step->rows_at_once,
                           .width = min_int(step->grid.width - x, SPAN_PIXELS),
                           .scratch = stream->scratch + (ptrdiff_t)worker * STEP_SCRATCH});
}

static void run_step(const Stream *stream, const StreamStep *step, int end)
{
    StepRun run = {stream, step, (step->grid.width + SPAN_PIXELS - 1) / SPAN_PIXELS};
    int rows = (end - step->done + step->rows_at_once - 1) / step->rows_at_once;
    pool_for(stream->pool, (size_t)rows * (size_t)run.columns, run_span, &run);
}

/* Each input must hold all from the first row that the step is about to read. */
static void keep_rows_for(const StreamStep *step)
{
    for (const StepInput *input = step->inputs; input < step->inputs + STEP_MOST_INPUTS; input++) {
        StreamStep *source = input->step;
        if (source) {
            int first = at_level(step->done - input->reach, step->level, source->level);
            source->grid.kept_rows = max_int(source->grid.kept_rows, source->done - first);
        }
    }
}

/* A rehearsal makes nothing, and finds how many rows each grid must keep. */
static void advance(Stream *stream, int end, bool is_rehearsal)
{
    const StreamStep *last = &stream->steps[stream->step_count - 1];
    while (stream->steps[0].done < end || (end == stream->height && last->done < end)) {
        int bands = (stream->steps[0].done + stream->offset) / stream->band + 1;
        int fed = min_int(bands * stream->band - stream->offset, end);
        for (StreamStep *step = stream->steps; step <= last; step++) {
            int step_end = reachable_end(stream, step, fed);
            if (is_rehearsal) {
                keep_rows_for(step);
            } else if (step->make) {
                run_step(stream, step, step_end);
            }
            step->done = step_end;
        }
    }
}

static void rewind_steps(Stream *stream)
{
    for (int i = 0; i < stream->step_count; i++) {
        stream->steps[i].done = 0;
    }
}

static bool allocate(Stream *stream, int width, int height, tw_error *error)
{
    int threads = pool_size(stream->pool);
    int pixels = min_int(threads * BAND_PIXELS_PER_THREAD, MOST_BAND_PIXELS);
    stream->band = max_int(pixels / width / BAND_UNIT, 1) * BAND_UNIT;
    stream->height = height;
    for (StreamStep *step = stream->steps; step < stream->steps + stream->step_count; step++) {
        int side = 1 << step->level;
        step->grid = (Grid){(width + side - 1) / side, (height + side - 1) / side, step->channels, 1, NULL};
    }
    rewind_steps(stream);
    advance(stream, height, true);
    for (StreamStep *step = stream->steps; step < stream->steps + stream->step_count; step++) {
        if (step->channels > 0 && !grid_allocate(&step->grid, error)) {
            return false;
        }
    }
    stream->scratch = memory_new_unset((size_t)threads * STEP_SCRATCH, sizeof(float));
    return stream->scratch || fail_memory(error);
}

bool stream_begin(Stream *stream, int width, int height, int offset, tw_error *error)
{
    bool ok = stream->scratch && stream->steps[0].grid.width == width && stream->height == height &&
              stream->offset == offset;
    if (!ok) {
        stream_free_memory(stream);
        stream->offset = offset;
        ok = allocate(stream, width, height, error);
    }
    rewind_steps(stream);
    return ok;
}

void stream_feed(Stream *stream, int end)
{
    advance(stream, end, false);
}

void stream_free_memory(Stream *stream)
{
    for (int i = 0; i < stream->step_count; i++) {
        free(stream->steps[i].grid.memory);
        stream->steps[i].grid.memory = NULL;
    }
    free(stream->scratch);
    stream->scratch = NULL;
}
