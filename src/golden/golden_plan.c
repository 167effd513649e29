/* What a scene's "golden" block asks for. */
#include "golden/golden_plan.h"

#include "image/decode.h"
#include "scene/limits.h"

static int compare_numbers(const void *first, const void *second)
{
    return (*(const long *)first > *(const long *)second) - (*(const long *)first < *(const long *)second);
}

static bool choose_frames(GoldenPlan *plan, const Settings *settings)
{
    long first = (long)ceil(settings->frames.start);
    long last = (long)fmax(floor(settings->frames.end), (double)first);
    const long usual[] = {first, first + (last - first) / 2, last};
    bool is_listed = settings->golden.frames.count > 0;
    plan->has_inbetweens = !is_listed;
    size_t count = is_listed ? settings->golden.frames.count : COUNT_OF(usual);
    plan->frames = NEW(long, count);
    if (!plan->frames) {
        return false;
    }
    for (size_t i = 0; i < count; i++) {
        plan->frames[i] = is_listed ? settings->golden.frames.items[i] : usual[i];
    }
    qsort(plan->frames, count, sizeof(long), compare_numbers);
    for (size_t i = 0; i < count; i++) {
        if (i == 0 || plan->frames[i] != plan->frames[plan->frame_count - 1]) {
            plan->frames[plan->frame_count++] = plan->frames[i];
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

static bool choose_tolerance(GoldenPlan *plan, const Scene *scene, const tw_tolerance *given, tw_error *error)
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
    return tolerance_resolve(given ? given : &own, &plan->criteria.tolerance, &cause) ||
           fail_in(error, scene->path, "golden: %s", cause.message);
}

static bool decode_mask(IgnoreMask *mask, const Scene *scene, tw_error *error)
{
    if (scene->parts.settings.golden.mask == NONE) {
        return true;
    }
    const ImageFile *file = &scene->images.items[scene->parts.settings.golden.mask];
    mask->name = file->name;
    return image_decode(file->name, file->data, file->size, &mask->image, error);
}

bool golden_plan_make(GoldenPlan *plan, Scene *scene, const tw_tolerance *tolerance, tw_error *error)
{
    *plan = (GoldenPlan){0};
    return (choose_frames(plan, &scene->parts.settings) || fail_memory(error)) && resize(scene, error) &&
           choose_tolerance(plan, scene, tolerance, error) && decode_mask(&plan->criteria.mask, scene, error);
}

size_t golden_plan_inbetweens(const GoldenPlan *plan, size_t index, long inbetweens[MOST_INBETWEENS])
{
    /* The first multiples of the golden ratio, less their whole parts: no cycle of a motion fits them all. */
    static const double SHARES[MOST_INBETWEENS] = {0.236, 0.472, 0.618, 0.854};
    if (!plan->has_inbetweens || index == 0) {
        return 0;
    }
    long previous = plan->frames[index - 1];
    double gap = (double)(plan->frames[index] - previous);
    size_t count = 0;
    for (size_t i = 0; i < MOST_INBETWEENS; i++) {
        long after = count > 0 ? inbetweens[count - 1] : previous;
        long frame = previous + (long)(SHARES[i] * gap);
        frame = frame > after ? frame : after + 1;
        if (frame < plan->frames[index]) {
            inbetweens[count++] = frame;
        }
    }
    return count;
}

void golden_plan_free(GoldenPlan *plan)
{
    free(plan->frames);
    image_free(&plan->criteria.mask.image);
}
