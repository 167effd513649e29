/* Parses a scene file, and evens out the ways in which one thing can be written. */
#include "load/scene/document.h"

#include <string.h>

#include "base/path.h"
#include "base/word.h"
#include "load/files/encoding.h"
#include "scene/tables.h"

enum {
    FEW_KEYS = 12 /* up to here, comparing all pairs is quicker than a map */
};

static void report_duplicate(SceneReader *reader, const Json *member, const Json *earlier)
{
    reader_add_key_error(reader, member, "duplicate key \"%.200s\"; the first is at line %d, column %d",
                         member->key, earlier->where.line, earlier->where.column);
}

/* The earlier member with the same key, or NONE. */
static int32_t find_earlier(SceneReader *reader, const Json *object, uint32_t kept, const char *key,
                            NameMap *seen)
{
    if (object->count <= FEW_KEYS) {
        for (uint32_t i = 0; i < kept; i++) {
            if (strcmp(object->items[i].key, key) == 0) {
                return (int32_t)i;
            }
        }
        return NONE;
    }
    int32_t earlier = name_map_get(seen, key);
    if (earlier == NONE && !name_map_put(seen, key, (int32_t)kept)) {
        reader_set_out_of_memory(reader);
    }
    return earlier;
}

static bool is_ignored(SceneReader *reader, const Json *member, JsonShape shape)
{
    bool is_extras = shape.keys ? word_equal(member->key, "extras") : strcmp(member->key, "extras") == 0;
    if (is_extras && shape.items == &NODE_TABLE && (json_get(member, "mesh") || json_get(member, "asset"))) {
        reader_warn(reader, member, "\"extras\" is ignored everywhere, so an object needs another name");
    }
    return is_extras || word_equal(member->key, "$schema");
}

static void tidy_keys(SceneReader *reader, Json *object, JsonShape shape)
{
    NameMap seen = {0};
    uint32_t kept = 0;
    for (uint32_t i = 0; i < object->count; i++) {
        Json *member = &object->items[i];
        if (is_ignored(reader, member, shape)) {
            continue;
        }
        const Property *row = shape.keys ? table_find_written(shape.keys, member->key) : NULL;
        member->key = row ? row->name : member->key;
        int32_t earlier = find_earlier(reader, object, kept, member->key, &seen);
        if (earlier == NONE) {
            object->items[kept++] = *member;
        } else {
            report_duplicate(reader, member, &object->items[earlier]);
        }
    }
    object->count = kept;
    name_map_free(&seen);
}

void document_tidy(SceneReader *reader, Json *json, JsonShape shape)
{
    if (json->type == JSON_OBJECT) {
        tidy_keys(reader, json, shape);
    }
    for (uint32_t i = 0; i < json->count; i++) {
        Json *item = &json->items[i];
        item->parent = json;
        if (item->count) {
            for (uint32_t k = 0; k < item->count; k++) {
                item->items[k].parent = item;
            }
            document_tidy(reader, item, json_shape_inside(shape, item->key));
        }
    }
}

static Json *parse(SceneReader *reader, const LoadedFile *file, tw_error *error)
{
    Bytes decoded;
    if (file->size > DOCUMENT_MOST_BYTES) {
        (void)fail_in(error, file->path, "it is larger than the limit of %zu MiB for a scene file",
                      DOCUMENT_MOST_BYTES >> 20);
        return NULL;
    }
    if (!encoding_decode(file->data, file->size, file->path, &decoded, error)) {
        return NULL;
    }
    char *text = arena_copy(&reader->scratch, decoded.data, decoded.size + 1, 1);
    free(decoded.data);
    if (!text) {
        (void)fail_memory(error);
        return NULL;
    }
    return json_parse(&reader->scratch, text, file->path, error);
}

/* Is it of another format altogether, such as a .blend, and not JSON with a mistake in it? */
static bool is_foreign(const char *path, const tw_error *error)
{
    const char *extension = path_extension(path);
    return error->status == TW_BAD_INPUT && error->line <= 1 && error->column <= 1 && extension[0] &&
           !word_equal(extension, "json");
}

Json *document_parse(SceneReader *reader, const LoadedFile *file)
{
    tw_error error;
    Json *document = parse(reader, file, &error);
    if (!document && word_equal(path_extension(file->path), "blend")) {
        (void)fail_in(
            &error, file->path,
            "a .blend file can only be the scene itself; to include it, run \"tweenray export\" first");
    } else if (!document && is_foreign(file->path, &error)) {
        (void)fail_in(
            &error, file->path,
            "it is neither a JSON scene nor a .blend, glTF, BVH, FBX, Collada, OBJ, PLY or STL file; "
            "export it as glTF");
    }
    if (!document) {
        reader_add_failure(reader, NULL, &error);
        return NULL;
    }
    if (document->type != JSON_OBJECT) {
        reader_add_error(reader, document, "a scene is an object in { }, but this is %s",
                         json_type_name(document));
        return NULL;
    }
    document_tidy(reader, document, (JsonShape){.keys = &SETTINGS_TABLE});
    return document;
}

static void drop_nulls(Json *json, JsonShape shape)
{
    uint32_t kept = 0;
    for (uint32_t i = 0; i < json->count; i++) {
        if (json->type == JSON_ARRAY || json->items[i].type != JSON_NULL) {
            json->items[kept++] = json->items[i];
        }
    }
    json->count = kept;
    for (uint32_t i = 0; i < json->count; i++) {
        Json *item = &json->items[i];
        JsonShape inner = item->count ? json_shape_inside(shape, item->key) : (JsonShape){0};
        if (inner.keys || inner.items) {
            drop_nulls(item, inner);
        }
    }
}

void document_finish(Json *document)
{
    drop_nulls(document, (JsonShape){.keys = &SETTINGS_TABLE});
    json_link(document);
}
