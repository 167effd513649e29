/* Lists the obstacles, solids, pieces and joints. */
#include "simulate/bodies/build.h"

#include "simulate/bodies/ragdoll.h"

/* A needle still takes some torque to turn about its length. */
#define LEAST_INERTIA_SHARE 1e-3

static bool add_obstacles(BodyWorld *world, const PhysicsSetup *setup)
{
    const Pose *pose = setup->pose;
    bool ok = ARRAY_PUSH(&world->bodies, (Body){.kind = BODY_ANCHOR, .node = NONE, .owner = NONE});
    for (int32_t i = 0; ok && i < (int32_t)pose->surface_count; i++) {
        int32_t node = pose->surfaces[i].node;
        ok = setup->follows_body[node] || pose->parts.nodes.items[node].cloth != NONE ||
             mesh_colliders_add(&world->colliders, pose, i);
    }
    for (int32_t i = 0; ok && i < (int32_t)world->colliders.list.count; i++) {
        int32_t node = world->colliders.list.items[i].node;
        ok = ARRAY_PUSH(
            &world->bodies,
            (Body){
                .kind = BODY_OBSTACLE, .node = node, .owner = node, .collider = i, .shape.size = INFINITY});
    }
    return ok;
}

static bool add_body(BodyWorld *world, ShapeBuilder *builder, Body body, BodyShapeKind kind, DVec3 offset)
{
    world->body_of_node[body.node] = (int32_t)world->bodies.count;
    return shape_add_meshes(builder, body.node, kind) && shape_finish(builder, offset, &body.shape) &&
           ARRAY_PUSH(&world->bodies, body);
}

/* The pieces follow their solid in the list, and share out its mass. */
static bool add_pieces(BodyWorld *world, ShapeBuilder *builder, const Shatter *shatter)
{
    size_t first = world->bodies.count;
    Body piece = world->bodies.items[first - 1];
    double mass = piece.shape.mass;
    double volume = 0;
    DQuat solid_rotation;
    RigidTransform solid_frame = node_frame(builder->setup->pose, piece.node, &solid_rotation);
    piece.kind = BODY_PIECE;
    for (int32_t i = 0; i < shatter->piece_nodes.count; i++) {
        piece.node = shatter->piece_nodes.first + i;
        piece.part++;
        if (!add_body(world, builder, piece, BODY_SHAPE_AUTOMATIC, DVEC3_ZERO)) {
            return false;
        }
        Body *added = &world->bodies.items[world->bodies.count - 1];
        DQuat rotation;
        RigidTransform frame = node_frame(builder->setup->pose, piece.node, &rotation);
        added->place_in_solid = dvec3_sub(
            rigid_point_back(&solid_frame, rigid_point(&frame, added->shape.center)), piece.shape.center);
        added->turn_in_solid = dquat_multiply(dquat_conjugate(solid_rotation), rotation);
        volume += added->shape.mass;
    }
    for (size_t i = first; i < world->bodies.count; i++) {
        BodyShape *shape = &world->bodies.items[i].shape;
        shape_set_mass(shape, mass * shape->mass / volume, LEAST_INERTIA_SHARE);
    }
    return true;
}

static bool add_solid(BodyWorld *world, PhysicsSetup *setup, ShapeBuilder *builder, int32_t index,
                      tw_error *error)
{
    const Parts *parts = &setup->scene->parts;
    const RigidBody *solid = &parts->rigid_bodies.items[index];
    const Node *node = &parts->nodes.items[solid->node];
    const Shatter *shatter = node->shatter == NONE ? NULL : &parts->shatters.items[node->shatter];
    Body body = {.kind = BODY_SOLID,
                 .node = solid->node,
                 .owner = solid->node,
                 .is_root = true,
                 .may_sleep = solid->sleep,
                 .start = physics_setup_start(setup, solid->start)};
    if (!physics_setup_pose(setup, shatter ? min_double(shatter->frame, solid->start) : solid->start,
                            error)) {
        return false;
    }
    if (!add_body(world, builder, body, solid->shape, dvec3_from(solid->mass_offset))) {
        return fail_memory(error);
    }
    BodyShape *shape = &world->bodies.items[world->bodies.count - 1].shape;
    if (shape->pieces.count == 0) {
        return fail_at(error, node->where, "the rigid body \"%s\" has no size at frame %g, where it starts",
                       node->name, setup->pose->frame);
    }
    shape_set_mass(shape, solid->mass > 0 ? solid->mass : solid->density * shape->mass, LEAST_INERTIA_SHARE);
    RigidTransform frame = node_frame(setup->pose, solid->node, NULL);
    Bounds box = bounds_empty();
    for (size_t i = 0; i < shape->pieces.count; i++) {
        Convex piece = convex_moved(&shape->pieces.items[i],
                                    &(RigidTransform){frame.axes, rigid_point(&frame, shape->center)});
        box = bounds_join(box, convex_bounds(&piece));
    }
    mesh_colliders_enclose(&world->colliders, setup->pose, box);
    return !shatter || add_pieces(world, builder, shatter) || fail_memory(error);
}

/* The body that a node is or is carried by; or else a new anchor that follows the node. */
static bool body_for_joint(BodyWorld *world, int32_t node, uint32_t *body)
{
    int32_t holder = node;
    while (holder != NONE && world->body_of_node[holder] == NONE) {
        holder = world->scene->parts.nodes.items[holder].parent;
    }
    *body = node == NONE     ? 0
            : holder == NONE ? (uint32_t)world->bodies.count
                             : (uint32_t)world->body_of_node[holder];
    return *body < world->bodies.count ||
           ARRAY_PUSH(&world->bodies, (Body){.kind = BODY_ANCHOR, .node = node, .owner = node});
}

static DQuat joint_axes(const Joint *joint)
{
    DVec3 x = dvec3_normalize(dvec3_from(joint->axis));
    DVec3 y = joint->type == JOINT_WHEEL ? dvec3_normalize(dvec3_reject(dvec3_from(joint->up), x))
                                         : dvec3_perpendicular(x);
    return dquat_of_axes(&(DMat3){x, y, dvec3_cross(x, y)});
}

/* The two do not collide, nor does the held one with the meshes of an obstacle that it is tied to. */
static bool exclude_joined(BodyWorld *world, const BodyJoint *joint)
{
    int32_t index = (int32_t)world->joints.count;
    bool ok = ARRAY_PUSH(&world->exclusions, (PairExclusion){body_pair(joint->a, joint->b), index});
    bool is_anchored = joint->a != 0 && world->bodies.items[joint->a].kind == BODY_ANCHOR;
    for (uint32_t i = 0; ok && is_anchored && i < world->colliders.list.count; i++) {
        int32_t node = world->colliders.list.items[i].node;
        ok = (node != joint->values.to && world->scene->parts.nodes.items[node].object != joint->values.to) ||
             ARRAY_PUSH(&world->exclusions, (PairExclusion){body_pair(i + 1, joint->b), index});
    }
    return ok;
}

static bool add_joint(BodyWorld *world, const Pose *pose, int32_t index, tw_error *error)
{
    const Joint *written = &world->scene->parts.joints.items[index];
    BodyJoint joint = {.part = index,
                       .is_restless = pose_may_change(pose, PART_JOINT, index, 0, sizeof(Joint)),
                       .values = *written};
    joint.values.has_motor =
        written->has_motor || pose_may_change(pose, PART_JOINT, index, offsetof(Joint, motor), sizeof(float));
    if (!body_for_joint(world, written->to, &joint.a) || !body_for_joint(world, written->object, &joint.b)) {
        return fail_memory(error);
    }
    if (joint.a == joint.b) {
        return fail_at(error, written->where, "the joint \"%s\" ties \"%s\" to a part of itself at frame %g",
                       written->name, pose->parts.nodes.items[written->object].name, pose->frame);
    }
    DVec3 origin = dvec3_from(pose->world_from_node[written->object].origin);
    DVec3 anchor = written->anchor.is_set ? dvec3_from(pose_place(pose, written->anchor)) : origin;
    bool is_line = written->type == JOINT_SPRING || written->type == JOINT_ROPE;
    joint.rest_length = dvec3_distance(anchor, origin);
    DQuat axes = joint_axes(written);
    joint_attach(world, pose, &joint, (DVec3[]){anchor, is_line ? origin : anchor}, (DQuat[]){axes, axes});
    return ((written->collide || exclude_joined(world, &joint)) && ARRAY_PUSH(&world->joints, joint)) ||
           fail_memory(error);
}

static int compare_exclusions(const void *first, const void *second)
{
    const PairExclusion *a = first;
    const PairExclusion *b = second;
    return a->pair != b->pair ? (a->pair < b->pair ? -1 : 1) : a->joint - b->joint;
}

static bool finish(BodyWorld *world)
{
    const Parts *parts = &world->scene->parts;
    if (world->exclusions.count > 0) {
        qsort(world->exclusions.items, world->exclusions.count, sizeof(PairExclusion), compare_exclusions);
    }
    world->states = NEW(BodyState, world->bodies.count);
    world->joint_states = NEW(JointState, world->joints.count);
    for (size_t i = 0; world->states && i < world->bodies.count; i++) {
        Body *body = &world->bodies.items[i];
        world->states[i] = (BodyState){.rotation = DQUAT_IDENTITY,
                                       .blend = 1,
                                       .mode = body->kind == BODY_PIECE ? BODY_ABSENT : BODY_KEYED};
        for (size_t j = 0; body->kind >= BODY_SOLID && j < parts->emitters.count; j++) {
            body->reports_impacts =
                body->reports_impacts || parts->emitters.items[j].spawn.from == body->owner;
        }
    }
    return world->states && world->joint_states;
}

bool body_world_build(BodyWorld *world, PhysicsSetup *setup, tw_error *error)
{
    const Parts *parts = &setup->scene->parts;
    world->scene = setup->scene;
    world->slots = setup->slots;
    world->substeps = parts->settings.physics.body_substeps;
    world->body_of_node = NEW(int32_t, parts->nodes.count);
    for (size_t i = 0; world->body_of_node && i < parts->nodes.count; i++) {
        world->body_of_node[i] = NONE;
    }
    ShapeBuilder builder = {.setup = setup, .arena = &world->arena};
    bool ok = (world->body_of_node && add_obstacles(world, setup)) || fail_memory(error);
    for (int32_t i = 0; ok && i < (int32_t)parts->rigid_bodies.count; i++) {
        ok = add_solid(world, setup, &builder, i, error);
    }
    for (size_t i = 0; ok && i < parts->ragdolls.count; i++) {
        ok = physics_setup_pose(setup, parts->ragdolls.items[i].start, error) &&
             ragdoll_add(world, &builder, &parts->ragdolls.items[i], error);
    }
    shape_builder_free(&builder);
    ok = ok && physics_setup_pose(setup, setup->first_frame, error);
    for (int32_t i = 0; ok && i < (int32_t)parts->joints.count; i++) {
        ok = add_joint(world, setup->pose, i, error);
    }
    return ok && (finish(world) || fail_memory(error));
}

void body_world_free(BodyWorld *world)
{
    mesh_colliders_free(&world->colliders);
    arena_free(&world->arena);
    free(world->bodies.items);
    free(world->joints.items);
    free(world->exclusions.items);
    free(world->held_bones.items);
    free(world->body_of_node);
    free(world->states);
    free(world->joint_states);
    free(world->manifolds.items);
}
