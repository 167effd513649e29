/* An object's "cache" and "attributes". The cache's files are found here, and read only when a frame shows
 * them. */
#include "load/files/files.h"
#include "load/phases.h"
#include "load/values/read_table.h"
#include "scene/tables.h"

static bool find_file(SceneReader *reader, const Json *json, int32_t *file)
{
    const char *name;
    tw_error error;
    return read_text(reader, json, &name) && (files_defer(reader, json->where.file, name, file, &error) ||
                                              reader_fail_with(reader, json, &error));
}

static bool find_mesh_files(SceneReader *reader, const Json *json, MeshCacheEntry *entry)
{
    bool is_list = json->type == JSON_ARRAY;
    size_t count = is_list ? json->count : 1;
    if (count > CACHE_MOST_MESH_FILES) {
        return reader_fail(reader, json, "has %zu files; the limit is %d", count, CACHE_MOST_MESH_FILES);
    }
    int32_t *files = ARENA_NEW(&reader->scene->arena, int32_t, count);
    bool ok = files || reader_fail_memory(reader);
    for (size_t i = 0; ok && i < count; i++) {
        ok = find_file(reader, is_list ? &json->items[i] : json, &files[i]);
    }
    entry->mesh.items = files;
    entry->mesh.count = ok ? count : 0;
    return ok;
}

static bool read_entry(SceneReader *reader, const Json *json, MeshCacheEntry *entry)
{
    table_set_defaults(&CACHE_ENTRY_TABLE, entry);
    entry->instances = NONE;
    const Json *mesh = json_get(json, "mesh");
    const Json *instances = json_get(json, "instances");
    if (!read_table(reader, json, &CACHE_ENTRY_TABLE, entry, NONE) ||
        (mesh && !find_mesh_files(reader, mesh, entry))) {
        return false;
    }
    if (instances && entry->mesh.count == 0) {
        return reader_fail(reader, instances, "needs a \"mesh\" to show");
    }
    return !instances || find_file(reader, instances, &entry->instances);
}

static void read_cache(SceneReader *reader, const Json *json, int32_t node)
{
    if (!read_expect(reader, json, JSON_ARRAY)) {
        return;
    }
    MeshCacheEntry *entries = ARENA_NEW(&reader->scene->arena, MeshCacheEntry, json->count);
    bool ok = entries || reader_fail_memory(reader);
    for (uint32_t i = 0; ok && i < json->count; i++) {
        ok = read_entry(reader, &json->items[i], &entries[i]);
        if (ok && i > 0 && entries[i].frame < entries[i - 1].frame) {
            ok = reader_fail(reader, &json->items[i], "the entries must be in order of frame");
        }
        if (ok && json_get(&json->items[i], "frame")) {
            reader_note_frame(reader, entries[i].frame);
        }
    }
    if (ok) {
        reader->scene->parts.nodes.items[node].cache = (MeshCacheEntries){entries, json->count};
    }
}

void load_caches(SceneReader *reader)
{
    Parts *parts = &reader->scene->parts;
    for (size_t i = 0; i < parts->object_attributes.count; i++) {
        ObjectAttribute *attribute = &parts->object_attributes.items[i];
        attribute->key = attribute_key(attribute->name ? attribute->name : "");
    }
    for (int32_t node = 0; (size_t)node < parts->nodes.count && !reader->stopped; node++) {
        const Json *json = reader_source(reader, PART_NODE, node);
        const Json *cache = json_get(json, "cache");
        read_cache(reader, cache, node);
        if (!cache && !json_get(json, "grid") && json_get(json, "shear")) {
            reader_warn(reader, json_get(json, "shear"), "has no effect without a \"cache\"");
        }
    }
}
