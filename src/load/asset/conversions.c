/* What FBX and Assimp's formats share when their materials, lights and cameras become ours. */
#include "load/asset/conversions.h"

#define BRIGHTEST 1e9f

void import_let_maps_replace_values(Material *material, bool has_alpha_map)
{
    const int32_t *textures = material->textures;
    material->base_color = textures[SLOT_BASE_COLOR] == NONE ? material->base_color : vec3(1, 1, 1);
    material->emission = textures[SLOT_EMISSION] == NONE ? material->emission : vec3(1, 1, 1);
    material->metallic = textures[SLOT_METALLIC] == NONE ? material->metallic : 1;
    material->roughness = textures[SLOT_ROUGHNESS] == NONE ? material->roughness : 1;
    material->alpha_mode = has_alpha_map || material->alpha < 1 ? ALPHA_BLEND : ALPHA_OPAQUE;
}

int32_t import_add_aimed_node(Import *import, int32_t node, bool can_turn, Quat turned, Quat aim)
{
    AssetNode *named = &import->asset->nodes.items[node];
    bool is_free = named->light == NONE && named->camera == NONE;
    if (is_free && (aim.w == 1 || (can_turn && named->mesh == NONE && !named->is_bone))) {
        named->rest.rotation = quat_multiply(named->rest.rotation, aim);
        return node;
    }
    int32_t holder = import_add_node(import, named->name, 0, node);
    if (holder != NONE) {
        import->asset->nodes.items[holder].rest.rotation = quat_multiply(quat_conjugate(turned), aim);
    }
    return holder;
}

float import_split_light_color(Vec3 given, Vec3 *color)
{
    given = vec3(clamp_float(given.x, 0, BRIGHTEST), clamp_float(given.y, 0, BRIGHTEST),
                 clamp_float(given.z, 0, BRIGHTEST));
    float value = vec3_largest(given);
    *color = value > 0 ? vec3_scale(given, 1 / value) : vec3(1, 1, 1);
    return value;
}

/* A lamp near the origin is taken to light what lies a metre away, or less in a smaller scene. */
LightUnit import_light_unit(const Import *import, int32_t node, float scene_radius, bool is_from_blender)
{
    if (is_from_blender) {
        return (LightUnit){1, 1};
    }
    const AssetNode *nodes = import->asset->nodes.items;
    Vec3 place = {0, 0, 0};
    for (; node != NONE; node = nodes[node].parent) {
        Affine parent_from_node = affine_from_trs(nodes[node].rest);
        place = affine_point(&parent_from_node, place);
    }
    float reach =
        clamp_float(vec3_length(place), scene_radius > 0 ? min_float(scene_radius, 1) : 1, BRIGHTEST);
    return (LightUnit){PI_F, 4 * PI_F * reach * reach * PI_F};
}

float import_radius_of_meshes(Import *import)
{
    const Asset *asset = import->asset;
    const Scene *scene = import->scene;
    Affine *asset_from_node = IMPORT_SCRATCH(import, Affine, asset->nodes.count);
    Bounds *boxes = IMPORT_SCRATCH(import, Bounds, scene->meshes.count - (size_t)asset->meshes.first);
    for (size_t i = (size_t)asset->meshes.first; boxes && i < scene->meshes.count; i++) {
        Bounds box = bounds_empty();
        for (uint32_t vertex = 0; vertex < scene->meshes.items[i].vertex_count; vertex++) {
            box = bounds_with(box, scene->meshes.items[i].positions[vertex]);
        }
        boxes[i - (size_t)asset->meshes.first] = box;
    }
    Bounds whole = bounds_empty();
    for (size_t i = 0; asset_from_node && boxes && i < asset->nodes.count; i++) {
        const AssetNode *node = &asset->nodes.items[i];
        asset_from_node[i] = affine_from_trs(node->rest);
        if (node->parent != NONE) {
            asset_from_node[i] = affine_multiply(&asset_from_node[node->parent], &asset_from_node[i]);
        }
        if (node->mesh != NONE) {
            whole = bounds_join(whole,
                                affine_bounds(&asset_from_node[i], boxes[node->mesh - asset->meshes.first]));
        }
    }
    return bounds_is_empty(whole) ? 0 : finite_or_zero(vec3_length(bounds_size(whole)) / 2);
}
