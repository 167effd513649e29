/* Each member reads its object's "letters" or "copies" at a time of its own, which is the stagger. */
#include "animate/repeats.h"

#include "animate/live_deformers.h"
#include "animate/mixer.h"
#include "animate/placement.h"
#include "math/random.h"
#include "scene/modeling/repeat.h"

/* The first of the counters for a member's random numbers. */
enum {
    DRAW_TRANSLATION = 0,
    DRAW_ROTATION = 3,
    DRAW_SCALE = 6
};

static float either_way(uint64_t key, uint64_t counter)
{
    return 2 * random_unit(key, counter) - 1;
}

static Vec3 varied(Vec3 value, Vec3 most, uint64_t key, uint64_t counter)
{
    return vec3_add(value, vec3_mul(most, vec3(either_way(key, counter), either_way(key, counter + 1),
                                               either_way(key, counter + 2))));
}

/* From its place. */
static Trs member_transform(const Repeat *each, size_t number)
{
    uint64_t key = random_key(random_key((uint64_t)each->seed, RANDOM_VARIATION), number);
    return (Trs){
        varied(each->translation, each->variation.translation, key, DRAW_TRANSLATION),
        quat_from_euler(varied(each->rotation, each->variation.rotation, key, DRAW_ROTATION), EULER_XYZ),
        vec3_scale(each->scale, 1 + each->variation.scale * either_way(key, DRAW_SCALE))};
}

static bool has_own_keys(const Pose *pose, int32_t node, size_t offset)
{
    return slots_within(pose->slots, (SlotAddress){PART_NODE, node, (uint32_t)offset}, 1).count > 0;
}

/* A letter's own tracks replace what it shares. */
static void set_member(Pose *pose, int32_t index, Trs local, bool is_visible)
{
    Node *node = &pose->parts.nodes.items[index];
    if (node->is_copy || !has_own_keys(pose, index, offsetof(Node, translation))) {
        node->translation = local.translation;
    }
    if (node->is_copy || !has_own_keys(pose, index, offsetof(Node, rotation))) {
        node->rotation = (Rotation){.quaternion = local.rotation};
    }
    if (node->is_copy || !has_own_keys(pose, index, offsetof(Node, scale))) {
        node->scale = local.scale;
    }
    if (node->is_copy || !has_own_keys(pose, index, offsetof(Node, visible))) {
        node->visible = is_visible;
    }
}

static float from_middle(size_t number, int32_t count)
{
    return (float)(number % (size_t)count) - (float)(count - 1) / 2;
}

/* A scattered one is placed later, once its ground is. */
static Trs layout_place(const Copies *copies, size_t number)
{
    Trs place = {.rotation = QUAT_IDENTITY};
    const int32_t *counts = copies->counts;
    if (copies->layout == COPIES_LINE) {
        place.translation = vec3_scale(copies->step, (float)number);
        place.rotation = quat_from_euler(vec3_scale(copies->turn, (float)number), EULER_XYZ);
    } else if (copies->layout == COPIES_GRID) {
        size_t row = number / (size_t)counts[0];
        place.translation =
            vec3_mul(copies->spacing, vec3(from_middle(number, counts[0]), from_middle(row, counts[1]),
                                           from_middle(row / (size_t)counts[1], counts[2])));
    } else if (copies->layout == COPIES_RING) {
        Vec3 axis = axis_vector(copies->axis);
        Quat turn = quat_from_axis_angle(axis, radians(copies->arc) * (float)number / (float)counts[0]);
        place.translation =
            quat_rotate(turn, axis.y != 0 ? vec3(0, 0, copies->radius) : vec3(0, copies->radius, 0));
        place.rotation = copies->align ? turn : QUAT_IDENTITY;
    }
    return place;
}

static void set_copy(Pose *pose, const Copies *copies, size_t number)
{
    Trs place = layout_place(copies, number);
    Trs own = member_transform(&copies->each, number);
    Trs local = {vec3_add(place.translation, quat_rotate(place.rotation, own.translation)),
                 quat_multiply(place.rotation, own.rotation), own.scale};
    set_member(pose, copies->each.members.items[number].node, local, copies->each.visible);
}

void repeats_set_values(Pose *pose, const Pose *shown, bool is_new)
{
    for (int32_t i = 0; (size_t)i < pose->parts.letters.count; i++) {
        Letters letters = pose->parts.letters.items[i];
        const Repeat *each = &letters.each;
        bool is_due = is_new || slots_of_part(pose->slots, PART_LETTERS, i).count > 0;
        for (size_t k = 0; is_due && k < each->members.count; k++) {
            mixer_sample(pose, shown, PART_LETTERS, i, (double)each->stagger * each->members.items[k].rank,
                         &letters);
            set_member(pose, each->members.items[k].node, member_transform(each, k), each->visible);
        }
    }
    for (int32_t i = 0; (size_t)i < pose->parts.copies.count; i++) {
        Copies copies = pose->parts.copies.items[i];
        const Repeat *each = &copies.each;
        bool is_due = is_new || slots_of_part(pose->slots, PART_COPIES, i).count > 0;
        for (size_t k = 0; is_due && k < each->members.count; k++) {
            if (each->stagger > 0) {
                mixer_sample(pose, shown, PART_COPIES, i, (double)each->stagger * each->members.items[k].rank,
                             &copies);
            }
            set_copy(pose, &copies, k);
        }
    }
}

static const Copies *copies_of(const Parts *parts, int32_t node)
{
    return &parts->copies.items[parts->nodes.items[parts->nodes.items[node].object].copies];
}

static const RepeatMember *member_of(const Parts *parts, int32_t node)
{
    const RepeatMember *members = copies_of(parts, node)->each.members.items;
    return &members[node - members[0].node];
}

int32_t repeats_followed_node(const Parts *parts, int32_t node)
{
    return parts->nodes.items[node].is_copy ? member_of(parts, node)->ground
                                            : parts->nodes.items[node].original;
}

/* It takes the rotation and the scale of its object, and its place from the ground. */
static void place_scattered(Pose *pose, int32_t node, Trs local)
{
    RepeatMember member = *member_of(&pose->parts, node);
    if (pose->parts.nodes.items[member.ground].has_live_deformers) {
        const DeformerChain chain = live_deformer_chain(pose, member.ground, NULL);
        deformers_apply(&chain, 1, &member.point, &member.normal, NULL);
    }
    const Affine *world_from_ground = &pose->world_from_node[member.ground];
    Trs stand = {affine_point(world_from_ground, member.point), QUAT_IDENTITY, {1, 1, 1}};
    if (copies_of(&pose->parts, node)->align) {
        /* By way of the ground's own up, so that they turn with it. */
        const Affine for_normals = affine_for_normals(world_from_ground);
        Quat ground = affine_to_trs(world_from_ground).rotation;
        Vec3 normal = quat_rotate(quat_conjugate(ground), affine_vector(&for_normals, member.normal));
        stand.rotation = quat_multiply(ground, quat_between(vec3(0, 1, 0), normal));
    }
    Affine stand_from_object = pose->world_from_node[pose->parts.nodes.items[node].object];
    stand_from_object.origin = vec3(0, 0, 0);
    const Affine world_from_stand = affine_from_trs(stand);
    const Affine object_from_node = affine_from_trs(local);
    const Affine stand_from_node = affine_multiply(&stand_from_object, &object_from_node);
    placement_set_world(pose, node, affine_multiply(&world_from_stand, &stand_from_node));
}

bool repeats_place_node(Pose *pose, int32_t node, Trs local)
{
    int32_t followed = repeats_followed_node(&pose->parts, node);
    if (followed != NONE && pose->parts.nodes.items[node].is_copy) {
        place_scattered(pose, node, local);
    } else if (followed != NONE) {
        placement_set_local(pose, node, pose->parent_from_node[followed]);
    }
    return followed != NONE;
}
