/* The assets of one load, and the phases that place them. */
#include "load/asset/library.h"

#include "base/path.h"
#include "base/word.h"
#include "load/asset/import.h"
#include "load/assimp/assimp.h"
#include "load/bvh/bvh.h"
#include "load/fbx/fbx.h"
#include "load/gltf/gltf.h"
#include "load/phases.h"
#include "load/values/read_table.h"
#include "load/worker/worker.h"

struct AssetCache {
    ARRAY(Asset *) assets; /* NULL for one that failed, so that it is reported once */
    NameMap assets_by_key;
    ARRAY(const PlacedAsset *) placed; /* for each object */
    Workers workers;
};

typedef struct {
    const char *extension;
    AssetReader *read;
} AssetFormat;

static const AssetFormat FORMATS[] = {
    {"gltf", gltf_read},  {"glb", gltf_read},   {"bvh", bvh_read},    {"vrm", gltf_read},
    {"fbx", fbx_read},    {"dae", assimp_read}, {"zae", assimp_read}, {"obj", assimp_read},
    {"ply", assimp_read}, {"stl", assimp_read},
};

static const AssetFormat *format_of(const char *path)
{
    for (size_t i = 0; i < COUNT_OF(FORMATS); i++) {
        if (word_equal(path_extension(path), FORMATS[i].extension)) {
            return &FORMATS[i];
        }
    }
    return NULL;
}

bool load_is_asset(const char *path)
{
    return format_of(path) != NULL;
}

static void free_asset(Asset *asset)
{
    if (!asset) {
        return;
    }
    free(asset->nodes.items);
    free(asset->skins.items);
    free(asset->shape_weights.items);
    free(asset->lights.items);
    free(asset->cameras.items);
    free(asset->variants.items);
    free(asset->variant_runs.items);
    free(asset->material_names.items);
    name_map_free(&asset->materials_by_name);
    if (asset->dressed_meshes) {
        name_map_free(asset->dressed_meshes);
    }
}

void load_free_assets(SceneReader *reader)
{
    struct AssetCache *cache = reader->assets;
    if (!cache) {
        return;
    }
    for (size_t i = 0; i < cache->assets.count; i++) {
        free_asset(cache->assets.items[i]);
    }
    workers_stop(&cache->workers);
    free(cache->assets.items);
    free(cache->placed.items);
    name_map_free(&cache->assets_by_key);
    reader->assets = NULL;
}

static bool read_options(Import *import, const Json *json)
{
    table_set_defaults(&IMPORT_TABLE, &import->options);
    if (!json) {
        return true;
    }
    if (!read_table(import->reader, json, &IMPORT_TABLE, &import->options, NONE)) {
        return false;
    }
    const Json *scene = json_get(json, "scene");
    if (scene && scene->type == JSON_NUMBER) {
        return read_int(import->reader, scene, 0, INT32_MAX, &import->scene_index);
    }
    return !scene || read_text(import->reader, scene, &import->scene_name);
}

static void warn_of_idle_options(const Import *import, const Json *json, const AssetFormat *format)
{
    const struct {
        const char *key;
        bool is_idle;
        const char *reason;
    } cases[] = {
        {"scene", format->read != gltf_read, "except on a glTF file"},
        {"positions", format->read != bvh_read, "except on a BVH file"},
        {"light_units", format->read != gltf_read || !import->options.lights,
         "except on a glTF file's lights"},
        {"figure_radius", !import->options.figure, "where \"figure\" is false"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        if (cases[i].is_idle && json_get(json, cases[i].key)) {
            reader_warn(import->reader, json_get(json, cases[i].key), "has no effect %s", cases[i].reason);
        }
    }
}

/* The same for every request that gives the same asset. */
static const char *cache_key(const Import *import)
{
    const ImportOptions *options = &import->options;
    return arena_format(&import->reader->scratch, "%d %a %d %d %d %d %d %d %a %d %s", import->file->index,
                        (double)options->scale, options->up, options->positions, options->light_units,
                        options->lights, options->cameras, options->figure, (double)options->figure_radius,
                        import->scene_index, import->scene_name ? import->scene_name : "");
}

static const Asset *import_once(Import *import, const AssetFormat *format, const Json *source)
{
    SceneReader *reader = import->reader;
    reader->assets = reader->assets ? reader->assets : ARENA_NEW(&reader->scratch, struct AssetCache, 1);
    struct AssetCache *cache = reader->assets;
    const char *key = cache_key(import);
    if (!cache || !key) {
        reader_set_out_of_memory(reader);
        return NULL;
    }
    int32_t known = name_map_get(&cache->assets_by_key, key);
    if (known != NONE) {
        return cache->assets.items[known];
    }
    import->asset = ARENA_NEW(&reader->scratch, Asset, 1);
    if (!import->asset || !ARRAY_PUSH(&cache->assets, NULL) ||
        !name_map_put(&cache->assets_by_key, key, (int32_t)cache->assets.count - 1)) {
        reader_set_out_of_memory(reader);
        return NULL;
    }
    import->workers = &cache->workers;
    if (!import_run(import, format->read)) {
        reader_add_failure(reader, source, &import->error);
        free_asset(import->asset);
        return NULL;
    }
    cache->assets.items[cache->assets.count - 1] = import->asset;
    return import->asset;
}

const Asset *asset_import(SceneReader *reader, const Json *file, const Json *options)
{
    Import import = {.reader = reader, .scene = reader->scene, .scene_index = NONE};
    const char *name = NULL;
    if (!read_text(reader, file, &name) || !read_options(&import, options)) {
        return NULL;
    }
    const AssetFormat *format = format_of(name);
    if (!format) {
        reader_add_error(
            reader, file,
            "cannot import \"%s\": the formats are .gltf, .glb, .vrm, .bvh, .fbx, .dae, .zae, .obj, .ply "
            "and .stl; export it as glTF",
            name);
        return NULL;
    }
    warn_of_idle_options(&import, options, format);
    import.file = files_read(reader, file->where.file, name, FIND_EXACT, &import.error);
    if (!import.file) {
        reader_add_failure(reader, file, &import.error);
        return NULL;
    }
    import.extension = format->extension;
    return import_once(&import, format, file);
}

const PlacedAsset *asset_placed_at(const SceneReader *reader, int32_t node)
{
    const struct AssetCache *cache = reader->assets;
    return cache && node >= 0 && (size_t)node < cache->placed.count ? cache->placed.items[node] : NULL;
}

static bool remember_placement(struct AssetCache *cache, const PlacedAsset *placed)
{
    while (cache->placed.count <= (size_t)placed->object) {
        if (!ARRAY_PUSH(&cache->placed, NULL)) {
            return false;
        }
    }
    cache->placed.items[placed->object] = placed;
    return true;
}

void load_asset(SceneReader *reader, int32_t object, const Json *json)
{
    const Json *file = json_get(json, "asset");
    const Asset *asset = asset_import(reader, file, json_get(json, "import"));
    if (!asset) {
        return;
    }
    PlacedAsset placed = {.asset = asset, .object = object};
    if (!asset_place(reader, &placed, file)) {
        return;
    }
    asset_override_materials(reader, &placed, json);
    const PlacedAsset *kept = arena_copy(&reader->scratch, &placed, 1, sizeof placed);
    if (!kept || !remember_placement(reader->assets, kept)) {
        reader_set_out_of_memory(reader);
    }
}

void asset_prefer_blend(SceneReader *reader, int32_t light)
{
    if (!json_get(reader_source(reader, PART_LIGHT, light), "inner_cone")) {
        reader->scene->parts.lights.items[light].inner_cone = -1;
    }
}

/* An object's "material" and "collide" hold for each of its nodes that has no entry that says otherwise. */
static void pass_on_object_keys(SceneReader *reader, const PlacedAsset *placed)
{
    Node *nodes = reader->scene->parts.nodes.items;
    const Node *object = &nodes[placed->object];
    for (size_t i = 0; i < placed->asset->nodes.count; i++) {
        int32_t node = placed->first[PART_NODE] + (int32_t)i;
        const Json *entry = reader_source(reader, PART_NODE, node);
        if (object->material != NONE && !json_get(entry, "material")) {
            nodes[node].material = object->material;
        }
        if (!json_get(entry, "collide")) {
            nodes[node].collide = object->collide;
        }
        if (nodes[node].light != NONE && json_get(json_get(entry, "light"), "blend")) {
            asset_prefer_blend(reader, nodes[node].light);
        }
    }
}

static void refuse_stray_keys(SceneReader *reader, const Json *entry)
{
    static const char *const keys[] = {"import", "variant", "materials"};
    for (size_t i = 0; i < COUNT_OF(keys) && !json_get(entry, "asset"); i++) {
        if (json_get(entry, keys[i])) {
            reader_add_error(reader, json_get(entry, keys[i]),
                             "only an object with \"asset\" takes this key");
        }
    }
}

void load_finish_assets(SceneReader *reader)
{
    for (int32_t node = 0; (size_t)node < reader->scene->parts.nodes.count && !reader->stopped; node++) {
        const PlacedAsset *placed = asset_placed_at(reader, node);
        if (placed) {
            pass_on_object_keys(reader, placed);
        } else {
            refuse_stray_keys(reader, reader_source(reader, PART_NODE, node));
        }
    }
}
