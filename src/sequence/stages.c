/* The later stages of a frame: drawing, encoding and writing. */
#include "sequence/stages.h"

#include "image/decode.h"

/* The share of a frame between two reports of progress. */
static const double PROGRESS_STEP = 0.01;

typedef struct {
    Run *run;
    tw_event event;
    double start_time;
} Drawing;

void take_free(Take *take)
{
    exposure_free(&take->exposure);
    free(take->file.data);
    arena_free(&take->arena);
    *take = (Take){0};
}

tw_event take_event(const Take *take, tw_event_kind kind)
{
    return (tw_event){
        .kind = kind,
        .frame = (int)take->exposure.frame,
        .path = take->path,
        .state = take->state,
        .share = kind == TW_EVENT_SAVED,
        .frame_seconds = take->seconds,
        .write_seconds = take->write_seconds,
    };
}

static bool is_rendered(const Take *take)
{
    return take->is_present && take->state != TW_FILE_CURRENT;
}

static void tell_progress(Drawing *drawing, double share)
{
    drawing->event.share = share;
    drawing->event.frame_seconds = clock_seconds() - drawing->start_time;
    herald_tell(&drawing->run->herald, drawing->event);
}

static bool watch_progress(void *user, double share)
{
    Drawing *drawing = user;
    if (share >= drawing->event.share + PROGRESS_STEP && share < 1) {
        tell_progress(drawing, share);
    }
    return !atomic_load(&drawing->run->cannot_save);
}

bool stage_draw(Run *run, Take *take, tw_error *error)
{
    if (!is_rendered(take)) {
        return true;
    }
    Exposure *exposure = &take->exposure;
    const RenderSettings *settings = &exposure->snapshot->pose->parts.settings.render;
    Drawing drawing = {run, take_event(take, TW_EVENT_PROGRESS), clock_seconds() - take->seconds};
    drawing.event.samples = settings->samples;
    take->encoding = picture_encoding(settings, exposure->format);
    tell_progress(&drawing, 0);
    if (!producer_draw(run->producer, exposure, watch_progress, &drawing, error)) {
        return false;
    }
    double drawn = clock_seconds();
    if (!producer_develop(run->producer, exposure, error)) {
        return false;
    }
    run->stats.develop_seconds += clock_seconds() - drawn;
    tell_progress(&drawing, 1);
    take->seconds = drawing.event.frame_seconds;

    /* Only the image goes on, so that no more than two snapshots and one film exist at once. */
    snapshot_destroy(exposure->snapshot);
    exposure->snapshot = NULL;
    film_free(&exposure->film);
    return true;
}

static bool encode_file(const Run *run, Take *take, tw_error *error)
{
    char text[STAMP_TEXT_SIZE];
    const Note note = stamp_note(&take->stamp, text);
    const Image *image = &take->exposure.image;
    if (take->stamp.region > 0) {
        return picture_encode_part(image, take->encoding, (Notes){&note, 1}, run->engine.pool, &take->file,
                                   error);
    }
    return picture_encode(image, take->encoding, (Notes){&note, 1}, run->engine.pool, &take->file, error);
}

bool stage_encode(Run *run, Take *take, tw_error *error)
{
    if (!take->is_present) {
        return true;
    }
    double start = clock_seconds();
    Image *image = &take->exposure.image;
    bool ok = is_rendered(take) ? !take->path || encode_file(run, take, error)
                                : image_decode(take->path, take->file.data, take->file.size, image, error);
    ok = ok && reel_add(&run->reel, take->index, (int)take->exposure.frame, image, error);
    image_free(image);
    take->write_seconds = clock_seconds() - start;
    run->stats.encode_seconds += take->write_seconds;
    return ok;
}

bool stage_write(Run *run, Take *take, tw_error *error)
{
    if (!is_rendered(take)) {
        return true;
    }
    double start = clock_seconds();
    if (take->path && !file_write(take->path, take->file.data, take->file.size, error)) {
        return false;
    }
    double seconds = clock_seconds() - start;
    run->stats.write_seconds += seconds;
    take->write_seconds += seconds;
    take->seconds += take->write_seconds;
    herald_tell(&run->herald, take_event(take, TW_EVENT_SAVED));
    return true;
}
