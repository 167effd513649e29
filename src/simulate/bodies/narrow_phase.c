/* Finds a pair's patches of contact, or keeps the last step's if the two have hardly moved against each
 * other. */
#include "simulate/bodies/narrow_phase.h"

#include "math/nearest.h"

/* Shares of the smaller body's size: the motion up to which points are kept, and the distance up to which a
 * new point takes over an old one's force. */
#define REUSE_SHARE 0.01
#define MATCH_SHARE 0.2

#define MATCH_COSINE 0.9

typedef ITEMS(Manifold) ManifoldRun;

static ManifoldRun earlier_manifolds(const Manifolds *all, uint64_t pair)
{
    size_t first = 0;
    for (size_t left = all->count; left > 0; left /= 2) {
        const Manifold *middle = &all->items[first + left / 2];
        first += body_pair(middle->a, middle->b) < pair ? (left + 1) / 2 : 0;
    }
    size_t end = first;
    while (end < all->count && body_pair(all->items[end].a, all->items[end].b) == pair) {
        end++;
    }
    return (ManifoldRun){end > first ? &all->items[first] : NULL, end - first};
}

static int compare_numbers(const void *first, const void *second)
{
    uint32_t a = *(const uint32_t *)first;
    uint32_t b = *(const uint32_t *)second;
    return (a > b) - (a < b);
}

static void find_triangles(NarrowPhase *phase, const MeshCollider *collider, Bounds box)
{
    BoxWalk walk;
    mesh_collider_walk(collider, box, &walk);
    phase->triangles.count = 0;
    for (uint32_t triangle = 0; box_walk_next(&walk, &triangle);) {
        phase->failed = phase->failed || !ARRAY_PUSH(&phase->triangles, triangle);
    }
    if (phase->triangles.count > 1) {
        qsort(phase->triangles.items, phase->triangles.count, sizeof(uint32_t), compare_numbers);
    }
}

void narrow_phase_obstacle(NarrowPhase *phase, const BodyWorld *world, uint32_t obstacle, const Convex *shape,
                           ContactQuery query, DVec3 *hint, ContactPatches *patches)
{
    const Body *body = &world->bodies.items[obstacle];
    const MeshCollider *collider = &world->colliders.list.items[body->collider];
    DVec3 own_travel = query.travel;
    Bounds box = bounds_widen(bounds_sweep(convex_bounds(shape), own_travel), (float)query.margin);
    if (!bounds_overlap(box, collider->bounds)) {
        return;
    }
    if (collider->is_convex) {
        DVec3 nearest =
            body->values.drifts ? convex_to_point(&collider->convex, shape->origin).on_a : shape->origin;
        DVec3 travel = mesh_collider_travel(collider, nearest);
        query.travel = dvec3_sub(own_travel, travel);
        query.drift = body->values.drifts ? travel : DVEC3_ZERO;
        *hint = patches_add_convex(&collider->convex, shape, &query, *hint, patches);
        return;
    }
    find_triangles(phase, collider, box);
    for (size_t i = 0; i < phase->triangles.count; i++) {
        MeshTriangle triangle = mesh_collider_triangle(collider, phase->triangles.items[i]);
        if (collider->moves) {
            const DVec3 *c = triangle.corners;
            DVec3 weights = triangle_nearest_weights(c[0], c[1], c[2], shape->origin);
            DVec3 travel = mesh_collider_triangle_travel(collider, phase->triangles.items[i], weights);
            query.travel = dvec3_sub(own_travel, travel);
            query.drift = body->values.drifts ? travel : DVEC3_ZERO;
        }
        patches_add_triangle(&triangle, shape, &query, patches);
    }
}

static void collide_pieces(const Body *a, const Convex *shape, const ContactQuery *query, DVec3 *hint,
                           ContactPatches *patches)
{
    DVec3 own = rigid_point_back(&a->frame, shape->origin);
    double reach = shape->reach + query->margin + dvec3_length(query->travel);
    for (const Convex *piece = a->shape.pieces.items; piece < a->shape.pieces.items + a->shape.pieces.count;
         piece++) {
        if (dvec3_square(dvec3_sub(piece->origin, own)) <= (reach + piece->reach) * (reach + piece->reach)) {
            Convex placed = convex_moved(piece, &a->frame);
            *hint = patches_add_convex(&placed, shape, query, a->shape.pieces.count == 1 ? *hint : DVEC3_ZERO,
                                       patches);
        }
    }
}

/* Returns a direction that parts them, if each is one piece. */
static DVec3 find_patches(NarrowPhase *phase, const BodyWorld *world, const Manifold *pair, DVec3 hint,
                          double seconds, ContactPatches *patches)
{
    const Body *a = &world->bodies.items[pair->a];
    const Body *b = &world->bodies.items[pair->b];
    const BodyState *of_a = &world->states[pair->a];
    bool is_obstacle = a->kind == BODY_OBSTACLE;
    double turning =
        is_obstacle ? min_double(dvec3_length(of_a->spin) * seconds, 1) * b->shape.reach : a->margin;
    ContactQuery query = {
        .travel = dvec3_scale(
            dvec3_sub(world->states[pair->b].velocity, is_obstacle ? DVEC3_ZERO : of_a->velocity), seconds),
        .margin = contact_margin(min_double(a->shape.size, b->shape.size)) + turning + b->margin,
        .slop = contact_slop(a, b)};
    for (size_t i = 0; i < b->shape.pieces.count; i++) {
        Convex shape = convex_moved(&b->shape.pieces.items[i], &b->frame);
        hint = b->shape.pieces.count == 1 ? hint : DVEC3_ZERO;
        if (is_obstacle) {
            narrow_phase_obstacle(phase, world, pair->a, &shape, query, &hint, patches);
        } else {
            collide_pieces(a, &shape, &query, &hint, patches);
        }
    }
    return hint;
}

/* A point takes the force of the old one that is near it. What is left over goes to the deepest. */
static void inherit_forces(Manifold *manifold, const Manifold *old, double size)
{
    bool is_taken[PATCH_POINTS] = {false};
    for (uint32_t i = 0; i < manifold->count; i++) {
        ManifoldPoint *point = &manifold->points[i];
        for (uint32_t j = 0; j < old->count; j++) {
            double apart = min_double(dvec3_square(dvec3_sub(point->on_a, old->points[j].on_a)),
                                      dvec3_square(dvec3_sub(point->on_b, old->points[j].on_b)));
            if (!is_taken[j] && apart < MATCH_SHARE * MATCH_SHARE * size * size) {
                is_taken[j] = true;
                point->force += old->points[j].force;
            }
        }
    }
    for (uint32_t j = 0; j < old->count; j++) {
        manifold->points[0].force += is_taken[j] ? 0 : old->points[j].force;
    }
    manifold->friction_force = old->friction_force;
    manifold->friction_torque = old->friction_torque;
}

static void add_manifolds(NarrowPhase *phase, const BodyWorld *world, const Manifold *empty,
                          const ContactPatches *patches, ManifoldRun old)
{
    const Body *a = &world->bodies.items[empty->a];
    const Body *b = &world->bodies.items[empty->b];
    Manifold *added = &phase->found.items[phase->found.count];
    for (int i = 0; i < patches->count; i++) {
        const ContactPatch *patch = &patches->items[i];
        added[i] = *empty;
        added[i].count = (uint32_t)patch->count;
        added[i].normal = dmat3_unapply(&a->frame.axes, patch->normal);
        added[i].drift = patch->drift;
        for (int j = 0; j < patch->count; j++) {
            added[i].points[j] = (ManifoldPoint){rigid_point_back(&a->frame, patch->points[j].on_a),
                                                 rigid_point_back(&b->frame, patch->points[j].on_b), 0};
        }
    }
    for (size_t i = 0; i < old.count; i++) {
        Manifold *heir = NULL;
        double most = MATCH_COSINE;
        for (int j = 0; j < patches->count; j++) {
            double cosine = dvec3_dot(added[j].normal, old.items[i].normal);
            heir = cosine > most ? &added[j] : heir;
            most = max_double(cosine, most);
        }
        if (heir) {
            inherit_forces(heir, &old.items[i], min_double(a->shape.size, b->shape.size));
        }
    }
    phase->found.count += (size_t)patches->count;
}

/* What is round rolls on to new points at once. */
static bool may_reuse(const BodyWorld *world, const Manifold *old, const Manifold *now, double seconds)
{
    const Body *a = &world->bodies.items[now->a];
    const Body *b = &world->bodies.items[now->b];
    const BodyState *of_b = &world->states[now->b];
    double allowed =
        a->shape.is_round || b->shape.is_round ? 0 : REUSE_SHARE * min_double(a->shape.size, b->shape.size);
    DVec3 turned = {now->turn.x - old->turn.x, now->turn.y - old->turn.y, now->turn.z - old->turn.z};
    double angle = 2 * sqrt(dvec3_square(turned) + (now->turn.w - old->turn.w) * (now->turn.w - old->turn.w));
    double moved = dvec3_distance(now->offset, old->offset) + angle * b->shape.reach;
    if (!old->is_reusable || !now->is_reusable || moved > allowed) {
        return false;
    }
    double speed = dvec3_distance(of_b->velocity, body_velocity_at(&world->states[now->a], of_b->position)) +
                   dvec3_distance(of_b->spin, world->states[now->a].spin) * b->shape.reach;
    return speed * seconds <= allowed;
}

void narrow_phase_collide(NarrowPhase *phase, const BodyWorld *world, uint64_t pair, double seconds)
{
    Manifold empty = {.a = (uint32_t)(pair >> 32), .b = (uint32_t)pair};
    const Body *a = &world->bodies.items[empty.a];
    empty.is_reusable = !a->values.drifts;
    empty.offset = rigid_point_back(&a->frame, world->states[empty.b].position);
    empty.turn =
        dquat_multiply(dquat_conjugate(world->states[empty.a].rotation), world->states[empty.b].rotation);
    if (!ARRAY_RESERVE(&phase->found, phase->found.count + MOST_PATCHES)) {
        phase->failed = true;
        return;
    }
    ManifoldRun old = earlier_manifolds(&world->manifolds, pair);
    if (old.count > 0 && old.count <= MOST_PATCHES && may_reuse(world, old.items, &empty, seconds)) {
        memcpy(&phase->found.items[phase->found.count], old.items, old.count * sizeof(Manifold));
        phase->found.count += old.count;
        return;
    }
    ContactPatches patches;
    patches.count = 0;
    DVec3 hint = old.count > 0 ? dmat3_apply(&a->frame.axes, old.items->normal) : DVEC3_ZERO;
    hint = find_patches(phase, world, &empty, hint, seconds, &patches);
    add_manifolds(phase, world, &empty, &patches, old);
    if (patches.count == 0) {
        empty.normal = dmat3_unapply(&a->frame.axes, hint);
        phase->found.items[phase->found.count++] = empty;
    }
}
