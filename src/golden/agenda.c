/* What a scene's "golden" block asks for. */
#include "golden/agenda.h"

#include "image/decode.h"
#include "scene/limits.h"

static int compare_numbers(const void *first, const void *second)
{
    return (*(const long *)first > *(const long *)second) - (*(const long *)first < *(const long *)second);
}

static bool choose_frames(Agenda *agenda, const Settings *settings)
{
    long first = (long)ceil(settings->frames.start);
    long last = (long)fmax(floor(settings->frames.end), (double)first);
    const long usual[] = {first, first + (last - first) / 2, last};
    bool is_listed = settings->golden.frames.count > 0;
    size_t count = is_listed ? settings->golden.frames.count : COUNT_OF(usual);
    agenda->frames = NEW(long, count);
    if (!agenda->frames) {
        return false;
    }
    for (size_t i = 0; i < count; i++) {
        agenda->frames[i] = is_listed ? settings->golden.frames.items[i] : usual[i];
    }
    qsort(agenda->frames, count, sizeof(long), compare_numbers);
    for (size_t i = 0; i < count; i++) {
        if (i == 0 || agenda->frames[i] != agenda->frames[agenda->frame_count - 1]) {
            agenda->frames[agenda->frame_count++] = agenda->frames[i];
        }
    }
    return true;
}

static bool resize(Scene *scene, tw_error *error)
{
    const GoldenSettings *golden = &scene->parts.settings.golden;
    RenderSettings *render = &scene->parts.settings.render;
    double aspect = (double)render->width / render->height;
    double width = golden->width > 0    ? golden->width
                   : golden->height > 0 ? golden->height * aspect
                                        : render->width;
    double height = golden->height > 0 ? golden->height : width / aspect;
    width = fmax(round(width), 1);
    height = fmax(round(height), 1);
    if (width > SCENE_MOST_PICTURE_SIDE || height > SCENE_MOST_PICTURE_SIDE ||
        width * height > SCENE_MOST_PICTURE_PIXELS) {
        return fail_in(error, scene->path, "golden: references of %.0fx%.0f pixels would be too large", width,
                       height);
    }
    render->width = (int32_t)width;
    render->height = (int32_t)height;
    render->samples = golden->samples > 0 ? golden->samples : render->samples;
    return true;
}

static bool choose_tolerance(Agenda *agenda, const Scene *scene, const tw_tolerance *given, tw_error *error)
{
    const GoldenSettings *golden = &scene->parts.settings.golden;
    const tw_tolerance own = {
        .size = sizeof own,
        .mode = (tw_compare_mode)golden->mode,
        .threshold = golden->threshold,
        .max_pixels = golden->max_pixels,
        .max_percent = golden->max_percent,
        .max_rms = golden->max_rms,
        .min_psnr = golden->min_psnr,
        .min_ssim = golden->min_ssim,
        .max_flip = golden->max_flip,
        .max_sigmas = golden->max_sigmas,
    };
    tw_error cause;
    return tolerance_resolve(given ? given : &own, &agenda->criteria.tolerance, &cause) ||
           fail_in(error, scene->path, "golden: %s", cause.message);
}

static bool decode_mask(Mask *mask, const Scene *scene, tw_error *error)
{
    if (scene->parts.settings.golden.mask == NONE) {
        return true;
    }
    const ImageFile *file = &scene->images.items[scene->parts.settings.golden.mask];
    mask->name = file->name;
    return image_decode(file->name, file->data, file->size, &mask->image, error);
}

bool agenda_make(Agenda *agenda, Scene *scene, const tw_tolerance *tolerance, tw_error *error)
{
    *agenda = (Agenda){0};
    return (choose_frames(agenda, &scene->parts.settings) || fail_memory(error)) && resize(scene, error) &&
           choose_tolerance(agenda, scene, tolerance, error) &&
           decode_mask(&agenda->criteria.mask, scene, error);
}

void agenda_free(Agenda *agenda)
{
    free(agenda->frames);
    image_free(&agenda->criteria.mask.image);
}
