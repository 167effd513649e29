/* Questions that a pose answers from its data alone. */
#include "animate/pose.h"

#include "animate/member_keys.h"

Vec3 pose_place(const Pose *pose, Place place)
{
    return place.node == NONE ? place.point : vec3_add(pose->world_from_node[place.node].origin, place.point);
}

bool pose_may_change(const Pose *pose, PartKind kind, int32_t index, size_t offset, size_t size)
{
    if (kind == PART_NODE && offset == offsetof(Node, visible)) {
        int32_t original = pose->parts.nodes.items[index].original;
        if (member_is_keyed(&pose->parts, pose->slots, index, true) ||
            (original != NONE && pose_may_change(pose, kind, original, offset, size))) {
            return true;
        }
    }
    return slots_within(pose->slots, (SlotAddress){kind, index, (uint32_t)offset}, size).count > 0;
}
