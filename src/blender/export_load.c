/* Loads an export with the user's overrides, and passes its warnings on. */
#include "blender/export_load.h"

#include <math.h>
#include <stdio.h>

#include "base/integer.h"
#include "base/path.h"
#include "base/word.h"
#include "defaults/load_with_defaults.h"

enum {
    RANGE_OVERRIDES = 2,
    NUMBER_OVERRIDE_SIZE = 64
};

/* Whether the caller has yet to hear this. */
static bool is_news(BlendFile *file, const char *message)
{
    if (name_map_get(&file->reported, message) != NONE) {
        return false;
    }
    const char *key = arena_text(&file->arena, message);
    if (key) {
        (void)name_map_put(&file->reported, key, 0);
    }
    return true;
}

/* The user knows the .blend file, and not the export. */
static void pass_problem_on(void *user, const tw_error *problem)
{
    BlendFile *file = user;
    tw_error told = *problem;
    if (word_after(problem->file, file->entry.folder)) {
        error_set(&told, problem->status, (Location){.file = file->path}, "%s", problem->message);
    }
    if (file->load.on_problem && (problem->status != TW_OK || is_news(file, problem->message))) {
        file->load.on_problem(file->load.user, &told);
    }
}

static void pass_note_on(void *user, const tw_error *note)
{
    BlendFile *file = user;
    if (file->load.on_note && is_news(file, note->message)) {
        file->load.on_note(file->load.user, note);
    }
}

/* The export's own files come and go with the cache. */
static void pass_file_on(void *user, const char *path)
{
    const BlendFile *file = user;
    if (file->load.on_file && !word_after(path, file->entry.folder)) {
        file->load.on_file(file->load.user, path);
    }
}

static void report_findings(SceneReader *reader, const void *context)
{
    const ExportRecord *record = context;
    const Location where = {.file = ((const BlendFile *)reader->options->user)->path};
    for (const char *text = NULL; (text = fields_next(&record->fields, "note", text));) {
        reader_note_at(reader, where, "%s", text);
    }
    for (const char *text = NULL; (text = fields_next(&record->fields, "warning", text));) {
        reader_warn_at(reader, where, "%s", text);
    }
}

static bool starts_with_key(const char *override, const char *key)
{
    size_t length = strlen(key);
    return word_is(override, length, key) && override[length] && strchr(".= ", override[length]);
}

/* The others name objects and materials, which a scene with only settings lacks. */
static bool is_setting(const char *override)
{
    return starts_with_key(override, "frames") || starts_with_key(override, "golden") ||
           (starts_with_key(override, "render") && !starts_with_key(override, "render.camera"));
}

/* Names may hold dots, so the longest one that starts the override is the one that it means. */
static size_t longest_name(const Text *fields, const char *key, const char *override)
{
    size_t longest = 0;
    for (const char *name = NULL; (name = fields_next(fields, key, name));) {
        const char *rest = word_after(override, name);
        longest = rest && (*rest == '.' || *rest == '=') ? max_size(longest, strlen(name)) : longest;
    }
    return longest;
}

/* The range has chosen the frames by now, and what is in none of them has nothing to change. */
static bool applies(const ExportRecord *record, const char *override)
{
    if (record->frames.count == 0) {
        return is_setting(override);
    }
    return !starts_with_key(override, "frames.start") && !starts_with_key(override, "frames.end") &&
           longest_name(&record->fields, "lacks", override) <= longest_name(&record->fields, "has", override);
}

static bool list_overrides(const BlendFile *file, const ExportRecord *record, TextList *list)
{
    bool ok = ARRAY_RESERVE(list, file->load.override_count + RANGE_OVERRIDES);
    for (size_t i = 0; ok && i < file->load.override_count; i++) {
        if (applies(record, file->load.overrides[i])) {
            list->items[list->count++] = file->load.overrides[i];
        }
    }
    return ok;
}

static size_t count_fields(const Text *fields, const char *key)
{
    size_t count = 0;
    for (const char *value = NULL; (value = fields_next(fields, key, value));) {
        count++;
    }
    return count;
}

/* The texts are the record's, which lasts as long as the file. */
static bool describe_origin(Scene *scene, BlendFile *file, const ExportRecord *record,
                            const TextList *overrides)
{
    const Text *fields = &record->fields;
    SourceFile *sources = ARENA_NEW(&scene->arena, SourceFile, count_fields(fields, "read") + 1);
    const char **names = ARENA_NEW(&scene->arena, const char *, count_fields(fields, "data"));
    const char **applied =
        arena_copy(&scene->arena, overrides->items, overrides->count, sizeof(const char *));
    if (!sources || !names || !applied) {
        return false;
    }
    BlendOrigin origin = {.file = file,
                          .is_on_demand = record->frames.count == 0,
                          .folder = file->entry.folder,
                          .sources = sources,
                          .names = names,
                          .overrides = applied,
                          .override_count = overrides->count};
    sources[origin.source_count++] = (SourceFile){.path = file->path, .hash = file->hash};
    for (const char *path = NULL; (path = fields_next(fields, "read", path));) {
        SourceState state = source_state(&file->hashes, path);
        if (state.is_file) {
            sources[origin.source_count++] = (SourceFile){.path = path, .hash = state.hash};
        }
    }
    for (const char *name = NULL; (name = fields_next(fields, "data", name));) {
        names[origin.name_count++] = name;
    }
    atomic_fetch_add(&file->holders, 1);
    scene->blend = origin;
    scene->path = file->path;
    return true;
}

static Scene *load_json(BlendFile *file, const ExportRecord *record, const TextList *overrides,
                        tw_error *error)
{
    tw_load_options options = file->load;
    options.overrides = overrides->items;
    options.override_count = overrides->count;
    options.on_problem = pass_problem_on;
    options.on_note = pass_note_on;
    options.on_file = pass_file_on;
    options.user = file;
    pass_file_on(file, file->path);
    for (const char *path = NULL; (path = fields_next(&record->fields, "read", path));) {
        pass_file_on(file, path);
    }
    const LoadRequest request = {
        .path = path_join(&file->arena, file->entry.folder, fields_get(&record->fields, "done")),
        .override_folder = path_folder(&file->arena, file->path),
        .prepare = report_findings,
        .context = record,
    };
    if (!request.path || !request.override_folder) {
        (void)fail_memory(error);
        pass_problem_on(file, error);
        return NULL;
    }
    Scene *scene = load_with_defaults(&request, &options, error);
    if (!scene && word_after(error->file, file->entry.folder)) {
        const tw_error cause = *error;
        error_set(error, cause.status, (Location){.file = file->path}, "%s", cause.message);
    }
    return scene;
}

Scene *export_load(BlendFile *file, const ExportRecord *record, const FrameRange *range, tw_error *error)
{
    TextList overrides = {0};
    char start[NUMBER_OVERRIDE_SIZE];
    char end[NUMBER_OVERRIDE_SIZE];
    bool has_memory = list_overrides(file, record, &overrides);
    const TextList applied = overrides;
    if (has_memory && range) {
        snprintf(start, sizeof start, "frames.start=%.0f", ceil(range->start));
        snprintf(end, sizeof end, "frames.end=%.0f", fmax(ceil(range->start), floor(range->end)));
        overrides.items[overrides.count++] = start;
        overrides.items[overrides.count++] = end;
    }
    tw_error cause;
    Scene *scene = has_memory ? load_json(file, record, &overrides, &cause) : NULL;
    if (!has_memory || (scene && !describe_origin(scene, file, record, &applied))) {
        scene_destroy(scene);
        scene = NULL;
        (void)fail_memory(&cause);
        pass_problem_on(file, &cause);
    }
    free(overrides.items);
    if (!scene && error) {
        *error = cause;
    }
    return scene;
}
