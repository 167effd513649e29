/* The materials of older formats, as metallic-roughness ones. */
#include <string.h>

#include "load/asset/conversions.h"
#include "load/asset/images.h"
#include "load/assimp/model.h"
#include "load/assimp/obj_colors.h"
#include "scene/tables.h"

#define HIGHEST_SHININESS 1000.0f /* in MTL; roughness follows from it as in Blender */

typedef struct {
    TextureSlot slot;
    enum aiTextureType type;
    bool is_blenders; /* Blender stores this map under the name of an older one, which means something else */
} TextureSource;

/* Where two rows fill one slot, the first that the material has is taken. */
static const TextureSource TEXTURE_SOURCES[] = {
    {SLOT_BASE_COLOR, aiTextureType_BASE_COLOR, false},
    {SLOT_BASE_COLOR, aiTextureType_DIFFUSE, false},
    {SLOT_METALLIC, aiTextureType_METALNESS, false},
    {SLOT_METALLIC, aiTextureType_REFLECTION, true},
    {SLOT_ROUGHNESS, aiTextureType_DIFFUSE_ROUGHNESS, false},
    {SLOT_ROUGHNESS, aiTextureType_SHININESS, true},
    {SLOT_NORMAL, aiTextureType_NORMALS, false},
    {SLOT_NORMAL, aiTextureType_NORMAL_CAMERA, false},
    {SLOT_NORMAL, aiTextureType_HEIGHT, true},
    {SLOT_EMISSION, aiTextureType_EMISSION_COLOR, false},
    {SLOT_EMISSION, aiTextureType_EMISSIVE, false},
    {SLOT_ALPHA, aiTextureType_OPACITY, false},
};

/* The last three arguments are what an AI_MATKEY_ macro stands for. */
static const struct aiMaterialProperty *find(const struct aiMaterial *material, const char *key,
                                             unsigned type, unsigned index)
{
    for (unsigned i = 0; i < material->mNumProperties; i++) {
        const struct aiMaterialProperty *property = material->mProperties[i];
        if (property->mSemantic == type && property->mIndex == index &&
            strcmp(property->mKey.data, key) == 0) {
            return property;
        }
    }
    return NULL;
}

static bool copy_value(const struct aiMaterialProperty *property, void *value, size_t size)
{
    bool fits = property && property->mType != aiPTI_String && property->mDataLength >= size;
    return fits && memcpy(value, property->mData, size);
}

static float number_of(const struct aiMaterialProperty *property, float fallback)
{
    float value = 0;
    return copy_value(property, &value, sizeof value) && isfinite(value) ? value : fallback;
}

static Vec3 color_of(const struct aiMaterialProperty *property, Vec3 fallback, float highest)
{
    Vec3 color;
    if (!copy_value(property, &color, sizeof color)) {
        return fallback;
    }
    return vec3(clamp_float(color.x, 0, highest), clamp_float(color.y, 0, highest),
                clamp_float(color.z, 0, highest));
}

/* A string is stored after its length. */
static const char *text_of(const struct aiMaterialProperty *property)
{
    bool is_text =
        property && property->mType == aiPTI_String && property->mDataLength > sizeof(uint32_t) + 1;
    return is_text ? property->mData + sizeof(uint32_t) : NULL;
}

static const char *texture_name(const struct aiMaterial *material, enum aiTextureType type)
{
    return text_of(find(material, AI_MATKEY_TEXTURE(type, 0)));
}

static const char *last_part(const char *path)
{
    const char *end = path + strlen(path);
    while (end > path && end[-1] != '/' && end[-1] != '\\') {
        end--;
    }
    return end;
}

/* By "*" and its number, by its whole name, or else by the name without its folders. */
static int32_t find_embedded(const struct aiScene *scene, const char *name)
{
    if (name[0] == '*') {
        unsigned long number = strtoul(name + 1, NULL, 10);
        return number < scene->mNumTextures ? (int32_t)number : NONE;
    }
    int32_t found = NONE;
    for (unsigned i = 0; i < scene->mNumTextures; i++) {
        const char *own = scene->mTextures[i]->mFilename.data;
        bool matches =
            strcmp(own, name) == 0 || (found == NONE && strcmp(last_part(own), last_part(name)) == 0);
        found = matches ? (int32_t)i : found;
    }
    return found;
}

/* In the archive, if there is one that has it. */
static int32_t image_of_file(const AssimpModel *model, const char *name)
{
    ArchiveEntry *entry = archive_find(model->import, model->archive, name);
    if (!entry) {
        return import_image_file(model->import, name);
    }
    size_t size = 0;
    const uint8_t *bytes = entry->image == NONE ? archive_unpack(model->import, entry, &size) : NULL;
    if (bytes) {
        size_t number = model->scene->mNumTextures + (size_t)(entry - model->archive->entries);
        entry->image = import_embedded_image(model->import, number, bytes, size);
    }
    return entry->image;
}

static int32_t image_named(AssimpModel *model, const char *name)
{
    int32_t embedded = find_embedded(model->scene, name);
    const struct aiTexture *texture = embedded == NONE ? NULL : model->scene->mTextures[embedded];
    if (!texture || !texture->pcData || texture->mHeight != 0) {
        return image_of_file(model, name);
    }
    /* With no height, the width counts the bytes of an image file. */
    if (model->images[embedded] == NONE) {
        model->images[embedded] =
            import_embedded_image(model->import, (size_t)embedded, texture->pcData, texture->mWidth);
    }
    return model->images[embedded];
}

static TextureWrap wrap_of(const struct aiMaterialProperty *property)
{
    int32_t mode = aiTextureMapMode_Wrap;
    copy_value(property, &mode, sizeof mode);
    return mode == aiTextureMapMode_Wrap     ? WRAP_REPEAT
           : mode == aiTextureMapMode_Mirror ? WRAP_MIRROR
                                             : WRAP_CLAMP;
}

static int32_t read_texture(AssimpModel *model, const struct aiMaterial *source, enum aiTextureType type)
{
    Texture texture;
    table_set_defaults(&TEXTURE_TABLE, &texture);
    texture.type = TEXTURE_IMAGE;
    texture.coordinates = COORDINATES_UV;
    texture.channel = CHANNEL_RED;
    texture.image = image_named(model, texture_name(source, type));
    texture.wrap_u = wrap_of(find(source, AI_MATKEY_MAPPINGMODE_U(type, 0)));
    texture.wrap_v = wrap_of(find(source, AI_MATKEY_MAPPINGMODE_V(type, 0)));
    copy_value(find(source, AI_MATKEY_UVWSRC(type, 0)), &texture.uv_set, sizeof texture.uv_set);
    texture.uv_set = texture.uv_set == 1;
    struct aiUVTransform given;
    if (copy_value(find(source, AI_MATKEY_UVTRANSFORM(type, 0)), &given, sizeof given) &&
        isfinite(given.mScaling.x + given.mScaling.y + given.mTranslation.x + given.mTranslation.y)) {
        /* Our v runs the other way. */
        texture.scale = vec3(given.mScaling.x, given.mScaling.y, 1);
        texture.offset = vec3(given.mTranslation.x, 1 - given.mTranslation.y - given.mScaling.y, 0);
    }
    return texture.image == NONE ? NONE : import_add_texture(model->import, &texture);
}

/* In these formats a map replaces its value, where ours multiplies it. */
static void read_textures(AssimpModel *model, const struct aiMaterial *source, Material *material)
{
    const char *names[SLOT_COUNT] = {0};
    for (size_t i = 0; i < COUNT_OF(TEXTURE_SOURCES); i++) {
        TextureSource row = TEXTURE_SOURCES[i];
        const char *name = texture_name(source, row.type);
        if (!name || names[row.slot] || (row.is_blenders && !model->is_from_blender)) {
            continue;
        }
        names[row.slot] = name;
        bool is_base_alpha =
            row.slot == SLOT_ALPHA && names[SLOT_BASE_COLOR] && strcmp(name, names[SLOT_BASE_COLOR]) == 0;
        material->textures[row.slot] = is_base_alpha ? NONE : read_texture(model, source, row.type);
    }
    import_let_maps_replace_values(material, names[SLOT_ALPHA] != NULL);
}

static void read_values(const struct aiMaterial *source, Material *material)
{
    const float brightest = 1e6f;
    Vec3 diffuse = color_of(find(source, AI_MATKEY_COLOR_DIFFUSE), material->base_color, 1);
    material->base_color = color_of(find(source, AI_MATKEY_BASE_COLOR), diffuse, 1);
    material->emission = color_of(find(source, AI_MATKEY_COLOR_EMISSIVE), material->emission, brightest);
    float shininess = clamp_float(number_of(find(source, AI_MATKEY_SHININESS), 0) / HIGHEST_SHININESS, 0, 1);
    material->roughness =
        clamp_float(number_of(find(source, AI_MATKEY_ROUGHNESS_FACTOR), 1 - sqrtf(shininess)), 0, 1);
    material->metallic = clamp_float(number_of(find(source, AI_MATKEY_METALLIC_FACTOR), 0), 0, 1);
    material->specular =
        vec3_largest(color_of(find(source, AI_MATKEY_COLOR_SPECULAR), vec3(1, 1, 1), 1)) > 0 ? 1 : 0;
    /* Exporters disagree on which end is clear, and no one means a surface to be wholly unseen. */
    float opacity = clamp_float(number_of(find(source, AI_MATKEY_OPACITY), 1), 0, 1);
    material->alpha = opacity > 0 ? opacity : 1;
}

bool assimp_shows_colors(const AssimpModel *model, const struct aiMesh *mesh)
{
    const struct aiMaterial *source = model->scene->mMaterials[mesh->mMaterialIndex];
    bool has_colors = false;
    for (unsigned i = 0; mesh->mColors[0] && !has_colors && i < mesh->mNumVertices; i++) {
        has_colors = mesh->mColors[0][i].r != OBJ_NO_COLOR;
    }
    return has_colors && !texture_name(source, aiTextureType_DIFFUSE) &&
           !texture_name(source, aiTextureType_BASE_COLOR);
}

int32_t assimp_material(AssimpModel *model, const struct aiMesh *mesh)
{
    const struct aiMaterial *source = model->scene->mMaterials[mesh->mMaterialIndex];
    bool shows_colors = assimp_shows_colors(model, mesh);
    int32_t *made = &model->materials[2 * (size_t)mesh->mMaterialIndex + shows_colors];
    if (*made != NONE) {
        return *made;
    }
    Material material;
    table_set_defaults(&MATERIAL_TABLE, &material);
    const char *name = text_of(find(source, AI_MATKEY_NAME));
    bool is_assimps_own = !name || strcmp(name, AI_DEFAULT_MATERIAL_NAME) == 0;
    material.name = is_assimps_own ? "default" : name;
    if (!is_assimps_own) {
        read_values(source, &material);
    }
    read_textures(model, source, &material);
    material.base_color = shows_colors ? vec3(1, 1, 1) : material.base_color;
    *made = import_add_material(model->import, &material, mesh->mMaterialIndex);
    return *made;
}
