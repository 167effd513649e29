/* What inverse kinematics needs beyond its table: joints' limits, and the length of each chain. */
#include "load/scene/rig_reader.h"
#include "load/values/read_table.h"

void check_joint_ranges(SceneReader *reader, const Json *json, const Bone *bone)
{
    static const char *const AXES[] = {"x", "y", "z"};
    static const char *const KEYS[] = {"limits", "slide"};
    const AxisRanges *written[] = {&bone->limits, &bone->slide};
    for (size_t key = 0; key < COUNT_OF(KEYS); key++) {
        for (int axis = 0; axis < 3; axis++) {
            const Json *place = json_get(json_get(json, KEYS[key]), AXES[axis]);
            Vec2 range = axis_range(written[key], axis);
            if (place && range.x > range.y) {
                reader_add_error(reader, place, "must be [least, most], and the first is the greater");
            }
        }
    }
}

void read_joint_keys(RigReader *rig, int32_t node, const Json *entry)
{
    SceneReader *reader = rig->reader;
    const Json *tail = json_get(entry, "tail");
    const Json *limits = json_get(entry, "limits");
    const Json *slide = json_get(entry, "slide");
    if (!tail && !limits && !slide) {
        return;
    }
    if (!rig_bone(rig, node)) {
        rig_node(rig, node)->bone = reader_add_part(reader, PART_BONE, entry);
    }
    Bone *bone = rig_bone(rig, node);
    if (bone) {
        bone->node = node;
        read_vec3(reader, tail, &bone->tail);
        read_table(reader, limits, &LIMITS_TABLE, &bone->limits, node);
        read_table(reader, slide, &SLIDE_TABLE, &bone->slide, node);
        check_joint_ranges(reader, entry, bone);
    }
}

/* The next node up a chain, or NONE. Bones and an asset's nodes never move the object that holds them. */
static int32_t next_joint(const RigReader *rig, int32_t node, bool only_bones)
{
    const Node *record = rig_node(rig, node);
    int32_t parent = record->object == node ? record->parent : rig_parent_within(rig, node);
    if (parent == NONE || parent == record->object || (only_bones && !rig_bone(rig, parent))) {
        return NONE;
    }
    return parent;
}

void finish_ik_goal(RigReader *rig, int32_t goal)
{
    SceneReader *reader = rig->reader;
    IkGoal *record = &reader->scene->parts.ik_goals.items[goal];
    const Json *json = reader_source(reader, PART_IK_GOAL, goal);
    record->orient = json_get(json, "orientation") != NULL;
    if (record->bone == NONE) {
        return;
    }
    bool is_whole = record->chain == 0;
    bool only_bones =
        is_whole && rig_bone(rig, record->bone) && rig_node(rig, record->bone)->object != record->bone;
    int32_t wanted = is_whole ? MOST_IK_JOINTS + 1 : record->chain;
    int32_t length = 0;
    for (int32_t node = record->bone; node != NONE && length < wanted;
         node = next_joint(rig, node, only_bones)) {
        length++;
    }
    if (length > MOST_IK_JOINTS) {
        reader_add_error(reader, json, "more than %d bones would move; give a shorter \"chain\"",
                         MOST_IK_JOINTS);
    } else if (!is_whole && length < wanted) {
        reader_warn(reader, json_get(json, "chain"), "there are only %d bones from this one to the root",
                    length);
    }
    record->chain = length;
}
