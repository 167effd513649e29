/* Brings the keyed scene to the bodies, and the bodies back to the pose. */
#include "simulate/bodies/drive.h"

#include "animate/simulated.h"
#include "simulate/bodies/shape.h"

/* An obstacle whose axes change by more than this share, other than by turning, is not rigid. */
#define RIGIDITY 1e-5

static bool are_equal(DVec3 a, DVec3 b)
{
    return a.x == b.x && a.y == b.y && a.z == b.z;
}

static void set_keyed_motion(Body *body, BodyState *state, const PhysicsStep *step, const Trs ends[2])
{
    DQuat rotations[2] = {dquat_from(ends[0].rotation), dquat_from(ends[1].rotation)};
    DVec3 centers[2];
    for (int i = 0; i < 2; i++) {
        centers[i] =
            dvec3_add(dvec3_from(ends[i].translation), dquat_rotate(rotations[i], body->shape.center));
    }
    bool has_jumped = !are_equal(centers[0], state->position) ||
                      !are_equal(dquat_difference(state->rotation, rotations[0]), DVEC3_ZERO);
    state->position = centers[0];
    state->rotation = rotations[0];
    state->velocity = dvec3_scale(dvec3_sub(centers[1], centers[0]), 1 / step->seconds);
    state->spin = dvec3_scale(dquat_difference(rotations[0], rotations[1]), 1 / step->seconds);
    body->values.is_stirring = has_jumped || dvec3_square(state->velocity) + dvec3_square(state->spin) > 0;
}

static void follow_node(Body *body, BodyState *state, const PhysicsStep *step)
{
    set_keyed_motion(body, state, step,
                     (Trs[]){pose_world_trs(step->from, body->node), pose_world_trs(step->to, body->node)});
}

/* One that deforms or changes size stays at the origin, and its contacts carry its motion. */
static void follow_obstacle(Body *body, BodyState *state, const MeshCollider *collider,
                            const PhysicsStep *step)
{
    body->values = (BodyValues){.added_friction = collider->values.friction,
                                .restitution = collider->values.restitution,
                                .collides = collider->is_solid};
    body->values.drifts = collider->from->motion == SURFACE_DEFORMING;
    if (collider->from->motion == SURFACE_RIGID) {
        const Trs ends[] = {pose_world_trs(step->from, body->node), pose_world_trs(step->to, body->node)};
        set_keyed_motion(body, state, step, ends);
        body->values.drifts =
            vec3_distance(ends[0].scale, ends[1].scale) > RIGIDITY * vec3_length(ends[0].scale);
    }
    if (body->values.drifts) {
        state->velocity = DVEC3_ZERO;
        state->spin = DVEC3_ZERO;
        body->values.is_stirring = collider->moves;
    }
}

/* It keeps the speed that it had in the step before, where there was one. */
static void let_go(BodyState *state, const BodyState *before, const PhysicsStep *step)
{
    state->mode = BODY_AWAKE;
    state->rest_time = 0;
    state->velocity = step->is_first ? state->velocity : before->velocity;
    state->spin = step->is_first ? state->spin : before->spin;
}

static void set_values(Body *body, const BodyState *state, const PhysicsStep *step)
{
    const Parts *parts = &step->from->parts;
    const Node *owner = &parts->nodes.items[body->owner];
    RigidBody own = {.gravity_scale = 1};
    if (body->kind == BODY_LIMB) {
        own.friction = parts->ragdolls.items[owner->ragdoll].friction;
        own.restitution = parts->ragdolls.items[owner->ragdoll].restitution;
    } else {
        own = parts->rigid_bodies.items[owner->rigid_body];
    }
    Collider collider = collider_of_node(parts, body->owner);
    BodyValues *values = &body->values;
    values->friction = max_double(own.friction, 0);
    values->added_friction = collider.friction;
    values->restitution = clamp_double((double)own.restitution * collider.restitution, 0, 1);
    values->rolling_lever = max_double(own.rolling_friction, 0) * body->shape.size;
    values->spin_drag = max_double(own.spin_drag, 0);
    values->collides = state->mode != BODY_ABSENT && owner->collide && step->from->visible[body->owner];
    values->acceleration = DVEC3_ZERO;
    if (body_is_dynamic(state)) {
        FieldReceiver receiver = {body->owner, own.gravity_scale, max_float(own.drag, 0)};
        FieldAcceleration load = fields_at(&step->fields, receiver, state->position);
        values->acceleration = load_acceleration(&load, state->velocity, step->seconds);
    }
}

void bodies_shatter(BodyWorld *world, uint32_t solid, const PhysicsStep *step)
{
    const Body *whole = &world->bodies.items[solid];
    const Parts *parts = &world->scene->parts;
    const Shatter *shatter = &parts->shatters.items[parts->nodes.items[whole->node].shatter];
    BodyState *was = &world->states[solid];
    for (uint32_t i = solid + 1; i <= solid + (uint32_t)shatter->piece_nodes.count; i++) {
        Body *piece = &world->bodies.items[i];
        DVec3 offset = dquat_rotate(was->rotation, piece->place_in_solid);
        DVec3 position = dvec3_add(was->position, offset);
        DVec3 burst = dvec3_scale(offset, shatter->burst / whole->shape.reach);
        world->states[i] = (BodyState){.position = position,
                                       .rotation = dquat_multiply(was->rotation, piece->turn_in_solid),
                                       .velocity = dvec3_add(body_velocity_at(was, position), burst),
                                       .spin = was->spin,
                                       .blend = 1,
                                       .mode = BODY_AWAKE};
        set_values(piece, &world->states[i], step);
    }
    /* Its blend then says whether it had left its keys, and so stays where it broke. */
    was->blend = body_is_dynamic(was);
    was->mode = BODY_ABSENT;
    was->velocity = DVEC3_ZERO;
    was->spin = DVEC3_ZERO;
    world->bodies.items[solid].values.collides = false;
}

static void drive_solid(BodyWorld *world, uint32_t index, const PhysicsStep *step)
{
    Body *body = &world->bodies.items[index];
    BodyState *state = &world->states[index];
    const Parts *parts = &world->scene->parts;
    const Node *node = &parts->nodes.items[body->node];
    if (state->mode == BODY_KEYED) {
        BodyState before = *state;
        follow_node(body, state, step);
        if (step->start >= body->start) {
            const RigidBody *solid = &parts->rigid_bodies.items[node->rigid_body];
            let_go(state, &before, step);
            state->velocity = dvec3_add(state->velocity, dvec3_from(solid->velocity));
            state->spin = dvec3_add_scaled(state->spin, dvec3_from(solid->spin), PI / 180);
        }
    }
    if (node->shatter != NONE && state->mode != BODY_ABSENT &&
        step->start >= parts->shatters.items[node->shatter].frame) {
        bodies_shatter(world, index, step);
    }
}

static double blend_of(const Pose *pose, const Body *limb)
{
    return clamp_float(pose->parts.ragdolls.items[pose->parts.nodes.items[limb->owner].ragdoll].blend, 0, 1);
}

static void drive_limb(Body *body, BodyState *state, const PhysicsStep *step)
{
    bool falls = step->start >= body->start && blend_of(step->from, body) + blend_of(step->to, body) > 0;
    state->blend = blend_of(step->to, body);
    if (state->mode == BODY_KEYED || !falls) {
        BodyState before = *state;
        follow_node(body, state, step);
        state->mode = BODY_KEYED;
        if (falls) {
            let_go(state, &before, step);
        }
    }
}

static void drive_joint(BodyWorld *world, size_t index, const PhysicsStep *step)
{
    BodyJoint *joint = &world->joints.items[index];
    const Parts *parts = &step->from->parts;
    const BodyState *a = &world->states[joint->a];
    const BodyState *b = &world->states[joint->b];
    if (joint->part != NONE) {
        bool has_motor = joint->values.has_motor;
        joint->values = parts->joints.items[joint->part];
        joint->values.has_motor = has_motor;
    } else {
        const double usual_gravity = 9.81;
        const Body *limb = &world->bodies.items[joint->b];
        double share = parts->ragdolls.items[parts->nodes.items[limb->owner].ragdoll].joint_friction;
        joint->values.friction = (float)(share * usual_gravity * limb->shape.mass * limb->shape.reach);
    }
    joint->is_active = joint->values.enabled && !world->joint_states[index].is_broken &&
                       a->mode != BODY_ABSENT && b->mode != BODY_ABSENT &&
                       (body_is_dynamic(a) || body_is_dynamic(b));
    if (!joint->is_active) {
        memset(world->joint_states[index].forces, 0, sizeof world->joint_states[index].forces);
    }
}

void bodies_drive(BodyWorld *world, const PhysicsStep *step)
{
    mesh_colliders_update(&world->colliders, step->from, step->to);
    for (uint32_t i = 1; i < world->bodies.count; i++) {
        Body *body = &world->bodies.items[i];
        BodyState *state = &world->states[i];
        body->values.is_stirring = false;
        if (body->kind == BODY_OBSTACLE) {
            follow_obstacle(body, state, &world->colliders.list.items[body->collider], step);
        } else if (body->kind == BODY_ANCHOR) {
            follow_node(body, state, step);
        } else if (body->kind == BODY_SOLID) {
            drive_solid(world, i, step);
        } else if (body->kind == BODY_LIMB) {
            drive_limb(body, state, step);
        }
        if (body->kind >= BODY_SOLID) {
            set_values(body, state, step);
        }
    }
    for (size_t i = 0; i < world->joints.count; i++) {
        drive_joint(world, i, step);
    }
}

void bodies_override(const BodyWorld *world, double seconds, const Pose *pose, NodeOverride *overrides)
{
    for (size_t i = 0; i < world->bodies.count; i++) {
        const Body *body = &world->bodies.items[i];
        const BodyState *state = &world->states[i];
        bool is_broken = body->kind == BODY_SOLID && state->mode == BODY_ABSENT;
        if (!body_is_dynamic(state) && !is_broken) {
            continue;
        }
        DQuat rotation =
            seconds > 0 ? dquat_turn(state->rotation, dvec3_scale(state->spin, seconds)) : state->rotation;
        DVec3 center = dvec3_add_scaled(state->position, state->velocity, seconds);
        uint32_t places = body->is_root ? OVERRIDE_ROTATION | OVERRIDE_POSITION : OVERRIDE_ROTATION;
        overrides[world->slots[body->node]] = (NodeOverride){
            .flags =
                (is_broken && state->blend == 0 ? 0 : places) | (is_broken && pose ? OVERRIDE_BROKEN : 0U),
            .weight = (float)(pose && body->kind == BODY_LIMB ? blend_of(pose, body) : state->blend),
            .position = dvec3_round(dvec3_sub(center, dquat_rotate(rotation, body->shape.center))),
            .rotation = dquat_round(rotation)};
    }
    for (const HeldBone *bone = world->held_bones.items;
         bone < world->held_bones.items + world->held_bones.count; bone++) {
        if (body_is_dynamic(&world->states[bone->body])) {
            NodeOverride *change = &overrides[world->slots[bone->node]];
            change->weight = overrides[world->slots[world->bodies.items[bone->body].node]].weight;
            change->flags |= OVERRIDE_LOCAL;
            change->local = bone->local;
        }
    }
}
