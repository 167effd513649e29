/* Gives one placement of an asset other materials: a variant, replacements, or changed copies of its own. */
#include <string.h>

#include "base/suggest.h"
#include "load/asset/asset.h"
#include "load/values/read_table.h"
#include "scene/tables.h"

typedef struct {
    SceneReader *reader;
    PlacedAsset *placed;
    int32_t variant;  /* NONE for the default */
    int32_t *applied; /* for each of the asset's materials, the scene's material that stands for it */
    bool has_copies;
} MaterialOverrides;

static void refuse_name(SceneReader *reader, const Json *json, const char *kind, const char *name,
                        const char *const *known, size_t count)
{
    Suggestion suggestion = {.word = name};
    for (size_t i = 0; i < count; i++) {
        suggestion_offer(&suggestion, known[i]);
    }
    reader_add_error(reader, json, "the asset has no %s \"%s\"%s", kind, name, suggestion_text(&suggestion));
}

static int32_t read_variant(SceneReader *reader, const Asset *asset, const Json *json)
{
    const char *name = NULL;
    if (!read_text(reader, json, &name)) {
        return NONE;
    }
    for (size_t i = 0; i < asset->variants.count; i++) {
        if (strcmp(asset->variants.items[i], name) == 0) {
            return (int32_t)i;
        }
    }
    refuse_name(reader, json, "variant", name, asset->variants.items, asset->variants.count);
    return NONE;
}

/* Copies named "object/name", which can be changed and keyed without touching other placements. */
static bool copy_materials(MaterialOverrides *overrides)
{
    SceneReader *reader = overrides->reader;
    PlacedAsset *placed = overrides->placed;
    const Asset *asset = placed->asset;
    Parts *parts = &reader->scene->parts;
    placed->first[PART_MATERIAL] = (int32_t)parts->materials.count - asset->materials.first;
    placed->first[PART_TEXTURE] = (int32_t)parts->textures.count - asset->textures.first;
    for (int32_t i = 0; i < asset->textures.count; i++) {
        int32_t copy = reader_add_part(reader, PART_TEXTURE, NULL);
        if (copy == NONE) {
            return false;
        }
        parts->textures.items[copy] = parts->textures.items[asset->textures.first + i];
    }
    for (int32_t i = 0; i < asset->materials.count; i++) {
        const char *name =
            arena_format(&reader->scene->arena, "%s/%s", parts->nodes.items[placed->object].name,
                         asset->material_names.items[i]);
        int32_t copy = name ? reader_add_material(reader, name, NULL) : NONE;
        if (copy == NONE) {
            return reader_fail_memory(reader);
        }
        Material material = parts->materials.items[asset->materials.first + i];
        material.name = parts->materials.items[copy].name;
        for (int slot = 0; slot < SLOT_COUNT; slot++) {
            material.textures[slot] += material.textures[slot] == NONE ? 0 : placed->first[PART_TEXTURE];
        }
        parts->materials.items[copy] = material;
        overrides->applied[i] =
            overrides->applied[i] == asset->materials.first + i ? copy : overrides->applied[i];
    }
    overrides->has_copies = true;
    return true;
}

static void read_override(MaterialOverrides *overrides, const Json *json)
{
    SceneReader *reader = overrides->reader;
    const Asset *asset = overrides->placed->asset;
    int32_t own = name_map_get(&asset->materials_by_name, json->key);
    if (own == NONE) {
        refuse_name(reader, json, "material", json->key, asset->material_names.items,
                    asset->material_names.count);
    } else if (json->type != JSON_OBJECT) {
        read_material(reader, json, &overrides->applied[own]);
    } else if (overrides->has_copies || copy_materials(overrides)) {
        int32_t copy = overrides->placed->first[PART_MATERIAL] + asset->materials.first + own;
        Material material = reader->scene->parts.materials.items[copy];
        const char *name = material.name;
        read_table(reader, json, &MATERIAL_TABLE, &material, NONE);
        material.name = name;
        reader->scene->parts.materials.items[copy] = material;
    }
}

static int32_t worn_for(const MaterialOverrides *overrides, int32_t material)
{
    Span own = overrides->placed->asset->materials;
    return material >= own.first ? overrides->applied[material - own.first] : material;
}

/* A copy of the node's mesh that shares everything but the materials of its triangles. */
static int32_t add_dressed_mesh(const MaterialOverrides *overrides, const AssetNode *pattern)
{
    Scene *scene = overrides->reader->scene;
    Mesh mesh = scene->meshes.items[pattern->mesh];
    int32_t *materials = ARENA_NEW(&scene->arena, int32_t, mesh.triangle_count);
    if (!materials) {
        return NONE;
    }
    for (uint32_t i = 0; i < mesh.triangle_count; i++) {
        materials[i] = worn_for(overrides, mesh.triangle_materials[i]);
    }
    for (int32_t i = 0; i < pattern->variant_runs.count; i++) {
        const VariantRun *run =
            &overrides->placed->asset->variant_runs.items[pattern->variant_runs.first + i];
        for (int32_t j = 0; run->variant == overrides->variant && j < run->triangles.count; j++) {
            materials[run->triangles.first + j] = worn_for(overrides, run->material);
        }
    }
    mesh.triangle_materials = materials;
    return ARRAY_PUSH(&scene->meshes, mesh) ? (int32_t)scene->meshes.count - 1 : NONE;
}

static bool override_node(const MaterialOverrides *overrides, const char *outfit_key,
                          const AssetNode *pattern, Node *node)
{
    SceneReader *reader = overrides->reader;
    const Mesh *mesh = &reader->scene->meshes.items[pattern->mesh];
    if (!mesh->triangle_materials) {
        int32_t applied = worn_for(overrides, mesh->material);
        node->material = applied == mesh->material ? NONE : applied;
        return true;
    }
    NameMap *dressed_meshes = overrides->placed->asset->dressed_meshes;
    const char *key =
        arena_format(&reader->scratch, "%s %d %d", outfit_key, overrides->variant, pattern->mesh);
    int32_t dressed = key ? name_map_get(dressed_meshes, key) : NONE;
    if (key && dressed == NONE) {
        dressed = add_dressed_mesh(overrides, pattern);
    }
    if (dressed == NONE || !name_map_put(dressed_meshes, key, dressed)) {
        return reader_fail_memory(reader);
    }
    node->mesh = dressed;
    return true;
}

bool asset_override_materials(SceneReader *reader, PlacedAsset *placed, const Json *object)
{
    const Asset *asset = placed->asset;
    const Json *changes = json_get(object, "materials");
    MaterialOverrides overrides = {.reader = reader,
                                   .placed = placed,
                                   .variant = read_variant(reader, asset, json_get(object, "variant"))};
    bool has_overrides = read_expect(reader, changes, JSON_OBJECT);
    if (!has_overrides && overrides.variant == NONE && !asset->animates_materials) {
        return true;
    }
    overrides.applied = ARENA_NEW(&reader->scratch, int32_t, (size_t)asset->materials.count);
    if (!overrides.applied) {
        return reader_fail_memory(reader);
    }
    for (int32_t i = 0; i < asset->materials.count; i++) {
        overrides.applied[i] = asset->materials.first + i;
    }
    if (asset->animates_materials && !copy_materials(&overrides)) {
        return false;
    }
    for (uint32_t i = 0; has_overrides && i < changes->count && !reader->stopped; i++) {
        if (changes->items[i].type != JSON_NULL) {
            read_override(&overrides, &changes->items[i]);
        }
    }
    char key[HASH_TEXT_SIZE];
    hash_format(hash_bytes(overrides.applied, (size_t)asset->materials.count * sizeof *overrides.applied),
                key);
    Node *nodes = &reader->scene->parts.nodes.items[placed->first[PART_NODE]];
    for (size_t i = 0; i < asset->nodes.count; i++) {
        if (asset->nodes.items[i].mesh != NONE &&
            !override_node(&overrides, key, &asset->nodes.items[i], &nodes[i])) {
            return false;
        }
    }
    return true;
}
