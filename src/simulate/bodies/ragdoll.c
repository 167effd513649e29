/* Fits a shape, a mass and a joint to each limb. The joint's kind follows from the figure's form, and not
 * from its bones' names: the second of two long bones in a row is a knee or an elbow. */
#include "simulate/bodies/ragdoll.h"

#include "animate/simulated.h"
#include "math/elementary.h"
#include "math/nearest.h"
#include "simulate/bodies/limbs.h"

#define WATER_DENSITY 1000.0
#define LEAST_MASS_SHARE 0.01
#define LEAST_INERTIA_SHARE 0.15

/* A long bone is this share of the figure's longest side, and this many times as long as it is thick from its
 * axis. */
#define LONG_SHARE 0.07
#define LONG_ASPECT 1.8

/* Degrees. */
#define LIMB_SWING 80.0f
#define STRAIGHT_ELBOW_SWING 60.0f
#define TRUNK_SWING 22.0f
#define END_SWING 35.0f
#define USUAL_TWIST 25.0f
#define LEAST_BEND 3.0
#define MOST_BEND 140.0

enum {
    LIMB_VERTICES = 64
};

typedef struct {
    int32_t parent; /* the limb that it is jointed to; NONE for the first root */
    int child_count;
    bool branches; /* it, or a limb below it, has several children */
    bool is_long;
    bool is_elbow;
    DVec3 direction; /* unit, from its head */
    double length;
} LimbForm;

typedef struct {
    BodyWorld *world;
    ShapeBuilder *builder;
    const Pose *pose;
    const Ragdoll *ragdoll;
    Limbs limbs;
    LimbForm *forms; /* for each bone */
    size_t first_body;
} RagdollBuilder;

void joint_attach(const BodyWorld *world, const Pose *pose, BodyJoint *joint, const DVec3 anchors[2],
                  const DQuat frames[2])
{
    for (int side = 0; side < 2; side++) {
        const Body *body = &world->bodies.items[side ? joint->b : joint->a];
        DQuat rotation = DQUAT_IDENTITY;
        RigidTransform frame = body->node == NONE ? RIGID_IDENTITY : node_frame(pose, body->node, &rotation);
        *(side ? &joint->anchor_b : &joint->anchor_a) =
            dvec3_sub(rigid_point_back(&frame, anchors[side]), body->shape.center);
        *(side ? &joint->frame_b : &joint->frame_a) = dquat_multiply(dquat_conjugate(rotation), frames[side]);
    }
}

static bool is_limb(const RagdollBuilder *work, size_t bone)
{
    return work->limbs.bones.items[bone].limb == (int32_t)bone;
}

/* The mean distance of a limb's skin from the line between two points. */
static double thickness_of(const LimbBone *bone, DVec3 from, DVec3 to)
{
    double sum = 0;
    for (size_t i = 0; i < bone->points.count; i++) {
        DVec3 a = dvec3_sub(from, bone->points.items[i]);
        DVec3 b = dvec3_sub(to, bone->points.items[i]);
        sum += dvec3_length(dvec3_lerp(a, b, line_nearest_share(a, b)));
    }
    return bone->points.count > 0 ? sum / (double)bone->points.count : 0;
}

/* A limb points at its only child, or else through the middle of its skin. */
static void find_forms(RagdollBuilder *work)
{
    const LimbBone *bones = work->limbs.bones.items;
    LimbForm *forms = work->forms;
    double size = vec3_largest(bounds_size(work->limbs.bounds));
    int32_t first_root = NONE;
    for (size_t i = 0; i < work->limbs.bones.count; i++) {
        forms[i].parent = bones[i].parent == NONE ? first_root : bones[bones[i].parent].limb;
        first_root = first_root == NONE && is_limb(work, i) ? (int32_t)i : first_root;
    }
    for (size_t i = work->limbs.bones.count; i-- > 0;) {
        LimbForm *form = &forms[i];
        if (!is_limb(work, i)) {
            continue;
        }
        DVec3 middle = bones[i].points.count > 0 ? dvec3_from(bounds_center(bones[i].bounds))
                                                 : dvec3_lerp(bones[i].head, bones[i].tail, 0.5);
        DVec3 reach =
            form->child_count == 1 ? form->direction : dvec3_scale(dvec3_sub(middle, bones[i].head), 2);
        form->length = dvec3_length(reach);
        form->direction = form->length > 0 ? dvec3_normalize(reach) : (DVec3){0, 1, 0};
        form->branches = form->branches || form->child_count > 1;
        form->is_long = !form->branches && form->length > LONG_SHARE * size &&
                        form->length > LONG_ASPECT * thickness_of(&bones[i], bones[i].head,
                                                                  dvec3_add(bones[i].head, reach));
        if (form->parent != NONE) {
            LimbForm *parent = &forms[form->parent];
            parent->child_count++;
            parent->branches = parent->branches || form->branches;
            parent->direction = dvec3_sub(bones[i].head, bones[form->parent].head);
        }
    }
    for (size_t i = 0; i < work->limbs.bones.count; i++) {
        const LimbForm *parent = is_limb(work, i) && forms[i].parent != NONE ? &forms[forms[i].parent] : NULL;
        forms[i].is_elbow = parent && forms[i].is_long && parent->is_long && !parent->is_elbow;
    }
}

static bool add_limb(RagdollBuilder *work, size_t index)
{
    BodyWorld *world = work->world;
    LimbBone *bone = &work->limbs.bones.items[index];
    const RagdollBone *entry = bone->entry;
    RigidTransform frame = node_frame(work->pose, bone->node, NULL);
    DVec3 end = dvec3_add_scaled(bone->head, work->forms[index].direction, work->forms[index].length);
    bool is_capsule =
        entry && entry->shape != LIMB_HULL && (entry->shape == LIMB_CAPSULE || entry->radius > 0);
    double radius = entry && entry->radius > 0 ? entry->radius : thickness_of(bone, bone->head, end);
    for (size_t i = 0; i < bone->points.count; i++) {
        bone->points.items[i] = rigid_point_back(&frame, bone->points.items[i]);
    }
    Body body = {.kind = BODY_LIMB,
                 .node = bone->node,
                 .owner = work->ragdoll->node,
                 .part = (uint32_t)(world->bodies.count - work->first_body),
                 .is_root = bone->parent == NONE,
                 .may_sleep = true,
                 .start = physics_setup_start(work->builder->setup, work->ragdoll->start)};
    world->body_of_node[bone->node] = (int32_t)world->bodies.count;
    return (is_capsule || bone->points.count == 0
                ? shape_add_capsule(work->builder, DVEC3_ZERO, rigid_point_back(&frame, end), radius)
                : shape_add_hull(work->builder, bone->points.items, bone->points.count, LIMB_VERTICES)) &&
           shape_finish(work->builder, DVEC3_ZERO, &body.shape) && ARRAY_PUSH(&world->bodies, body);
}

/* By volume, but no limb is so light that the others fling it about. */
static void share_mass(RagdollBuilder *work)
{
    Body *bodies = work->world->bodies.items;
    double volume = 0;
    double shares = 0;
    for (size_t i = work->first_body; i < work->world->bodies.count; i++) {
        volume += bodies[i].shape.mass;
    }
    for (size_t i = work->first_body; i < work->world->bodies.count; i++) {
        shares += max_double(bodies[i].shape.mass, LEAST_MASS_SHARE * volume);
    }
    double total = work->ragdoll->mass > 0 ? work->ragdoll->mass : WATER_DENSITY * volume;
    for (size_t i = work->first_body; i < work->world->bodies.count; i++) {
        const RagdollBone *entry = work->limbs.bones.items[work->limbs.bone_of_node[bodies[i].node]].entry;
        double fitted = total * max_double(bodies[i].shape.mass, LEAST_MASS_SHARE * volume) / shares;
        shape_set_mass(&bodies[i].shape, entry && entry->mass > 0 ? entry->mass : fitted,
                       LEAST_INERTIA_SHARE);
    }
}

/* The turn in the world that would put a bone back to rest in its parent. */
static DQuat turn_to_rest(const Pose *pose, int32_t node)
{
    const Node *record = &pose->parts.nodes.items[node];
    const Bone *bone = &pose->parts.bones.items[record->bone];
    Trs local = pose->parent_from_node[node];
    local.rotation = bone->rest.is_euler ? QUAT_IDENTITY : bone->rest.quaternion;
    Affine parent_from_node = affine_from_trs(local);
    Affine at_rest = affine_multiply(&pose->world_from_node[record->parent], &parent_from_node);
    return dquat_multiply(dquat_from(simulated_split(at_rest).rotation),
                          dquat_conjugate(dquat_from(pose_world_trs(pose, node).rotation)));
}

/* The hinge that the ragdoll's entry or the bone's own limits ask for: its axis in the bone's space, or zero.
 */
static Vec3 written_hinge(const Pose *pose, const LimbBone *bone, Vec2 *limits)
{
    const RagdollBone *entry = bone->entry;
    if (entry && (vec3_length(entry->hinge) > 0 || entry->swing >= 0)) {
        *limits = entry->limits;
        return entry->hinge;
    }
    const AxisRanges *ranges = &pose->parts.bones.items[pose->parts.nodes.items[bone->node].bone].limits;
    int free_count = 0;
    int free_axis = 0;
    for (int axis = 0; axis < 3; axis++) {
        bool is_free = axis_range(ranges, axis).x < axis_range(ranges, axis).y;
        free_count += is_free;
        free_axis = is_free ? axis : free_axis;
    }
    *limits = axis_range(ranges, free_axis);
    return free_count == 1 ? dvec3_round(dmat3_column(&DMAT3_IDENTITY, free_axis)) : vec3(0, 0, 0);
}

static Vec2 including(Vec2 range, double angle)
{
    float in_degrees = degrees((float)angle);
    return (Vec2){min_float(range.x, in_degrees), max_float(range.y, in_degrees)};
}

/* Sets the joint's kind and limits, and returns its axis. `to_rest` becomes the turn to where its angles are
 * 0. */
static DVec3 choose_joint(const RagdollBuilder *work, size_t index, Joint *joint, DQuat *to_rest)
{
    const LimbBone *bone = &work->limbs.bones.items[index];
    const LimbForm *form = &work->forms[index];
    const RagdollBone *entry = bone->entry;
    DVec3 from_rest = dquat_difference(*to_rest, DQUAT_IDENTITY);
    Vec3 hinge = written_hinge(work->pose, bone, &joint->limits);
    joint->type = JOINT_HINGE;
    if (vec3_length(hinge) > 0) {
        const Affine *m = &work->pose->world_from_node[bone->node];
        DVec3 axis = dvec3_scale(dvec3_normalize(dvec3_from(affine_vector(m, hinge))),
                                 affine_determinant(m) < 0 ? -1 : 1);
        joint->limits = including(joint->limits, dvec3_dot(from_rest, axis));
        *to_rest = dquat_turn(DQUAT_IDENTITY, dvec3_scale(axis, -dvec3_dot(from_rest, axis)));
        return axis;
    }
    DVec3 above = work->forms[form->parent].direction;
    DVec3 normal = dvec3_cross(above, form->direction);
    double bend = portable_atan2(dvec3_length(normal), dvec3_dot(above, form->direction)) * 180 / PI;
    if (form->is_elbow && bend > LEAST_BEND && !(entry && entry->swing >= 0)) {
        joint->limits = including((Vec2){(float)(LEAST_BEND - bend), (float)(MOST_BEND - bend)}, 0);
        *to_rest = DQUAT_IDENTITY;
        return dvec3_normalize(normal);
    }
    float swing = form->branches ? TRUNK_SWING : form->is_elbow ? STRAIGHT_ELBOW_SWING : END_SWING;
    swing = form->is_long && !form->is_elbow && form->child_count == 1 ? LIMB_SWING : swing;
    swing = entry && entry->swing >= 0 ? entry->swing : swing;
    float twist = entry && entry->twist >= 0 ? entry->twist : USUAL_TWIST;
    double cosine = clamp_double(dvec3_dot(form->direction, dquat_rotate(*to_rest, form->direction)), -1, 1);
    DVec3 along = {to_rest->x, to_rest->y, to_rest->z};
    double twisted =
        2 * portable_atan2(-dvec3_dot(along, form->direction) * copysign(1, to_rest->w), fabs(to_rest->w));
    joint->type = JOINT_BALL;
    joint->limits = including((Vec2){0, swing}, portable_acos(cosine));
    joint->twist = including((Vec2){-twist, twist}, twisted);
    return form->direction;
}

static bool add_joint(RagdollBuilder *work, size_t index)
{
    BodyWorld *world = work->world;
    const LimbBone *bones = work->limbs.bones.items;
    BodyJoint joint = {.a = (uint32_t)world->body_of_node[bones[work->forms[index].parent].node],
                       .b = (uint32_t)world->body_of_node[bones[index].node],
                       .part = NONE};
    table_set_defaults(&JOINT_TABLE, &joint.values);
    DQuat to_rest =
        bones[index].parent == NONE ? DQUAT_IDENTITY : turn_to_rest(work->pose, bones[index].node);
    DQuat axes = dquat_between((DVec3){1, 0, 0}, choose_joint(work, index, &joint.values, &to_rest));
    joint_attach(world, work->pose, &joint, (DVec3[]){bones[index].head, bones[index].head},
                 (DQuat[]){dquat_multiply(to_rest, axes), axes});
    return ARRAY_PUSH(&world->joints, joint) &&
           ARRAY_PUSH(&world->exclusions, (PairExclusion){body_pair(joint.a, joint.b), NONE});
}

static Convex placed_limb(const RagdollBuilder *work, const Body *body)
{
    RigidTransform frame = node_frame(work->pose, body->node, NULL);
    frame.origin = rigid_point(&frame, body->shape.center);
    return convex_moved(&body->shape.pieces.items[0], &frame);
}

/* Limbs that start inside each other never collide. */
static bool exclude_overlaps(RagdollBuilder *work)
{
    BodyWorld *world = work->world;
    for (uint32_t a = (uint32_t)work->first_body; a < world->bodies.count; a++) {
        Convex first = placed_limb(work, &world->bodies.items[a]);
        for (uint32_t b = a + 1; b < world->bodies.count; b++) {
            Convex second = placed_limb(work, &world->bodies.items[b]);
            if (convex_separation(&first, &second, DVEC3_ZERO, 0).distance < 0 &&
                !ARRAY_PUSH(&world->exclusions, (PairExclusion){body_pair(a, b), NONE})) {
                return false;
            }
        }
    }
    return true;
}

static bool add_joints(RagdollBuilder *work)
{
    BodyWorld *world = work->world;
    bool ok = true;
    for (size_t i = 0; ok && i < work->limbs.bones.count; i++) {
        const LimbBone *bone = &work->limbs.bones.items[i];
        if (bone->limb != NONE) {
            HeldBone held = {bone->node,
                             (uint32_t)world->body_of_node[work->limbs.bones.items[bone->limb].node],
                             work->pose->parent_from_node[bone->node]};
            ok = (bone->parent == NONE || ARRAY_PUSH(&world->held_bones, held)) &&
                 (!is_limb(work, i) || work->forms[i].parent == NONE || add_joint(work, i));
        }
    }
    return ok && exclude_overlaps(work);
}

bool ragdoll_add(BodyWorld *world, ShapeBuilder *builder, const Ragdoll *ragdoll, tw_error *error)
{
    RagdollBuilder work = {.world = world,
                           .builder = builder,
                           .pose = builder->setup->pose,
                           .ragdoll = ragdoll,
                           .first_body = world->bodies.count};
    bool ok = limbs_find(&work.limbs, builder->setup, ragdoll);
    work.forms = NEW(LimbForm, work.limbs.bones.count);
    ok = ok && work.forms;
    if (ok) {
        find_forms(&work);
    }
    bool has_size = vec3_largest(bounds_size(work.limbs.bounds)) > 0;
    for (size_t i = 0; ok && has_size && i < work.limbs.bones.count; i++) {
        ok = !is_limb(&work, i) || add_limb(&work, i);
        has_size =
            !ok || !is_limb(&work, i) || world->bodies.items[world->bodies.count - 1].shape.pieces.count > 0;
    }
    if (ok && has_size) {
        share_mass(&work);
        mesh_colliders_enclose(&world->colliders, work.pose, work.limbs.bounds);
        ok = add_joints(&work);
    }
    limbs_free(&work.limbs);
    free(work.forms);
    const Node *node = &work.pose->parts.nodes.items[ragdoll->node];
    return (ok || fail_memory(error)) &&
           (has_size ||
            fail_at(error, node->where, "the ragdoll \"%s\" has no size at frame %g, where it starts",
                    node->name, work.pose->frame));
}
