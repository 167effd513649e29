/* Reads the top level of a scene: its frames, render settings and world. */
#include <string.h>

#include "load/files/search.h"
#include "load/scene/read_scene.h"
#include "load/values/read_table.h"
#include "scene/limits.h"
#include "scene/tables.h"

/* How long a shot runs when nothing but its particles moves. */
#define PARTICLE_SECONDS 2.0

/* A clip that ends this little after a frame ends on it: its times were stored as floats. */
#define END_TOLERANCE 0.01

typedef struct {
    int32_t samples;
    int32_t bounces;
} QualityPreset;

static const QualityPreset PRESETS[] = {
    [QUALITY_DRAFT] = {4, 2}, [QUALITY_PREVIEW] = {16, 4}, [QUALITY_FINAL] = {256, 12}};

void load_frames(SceneReader *reader)
{
    FrameRange *frames = &reader->scene->parts.settings.frames;
    const Json *json = json_get(reader->document, "frames");
    const Json *end = json_get(json, "end");
    if (read_table(reader, json, &FRAMES_TABLE, frames, NONE) && end && frames->end < frames->start) {
        reader_add_error(reader, end, "%.15g is before the start, %.15g", frames->end, frames->start);
    }
    frames->end = fmax(frames->end, frames->start);
    reader->last_frame = -INFINITY;
}

void load_finish_frames(SceneReader *reader)
{
    Parts *parts = &reader->scene->parts;
    FrameRange *frames = &parts->settings.frames;
    if (json_get(json_get(reader->document, "frames"), "end")) {
        return;
    }
    double last = reader->last_frame;
    if (last <= frames->start && parts->emitters.count) {
        last = frames->start + PARTICLE_SECONDS * frames->fps - 1;
    }
    frames->end = fmin(fmax(frames->start, ceil(last - END_TOLERANCE)), SCENE_FARTHEST_FRAME);
}

static bool is_override(const Json *json)
{
    return json && strcmp(json->where.file, OVERRIDE_FILE) == 0;
}

/* A preset gives way to a key beside it. As an override, it gives way only to other overrides. */
static bool preset_decides(const Json *json, const char *key)
{
    const Json *given = json_get(json, key);
    return !given || (is_override(json_get(json, "quality")) && !is_override(given));
}

/* The quick presets never ask for more than the scene does, and the final one never for less. */
static int32_t preset_count(Quality quality, int32_t preset, int32_t own)
{
    return (quality == QUALITY_FINAL) == (preset > own) ? preset : own;
}

static void apply_quality(const Json *json, RenderSettings *render)
{
    Quality quality = render->quality;
    if (quality == QUALITY_CUSTOM) {
        return;
    }
    if (preset_decides(json, "samples")) {
        render->samples = preset_count(quality, PRESETS[quality].samples, render->samples);
    }
    if (preset_decides(json, "bounces")) {
        render->bounces = preset_count(quality, PRESETS[quality].bounces, render->bounces);
    }
    if (preset_decides(json, "denoise") && quality != QUALITY_FINAL) {
        render->denoise = true;
    }
}

static void apply_percentage(SceneReader *reader, const Json *json, RenderSettings *render)
{
    double width = fmax(1, floor(render->width * (double)render->percentage / 100));
    double height = fmax(1, floor(render->height * (double)render->percentage / 100));
    if (fmax(width, height) > SCENE_MOST_PICTURE_SIDE || width * height > SCENE_MOST_PICTURE_PIXELS) {
        reader_add_error(
            reader, json,
            "a width and height of %.0f by %.0f are past the limit of %d a side and %d pixels in all", width,
            height, SCENE_MOST_PICTURE_SIDE, SCENE_MOST_PICTURE_PIXELS);
        return;
    }
    render->width = (int32_t)width;
    render->height = (int32_t)height;
}

static void check_lookup(SceneReader *reader, const Json *json, const LookupSettings *lookup)
{
    const float LEAST_STOPS = 0.01f;
    if (lookup->stops.y - lookup->stops.x < LEAST_STOPS) {
        reader_add_error(reader, json_get(json, "stops"), "the second number must be above the first");
    }
}

/* As an override, a view replaces the table that the scene has in its place. */
static void settle_view(SceneReader *reader, const Json *render, OutputSettings *output)
{
    const Json *table = json_get(render, "view_table");
    const Json *curves = json_get(render, "view_curves");
    check_lookup(reader, table, &output->view_table);
    check_lookup(reader, curves, &output->view_curves);
    if (output->view_curves.input == LOOKUP_DISPLAY) {
        reader_add_error(reader, json_get(curves, "input"),
                         "view_curves come before the view; for display colour use view_table");
    }
    bool is_replaced = output->view_table.file && output->view_table.input != LOOKUP_DISPLAY;
    if (is_replaced && is_override(json_get(render, "view")) && !is_override(table)) {
        output->view_table.file = NULL;
        is_replaced = false;
    }
    bool has_look =
        output->view == VIEW_AGX || (output->view == VIEW_BLENDER_FILMIC && output->look < LOOK_PUNCHY);
    if (output->look != LOOK_NONE && (is_replaced || !has_look)) {
        reader_warn(reader, json_get(render, "look"), "has no effect, since %s",
                    is_replaced ? "view_table replaces the view" : "the view has no such look");
    }
}

void load_settings(SceneReader *reader)
{
    Settings *settings = &reader->scene->parts.settings;
    read_table(reader, reader->document, &SETTINGS_TABLE, settings, NONE);
    const Json *render = json_get(reader->document, "render");
    apply_quality(render, &settings->render);
    settle_view(reader, render, &settings->render.output);
    apply_percentage(reader, render, &settings->render);
    Vec4 border = settings->render.border;
    if (border.x >= border.z || border.y >= border.w) {
        reader_add_error(reader, json_get(render, "border"), "is empty: it is [left, top, right, bottom]");
    }
    const Json *world = json_get(reader->document, "world");
    bool is_replaced = is_override(json_get(world, "color")) && !is_override(json_get(world, "gradient"));
    settings->world.gradient.is_set = json_get(world, "gradient") && !is_replaced;
    settings->world.has_backdrop = json_get(world, "backdrop") != NULL;
}

void load_choose_camera(SceneReader *reader)
{
    Parts *parts = &reader->scene->parts;
    int32_t *chosen = &parts->settings.render.camera;
    if (*chosen != NONE) {
        const Node *node = &parts->nodes.items[*chosen];
        if (node->camera == NONE) {
            reader_add_error(reader, json_get(json_get(reader->document, "render"), "camera"),
                             "\"%s\" is not a camera", node->name);
        }
        return;
    }
    /* The scene's own objects come before the nodes of assets. */
    for (size_t i = 0; i < parts->nodes.count && *chosen == NONE; i++) {
        *chosen = parts->nodes.items[i].camera != NONE ? (int32_t)i : NONE;
    }
}
