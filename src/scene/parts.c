/* The arrays of parts, reached by their kind. */
#include <string.h>

#include "scene/modeling/deformer.h"
#include "scene/modeling/fur.h"
#include "scene/modeling/path_tube.h"
#include "scene/modeling/repeat.h"
#include "scene/scene.h"
#include "scene/shader/group_properties.h"
#include "scene/tables.h"

typedef struct {
    const Table *table;
    size_t offset; /* in Parts */
    size_t size;
} KindLayout;

#define KIND(table, array)                                                                                   \
    {                                                                                                        \
        &(table), offsetof(Parts, array), sizeof(*((Parts *)0)->array.items)                                 \
    }

static const KindLayout KINDS[PART_KIND_COUNT] = {
    [PART_SETTINGS] = {&SETTINGS_TABLE, offsetof(Parts, settings), sizeof(Settings)},
    [PART_NODE] = KIND(NODE_TABLE, nodes),
    [PART_MATERIAL] = KIND(MATERIAL_TABLE, materials),
    [PART_TEXTURE] = KIND(TEXTURE_TABLE, textures),
    [PART_LIGHT] = KIND(LIGHT_TABLE, lights),
    [PART_CAMERA] = KIND(CAMERA_TABLE, cameras),
    [PART_SHAPE_WEIGHT] = KIND(SHAPE_WEIGHT_TABLE, shape_weights),
    [PART_BONE] = KIND(BONE_TABLE, bones),
    [PART_IK_GOAL] = KIND(IK_GOAL_TABLE, ik_goals),
    [PART_CONSTRAINT] = KIND(CONSTRAINT_TABLE, constraints),
    [PART_MOTION_PATH] = KIND(MOTION_PATH_TABLE, motion_paths),
    [PART_CLIP] = KIND(CLIP_TABLE, clips),
    [PART_CONTROL] = KIND(CONTROL_TABLE, controls),
    [PART_EMITTER] = KIND(EMITTER_TABLE, emitters),
    [PART_FORCE] = KIND(FORCE_TABLE, forces),
    [PART_COLLIDER] = KIND(COLLIDER_TABLE, colliders),
    [PART_RIGID_BODY] = KIND(RIGID_BODY_TABLE, rigid_bodies),
    [PART_JOINT] = KIND(JOINT_TABLE, joints),
    [PART_SHATTER] = KIND(SHATTER_TABLE, shatters),
    [PART_CLOTH] = KIND(CLOTH_TABLE, cloths),
    [PART_RAGDOLL] = KIND(RAGDOLL_TABLE, ragdolls),
    [PART_BONE_SPRING] = KIND(BONE_SPRING_TABLE, bone_springs),
    [PART_DEFORMER] = KIND(DEFORMER_TABLE, deformers),
    [PART_LATTICE_OFFSET] = KIND(LATTICE_OFFSET_TABLE, lattice_offsets),
    [PART_LETTERS] = KIND(LETTERS_TABLE, letters),
    [PART_COPIES] = KIND(COPIES_TABLE, copies),
    [PART_FUR] = KIND(FUR_TABLE, furs),
    [PART_PATH_TUBE] = KIND(PATH_TUBE_TABLE, path_tubes),
    [PART_SHADER_VALUE] = KIND(SHADER_VALUE_TABLE, shader_values),
    [PART_OBJECT_ATTRIBUTE] = KIND(OBJECT_ATTRIBUTE_TABLE, object_attributes),
};

/* Every ARRAY has this layout. It is copied in and out, since C lets no pointer stand for all of them. */
typedef ARRAY(char) AnyArray;

static AnyArray get_array(const Parts *parts, PartKind kind)
{
    AnyArray array;
    memcpy(&array, (const char *)parts + KINDS[kind].offset, sizeof array);
    return array;
}

static void set_array(Parts *parts, PartKind kind, AnyArray array)
{
    memcpy((char *)parts + KINDS[kind].offset, &array, sizeof array);
}

const Table *part_table(PartKind kind)
{
    return KINDS[kind].table;
}

int32_t parts_add(Parts *parts, PartKind kind)
{
    AnyArray array = get_array(parts, kind);
    if (!memory_reserve(&array.items, &array.capacity, array.count + 1, KINDS[kind].size)) {
        return NONE;
    }
    int32_t index = (int32_t)array.count++;
    set_array(parts, kind, array);
    void *part = parts_at(parts, kind, index);
    table_set_defaults(KINDS[kind].table, part);
    if (kind == PART_NODE) {
        Node *node = part;
        node->object = index;
        node->mesh = NONE;
        node->skin = NONE;
        node->bone = NONE;
        node->original = NONE;
    }
    return index;
}

size_t parts_count(const Parts *parts, PartKind kind)
{
    return kind == PART_SETTINGS ? 1 : get_array(parts, kind).count;
}

const void *parts_get(const Parts *parts, PartKind kind, int32_t index)
{
    if (kind == PART_SETTINGS) {
        return &parts->settings;
    }
    return get_array(parts, kind).items + (size_t)index * KINDS[kind].size;
}

void *parts_at(Parts *parts, PartKind kind, int32_t index)
{
    return (void *)parts_get(parts, kind, index);
}

bool parts_copy(Parts *copy, const Parts *parts)
{
    copy->settings = parts->settings;
    for (PartKind kind = PART_NODE; kind < PART_KIND_COUNT; kind++) {
        AnyArray from = get_array(parts, kind);
        AnyArray to = get_array(copy, kind);
        if (!memory_reserve(&to.items, &to.capacity, from.count, KINDS[kind].size)) {
            return false;
        }
        if (from.count) {
            memcpy(to.items, from.items, from.count * KINDS[kind].size);
        }
        to.count = from.count;
        set_array(copy, kind, to);
    }
    return true;
}

void parts_free(Parts *parts)
{
    for (PartKind kind = PART_NODE; kind < PART_KIND_COUNT; kind++) {
        free(get_array(parts, kind).items);
        set_array(parts, kind, (AnyArray){0});
    }
}
