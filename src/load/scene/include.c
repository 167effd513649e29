/* Gathers the files that a scene includes, each once, and lays the scene over them. */
#include <string.h>

#include "base/text.h"
#include "load/json/merge.h"
#include "load/phases.h"
#include "load/scene/document.h"
#include "load/values/read_value.h"
#include "scene/limits.h"

typedef struct {
    SceneReader *reader;
    ARRAY(Json) layers;
    NameMap seen;                                   /* by path */
    const char *open[SCENE_MOST_INCLUDE_DEPTH + 1]; /* the files that lead to the one being read */
    int depth;
} Includes;

static bool gather(Includes *includes, Json *document);

static bool check_version(SceneReader *reader, const Json *document)
{
    const Json *json = json_get(document, "version");
    int32_t version = SCENE_VERSION;
    if (json && !read_int(reader, json, 1, INT32_MAX, &version)) {
        return false;
    }
    return version <= SCENE_VERSION ||
           reader_fail(reader, json, "version %d needs a newer Tweenray; this one reads up to version %d",
                       version, SCENE_VERSION);
}

static bool check_for_cycle(const Includes *includes, const Json *json, const char *path)
{
    for (int first = 0; first < includes->depth; first++) {
        if (strcmp(includes->open[first], path) != 0) {
            continue;
        }
        Text chain = {0};
        for (int i = first; i < includes->depth; i++) {
            text_format(&chain, "%s -> ", includes->open[i]);
        }
        if (chain.failed) {
            reader_set_out_of_memory(includes->reader);
        }
        reader_add_error(includes->reader, json, "files include each other in a cycle: %s%s",
                         chain.failed ? "" : chain.data, path);
        free(chain.data);
        return false;
    }
    return true;
}

static bool include_file(Includes *includes, const Json *json)
{
    SceneReader *reader = includes->reader;
    const char *name = NULL;
    if (!read_text(reader, json, &name)) {
        return false;
    }
    if (load_is_asset(name)) {
        return reader_fail(reader, json, "only scenes can be included; give an object {\"asset\": \"%s\"}",
                           name);
    }
    tw_error error;
    const LoadedFile *file = files_read(reader, json->where.file, name, FIND_EXACT, &error);
    if (!file) {
        return reader_fail_with(reader, json, &error);
    }
    if (!check_for_cycle(includes, json, file->path)) {
        return false;
    }
    if (name_map_get(&includes->seen, file->path) != NONE) {
        return true;
    }
    if (includes->depth > SCENE_MOST_INCLUDE_DEPTH || includes->seen.count == SCENE_MOST_INCLUDES) {
        return reader_fail(reader, json, "includes are past the limit of %d files, nested %d deep",
                           SCENE_MOST_INCLUDES, SCENE_MOST_INCLUDE_DEPTH);
    }
    if (!name_map_put(&includes->seen, file->path, 0)) {
        return reader_fail_memory(reader);
    }
    Json *document = document_parse(reader, file);
    return document && gather(includes, document);
}

static bool gather(Includes *includes, Json *document)
{
    if (!check_version(includes->reader, document)) {
        return false;
    }
    Json *names = (Json *)json_get(document, "include");
    bool ok = true;
    if (names) {
        bool is_list = names->type == JSON_ARRAY;
        includes->open[includes->depth++] = document->where.file;
        for (uint32_t i = 0; i < (is_list ? names->count : 1) && !includes->reader->stopped; i++) {
            ok &= include_file(includes, is_list ? &names->items[i] : names);
        }
        includes->depth--;
        *names = (Json){.key = names->key, .where = names->where};
    }
    return ok && (ARRAY_PUSH(&includes->layers, *document) || reader_fail_memory(includes->reader));
}

bool document_include(SceneReader *reader, Json *document)
{
    Includes includes = {.reader = reader};
    bool ok = gather(&includes, document) &&
              (json_merge(&reader->scratch, includes.layers.items, includes.layers.count, document) ||
               reader_fail_memory(reader));
    free(includes.layers.items);
    name_map_free(&includes.seen);
    json_link(document);
    return ok;
}
