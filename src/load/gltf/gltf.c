/* Opens a glTF 2.0 document: its container, its version and the extensions that it needs. */
#include "load/gltf/gltf.h"

#include <string.h>

#include "base/byte_order.h"
#include "load/files/encoding.h"
#include "load/gltf/document.h"
#include "load/json/strict.h"

enum {
    GLB_HEADER_SIZE = 12,
    GLB_CHUNK_HEADER_SIZE = 8
};

static const char *const LIST_KEYS[GLTF_LIST_COUNT] = {
    [GLTF_ACCESSORS] = "accessors",
    [GLTF_ANIMATIONS] = "animations",
    [GLTF_BUFFERS] = "buffers",
    [GLTF_VIEWS] = "bufferViews",
    [GLTF_CAMERAS] = "cameras",
    [GLTF_IMAGES] = "images",
    [GLTF_LIGHTS] = "extensions/KHR_lights_punctual/lights",
    [GLTF_MATERIALS] = "materials",
    [GLTF_MESHES] = "meshes",
    [GLTF_NODES] = "nodes",
    [GLTF_SAMPLERS] = "samplers",
    [GLTF_SCENES] = "scenes",
    [GLTF_SKINS] = "skins",
    [GLTF_TEXTURES] = "textures",
    [GLTF_VARIANTS] = "extensions/KHR_materials_variants/variants",
};

static const char *const SUPPORTED[] = {
    "EXT_mesh_gpu_instancing",
    "EXT_meshopt_compression",
    "EXT_texture_webp",
    "KHR_animation_pointer",
    "KHR_draco_mesh_compression",
    "KHR_lights_punctual",
    "KHR_materials_anisotropy",
    "KHR_materials_clearcoat",
    "KHR_materials_emissive_strength",
    "KHR_materials_ior",
    "KHR_materials_pbrSpecularGlossiness",
    "KHR_materials_sheen",
    "KHR_materials_specular",
    "KHR_materials_transmission",
    "KHR_materials_unlit",
    "KHR_materials_variants",
    "KHR_materials_volume",
    "KHR_mesh_quantization",
    "KHR_meshopt_compression",
    "KHR_node_visibility",
    "KHR_texture_basisu", /* as far as its textures have fallbacks */
    "KHR_texture_transform",
    "KHR_xmp_json_ld",
};

static bool split_glb(Import *import, GltfSlice *text, GltfSlice *binary)
{
    const uint8_t *data = import->file->data;
    if (import->file->size >= GLB_HEADER_SIZE && little_endian(data + 4, 4) != 2) {
        return import_fail(import, "this is GLB version %u; export it again as glTF 2.0",
                           little_endian(data + 4, 4));
    }
    if (import->file->size < GLB_HEADER_SIZE || little_endian(data + 8, 4) > import->file->size) {
        return import_fail(import, "the file is cut short: it is smaller than its GLB header says");
    }
    size_t size = little_endian(data + 8, 4);
    *text = (GltfSlice){0};
    for (size_t at = GLB_HEADER_SIZE; at + GLB_CHUNK_HEADER_SIZE <= size;) {
        GltfSlice chunk = {data + at + GLB_CHUNK_HEADER_SIZE, little_endian(data + at, 4)};
        if (chunk.size > size - at - GLB_CHUNK_HEADER_SIZE) {
            return import_fail(import, "the GLB chunk at byte %zu runs past the end of the file", at);
        }
        if (!text->data && memcmp(data + at + 4, "JSON", 4) == 0) {
            *text = chunk;
        } else if (!binary->data && memcmp(data + at + 4, "BIN", 4) == 0) {
            *binary = chunk;
        }
        at += GLB_CHUNK_HEADER_SIZE + chunk.size;
    }
    return text->data || import_fail(import, "the GLB has no JSON chunk");
}

static bool check_version(GltfItem root)
{
    const cJSON *version = cJSON_GetObjectItemCaseSensitive(item_object(root, "asset").json, "version");
    if (!version) {
        return item_fail(root, "this is not glTF 2.0: it has no \"asset\" with a \"version\"");
    }
    const char *major = cJSON_IsString(version) ? version->valuestring : "1";
    const char *least = item_text(root, "asset/minVersion", "2.0");
    if (major[0] != '2' || strcmp(least, "2.0") != 0) {
        return item_fail(root, "this is glTF %s; export it again as glTF 2.0",
                         major[0] == '2' ? least : major);
    }
    return true;
}

static bool is_supported(const char *extension)
{
    for (size_t i = 0; i < COUNT_OF(SUPPORTED); i++) {
        if (strcmp(extension, SUPPORTED[i]) == 0) {
            return true;
        }
    }
    return false;
}

static const char *how_to_export(const char *extension)
{
    if (strcmp(extension, "EXT_texture_avif") == 0) {
        return "export it again with PNG, JPEG or WebP images";
    }
    return "export it again without that extension";
}

static bool check_extensions(GltfItem root)
{
    for (GltfItem each = item_first(root, "extensionsRequired"); each.json; each = item_next(each)) {
        const char *name = item_text(each, NULL, "");
        if (!is_supported(name)) {
            return item_fail(root, "it needs the extension %s, which is not supported; %s", name,
                             how_to_export(name));
        }
    }
    for (GltfItem each = item_first(root, "extensionsUsed"); each.json; each = item_next(each)) {
        const char *name = item_text(each, NULL, "");
        if (!is_supported(name)) {
            import_warn(root.import, "the optional extension %s is not supported, and is ignored", name);
        }
    }
    return !root.import->failed;
}

static bool index_lists(Gltf *gltf)
{
    Import *import = gltf->import;
    for (int list = 0; list < GLTF_LIST_COUNT; list++) {
        const char *slash = strrchr(LIST_KEYS[list], '/');
        gltf->lists[list] = item_list(gltf->root, LIST_KEYS[list], slash ? slash + 1 : LIST_KEYS[list]);
        gltf->made[list] = import_new_indices(import, (size_t)gltf->lists[list].count);
    }
    size_t node_count = (size_t)gltf->lists[GLTF_NODES].count;
    gltf->earlier_use[GLTF_LIGHTS] = import_new_indices(import, node_count);
    gltf->earlier_use[GLTF_CAMERAS] = import_new_indices(import, node_count);
    gltf->buffers = IMPORT_SCRATCH(import, GltfSlice, (size_t)gltf->lists[GLTF_BUFFERS].count);
    gltf->views = IMPORT_SCRATCH(import, GltfSlice, (size_t)gltf->lists[GLTF_VIEWS].count);
    gltf->draco_meshes =
        IMPORT_SCRATCH(import, const struct DracoMesh *, (size_t)gltf->lists[GLTF_VIEWS].count);
    gltf->meshes = IMPORT_SCRATCH(import, GltfMesh, (size_t)gltf->lists[GLTF_MESHES].count);
    gltf->uv_choices = IMPORT_SCRATCH(import, UvChoice, (size_t)gltf->lists[GLTF_MATERIALS].count);
    return !import->failed;
}

static bool read_variants(Gltf *gltf)
{
    Import *import = gltf->import;
    NameMap names = {0};
    for (int32_t i = 0; i < gltf->lists[GLTF_VARIANTS].count && !import->failed; i++) {
        const char *name = item_text(gltf_item(gltf, GLTF_VARIANTS, i), "name", NULL);
        if (!ARRAY_PUSH(&import->asset->variants,
                        import_unique_name(import, &names, name, "variant", (size_t)i))) {
            (void)import_fail_memory(import);
        }
    }
    name_map_free(&names);
    return !import->failed;
}

static cJSON *parse(Import *import, GltfSlice *binary)
{
    const LoadedFile *file = import->file;
    if (file->size >= 4 && memcmp(file->data, "glTF", 4) == 0) {
        GltfSlice chunk;
        return split_glb(import, &chunk, binary)
                   ? strict_json_parse(chunk.data, chunk.size, file->path, &import->error)
                   : NULL;
    }
    Bytes text;
    if (!encoding_decode(file->data, file->size, file->path, &text, &import->error)) {
        return NULL;
    }
    cJSON *document = strict_json_parse(text.data, text.size, file->path, &import->error);
    free(text.data);
    return document;
}

/* A file of nothing but moving nodes is a take, even with no skin to say that they are bones. */
static void mark_bones_of_take(const Import *import)
{
    const Asset *asset = import->asset;
    AssetNode *nodes = asset->nodes.items;
    bool is_take = import->scene->actions.count > (size_t)asset->actions.first;
    bool has_limbs = false;
    for (size_t i = 0; i < asset->nodes.count; i++) {
        is_take = is_take && !nodes[i].is_bone && nodes[i].mesh == NONE && nodes[i].light == NONE &&
                  nodes[i].camera == NONE;
        has_limbs =
            has_limbs || (nodes[i].parent != NONE && strcmp(nodes[nodes[i].parent].name, "file_axes") != 0);
    }
    for (size_t i = 0; is_take && has_limbs && i < asset->nodes.count; i++) {
        nodes[i].is_bone = strcmp(nodes[i].name, "file_axes") != 0;
    }
}

bool gltf_read(Import *import)
{
    Gltf gltf = {.import = import, .default_material = NONE};
    cJSON *document = parse(import, &gltf.binary);
    if (!document) {
        return false;
    }
    gltf.root = (GltfItem){.import = import, .json = document};
    bool ok = (cJSON_IsObject(document) || import_fail(import, "this is not glTF: it is no JSON object")) &&
              check_version(gltf.root) && check_extensions(gltf.root) && index_lists(&gltf) &&
              read_variants(&gltf) && gltf_read_nodes(&gltf) && gltf_read_animations(&gltf);
    if (ok) {
        mark_bones_of_take(import);
    }
    cJSON_Delete(document);
    return ok;
}
