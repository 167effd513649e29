/* Makes the JSON of whatever the user named: a scene, a bare asset or a pack. */
#include <string.h>

#include "base/path.h"
#include "load/load.h"
#include "load/phases.h"
#include "load/scene/document.h"
#include "load/values/read_table.h"
#include "scene/tables.h"

typedef const char *Assignment;

/* The small file at the top of a folder that `tweenray pack` made. */
typedef struct {
    int32_t version;
    const char *packed;
    const char *working_folder;
    ITEMS(Assignment) set;
} Pack;

static const Property PACK_ROWS[] = {
    ROW(INT, Pack, version, "The version of the pack's format", RANGE(1, 1)),
    ROW(TEXT, Pack, packed, "The scene or asset, inside the folder \"files\""),
    ROW(TEXT, Pack, working_folder, "Where the files that `set` names are looked for"),
    ROW(ARRAY, Pack, set, "Overrides, each PATH=VALUE", EACH(TEXT)),
};
static const Table PACK_TABLE = TABLE("pack", Pack, PACK_ROWS);

/* The surroundings, with an object for the asset in front of its own. */
static Json *surround_asset(SceneReader *reader, const LoadedFile *file, const char *surroundings)
{
    Arena *scratch = &reader->scratch;
    tw_error error;
    char *text = arena_text(scratch, surroundings);
    Json *document = text ? json_parse(scratch, text, file->path, &error) : NULL;
    Json *objects = (Json *)json_get(document, "objects");
    const char *name = path_stem(scratch, file->path);
    Json *items = objects ? ARENA_NEW(scratch, Json, objects->count + 2) : NULL;
    if (!items || !name) {
        reader_set_out_of_memory(reader);
        return NULL;
    }
    bool is_taken = json_get(objects, name) || strcmp(name, "extras") == 0;
    Json *asset = &items[objects->count + 1];
    *asset = (Json){.type = JSON_STRING, .key = "asset", .string = path_name(file->path)};
    items[0] =
        (Json){.type = JSON_OBJECT, .key = is_taken ? asset->string : name, .count = 1, .items = asset};
    memcpy(items + 1, objects->items, objects->count * sizeof *items);
    objects->items = items;
    objects->count++;
    json_place(document, (Location){.file = file->path});
    json_link(document);
    reader->scene->is_bare_asset = true;
    return document;
}

static Json *document_of(SceneReader *reader, const LoadedFile *file, const char *surroundings)
{
    const char *folder = path_folder(&reader->scratch, file->path);
    if (!folder) {
        reader_set_out_of_memory(reader);
        return NULL;
    }
    files_places(reader)->scene_folder = folder;
    return load_is_asset(file->path) ? surround_asset(reader, file, surroundings)
                                     : document_parse(reader, file);
}

static Json *unpack(SceneReader *reader, const Json *json, Pack *pack, const char *surroundings)
{
    if (!read_table(reader, json, &PACK_TABLE, pack, NONE)) {
        return NULL;
    }
    FilePlaces *places = files_places(reader);
    const char *working = pack->working_folder ? pack->working_folder : ".";
    places->mirror = path_join(&reader->scratch, places->scene_folder, "files");
    places->working_folder = path_join(&reader->scratch, places->scene_folder, working);
    if (!places->mirror || !places->working_folder) {
        reader_set_out_of_memory(reader);
        return NULL;
    }
    tw_error error;
    const LoadedFile *file = files_read(reader, json->where.file, pack->packed, FIND_EXACT, &error);
    if (!file) {
        reader_add_failure(reader, json_get(json, "packed"), &error);
        return NULL;
    }
    return document_of(reader, file, surroundings);
}

static bool apply_overrides(SceneReader *reader, Json *document, const char *const *overrides, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        document_yield_exported_tracks(reader, document, overrides[i]);
        document_override(reader, document, overrides[i]);
    }
    if (count) {
        document_tidy(reader, document, (JsonShape){.keys = &SETTINGS_TABLE});
    }
    return !count || document_include(reader, document);
}

Json *load_document(SceneReader *reader, const LoadRequest *request)
{
    tw_error error;
    const LoadedFile *file = files_read_first(reader, request->path, request->data, request->size, &error);
    if (!file) {
        reader_add_failure(reader, NULL, &error);
        return NULL;
    }
    reader->scene->path = file->path;
    Json *document = document_of(reader, file, request->surroundings);
    if (request->override_folder) {
        files_places(reader)->scene_folder = request->override_folder;
    }
    Pack pack = {0};
    if (json_get(document, "packed")) {
        document = unpack(reader, document, &pack, request->surroundings);
    }
    if (!document || !document_include(reader, document) ||
        !apply_overrides(reader, document, pack.set.items, pack.set.count) ||
        !apply_overrides(reader, document, reader->options->overrides, reader->options->override_count)) {
        return NULL;
    }
    document_finish(document);
    return document;
}
