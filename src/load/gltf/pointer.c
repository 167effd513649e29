/* What a glTF animation channel changes. */
#include "load/gltf/pointer.h"

#include <float.h>
#include <string.h>

#include "base/word.h"
#include "load/gltf/material_keys.h"

#define DEGREES_PER_RADIAN (180 / PI_F)

/* What follows an index below `count` and its slash, or NULL. */
static const char *after_index(const char *text, int32_t count, int32_t *index)
{
    int64_t value = 0;
    const char *next = text;
    while (next && word_is_digit(*next) && value < count) {
        value = 10 * value + (*next++ - '0');
    }
    if (next == text || value >= count || (*next != '/' && *next != '\0')) {
        return NULL;
    }
    *index = (int32_t)value;
    return next + (*next == '/');
}

static void add(Gltf *gltf, PointerTargets *found, uint32_t width, PointerTarget pointer_target)
{
    found->width = width;
    pointer_target.count = pointer_target.count ? pointer_target.count : width;
    if (!ARRAY_PUSH(&found->pointer_targets, pointer_target)) {
        (void)import_fail_memory(gltf->import);
    }
}

static PointerTarget float_pointer_target(PartKind kind, int32_t index, size_t offset, float gain,
                                          float lowest, float highest)
{
    Target target = {
        .kind = kind, .index = index, .offset = (uint32_t)offset, .lowest = lowest, .highest = highest};
    return (PointerTarget){.target = target, .gain = gain};
}

bool pointer_find_on_node(Gltf *gltf, int32_t index, const char *path, PointerTargets *found)
{
    static const char *const parts[NODE_TRANSFORM_PARTS] = {"translation", "rotation", "scale"};
    int32_t node = gltf->made[GLTF_NODES][index];
    found->pointer_targets.count = 0;
    if (node == NONE) {
        return true;
    }
    for (int part = 0; part < NODE_TRANSFORM_PARTS; part++) {
        if (strcmp(path, parts[part]) == 0) {
            Channel channel = import_node_channel(node, (TransformPart)part);
            add(gltf, found, channel.curve.width, (PointerTarget){.target = channel.target, .gain = 1});
        }
    }
    Span weights = gltf->import->asset->nodes.items[node].shape_weights;
    int32_t shape = 0;
    if (strcmp(path, "weights") == 0 && weights.count > 0) {
        add(gltf, found, (uint32_t)weights.count,
            float_pointer_target(PART_SHAPE_WEIGHT, weights.first, 0, 1, 0, 0));
    } else if (after_index(word_after(path, "weights/"), weights.count, &shape)) {
        add(gltf, found, 1, float_pointer_target(PART_SHAPE_WEIGHT, weights.first + shape, 0, 1, 0, 0));
    } else if (strcmp(path, "extensions/KHR_node_visibility/visible") == 0) {
        Target target = {
            .kind = PART_NODE, .index = node, .offset = offsetof(Node, visible), .type = TARGET_BOOL};
        add(gltf, found, 1, (PointerTarget){.target = target, .gain = 1});
    }
    return found->pointer_targets.count > 0 || strcmp(path, "weights") == 0;
}

static void find_on_texture(Gltf *gltf, int32_t texture, const char *path, PointerTargets *found)
{
    if (strcmp(path, "offset") == 0) {
        add(gltf, found, 2, float_pointer_target(PART_TEXTURE, texture, offsetof(Texture, offset), 1, 0, 0));
    } else if (strcmp(path, "scale") == 0) {
        add(gltf, found, 2, float_pointer_target(PART_TEXTURE, texture, offsetof(Texture, scale), 1, 0, 0));
    } else if (strcmp(path, "rotation") == 0) {
        add(gltf, found, 1,
            float_pointer_target(PART_TEXTURE, texture, offsetof(Texture, rotation), DEGREES_PER_RADIAN, 0,
                                 0));
    }
}

static void find_on_material(Gltf *gltf, int32_t material, const char *path, PointerTargets *found)
{
    for (const FactorKey *key = GLTF_FACTOR_KEYS; key->path; key++) {
        if (strcmp(path, key->path) == 0) {
            PointerTarget pointer_target = float_pointer_target(PART_MATERIAL, material, key->offset,
                                                                factor_gain(key), key->lowest, key->highest);
            pointer_target.first = key->first;
            pointer_target.count = key->count;
            add(gltf, found, key->width, pointer_target);
        }
    }
    for (const TextureKey *key = GLTF_TEXTURE_KEYS; key->path; key++) {
        const char *rest = word_after(word_after(path, key->path), "/extensions/KHR_texture_transform/");
        int32_t texture = gltf->import->scene->parts.materials.items[material].textures[key->slot];
        if (rest && texture != NONE) {
            find_on_texture(gltf, texture, rest, found);
        }
    }
}

static void find_on_camera(Gltf *gltf, int32_t camera, const char *path, PointerTargets *found)
{
    const float narrowest = 1e-3f;
    if (strcmp(path, "perspective/yfov") == 0) {
        add(gltf, found, 1,
            float_pointer_target(PART_CAMERA, camera, offsetof(Camera, fov), DEGREES_PER_RADIAN, narrowest,
                                 180 - narrowest));
    } else if (strcmp(path, "orthographic/ymag") == 0) {
        add(gltf, found, 1,
            float_pointer_target(PART_CAMERA, camera, offsetof(Camera, size), 2, FLT_MIN, FLT_MAX));
    }
}

static void find_on_light(Gltf *gltf, int32_t index, const char *path, PointerTargets *found)
{
    const Light *light = &gltf->import->asset->lights.items[index];
    if (strcmp(path, "color") == 0) {
        add(gltf, found, 3, float_pointer_target(PART_LIGHT, index, offsetof(Light, color), 1, 0, 1));
    } else if (strcmp(path, "intensity") == 0 && light->type == LIGHT_SUN) {
        add(gltf, found, 1,
            float_pointer_target(PART_LIGHT, index, offsetof(Light, strength), gltf->sun_strength, 0,
                                 FLT_MAX));
    } else if (strcmp(path, "intensity") == 0) {
        add(gltf, found, 1,
            float_pointer_target(PART_LIGHT, index, offsetof(Light, power), gltf->lamp_power, 0, FLT_MAX));
    } else if (strcmp(path, "spot/outerConeAngle") == 0) {
        add(gltf, found, 1,
            float_pointer_target(PART_LIGHT, index, offsetof(Light, cone), 2 * DEGREES_PER_RADIAN, FLT_MIN,
                                 180));
    } else if (strcmp(path, "spot/innerConeAngle") == 0) {
        add(gltf, found, 1,
            float_pointer_target(PART_LIGHT, index, offsetof(Light, inner_cone), 2 * DEGREES_PER_RADIAN, 0,
                                 180));
    }
}

bool pointer_find(Gltf *gltf, const char *pointer, PointerTargets *found)
{
    static const struct {
        const char *prefix;
        GltfList list;
        void (*find)(Gltf *gltf, int32_t part, const char *path, PointerTargets *found);
    } owners[] = {{"/materials/", GLTF_MATERIALS, find_on_material},
                  {"/cameras/", GLTF_CAMERAS, find_on_camera},
                  {"/extensions/KHR_lights_punctual/lights/", GLTF_LIGHTS, find_on_light}};
    int32_t index = NONE;
    const char *path = after_index(word_after(pointer, "/nodes/"), gltf->lists[GLTF_NODES].count, &index);
    if (path) {
        return pointer_find_on_node(gltf, index, path, found);
    }
    found->pointer_targets.count = 0;
    for (size_t i = 0; i < COUNT_OF(owners); i++) {
        GltfList list = owners[i].list;
        path = after_index(word_after(pointer, owners[i].prefix), gltf->lists[list].count, &index);
        if (!path) {
            continue;
        }
        const int32_t *earlier = gltf->earlier_use[list];
        for (int32_t part = gltf->made[list][index]; part != NONE; part = earlier ? earlier[part] : NONE) {
            owners[i].find(gltf, part, path, found);
            if (found->pointer_targets.count == 0) {
                break;
            }
        }
        return found->pointer_targets.count > 0 || gltf->made[list][index] == NONE;
    }
    return false;
}
