/* The public way to render a frame into the caller's memory. */
#include <string.h>

#include <tweenray/render.h>

#include "base/options.h"
#include "blender/exported_frames.h"
#include "develop/develop.h"
#include "develop/passes.h"
#include "develop/picture.h"
#include "sequence/evaluation.h"
#include "sequence/frame_pipeline.h"

enum {
    RGBA = 4
};

struct tw_renderer {
    const Scene *scene;
    Engine engine;
    FramePipeline *pipeline;
    PictureChannels channels;
};

tw_renderer *tw_renderer_create(const tw_scene *scene, const tw_engine_options *options, tw_error *error)
{
    tw_renderer *renderer = NEW(tw_renderer, 1);
    if (!renderer) {
        (void)fail_memory(error);
        return NULL;
    }
    renderer->scene = scene;
    const PictureEncoding encoding = picture_encoding(&scene->parts.settings.render, FORMAT_EXR);
    passes_list_channels(encoding.passes, encoding.has_alpha, false, &renderer->channels);
    if (engine_start(&renderer->engine, options, error)) {
        FloatMode mode = float_mode_enter();
        renderer->pipeline = frame_pipeline_create(scene, &renderer->engine, error);
        float_mode_leave(mode);
    }
    if (!renderer->pipeline) {
        tw_renderer_free(renderer);
        return NULL;
    }
    return renderer;
}

void tw_renderer_free(tw_renderer *renderer)
{
    if (renderer) {
        frame_pipeline_destroy(renderer->pipeline);
        engine_stop(&renderer->engine);
        free(renderer);
    }
}

const char *tw_renderer_channel(const tw_renderer *renderer, int index)
{
    return index >= 0 && index < renderer->channels.count ? renderer->channels.items[index].name : NULL;
}

char *tw_scene_object_names(const tw_scene *scene, tw_error *error)
{
    Arena arena = {0};
    Manifests manifests;
    bool ok = manifests_make(&manifests, &scene->parts, PASS_OBJECT, &arena, error);
    char *text = ok ? strdup(manifests.texts[MANIFEST_OF_OBJECT_PASS]) : NULL;
    if (ok && !text) {
        (void)fail_memory(error);
    }
    arena_free(&arena);
    return text;
}

bool tw_is_flag_set(void *flag)
{
    return __atomic_load_n((const int *)flag, __ATOMIC_RELAXED) != 0;
}

/* Checks the options against the picture and the buffer, and fills in their defaults. */
static bool complete_options(tw_render_options *options, Region whole, size_t size, tw_error *error)
{
    if (options->format != TW_PIXELS_SRGB8 && options->format != TW_PIXELS_LINEAR_FLOAT) {
        return fail_with(error, TW_BAD_INPUT, "there is no pixel format %d", (int)options->format);
    }
    if (options->width == 0 && options->height == 0) {
        options->width = whole.width;
        options->height = whole.height;
    }
    if (options->x < 0 || options->width < 1 || options->width > whole.width - options->x || options->y < 0 ||
        options->height < 1 || options->height > whole.height - options->y) {
        return fail_with(error, TW_BAD_INPUT, "the part %dx%d at (%d, %d) is not inside the %dx%d picture",
                         options->width, options->height, options->x, options->y, whole.width, whole.height);
    }
    size_t row = (size_t)options->width * RGBA * (options->format == TW_PIXELS_SRGB8 ? 1 : sizeof(float));
    options->row_size = options->row_size ? options->row_size : row;
    size_t before_last = 0;
    if (options->row_size < row || size < row ||
        __builtin_mul_overflow(options->row_size, (size_t)options->height - 1, &before_last) ||
        before_last > size - row) {
        return fail_with(error, TW_BAD_INPUT, "the buffer is too small for %d rows of %zu bytes",
                         options->height, row);
    }
    return true;
}

static bool copy_bytes(const Image *image, uint8_t *pixels, size_t row_size, tw_error *error)
{
    Image bytes = {0};
    if (!image_to_bytes(image, RGBA, &bytes, error)) {
        return false;
    }
    for (int y = 0; y < bytes.height; y++) {
        memcpy(pixels + (size_t)y * row_size, image_row(&bytes, y), image_row_size(&bytes));
    }
    image_free(&bytes);
    return true;
}

static void copy_floats(const Image *image, bool has_alpha, uint8_t *pixels, size_t row_size)
{
    for (int y = 0; y < image->height; y++) {
        const float *from = image_row(image, y);
        for (size_t x = 0; x < (size_t)image->width; x++, from += image->channels) {
            const float pixel[RGBA] = {from[0], from[1], from[2], has_alpha ? from[3] : 1};
            memcpy(pixels + (size_t)y * row_size + x * sizeof pixel, pixel, sizeof pixel);
        }
    }
}

static bool check_channels(const tw_renderer *renderer, const tw_render_options *options, tw_error *error)
{
    size_t needed =
        (size_t)options->width * (size_t)options->height * (size_t)renderer->channels.count * sizeof(float);
    return !options->channels || options->channels_size >= needed ||
           fail_with(error, TW_BAD_INPUT, "the buffer for the channels is too small for their %zu bytes",
                     needed);
}

/* The picture holds a linear image if there are channels. Nothing is copied unless all can be. */
static bool deliver(const tw_renderer *renderer, PipelineFrame *picture, const tw_render_options *options,
                    void *pixels, tw_error *error)
{
    bool is_display = options->format == TW_PIXELS_SRGB8;
    Image linear = {0};
    bool ok = true;
    if (picture->format == FORMAT_EXR) {
        linear = picture->image;
        picture->image = (Image){0};
        picture->format = FORMAT_PNG;
        ok = !is_display || frame_pipeline_develop(renderer->pipeline, picture, error);
    }
    if (is_display) {
        ok = ok && copy_bytes(&picture->image, pixels, options->row_size, error);
    } else {
        copy_floats(&linear, renderer->scene->parts.settings.render.transparent, pixels, options->row_size);
    }
    if (ok && options->channels && linear.pixels) {
        memcpy(options->channels, linear.pixels, image_size(&linear));
    }
    image_free(&linear);
    return ok;
}

bool tw_render(tw_renderer *renderer, double frame, void *pixels, size_t size,
               const tw_render_options *options, tw_error *error)
{
    const RenderSettings *settings = &renderer->scene->parts.settings.render;
    if (!pixels) {
        return fail_with(error, TW_BAD_INPUT, "there is no buffer to render into");
    }
    tw_render_options chosen;
    if (!options_copy(&chosen, sizeof chosen, options, error) || !evaluation_check_frame(frame, error) ||
        !exported_frames_check(renderer->scene, (tw_frames){&frame, 1}, error) ||
        !complete_options(&chosen, develop_whole(settings), size, error) ||
        !check_channels(renderer, &chosen, error)) {
        return false;
    }
    PipelineFrame picture = {
        .frame = frame,
        .format = chosen.format == TW_PIXELS_SRGB8 && !chosen.channels ? FORMAT_PNG : FORMAT_EXR,
        .region = {chosen.x, chosen.y, chosen.width, chosen.height},
    };
    FloatMode mode = float_mode_enter();
    bool ok = frame_pipeline_evaluate(renderer->pipeline, &picture, error) &&
              frame_pipeline_draw(renderer->pipeline, &picture, chosen.on_progress, chosen.user, error) &&
              frame_pipeline_develop(renderer->pipeline, &picture, error) &&
              deliver(renderer, &picture, &chosen, pixels, error);
    float_mode_leave(mode);
    pipeline_frame_free(&picture);
    return ok;
}
