/* Blends simulated transforms and vertices into a pose. */
#include "animate/simulated.h"

#include "animate/placement.h"

Trs simulated_split(Affine world_from_node)
{
    float sign = affine_determinant(&world_from_node) < 0 ? -1 : 1;
    world_from_node.x = vec3_scale(world_from_node.x, sign);
    Trs split = affine_to_trs(&world_from_node);
    split.scale.x *= sign;
    return split;
}

Trs pose_world_trs(const Pose *pose, int32_t node)
{
    return pose->parts.nodes.items[node].parent == NONE ? pose->parent_from_node[node]
                                                        : simulated_split(pose->world_from_node[node]);
}

static Vec3 mix_vectors(Vec3 keyed, Vec3 simulated, float weight)
{
    return weight >= 1 ? simulated : vec3_lerp(keyed, simulated, weight);
}

static Quat mix_rotations(Quat keyed, Quat simulated, float weight)
{
    return weight >= 1 ? simulated : quat_slerp(keyed, simulated, weight);
}

static void place_in_world(Pose *pose, int32_t node, const NodeOverride *change)
{
    Trs world = pose_world_trs(pose, node);
    world.rotation = mix_rotations(world.rotation, change->rotation, change->weight);
    if (change->flags & OVERRIDE_POSITION) {
        world.translation = mix_vectors(world.translation, change->position, change->weight);
    }
    if (pose->parts.nodes.items[node].parent == NONE) {
        placement_set_local(pose, node, world);
    } else {
        placement_set_world(pose, node, affine_from_trs(world));
    }
}

static void swing_tail(Pose *pose, int32_t node, Vec3 offset)
{
    const Affine *m = &pose->world_from_node[node];
    Vec3 reach = affine_vector(m, pose->parts.bones.items[pose->parts.nodes.items[node].bone].tail);
    Quat turn = quat_between(reach, vec3_add(reach, offset));
    placement_set_world(
        pose, node,
        (Affine){quat_rotate(turn, m->x), quat_rotate(turn, m->y), quat_rotate(turn, m->z), m->origin});
}

void simulated_place(Pose *pose, int32_t node)
{
    int32_t slot = pose->overrides->slots[node];
    if (slot == NONE) {
        return;
    }
    const NodeOverride *change = &pose->overrides->nodes[slot];
    if (change->flags & OVERRIDE_LOCAL) {
        Trs keyed = pose->parent_from_node[node];
        placement_set_local(pose, node,
                            (Trs){mix_vectors(keyed.translation, change->local.translation, change->weight),
                                  change->flags & OVERRIDE_ROTATION
                                      ? keyed.rotation
                                      : mix_rotations(keyed.rotation, change->local.rotation, change->weight),
                                  mix_vectors(keyed.scale, change->local.scale, change->weight)});
    }
    if (change->flags & OVERRIDE_ROTATION) {
        place_in_world(pose, node, change);
    }
    if (change->flags & OVERRIDE_TAIL) {
        swing_tail(pose, node, change->tail_offset);
    }
}

void simulated_show_pieces(Pose *pose)
{
    const PoseOverrides *overrides = pose->overrides;
    for (size_t i = 0; i < pose->parts.shatters.count; i++) {
        const Shatter *shatter = &pose->parts.shatters.items[i];
        bool is_broken =
            overrides && overrides->nodes[overrides->slots[shatter->node]].flags & OVERRIDE_BROKEN;
        for (int32_t piece = 0; piece < shatter->piece_nodes.count; piece++) {
            pose->visible[shatter->piece_nodes.first + piece] &= is_broken;
        }
        pose->visible[shatter->mesh_node] &= !is_broken;
    }
}

void simulated_deform(const ClothOverride *cloth, const Affine *world_from_object, uint32_t count,
                      Vec3 *positions)
{
    Affine object_from_world = affine_inverse(world_from_object);
    for (uint32_t i = 0; cloth->positions && i < count; i++) {
        if (!cloth->is_pinned[i]) {
            positions[i] = affine_point(&object_from_world, cloth->positions[i]);
        }
    }
}

bool simulated_is_body(const Parts *parts, int32_t node)
{
    const Node *record = &parts->nodes.items[node];
    return record->rigid_body != NONE || record->is_shard ||
           (record->bone != NONE && record->object != node &&
            parts->nodes.items[record->object].ragdoll != NONE);
}
