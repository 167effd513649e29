/* The later stages of a frame: drawing, encoding and writing. */
#include "sequence/parcel.h"

#include "image/decode.h"

/* The share of a frame between two reports of progress. */
static const double PROGRESS_STEP = 0.01;

typedef struct {
    Run *run;
    tw_event event;
    double start_time;
} Drawing;

void parcel_free(Parcel *parcel)
{
    exposure_free(&parcel->exposure);
    free(parcel->file.data);
    arena_free(&parcel->arena);
    *parcel = (Parcel){0};
}

tw_event parcel_event(const Parcel *parcel, tw_event_kind kind)
{
    return (tw_event){
        .kind = kind,
        .frame = (int)parcel->exposure.frame,
        .path = parcel->path,
        .state = parcel->state,
        .share = kind == TW_EVENT_SAVED,
        .frame_seconds = parcel->seconds,
        .write_seconds = parcel->write_seconds,
    };
}

static bool is_rendered(const Parcel *parcel)
{
    return parcel->is_present && parcel->state != TW_FILE_CURRENT;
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

bool parcel_draw(Run *run, Parcel *parcel, tw_error *error)
{
    if (!is_rendered(parcel)) {
        return true;
    }
    Exposure *exposure = &parcel->exposure;
    const RenderSettings *settings = &exposure->snapshot->pose->parts.settings.render;
    Drawing drawing = {run, parcel_event(parcel, TW_EVENT_PROGRESS), clock_seconds() - parcel->seconds};
    drawing.event.samples = settings->samples;
    parcel->encoding = picture_encoding(settings, exposure->format);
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
    parcel->seconds = drawing.event.frame_seconds;

    /* Only the image goes on, so that no more than two snapshots and one film exist at once. */
    snapshot_destroy(exposure->snapshot);
    exposure->snapshot = NULL;
    film_free(&exposure->film);
    return true;
}

static bool encode_file(const Run *run, Parcel *parcel, tw_error *error)
{
    char text[STAMP_TEXT_SIZE];
    const Note note = stamp_note(&parcel->stamp, text);
    const Image *image = &parcel->exposure.image;
    if (parcel->stamp.region > 0) {
        return picture_encode_part(image, parcel->encoding, (Notes){&note, 1}, run->engine.pool,
                                   &parcel->file, error);
    }
    return picture_encode(image, parcel->encoding, (Notes){&note, 1}, run->engine.pool, &parcel->file, error);
}

bool parcel_encode(Run *run, Parcel *parcel, tw_error *error)
{
    if (!parcel->is_present) {
        return true;
    }
    double start = clock_seconds();
    Image *image = &parcel->exposure.image;
    bool ok = is_rendered(parcel)
                  ? !parcel->path || encode_file(run, parcel, error)
                  : image_decode(parcel->path, parcel->file.data, parcel->file.size, image, error);
    ok = ok && reel_add(&run->reel, parcel->index, (int)parcel->exposure.frame, image, error);
    image_free(image);
    parcel->write_seconds = clock_seconds() - start;
    run->stats.encode_seconds += parcel->write_seconds;
    return ok;
}

bool parcel_write(Run *run, Parcel *parcel, tw_error *error)
{
    if (!is_rendered(parcel)) {
        return true;
    }
    double start = clock_seconds();
    if (parcel->path && !file_write(parcel->path, parcel->file.data, parcel->file.size, error)) {
        return false;
    }
    double seconds = clock_seconds() - start;
    run->stats.write_seconds += seconds;
    parcel->write_seconds += seconds;
    parcel->seconds += parcel->write_seconds;
    herald_tell(&run->herald, parcel_event(parcel, TW_EVENT_SAVED));
    return true;
}
