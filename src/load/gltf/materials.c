/* glTF materials and their extensions. */
#include <float.h>
#include <string.h>

#include "base/word.h"
#include "load/asset/images.h"
#include "load/gltf/document.h"
#include "load/gltf/material_keys.h"
#include "scene/tables.h"

#define CORE "pbrMetallicRoughness/"
#define EXTENSION(name) "extensions/KHR_materials_" #name "/"
#define GLOSSY EXTENSION(pbrSpecularGlossiness)
#define AT(field) offsetof(Material, field)

/* What a dielectric with an index of 1.5 reflects head-on. */
#define USUAL_REFLECTANCE 0.04f
#define HIGHEST_IOR 1000.0f

const FactorKey GLTF_FACTOR_KEYS[] = {
    {CORE "baseColorFactor", 4, 0, 3, AT(base_color), 1, 0, 1},
    {CORE "baseColorFactor", 4, 3, 1, AT(alpha), 1, 0, 1},
    {CORE "metallicFactor", 1, 0, 1, AT(metallic), 1, 0, 1},
    {CORE "roughnessFactor", 1, 0, 1, AT(roughness), 1, 0, 1},
    {"emissiveFactor", 3, 0, 3, AT(emission), 0, 0, FLT_MAX},
    {"alphaCutoff", 1, 0, 1, AT(alpha_cutoff), 0.5f, 0, FLT_MAX},
    {"normalTexture/scale", 1, 0, 1, AT(normal_strength), 1, -FLT_MAX, FLT_MAX},
    {EXTENSION(emissive_strength) "emissiveStrength", 1, 0, 1, AT(emission_strength), 1, 0, FLT_MAX},
    {EXTENSION(ior) "ior", 1, 0, 1, AT(ior), 1.5f, 1, HIGHEST_IOR},
    {EXTENSION(specular) "specularFactor", 1, 0, 1, AT(specular), 1, 0, 1},
    {EXTENSION(specular) "specularColorFactor", 3, 0, 3, AT(specular_color), 1, 0, FLT_MAX},
    {EXTENSION(transmission) "transmissionFactor", 1, 0, 1, AT(transmission), 0, 0, 1},
    {EXTENSION(volume) "attenuationColor", 3, 0, 3, AT(absorption_color), 1, 0, 1},
    {EXTENSION(volume) "attenuationDistance", 1, 0, 1, AT(absorption_distance), FLT_MAX, FLT_MIN, FLT_MAX},
    {EXTENSION(clearcoat) "clearcoatFactor", 1, 0, 1, AT(clearcoat), 0, 0, 1},
    {EXTENSION(clearcoat) "clearcoatRoughnessFactor", 1, 0, 1, AT(clearcoat_roughness), 0, 0, 1},
    {EXTENSION(sheen) "sheenColorFactor", 3, 0, 3, AT(sheen_color), 0, 0, 1},
    {EXTENSION(sheen) "sheenRoughnessFactor", 1, 0, 1, AT(sheen_roughness), 0, 0, 1},
    {EXTENSION(anisotropy) "anisotropyStrength", 1, 0, 1, AT(anisotropy), 0, 0, 1},
    {EXTENSION(anisotropy) "anisotropyRotation", 1, 0, 1, AT(anisotropy_rotation), 0, -FLT_MAX, FLT_MAX},
    {0},
};

/* Where two rows fill one slot, the first that the material has is taken. */
const TextureKey GLTF_TEXTURE_KEYS[] = {
    {GLOSSY "diffuseTexture", SLOT_BASE_COLOR, CHANNEL_RED},
    {GLOSSY "specularGlossinessTexture", SLOT_SPECULAR_COLOR, CHANNEL_RED},
    {GLOSSY "specularGlossinessTexture", SLOT_ROUGHNESS, CHANNEL_ALPHA},
    {CORE "baseColorTexture", SLOT_BASE_COLOR, CHANNEL_RED},
    {CORE "metallicRoughnessTexture", SLOT_METALLIC, CHANNEL_BLUE},
    {CORE "metallicRoughnessTexture", SLOT_ROUGHNESS, CHANNEL_GREEN},
    {"normalTexture", SLOT_NORMAL, CHANNEL_RED},
    {"emissiveTexture", SLOT_EMISSION, CHANNEL_RED},
    {EXTENSION(specular) "specularTexture", SLOT_SPECULAR, CHANNEL_ALPHA},
    {EXTENSION(specular) "specularColorTexture", SLOT_SPECULAR_COLOR, CHANNEL_RED},
    {EXTENSION(transmission) "transmissionTexture", SLOT_TRANSMISSION, CHANNEL_RED},
    {EXTENSION(clearcoat) "clearcoatTexture", SLOT_CLEARCOAT, CHANNEL_RED},
    {EXTENSION(clearcoat) "clearcoatRoughnessTexture", SLOT_CLEARCOAT_ROUGHNESS, CHANNEL_GREEN},
    {EXTENSION(sheen) "sheenColorTexture", SLOT_SHEEN_COLOR, CHANNEL_RED},
    {EXTENSION(sheen) "sheenRoughnessTexture", SLOT_SHEEN_ROUGHNESS, CHANNEL_ALPHA},
    {EXTENSION(anisotropy) "anisotropyTexture", SLOT_ANISOTROPY, CHANNEL_RED},
    {0},
};

static void read_factor(GltfItem entry, const FactorKey *key, Material *material)
{
    float values[4] = {key->initial, key->initial, key->initial, key->initial};
    if (key->width == 1) {
        values[0] = item_float(entry, key->path, key->initial);
    } else {
        item_floats(entry, key->path, key->width, values);
    }
    for (uint32_t i = 0; i < key->count; i++) {
        float value = clamp_float(values[key->first + i] * factor_gain(key), key->lowest, key->highest);
        memcpy((char *)material + key->offset + i * sizeof value, &value, sizeof value);
    }
}

/* The specular-glossiness model replaces the core one, which is then only a fallback for other readers. */
static GltfItem texture_info(GltfItem entry, const TextureKey *key)
{
    bool is_replaced = item_has(entry, GLOSSY) && word_after(key->path, CORE);
    entry.json = is_replaced ? NULL : entry.json;
    return item_object(entry, key->path);
}

/* A mesh keeps two UV sets: 0 and 1, but for any others that its material asks for. */
static UvChoice choose_uv_sets(GltfItem entry)
{
    UvChoice choice = {{0, 1}};
    bool is_taken[MESH_UV_SETS] = {false};
    for (const TextureKey *key = GLTF_TEXTURE_KEYS; key->path; key++) {
        GltfItem info = texture_info(entry, key);
        if (info.json && gltf_texture_uv_set(info) < MESH_UV_SETS) {
            is_taken[gltf_texture_uv_set(info)] = true;
        }
    }
    for (const TextureKey *key = GLTF_TEXTURE_KEYS; key->path; key++) {
        size_t set = gltf_texture_uv_set(texture_info(entry, key));
        int spare = is_taken[1] ? 0 : 1;
        if (set >= MESH_UV_SETS && set != choice.sets[0] && set != choice.sets[1] && !is_taken[spare]) {
            choice.sets[spare] = set;
            is_taken[spare] = true;
        }
    }
    return choice;
}

/* A dielectric whose tint is scaled up to reflect `specularFactor` head-on has the same formula. */
static void read_glossy(Gltf *gltf, GltfItem glossy, Material *material)
{
    float diffuse[4] = {1, 1, 1, 1};
    float specular[3] = {1, 1, 1};
    item_floats(glossy, "diffuseFactor", 4, diffuse);
    item_floats(glossy, "specularFactor", 3, specular);
    float glossiness = clamp_float(item_float(glossy, "glossinessFactor", 1), 0, 1);
    Vec3 black = vec3(0, 0, 0);
    Vec3 white = vec3(1, 1, 1);
    material->base_color = vec3_min(vec3_max(vec3(diffuse[0], diffuse[1], diffuse[2]), black), white);
    material->alpha = clamp_float(diffuse[3], 0, 1);
    material->metallic = 0;
    material->specular_color = vec3_scale(
        vec3_min(vec3_max(vec3(specular[0], specular[1], specular[2]), black), white), 1 / USUAL_REFLECTANCE);
    material->roughness = 1 - glossiness;
    if (material->textures[SLOT_ROUGHNESS] != NONE) {
        material->roughness = 1;
        import_glossiness_to_roughness(gltf->import, material->textures[SLOT_ROUGHNESS], glossiness);
    }
}

/* An absent entry gives the specification's default material. */
static Material read_entry(Gltf *gltf, GltfItem entry, const UvChoice *uvs)
{
    static const char *const alpha_modes[] = {
        [ALPHA_BLEND] = "BLEND", [ALPHA_MASK] = "MASK", [ALPHA_OPAQUE] = "OPAQUE", NULL};
    Material material;
    table_set_defaults(&MATERIAL_TABLE, &material);
    material.name = item_text(entry, "name", entry.json ? NULL : "default");
    for (const FactorKey *key = GLTF_FACTOR_KEYS; key->path; key++) {
        read_factor(entry, key, &material);
    }
    for (const TextureKey *key = GLTF_TEXTURE_KEYS; key->path; key++) {
        if (material.textures[key->slot] == NONE) {
            material.textures[key->slot] = gltf_texture(gltf, texture_info(entry, key), key->channel, uvs);
        }
    }
    material.alpha_mode = (AlphaMode)item_word(entry, "alphaMode", alpha_modes, ALPHA_OPAQUE);
    material.unlit = item_has(entry, EXTENSION(unlit));
    material.thin_walled = !(item_float(entry, EXTENSION(volume) "thicknessFactor", 0) > 0);
    /* The extension's way to write an infinite index. */
    if (item_float(entry, EXTENSION(ior) "ior", 1) == 0) {
        material.ior = HIGHEST_IOR;
    }
    if (item_has(entry, GLOSSY)) {
        read_glossy(gltf, item_object(entry, GLOSSY), &material);
    }
    return material;
}

int32_t gltf_material(Gltf *gltf, int32_t index)
{
    int32_t *made = index == NONE ? &gltf->default_material : &gltf->made[GLTF_MATERIALS][index];
    if (*made == NONE) {
        GltfItem entry = gltf_item(gltf, GLTF_MATERIALS, index);
        UvChoice uvs = choose_uv_sets(entry);
        Material material = read_entry(gltf, entry, &uvs);
        *made = import_add_material(gltf->import, &material, (size_t)index);
        if (index != NONE) {
            gltf->uv_choices[index] = uvs;
        }
    }
    return *made;
}
