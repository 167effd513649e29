/* Lists the pairs whose boxes meet, in order, and shares them out among the threads. */
#include "simulate/bodies/broad_phase.h"

#include "base/integer.h"

enum {
    PAIRS_PER_BATCH = 128,
    UPDATES_PER_REBUILD = 8,
    MOST_WITHOUT_TREE = 48
};

/* The share of a body's inner radius that must never cross a surface. */
#define CORE_SHARE 0.4

typedef struct {
    BroadPhase *phase;
    const BodyWorld *world;
    double seconds;
} CollisionJob;

static void place_body(Body *body, const BodyState *state, const BodyWorld *world, double seconds)
{
    body->frame = (RigidTransform){dquat_axes(state->rotation), state->position};
    body->first_velocity = state->velocity;
    if (body->kind == BODY_OBSTACLE) {
        body->box = world->colliders.list.items[body->collider].bounds;
    } else if (body->values.collides) {
        const BodyShape *shape = &body->shape;
        const DMat3 *axes = &body->frame.axes;
        Affine world_from_body = {dvec3_round(axes->x), dvec3_round(axes->y), dvec3_round(axes->z),
                                  dvec3_round(state->position)};
        body->margin =
            min_double(dvec3_length(state->spin) * seconds, 1) * (shape->reach - shape->inner_radius) +
            dvec3_length(body->values.acceleration) * seconds * seconds;
        Bounds turned = affine_bounds(&world_from_body, shape->bounds);
        Bounds ball = bounds_around(state->position, shape->reach);
        Bounds box = {vec3_max(turned.low, ball.low), vec3_min(turned.high, ball.high)};
        body->box = bounds_widen(bounds_sweep(box, dvec3_scale(state->velocity, seconds)),
                                 (float)(body->margin + contact_margin(shape->size) / 2));
    }
}

static Bounds box_of_member(const void *context, uint32_t member)
{
    const CollisionJob *job = context;
    return job->world->bodies.items[job->phase->members.items[member]].box;
}

static bool list_members(BroadPhase *phase, BodyWorld *world, const PhysicsStep *step, tw_error *error)
{
    if (!ARRAY_RESERVE(&phase->members, world->bodies.count)) {
        return fail_memory(error);
    }
    phase->members.count = 0;
    for (uint32_t i = 0; i < world->bodies.count; i++) {
        place_body(&world->bodies.items[i], &world->states[i], world, step->seconds);
        phase->members.items[phase->members.count] = i;
        phase->members.count += world->bodies.items[i].values.collides;
    }
    CollisionJob job = {phase, world, step->seconds};
    if (phase->members.count <= MOST_WITHOUT_TREE) {
        return true;
    }
    if (phase->updates++ % UPDATES_PER_REBUILD != 0 && phase->tree_size == phase->members.count) {
        box_tree_refit(&phase->tree, box_of_member, &job);
        return true;
    }
    bool is_built = box_tree_build(&phase->tree, step->builder, (uint32_t)phase->members.count, box_of_member,
                                   &job, error);
    phase->tree_size = is_built ? phase->members.count : 0;
    return is_built;
}

bool bodies_are_excluded(const BodyWorld *world, uint64_t pair)
{
    const PairExclusion *all = world->exclusions.items;
    size_t at = 0;
    for (size_t left = world->exclusions.count; left > 0; left /= 2) {
        at += all[at + left / 2].pair < pair ? (left + 1) / 2 : 0;
    }
    for (; at < world->exclusions.count && all[at].pair == pair; at++) {
        if (all[at].joint == NONE || world->joints.items[all[at].joint].is_active) {
            return true;
        }
    }
    return false;
}

/* Adds the pair, in its place among those of body `a` from `first` on. */
static bool offer_pair(BroadPhase *phase, const BodyWorld *world, uint32_t a, uint32_t b, size_t first)
{
    uint64_t pair = body_pair(a, b);
    if (b <= a || !(body_is_dynamic(&world->states[a]) || body_is_dynamic(&world->states[b])) ||
        !bounds_overlap(world->bodies.items[a].box, world->bodies.items[b].box) ||
        bodies_are_excluded(world, pair)) {
        return true;
    }
    if (!ARRAY_PUSH(&phase->pairs, pair)) {
        return false;
    }
    uint64_t *pairs = phase->pairs.items;
    size_t place = phase->pairs.count - 1;
    for (; place > first && pairs[place - 1] > pair; place--) {
        pairs[place] = pairs[place - 1];
    }
    pairs[place] = pair;
    return true;
}

static bool list_pairs(BroadPhase *phase, BodyWorld *world, const PhysicsStep *step, tw_error *error)
{
    const uint32_t *members = phase->members.items;
    phase->pairs.count = 0;
    for (size_t i = 0; i < phase->members.count; i++) {
        const Body *body = &world->bodies.items[members[i]];
        size_t first = phase->pairs.count;
        bool ok = true;
        /* An obstacle, such as the floor, may meet every body, and this way finds them in order. */
        if (phase->members.count <= MOST_WITHOUT_TREE ||
            (body->kind == BODY_OBSTACLE && i < MOST_WITHOUT_TREE)) {
            for (size_t j = i + 1; ok && j < phase->members.count; j++) {
                ok = offer_pair(phase, world, members[i], members[j], first);
            }
        } else {
            BoxWalk walk;
            box_walk_within(&walk, &phase->tree, body->box);
            for (uint32_t j = 0; ok && box_walk_next(&walk, &j);) {
                ok = offer_pair(phase, world, members[i], members[j], first);
            }
        }
        if (!(ok || fail_memory(error)) ||
            (body->kind == BODY_OBSTACLE && phase->pairs.count > first &&
             !mesh_colliders_prepare(&world->colliders, &world->colliders.list.items[body->collider],
                                     step->builder, error))) {
            return false;
        }
    }
    return true;
}

static void collide_batch(void *context, size_t batch, int worker)
{
    (void)worker;
    const CollisionJob *job = context;
    NarrowPhase *narrow = &job->phase->batches.items[batch];
    narrow->found.count = 0;
    narrow->failed = false;
    for (size_t i = batch * PAIRS_PER_BATCH;
         i < min_size((batch + 1) * PAIRS_PER_BATCH, job->phase->pairs.count); i++) {
        narrow_phase_collide(narrow, job->world, job->phase->pairs.items[i], job->seconds);
    }
}

bool broad_phase_collide(BroadPhase *phase, BodyWorld *world, const PhysicsStep *step, tw_error *error)
{
    if (!list_members(phase, world, step, error) || !list_pairs(phase, world, step, error)) {
        return false;
    }
    size_t batch_count = phase->pairs.count / PAIRS_PER_BATCH + 1;
    while (phase->batches.count < batch_count) {
        if (!ARRAY_PUSH(&phase->batches, (NarrowPhase){0})) {
            return fail_memory(error);
        }
    }
    pool_for(step->pool, batch_count, collide_batch, &(CollisionJob){phase, world, step->seconds});
    Manifolds *all = &phase->manifolds;
    all->count = 0;
    for (const NarrowPhase *batch = phase->batches.items; batch < phase->batches.items + batch_count;
         batch++) {
        if (batch->failed || !ARRAY_RESERVE(all, all->count + batch->found.count)) {
            return fail_memory(error);
        }
        if (batch->found.count > 0) {
            memcpy(&all->items[all->count], batch->found.items, batch->found.count * sizeof(Manifold));
            all->count += batch->found.count;
        }
    }
    return true;
}

/* Moves `end` back out of each plane that a ball on its way there would cross. */
static void stop_at_patches(const ContactPatches *patches, const MeshCollider *collider, DVec3 start,
                            DVec3 *end)
{
    for (const ContactPatch *patch = patches->items; patch < patches->items + patches->count; patch++) {
        DVec3 carried =
            collider->deforms ? patch->drift : mesh_collider_travel(collider, patch->points[0].on_a);
        DVec3 travel = dvec3_sub(dvec3_sub(*end, start), carried);
        double closing = -dvec3_dot(patch->normal, travel);
        double room = max_double(patch->points[0].separation, 0);
        if (closing > room) {
            *end = dvec3_add_scaled(dvec3_add(start, carried), travel, room / closing);
        }
    }
}

bool broad_phase_catch(BroadPhase *phase, BodyWorld *world, uint32_t index, const PhysicsStep *step,
                       tw_error *error)
{
    const Body *body = &world->bodies.items[index];
    DVec3 start = body->frame.origin;
    DVec3 *end = &world->states[index].position;
    double core = CORE_SHARE * body->shape.inner_radius;
    DVec3 surprise = dvec3_sub(*end, dvec3_add_scaled(start, body->first_velocity, step->seconds));
    if (!body->values.collides || core == 0 ||
        (dvec3_square(surprise) <= core * core && dvec3_distance(*end, start) < body->shape.inner_radius)) {
        return true;
    }
    Convex ball = convex_sphere(start, core);
    for (uint32_t i = 0; i < world->colliders.list.count; i++) {
        const MeshCollider *collider = &world->colliders.list.items[i];
        ContactQuery query = {.travel = dvec3_sub(*end, start),
                              .margin = contact_margin(core),
                              .slop = contact_margin(core) / 2};
        if (!collider->is_solid ||
            !bounds_overlap(bounds_sweep(bounds_around(start, core), query.travel), collider->bounds) ||
            bodies_are_excluded(world, body_pair(i + 1, index))) {
            continue;
        }
        if (!mesh_colliders_prepare(&world->colliders, collider, step->builder, error)) {
            return false;
        }
        ContactPatches patches;
        patches.count = 0;
        narrow_phase_obstacle(phase->batches.items, world, i + 1, &ball, query, &(DVec3){0, 0, 0}, &patches);
        stop_at_patches(&patches, collider, start, end);
    }
    return !phase->batches.items->failed || fail_memory(error);
}

void broad_phase_free(BroadPhase *phase)
{
    for (size_t i = 0; i < phase->batches.count; i++) {
        free(phase->batches.items[i].triangles.items);
        free(phase->batches.items[i].found.items);
    }
    box_tree_free(&phase->tree);
    free(phase->members.items);
    free(phase->pairs.items);
    free(phase->batches.items);
    free(phase->manifolds.items);
}
