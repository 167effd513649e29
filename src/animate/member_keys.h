/* Which letters and copies change over time. */
#ifndef ANIMATE_MEMBER_KEYS_H
#define ANIMATE_MEMBER_KEYS_H

#include "animate/slots.h"
#include "scene/modeling/repeat.h"

/* Is the node a member whose "letters" or "copies" have keys on their visibility, or else on anything but
 * that? */
static inline bool member_is_keyed(const Parts *parts, const Slots *slots, int32_t index, bool on_visibility)
{
    const Node *node = &parts->nodes.items[index];
    if (!node->is_letter && !node->is_copy) {
        return false;
    }
    const Node *object = &parts->nodes.items[node->object];
    SlotAddress visible = node->is_letter
                              ? (SlotAddress){PART_LETTERS, object->letters, offsetof(Letters, each.visible)}
                              : (SlotAddress){PART_COPIES, object->copies, offsetof(Copies, each.visible)};
    int32_t count = slots_within(slots, visible, sizeof(bool)).count;
    return on_visibility ? count > 0 : slots_of_part(slots, visible.kind, visible.index).count > count;
}

#endif
