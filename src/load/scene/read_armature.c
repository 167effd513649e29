/* Armatures: their bones' names, parents and places at rest. */
#include "load/phases.h"
#include "load/scene/rig_reader.h"
#include "load/values/read_table.h"

static const Json *bones_of(const Json *object)
{
    return json_get(json_get(object, "armature"), "bones");
}

void load_declare_bones(SceneReader *reader, int32_t object, const Json *json)
{
    const Json *bones = bones_of(json);
    if (!read_expect(reader, bones, JSON_OBJECT)) {
        return;
    }
    for (uint32_t i = 0; i < bones->count && !reader->stopped; i++) {
        const Json *entry = &bones->items[i];
        int32_t node = reader_add_node(reader, object, entry->key, entry);
        int32_t bone = node == NONE ? NONE : reader_add_part(reader, PART_BONE, entry);
        if (bone != NONE) {
            reader->scene->parts.nodes.items[node].bone = bone;
            reader->scene->parts.bones.items[bone].node = node;
        }
    }
}

static void read_bone(RigReader *rig, int32_t object, int32_t node, const Json *entry)
{
    SceneReader *reader = rig->reader;
    rig->bone_entries[node] = entry;
    Node record = *rig_node(rig, node);
    read_table(reader, entry, &ARMATURE_BONE_TABLE, &record, node);
    check_joint_ranges(reader, entry, rig_bone(rig, node));

    const Json *json = json_get(entry, "parent");
    const char *name = NULL;
    int32_t parent = NONE;
    if (read_text(reader, json, &name) && read_node_within(reader, json, object, name, &parent)) {
        if (rig_node(rig, parent)->object == object) {
            record.parent = parent;
        } else {
            reader_add_error(reader, json,
                             "\"%s\" is no bone of this armature; a child_of constraint can follow it", name);
        }
    }
    *rig_node(rig, node) = record;
}

void read_armature(RigReader *rig, int32_t object, const Json *entry)
{
    SceneReader *reader = rig->reader;
    const Json *bones = bones_of(entry);
    if (!bones || bones->type != JSON_OBJECT || rig_node(rig, object)->object != object) {
        return;
    }
    if (json_get(entry, "ik") && json_get(json_get(entry, "armature"), "ik")) {
        reader_add_error(reader, json_get(entry, "ik"),
                         "the armature has an \"ik\" list too; make them one list");
    }
    for (const Json *bone = bones->items; bone < bones->items + bones->count && !reader->stopped; bone++) {
        int32_t node = NONE;
        if (read_node_within(reader, bone, object, bone->key, &node) && rig_bone(rig, node)) {
            read_bone(rig, object, node, bone);
        }
    }
}

static void place_bone(RigReader *rig, int32_t node, const Json *entry)
{
    int32_t parent = rig_parent_within(rig, node);
    const Bone *parent_bone = parent != NONE && rig->bone_entries[parent] ? rig_bone(rig, parent) : NULL;
    Vec3 parent_head = parent_bone ? rig->object_from_rest[parent].origin : vec3(0, 0, 0);
    Vec3 head = parent_bone ? vec3_add(parent_head, parent_bone->tail) : parent_head;
    read_vec3(rig->reader, json_get(entry, "head"), &head);
    Vec3 tail = vec3_add(head, vec3(0, 1, 0));
    read_vec3(rig->reader, json_get(entry, "tail"), &tail);

    rig_node(rig, node)->offset = vec3_sub(head, parent_head);
    rig_bone(rig, node)->tail = vec3_sub(tail, head);
    rig->object_from_rest[node] = AFFINE_IDENTITY;
    rig->object_from_rest[node].origin = head;
}

void place_at_rest(RigReader *rig, int32_t node)
{
    const Json *entry = rig->bone_entries[node];
    const Node *record = rig_node(rig, node);
    int32_t parent = rig_parent_within(rig, node);
    Bone *bone = rig_bone(rig, node);
    if (entry) {
        place_bone(rig, node, entry);
    } else if (parent == NONE) {
        rig->object_from_rest[node] = AFFINE_IDENTITY;
    } else {
        Affine parent_from_node = rig_parent_from_node(record);
        rig->object_from_rest[node] = affine_multiply(&rig->object_from_rest[parent], &parent_from_node);
        if (bone) {
            bone->rest =
                (Rotation){.quaternion = rotation_quaternion(&record->rotation, record->rotation_order)};
        }
    }
    if (bone && bone->radius == 0 && !json_get(entry, "radius")) {
        bone->radius = vec3_length(bone->tail) / 2;
    }
}
