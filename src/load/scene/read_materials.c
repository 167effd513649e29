/* Reads the materials of a scene file, and their textures. */
#include <string.h>

#include "load/scene/read_scene.h"
#include "load/values/read_table.h"
#include "scene/tables.h"

/* At a scale of 1, one cell of a pattern would cover all of a mesh's UVs. */
#define PATTERN_SCALE 8.0f

static void finish_texture(SceneReader *reader, const Json *json, Texture *texture)
{
    bool has_image = json->type != JSON_OBJECT || json_get(json, "image") || texture->image != NONE;
    if (texture->type == TEXTURE_IMAGE && !has_image) {
        reader_add_error(reader, json, "a texture needs an \"image\", or another \"type\"");
    }
    bool repeats = texture->type == TEXTURE_CHECKER || texture->type == TEXTURE_NOISE;
    if (repeats && texture->coordinates == COORDINATES_UV && !json_get(json, "scale")) {
        texture->scale = vec3(PATTERN_SCALE, PATTERN_SCALE, PATTERN_SCALE);
    }
}

/* A texture multiplies the value of the same name, which would dim it, or hide it if the default is 0. */
static void show_texture_as_it_is(const Json *json, const char *name, Material *material)
{
    size_t offset = 0;
    const Property *row = table_find(&MATERIAL_TABLE, name, &offset);
    for (int i = 0; row && !json_get(json, name) && i < property_width(row->type); i++) {
        ((float *)((char *)material + offset))[i] = 1;
    }
}

static void read_one(SceneReader *reader, const Json *json, int32_t index)
{
    Parts *parts = &reader->scene->parts;
    Material *material = &parts->materials.items[index];
    reader_set_source(reader, PART_MATERIAL, index, json);
    read_table(reader, json, &MATERIAL_TABLE, material, NONE);
    for (RowWalk walk = table_walk(&TEXTURE_SLOT_TABLE); table_next(&walk);) {
        const Json *written = json_get(json_get(json, "textures"), walk.row->name);
        int32_t *slot = (int32_t *)((char *)material + walk.offset);
        if (!written || *slot == NONE) {
            continue;
        }
        Texture *texture = &parts->textures.items[*slot];
        finish_texture(reader, written, texture);
        if (texture->type == TEXTURE_IMAGE && texture->image == NONE) {
            *slot = NONE;
        } else {
            show_texture_as_it_is(json, walk.row->name, material);
        }
    }
}

void load_own_materials(SceneReader *reader)
{
    const Json *materials = json_get(reader->document, "materials");
    if (!read_expect(reader, materials, JSON_OBJECT)) {
        return;
    }
    for (uint32_t i = 0; i < materials->count && !reader->stopped; i++) {
        const Json *json = &materials->items[i];
        int32_t index = strchr(json->key, '/') ? NONE : reader_add_material(reader, json->key, json);
        if (index != NONE) {
            read_one(reader, json, index);
        }
    }
}

/* Enters "Fox.glb" for the material "Fox.glb/fur". */
static bool list_owners(SceneReader *reader, NameMap *owners)
{
    const Parts *parts = &reader->scene->parts;
    for (size_t i = 0; i < parts->materials.count; i++) {
        const char *name = parts->materials.items[i].name;
        const char *slash = name ? strchr(name, '/') : NULL;
        const char *owner = slash ? arena_format(&reader->scratch, "%.*s", (int)(slash - name), name) : "";
        if (!owner || !name_map_put(owners, owner, 0)) {
            return reader_fail_memory(reader);
        }
    }
    return true;
}

/* An entry that starts with an asset's name must be one of its materials, or a typo would go unseen. */
static int32_t find_or_add(SceneReader *reader, const NameMap *owners, const Json *json)
{
    if (!reader_is_below(owners, json->key)) {
        return reader_add_material(reader, json->key, json);
    }
    int32_t index = NONE;
    read_material(reader, &(Json){.type = JSON_STRING, .string = json->key, .where = json->where}, &index);
    return index;
}

void load_asset_materials(SceneReader *reader)
{
    const Json *materials = json_get(reader->document, "materials");
    NameMap owners = {0};
    if (materials && materials->type == JSON_OBJECT && list_owners(reader, &owners)) {
        for (uint32_t i = 0; i < materials->count && !reader->stopped; i++) {
            const Json *json = &materials->items[i];
            int32_t index = strchr(json->key, '/') ? find_or_add(reader, &owners, json) : NONE;
            if (index != NONE) {
                read_one(reader, json, index);
            }
        }
    }
    name_map_free(&owners);
}
