/* Reads the fonts and their settings, and sets the text. */
#include "load/modeling/read_text.h"

#include <string.h>

#include "load/files/files.h"
#include "load/modeling/read_extrusion.h"
#include "load/values/read_value.h"

enum {
    PIECES_TO_DEFORM = 12, /* of an em */
    TAG_LENGTH = 4,
    MOST_FEATURE_VALUE = 255
};

static bool read_font(SceneReader *reader, const Json *json, int32_t index, FontSet *fonts)
{
    const char *name = "default";
    if (json && !read_text(reader, json, &name)) {
        return false;
    }
    tw_error error;
    FontFile font = font_default_file();
    if (strcmp(name, "default") != 0) {
        const LoadedFile *file = files_read(reader, json->where.file, name, FIND_STALE, &error);
        if (!file) {
            return reader_fail_with(reader, json, &error);
        }
        font = (FontFile){file->data, file->size, index};
    }
    return font_set_add(fonts, font, &error) || reader_fail_with(reader, json, &error);
}

static bool read_fonts(SceneReader *reader, const Json *json, int32_t index, FontSet *fonts)
{
    if (!json || json->type != JSON_ARRAY) {
        return read_font(reader, json, index, fonts);
    }
    bool ok = (json->count > 0 && json->count <= TEXT_MOST_FONTS) ||
              reader_fail(reader, json, "must name from 1 to %d fonts", TEXT_MOST_FONTS);
    for (uint32_t i = 0; ok && i < json->count; i++) {
        ok = read_font(reader, &json->items[i], index, fonts);
    }
    return ok;
}

static bool read_setting(SceneReader *reader, const Json *json, bool is_feature, FontSetting *setting)
{
    if (strlen(json->key) != TAG_LENGTH) {
        reader_add_key_error(reader, json,
                             "\"%.40s\" is no OpenType tag, which has four letters, such as \"%s\"",
                             json->key, is_feature ? "smcp" : "wght");
        return false;
    }
    memcpy(setting->tag, json->key, sizeof setting->tag);
    if (!is_feature) {
        return read_float(reader, json, &setting->value);
    }
    int32_t value = json->type == JSON_BOOL && json->boolean;
    bool ok = json->type == JSON_BOOL || read_int(reader, json, 0, MOST_FEATURE_VALUE, &value);
    setting->value = (float)value;
    return ok;
}

static bool read_settings(SceneReader *reader, const Json *json, bool is_feature, FontSetting *settings,
                          size_t *count)
{
    const int most = is_feature ? TEXT_MOST_FEATURES : FONT_MOST_AXES;
    bool ok = !json ||
              (read_expect(reader, json, JSON_OBJECT) &&
               (json->count <= (uint32_t)most || reader_fail(reader, json, "has more than %d tags", most)));
    for (*count = 0; ok && json && *count < json->count; ++*count) {
        ok = read_setting(reader, &json->items[*count], is_feature, &settings[*count]);
    }
    return ok;
}

/* A number, such as a year, is its digits. */
static bool read_words(SceneReader *reader, const Json *mesh, const char **words)
{
    const Json *json = json_get(mesh, "text");
    if (json && json->type == JSON_NUMBER) {
        *words = arena_format(&reader->scratch, "%.15g", json->number);
        return *words || reader_fail_memory(reader);
    }
    return json ? read_text(reader, json, words) : reader_fail(reader, mesh, "needs a \"text\"");
}

bool read_set_text(SceneReader *reader, const Json *json, const MeshRecipe *recipe, SetText *text)
{
    *text = (SetText){.source = json_get(json, "text")};
    FontSetting features[TEXT_MOST_FEATURES];
    FontSetting axes[FONT_MOST_AXES];
    size_t axis_count = 0;
    TextSetting setting = {.fonts = &text->fonts, .style = recipe->text, .features = features};
    const char *words = NULL;
    if (!read_words(reader, json, &words) ||
        !read_extrusion(reader, json, recipe, recipe->is_deformed ? PIECES_TO_DEFORM : 0, &text->size,
                        &text->extrusion) ||
        !read_settings(reader, json_get(json, "features"), true, features, &setting.feature_count) ||
        !read_settings(reader, json_get(json, "variations"), false, axes, &axis_count) ||
        !read_fonts(reader, json_get(json, "font"), recipe->font_index, &text->fonts)) {
        return false;
    }
    tw_error error;
    if (!font_set_vary(&text->fonts, axes, axis_count, &error)) {
        return reader_fail_with(reader, json_get(json, "variations"), &error);
    }
    setting.style.width = (float)(setting.style.width / text->size);
    return (text_layout(&setting, words, &text->layout, &error) &&
            text_outlines(&text->layout, text->size, &text->outlines, &error)) ||
           reader_fail_with(reader, text->source, &error);
}

void set_text_free(SetText *text)
{
    text_outlines_free(&text->outlines);
    text_layout_free(&text->layout);
    font_set_free(&text->fonts);
}

bool set_text_polygons(SceneReader *reader, Arena *work, const SetText *text, const uint32_t *glyphs,
                       size_t count, Point2 origin, Polygons *polygons)
{
    ExtrudedFaces faces = {0};
    tw_error error;
    if (!text_extrude(&text->outlines, glyphs, count, origin, text->extrusion, &faces, &error)) {
        extruded_free(&faces);
        return reader_fail_with(reader, text->source, &error);
    }
    return take_extruded(reader, work, &faces, polygons);
}

bool read_text_polygons(SceneReader *reader, Arena *work, const Json *json, const MeshRecipe *recipe,
                        Polygons *polygons)
{
    SetText text;
    bool ok =
        read_set_text(reader, json, recipe, &text) &&
        set_text_polygons(reader, work, &text, NULL, text.layout.glyphs.count, (Point2){0, 0}, polygons);
    set_text_free(&text);
    return ok;
}
