/* The order of a step: keys, contacts, breaking, solving, and then the checks. */
#include "simulate/bodies/bodies.h"

_Static_assert(sizeof(BodyState) == 136 && sizeof(JointState) == 88 && sizeof(Manifold) == 392,
               "states have no padding, and a new layout needs a new PHYSICS_EDITION");

void bodies_free(Bodies *bodies)
{
    body_world_free(&bodies->world);
    broad_phase_free(&bodies->broad_phase);
    islands_free(&bodies->islands);
}

bool bodies_read_keys(const Bodies *bodies)
{
    const BodyWorld *world = &bodies->world;
    for (size_t i = 1; i < world->bodies.count; i++) {
        if (world->states[i].mode == BODY_KEYED && world->bodies.items[i].kind != BODY_OBSTACLE) {
            return true;
        }
    }
    return false;
}

/* Breaks what is about to be hit hard enough, so that its pieces take the hit. */
static bool shatter_on_impact(Bodies *bodies, const PhysicsStep *step)
{
    BodyWorld *world = &bodies->world;
    const Parts *parts = &step->from->parts;
    const Manifolds *manifolds = &bodies->broad_phase.manifolds;
    bool has_broken = false;
    for (size_t i = 0; i < 2 * manifolds->count && parts->shatters.count > 0; i++) {
        const Manifold *manifold = &manifolds->items[i / 2];
        uint32_t index = i % 2 ? manifold->b : manifold->a;
        const Body *body = &world->bodies.items[index];
        int32_t shatter = body->kind == BODY_SOLID ? parts->nodes.items[body->node].shatter : NONE;
        if (shatter != NONE && world->states[index].mode != BODY_ABSENT &&
            manifold_hit_speed(world, manifold, step->seconds) >=
                parts->shatters.items[shatter].impact_speed) {
            bodies_shatter(world, index, step);
            has_broken = true;
        }
    }
    for (BodyJoint *joint = world->joints.items;
         has_broken && joint < world->joints.items + world->joints.count; joint++) {
        joint->is_active = joint->is_active && world->states[joint->a].mode != BODY_ABSENT &&
                           world->states[joint->b].mode != BODY_ABSENT;
    }
    return has_broken;
}

static bool check_bodies(const BodyWorld *world, double frame, tw_error *error)
{
    for (size_t i = 0; i < world->bodies.count; i++) {
        const BodyState *state = &world->states[i];
        double sum = dvec3_square(state->position) + dvec3_square(state->velocity) +
                     dvec3_square(state->spin) + state->rotation.w;
        if (world->bodies.items[i].kind >= BODY_SOLID && !(sum < PHYSICS_FARTHEST * PHYSICS_FARTHEST)) {
            const Node *node = &world->scene->parts.nodes.items[world->bodies.items[i].node];
            return fail_at(error, node->where,
                           "the simulation of \"%s\" blew up at frame %g; look for a huge speed, force or "
                           "motor, or for joints "
                           "that fight each other",
                           node->name, frame);
        }
    }
    return true;
}

bool bodies_begin_step(Bodies *bodies, const PhysicsStep *step, tw_error *error)
{
    bodies_drive(&bodies->world, step);
    do {
        if (!check_bodies(&bodies->world, step->start, error) ||
            !broad_phase_collide(&bodies->broad_phase, &bodies->world, step, error)) {
            return false;
        }
    } while (shatter_on_impact(bodies, step));
    Manifolds held = bodies->world.manifolds;
    bodies->world.manifolds = bodies->broad_phase.manifolds;
    bodies->broad_phase.manifolds = held;
    return true;
}

/* A body reports one hit in a step: its fastest. */
static bool offer_impact(BodyWorld *world, const ContactConstraint *contact, bool is_b,
                         const PhysicsStep *step, BodyImpacts *impacts)
{
    uint32_t index = is_b ? contact->manifold->b : contact->manifold->a;
    const Body *body = &world->bodies.items[index];
    if (!body->reports_impacts) {
        return true;
    }
    const Body *a = &world->bodies.items[contact->manifold->a];
    DVec3 point = DVEC3_ZERO;
    int count = 0;
    for (int i = 0; i < contact->count; i++) {
        if (contact->separations[i] < contact->separations[0] + contact_margin(body->shape.size)) {
            point =
                dvec3_lerp(point, rigid_point(&a->frame, contact->manifold->points[i].on_a), 1.0 / ++count);
        }
    }
    const double latest = 0.999;
    double share = clamp_double(contact->separations[0] / (contact->approach * step->seconds), 0, latest);
    BodyImpact impact = {.node = body->owner,
                         .part = body->part,
                         .frame = step->start + share * (step->end - step->start),
                         .speed = contact->approach,
                         .position = dvec3_add_scaled(point, a->first_velocity, share * step->seconds),
                         .normal = dvec3_scale(contact->normals[0].linear, is_b ? 1 : -1),
                         .velocity = world->states[index].velocity};
    for (BodyImpact *other = impacts->items; other < impacts->items + impacts->count; other++) {
        if (other->node == impact.node && other->part == impact.part) {
            impact.ordinal = other->ordinal;
            *other = impact.speed > other->speed ? impact : *other;
            return true;
        }
    }
    impact.ordinal = world->states[index].impact_count++;
    return ARRAY_PUSH(impacts, impact);
}

static bool list_impacts(Bodies *bodies, const PhysicsStep *step, BodyImpacts *impacts)
{
    const ContactConstraint *contacts = bodies->islands.contacts.items;
    bool ok = true;
    for (const ContactConstraint *contact = contacts;
         ok && contact < contacts + bodies->islands.contacts.count; contact++) {
        ok = !contact->has_touched || contact->approach <= contact->least_bounce ||
             (offer_impact(&bodies->world, contact, false, step, impacts) &&
              offer_impact(&bodies->world, contact, true, step, impacts));
    }
    return ok;
}

bool bodies_end_step(Bodies *bodies, const PhysicsStep *step, BodyImpacts *impacts, tw_error *error)
{
    BodyWorld *world = &bodies->world;
    bool ok = (islands_solve(&bodies->islands, world, step) || fail_memory(error)) &&
              check_bodies(world, step->end, error);
    for (uint32_t i = 0; ok && i < world->bodies.count; i++) {
        ok = world->states[i].mode != BODY_AWAKE ||
             broad_phase_catch(&bodies->broad_phase, world, i, step, error);
    }
    return ok && (world->scene->parts.emitters.count == 0 || list_impacts(bodies, step, impacts) ||
                  fail_memory(error));
}

void bodies_save(const Bodies *bodies, StateWriter *writer)
{
    const BodyWorld *world = &bodies->world;
    uint64_t count = world->manifolds.count;
    state_write(writer, world->states, world->bodies.count * sizeof(BodyState));
    state_write(writer, world->joint_states, world->joints.count * sizeof(JointState));
    state_write(writer, &count, sizeof count);
    state_write(writer, world->manifolds.items, count * sizeof(Manifold));
}

bool bodies_restore(Bodies *bodies, Bytes *rest)
{
    BodyWorld *world = &bodies->world;
    uint64_t count = 0;
    bool ok = state_read(rest, world->states, world->bodies.count * sizeof(BodyState)) &&
              state_read(rest, world->joint_states, world->joints.count * sizeof(JointState)) &&
              state_read(rest, &count, sizeof count) && count <= rest->size / sizeof(Manifold) &&
              ARRAY_RESERVE(&world->manifolds, count) &&
              state_read(rest, world->manifolds.items, count * sizeof(Manifold));
    world->manifolds.count = ok ? count : 0;
    for (size_t i = 0; ok && i < world->bodies.count; i++) {
        BodyKind kind = world->bodies.items[i].kind;
        uint32_t mode = world->states[i].mode;
        ok = kind < BODY_SOLID ? mode == BODY_KEYED : mode <= BODY_ABSENT;
    }
    for (size_t i = 0; ok && i < count; i++) {
        const Manifold *manifold = &world->manifolds.items[i];
        ok =
            manifold->a < manifold->b && manifold->b < world->bodies.count && manifold->count <= PATCH_POINTS;
    }
    return ok;
}
