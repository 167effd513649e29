/* Copies an asset's nodes into the scene, and binds its actions to the copies. */
#include "load/asset/asset.h"

/* A joint's envelope, as a share of its length. */
#define BONE_RADIUS_SHARE 0.25f

static int32_t shifted(int32_t index, int32_t first)
{
    return index == NONE ? NONE : first + index;
}

static bool place_skins(SceneReader *reader, const PlacedAsset *placed)
{
    Scene *scene = reader->scene;
    for (size_t i = 0; i < placed->asset->skins.count; i++) {
        Skin skin = placed->asset->skins.items[i];
        int32_t *joints = ARENA_NEW(&scene->arena, int32_t, skin.joint_count);
        if (!joints) {
            return reader_fail_memory(reader);
        }
        for (uint32_t j = 0; j < skin.joint_count; j++) {
            joints[j] = placed->first[PART_NODE] + skin.joints[j];
        }
        skin.joints = joints;
        if (!ARRAY_PUSH(&scene->skins, skin)) {
            return reader_fail_memory(reader);
        }
    }
    return true;
}

static bool add_parts(SceneReader *reader, PlacedAsset *placed, PartKind kind, size_t count)
{
    placed->first[kind] = (int32_t)parts_count(&reader->scene->parts, kind);
    for (size_t i = 0; i < count; i++) {
        if (reader_add_part(reader, kind, NULL) == NONE) {
            return false;
        }
    }
    return true;
}

static bool place_node(SceneReader *reader, const PlacedAsset *placed, const AssetNode *pattern,
                       int32_t first_skin, const Json *source)
{
    int32_t index = reader_add_node(reader, placed->object, pattern->name, source);
    int32_t bone = pattern->is_bone ? reader_add_part(reader, PART_BONE, NULL) : NONE;
    if (index == NONE || (pattern->is_bone && bone == NONE)) {
        return false;
    }
    Parts *parts = &reader->scene->parts;
    Node *node = &parts->nodes.items[index];
    node->parent = pattern->parent == NONE ? placed->object : placed->first[PART_NODE] + pattern->parent;
    node->translation = pattern->rest.translation;
    node->rotation = (Rotation){.quaternion = pattern->rest.rotation};
    node->scale = pattern->rest.scale;
    node->visible = !pattern->is_hidden;
    node->mesh = pattern->mesh;
    node->skin = shifted(pattern->skin, first_skin);
    node->shape_weights = pattern->shape_weights;
    node->shape_weights.first += placed->first[PART_SHAPE_WEIGHT];
    node->bone = bone;
    node->light = shifted(pattern->light, placed->first[PART_LIGHT]);
    node->camera = shifted(pattern->camera, placed->first[PART_CAMERA]);
    if (bone != NONE) {
        parts->bones.items[bone].node = index;
        parts->bones.items[bone].tail = pattern->tail;
        parts->bones.items[bone].radius = BONE_RADIUS_SHARE * vec3_length(pattern->tail);
    }
    if (node->light != NONE) {
        parts->lights.items[node->light] = placed->asset->lights.items[pattern->light];
        parts->lights.items[node->light].node = index;
    }
    if (node->camera != NONE) {
        parts->cameras.items[node->camera] = placed->asset->cameras.items[pattern->camera];
        parts->cameras.items[node->camera].node = index;
    }
    return true;
}

bool asset_place(SceneReader *reader, PlacedAsset *placed, const Json *source)
{
    const Asset *asset = placed->asset;
    Parts *parts = &reader->scene->parts;
    int32_t first_skin = (int32_t)reader->scene->skins.count;
    placed->first[PART_NODE] = (int32_t)parts->nodes.count;
    if (!place_skins(reader, placed) || !add_parts(reader, placed, PART_LIGHT, asset->lights.count) ||
        !add_parts(reader, placed, PART_CAMERA, asset->cameras.count) ||
        !add_parts(reader, placed, PART_SHAPE_WEIGHT, asset->shape_weights.count)) {
        return false;
    }
    for (size_t i = 0; i < asset->shape_weights.count; i++) {
        parts->shape_weights.items[(size_t)placed->first[PART_SHAPE_WEIGHT] + i].value =
            asset->shape_weights.items[i];
    }
    for (size_t i = 0; i < asset->nodes.count; i++) {
        if (!place_node(reader, placed, &asset->nodes.items[i], first_skin, source)) {
            return false;
        }
    }
    return true;
}

const int32_t *asset_bindings(Scene *scene, const PlacedAsset *placed, int32_t action)
{
    const Action *played = &scene->actions.items[action];
    int32_t *bindings = ARENA_NEW(&scene->arena, int32_t, played->channel_count);
    for (uint32_t i = 0; bindings && i < played->channel_count; i++) {
        const Target *target = &played->channels[i].target;
        bindings[i] = placed->first[target->kind] + target->index;
    }
    return bindings;
}

bool asset_add_default_clips(SceneReader *reader, const PlacedAsset *placed)
{
    Scene *scene = reader->scene;
    const Asset *asset = placed->asset;
    Span clips = {(int32_t)scene->parts.clips.count, 0};
    for (int32_t i = 0; i < asset->actions.count; i++) {
        if (!asset->plays_by_default[i]) {
            continue;
        }
        const int32_t *bindings = asset_bindings(scene, placed, asset->actions.first + i);
        int32_t index = bindings ? reader_add_part(reader, PART_CLIP, NULL) : NONE;
        if (index == NONE) {
            return reader_fail_memory(reader);
        }
        Clip *clip = &scene->parts.clips.items[index];
        clip->node = placed->object;
        clip->action = asset->actions.first + i;
        clip->bindings = bindings;
        clips.count++;
    }
    scene->parts.nodes.items[placed->object].clips = clips;
    return true;
}
