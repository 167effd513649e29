/* FBX's materials, with the physical ones of Maya and 3ds Max, as metallic-roughness ones. */
#include "load/fbx/materials.h"

#include <string.h>

#include "load/asset/conversions.h"
#include "load/asset/images.h"
#include "load/fbx/material_values.h"
#include "load/fbx/textures.h"
#include "scene/tables.h"

typedef struct {
    TextureSlot slot;
    bool is_blenders; /* Blender stores this map under the name of an older one, which means something else */
    const char *property; /* of the material, which the texture is connected to */
    const char *element;  /* of the geometry, which lists the textures in older files */
} FbxMapSource;

/* Where two rows fill one slot, the first that the material has is taken. */
static const FbxMapSource MAP_SOURCES[] = {
    {SLOT_BASE_COLOR, false, "Maya|baseColor", NULL},
    {SLOT_BASE_COLOR, false, "Maya|TEX_color_map", NULL},
    {SLOT_BASE_COLOR, false, "3dsMax|Parameters|base_color_map", NULL},
    {SLOT_BASE_COLOR, false, "3dsMax|main|base_color_map", NULL},
    {SLOT_BASE_COLOR, false, "DiffuseColor", "LayerElementTexture"},
    {SLOT_METALLIC, false, "Maya|metalness", NULL},
    {SLOT_METALLIC, false, "Maya|TEX_metallic_map", NULL},
    {SLOT_METALLIC, false, "3dsMax|Parameters|metalness_map", NULL},
    {SLOT_METALLIC, false, "3dsMax|main|metalness_map", NULL},
    {SLOT_METALLIC, true, "ReflectionFactor", NULL},
    {SLOT_ROUGHNESS, false, "Maya|specularRoughness", NULL},
    {SLOT_ROUGHNESS, false, "Maya|TEX_roughness_map", NULL},
    {SLOT_ROUGHNESS, false, "3dsMax|Parameters|roughness_map", NULL},
    {SLOT_ROUGHNESS, false, "3dsMax|main|roughness_map", NULL},
    {SLOT_ROUGHNESS, true, "ShininessExponent", NULL},
    {SLOT_NORMAL, false, "NormalMap", "LayerElementNormalMapTextures"},
    {SLOT_NORMAL, false, "Maya|normalCamera", NULL},
    {SLOT_NORMAL, false, "Maya|TEX_normal_map", NULL},
    {SLOT_NORMAL, false, "3dsMax|main|norm_map", NULL},
    {SLOT_NORMAL, true, "Bump", NULL},
    {SLOT_EMISSION, false, "Maya|emissionColor", NULL},
    {SLOT_EMISSION, false, "Maya|TEX_emissive_map", NULL},
    {SLOT_EMISSION, false, "3dsMax|Parameters|emit_color_map", NULL},
    {SLOT_EMISSION, false, "3dsMax|main|emit_color_map", NULL},
    {SLOT_EMISSION, false, "EmissiveColor", "LayerElementEmissive_Textures"},
    {SLOT_EMISSION, false, "EmissiveFactor", NULL},
    {SLOT_ALPHA, false, "Maya|opacity", NULL},
    {SLOT_ALPHA, false, "3dsMax|Parameters|cutout_map", NULL},
    {SLOT_ALPHA, false, "3dsMax|main|opacity_map", NULL},
    {SLOT_ALPHA, false, "TransparentColor", "LayerElementTransparentTextures"},
    {SLOT_ALPHA, false, "TransparencyFactor", NULL},
};

/* A material, at the first face that has it. */
typedef struct {
    FbxScene *scene;
    const FbxObject *model;
    const FbxPolygons *polygons;
    uint32_t face;
    const FbxObject *material; /* NULL where the face has none */
} FbxMaterialUse;

static const FbxObject *nth_source(const FbxObject *object, const char *kind, size_t number)
{
    const FbxLink *link = fbx_find_link(object->sources, kind, NULL);
    for (; link && number > 0; number--) {
        link = fbx_find_link(link->next, kind, NULL);
    }
    return link ? link->object : NULL;
}

static const FbxObject *find_map(const FbxMaterialUse *use, const FbxMapSource *source)
{
    if (source->is_blenders && !use->scene->document.is_from_blender) {
        return NULL;
    }
    for (const FbxLink *link = use->material ? use->material->sources : NULL; link; link = link->next) {
        if (strcmp(link->property, source->property) == 0 && strstr(link->object->kind, "Texture")) {
            return fbx_file_texture(use->scene, link->object);
        }
    }
    const FbxRecord *record =
        source->element ? fbx_child(use->polygons->geometry->record, source->element) : NULL;
    FbxElement element = fbx_read_element(use->scene->import, record, "TextureId", NULL, 1);
    const double *id =
        fbx_element_at(&element, use->polygons, use->face, use->polygons->faces.starts[use->face]);
    return id ? fbx_file_texture(use->scene, nth_source(use->model, "Texture", fbx_index(*id, INT32_MAX)))
              : NULL;
}

static void read_maps(const FbxMaterialUse *use, const FbxObject *const maps[SLOT_COUNT], Material *material)
{
    Import *import = use->scene->import;
    const FbxRecord *uvs = fbx_next_alike(fbx_child(use->polygons->geometry->record, "LayerElementUV"));
    for (int slot = 0; slot < SLOT_COUNT; slot++) {
        if (maps[slot]) {
            material->textures[slot] =
                fbx_read_texture(use->scene, maps[slot], fbx_text(fbx_child(uvs, "Name"), 0));
        }
    }
    int32_t *slots = material->textures;
    const Texture *textures = import->scene->parts.textures.items;
    if (slots[SLOT_ALPHA] != NONE) {
        /* The base colour brings its own alpha. */
        bool is_base = slots[SLOT_BASE_COLOR] != NONE &&
                       textures[slots[SLOT_BASE_COLOR]].image == textures[slots[SLOT_ALPHA]].image;
        if (!is_base) {
            import_prefer_alpha_channel(import, slots[SLOT_ALPHA]);
        }
        slots[SLOT_ALPHA] = is_base ? NONE : slots[SLOT_ALPHA];
        material->alpha = 1;
    }
    import_let_maps_replace_values(material, maps[SLOT_ALPHA] != NULL);
}

static int32_t read_material(const FbxMaterialUse *use, bool *shows_colors)
{
    FbxScene *scene = use->scene;
    const FbxObject *maps[SLOT_COUNT] = {0};
    for (size_t i = 0; i < COUNT_OF(MAP_SOURCES); i++) {
        const FbxObject **map = &maps[MAP_SOURCES[i].slot];
        *map = *map ? *map : find_map(use, &MAP_SOURCES[i]);
    }
    const FbxRecord *colors = fbx_child(use->polygons->geometry->record, "LayerElementColor");
    *shows_colors = fbx_child(colors, "Colors") && !maps[SLOT_BASE_COLOR];
    size_t object = use->material ? (size_t)use->material->index : 0;
    int32_t *made = &scene->materials[2 * object + *shows_colors];
    if (*made == NONE) {
        Material material;
        table_set_defaults(&MATERIAL_TABLE, &material);
        material.name = use->material ? use->material->name : "default";
        if (use->material) {
            fbx_read_material_values(scene, use->material, &material);
        }
        read_maps(use, maps, &material);
        material.base_color = *shows_colors ? vec3(1, 1, 1) : material.base_color;
        *made = import_add_material(scene->import, &material, scene->import->asset->material_names.count);
    }
    return *made;
}

bool fbx_read_face_materials(FbxScene *scene, const FbxObject *model, const FbxPolygons *polygons,
                             int32_t *materials, bool *shows_colors)
{
    Import *import = scene->import;
    const FbxRecord *record = fbx_child(polygons->geometry->record, "LayerElementMaterial");
    FbxElement element = fbx_read_element(import, record, "Materials", NULL, 1);
    size_t slot_count = 0;
    FBX_FOR_LINKS(link, model->sources, "Material", NULL)
    {
        slot_count++;
    }
    int32_t *first_faces = import_new_indices(import, slot_count + 1);
    for (uint32_t face = 0; first_faces && face < polygons->faces.count && !import->failed; face++) {
        const double *listed = fbx_element_at(&element, polygons, face, polygons->faces.starts[face]);
        size_t slot = listed ? fbx_index(*listed, slot_count) : 0;
        if (first_faces[slot] == NONE) {
            first_faces[slot] = (int32_t)face;
            FbxMaterialUse use = {scene, model, polygons, face, nth_source(model, "Material", slot)};
            materials[face] = read_material(&use, &shows_colors[face]);
        }
        materials[face] = materials[first_faces[slot]];
        shows_colors[face] = shows_colors[first_faces[slot]];
    }
    return !import->failed;
}
