/* Sequential impulses. A point that is still apart may close its gap and no more, so nothing passes through.
 */
#include "simulate/bodies/contact_solver.h"

#include "simulate/bodies/narrow_phase.h"

/* An overlap is undone at this many of the smaller body's sizes a second, within the limits in m/s. */
#define PUSH_RATE 4.0
#define LEAST_PUSH 0.2
#define MOST_PUSH 1.0

#define LEAST_BOUNCE 0.01 /* m/s, beyond what gravity gives in two steps */

enum {
    BOUNCE_PASSES = 12
};

typedef struct {
    DVec3 from_a;
    DVec3 from_b;
} ContactArms;

static ContactArms arms_of(const BodyWorld *world, const Manifold *manifold, uint32_t point)
{
    return (ContactArms){
        dmat3_apply(&world->bodies.items[manifold->a].frame.axes, manifold->points[point].on_a),
        dmat3_apply(&world->bodies.items[manifold->b].frame.axes, manifold->points[point].on_b)};
}

static double separation_of(const BodyWorld *world, const Manifold *manifold, ContactArms arms, DVec3 normal)
{
    DVec3 between = dvec3_sub(world->bodies.items[manifold->b].frame.origin,
                              world->bodies.items[manifold->a].frame.origin);
    return dvec3_dot(normal, dvec3_add(between, dvec3_sub(arms.from_b, arms.from_a)));
}

double manifold_hit_speed(const BodyWorld *world, const Manifold *manifold, double seconds)
{
    const Body *a = &world->bodies.items[manifold->a];
    const Body *b = &world->bodies.items[manifold->b];
    DVec3 normal = dmat3_apply(&a->frame.axes, manifold->normal);
    double falling =
        fabs(dvec3_dot(normal, dvec3_sub(b->values.acceleration, a->values.acceleration))) * seconds;
    double fastest = 0;
    for (uint32_t i = 0; i < manifold->count; i++) {
        ContactArms arms = arms_of(world, manifold, i);
        DVec3 of_a = body_velocity_at(&world->states[manifold->a], dvec3_add(a->frame.origin, arms.from_a));
        DVec3 of_b = body_velocity_at(&world->states[manifold->b], dvec3_add(b->frame.origin, arms.from_b));
        double speed =
            dvec3_dot(normal, dvec3_sub(dvec3_add_scaled(of_a, manifold->drift, 1 / seconds), of_b));
        if ((speed + falling) * seconds > separation_of(world, manifold, arms, normal)) {
            fastest = max_double(fastest, speed);
        }
    }
    return fastest;
}

static void set_point_row(ContactConstraint *contact, SolverRow *row, ContactArms arms, DVec3 direction)
{
    row_set(row, contact->a, contact->b, direction, dvec3_cross(arms.from_a, direction),
            dvec3_cross(arms.from_b, direction));
}

/* Two rows that are clamped together share a mass, or friction would not oppose the sliding. */
static void share_mass(SolverRow rows[2])
{
    rows[0].mass = min_double(rows[0].mass, rows[1].mass);
    rows[1].mass = rows[0].mass;
}

/* The middle leans towards the points that touch. */
static void prepare_friction(ContactConstraint *contact, const ContactArms *arms, const Substep *substep)
{
    double nearest = INFINITY;
    for (int i = 0; i < contact->count; i++) {
        nearest = min_double(nearest, contact->separations[i]);
    }
    double weights[PATCH_POINTS];
    double sum = 0;
    ContactArms middle = {DVEC3_ZERO, DVEC3_ZERO};
    for (int i = 0; i < contact->count; i++) {
        double gap = (contact->separations[i] - nearest) / contact->slop;
        weights[i] = 1 / (1 + gap * gap);
        sum += weights[i];
        middle = (ContactArms){dvec3_lerp(middle.from_a, arms[i].from_a, weights[i] / sum),
                               dvec3_lerp(middle.from_b, arms[i].from_b, weights[i] / sum)};
    }
    contact->twist_lever = contact->rolling_lever;
    for (int i = 0; i < contact->count && contact->count > 1; i++) {
        contact->twist_lever +=
            contact->friction * weights[i] / sum * dvec3_distance(arms[i].from_b, middle.from_b);
    }
    const Manifold *manifold = contact->manifold;
    DVec3 normal = contact->normals[0].linear;
    DVec3 tangents[2] = {dvec3_perpendicular(normal)};
    tangents[1] = dvec3_cross(normal, tangents[0]);
    for (int i = 0; i < 2; i++) {
        set_point_row(contact, &contact->tangents[i], middle, tangents[i]);
        contact->tangents[i].impulse = dvec3_dot(manifold->friction_force, tangents[i]) * substep->seconds;
    }
    share_mass(contact->tangents);
    if (contact->twist_lever > 0) {
        row_set(&contact->twist, contact->a, contact->b, DVEC3_ZERO, normal, normal);
        contact->twist.impulse = dvec3_dot(manifold->friction_torque, normal) * substep->seconds;
    }
    for (int i = 0; i < 2 && contact->rolling_lever > 0; i++) {
        row_set(&contact->rolls[i], contact->a, contact->b, DVEC3_ZERO, tangents[i], tangents[i]);
        contact->rolls[i].impulse = dvec3_dot(manifold->friction_torque, tangents[i]) * substep->seconds;
    }
    if (contact->rolling_lever > 0) {
        share_mass(contact->rolls);
    }
    contact->drift = dvec3_scale(dmat3_unapply(&(DMat3){normal, tangents[0], tangents[1]}, manifold->drift),
                                 1 / substep->step_seconds);
}

void contact_prepare(ContactConstraint *contact, const BodyWorld *world, const Substep *substep)
{
    const Manifold *manifold = contact->manifold;
    const Body *a = &world->bodies.items[manifold->a];
    const Body *b = &world->bodies.items[manifold->b];
    DVec3 normal = dmat3_apply(&a->frame.axes, manifold->normal);
    double pull = max_double(fabs(dvec3_dot(normal, a->values.acceleration)),
                             fabs(dvec3_dot(normal, b->values.acceleration)));
    contact->count = (int)manifold->count;
    contact->has_touched = false;
    contact->friction = contact_friction(a, b);
    contact->rolling_lever = max_double(a->values.rolling_lever, b->values.rolling_lever);
    contact->restitution = a->values.restitution * b->values.restitution;
    contact->least_bounce = LEAST_BOUNCE + 2 * pull * substep->step_seconds;
    contact->most_push =
        clamp_double(PUSH_RATE * min_double(a->shape.size, b->shape.size), LEAST_PUSH, MOST_PUSH);
    contact->approach = a->reports_impacts || b->reports_impacts
                            ? manifold_hit_speed(world, manifold, substep->step_seconds)
                            : 0;
    ContactArms arms[PATCH_POINTS];
    for (uint32_t i = 0; i < manifold->count; i++) {
        arms[i] = arms_of(world, manifold, i);
        contact->separations[i] = separation_of(world, manifold, arms[i], normal);
        set_point_row(contact, &contact->normals[i], arms[i], normal);
        contact->normals[i].impulse = manifold->points[i].force * substep->seconds;
    }
    contact->slop = contact_slop(a, b);
    prepare_friction(contact, arms, substep);
}

static double separation_now(const ContactConstraint *contact, int point, const Substep *substep)
{
    return contact->separations[point] + row_travel(&contact->normals[point], contact->a, contact->b) -
           contact->drift.x * substep->elapsed;
}

/* Brings two rows to their targets, as far as their impulse stays within a circle. */
static inline void solve_pair(SolverRow rows[2], SolverBody *a, SolverBody *b, double first, double second,
                              double most)
{
    double x = rows[0].impulse + rows[0].mass * (first - row_speed(&rows[0], a, b));
    double y = rows[1].impulse + rows[1].mass * (second - row_speed(&rows[1], a, b));
    double square = x * x + y * y;
    double scale = square > most * most ? most / sqrt(square) : 1;
    row_push(&rows[0], a, b, x * scale - rows[0].impulse);
    row_push(&rows[1], a, b, y * scale - rows[1].impulse);
    rows[0].impulse = x * scale;
    rows[1].impulse = y * scale;
}

static void displace(SolverBody *body, DVec3 shift, DVec3 turn, double factor)
{
    body->shift = dvec3_add_scaled(body->shift, shift, factor);
    body->turn = dvec3_add_scaled(body->turn, turn, factor);
    body->rotation =
        body->inverse_mass > 0 ? dquat_turn(body->rotation, dvec3_scale(turn, factor)) : body->rotation;
}

/* Moves a body back by what its new speed would wrongly add in the time before the hit. */
static void start_late(SolverBody *body, const SolverBody *before, double delay)
{
    displace(body, dvec3_sub(before->velocity, body->velocity), dvec3_sub(before->spin, body->spin), delay);
}

/* A deep overlap is undone by moving the bodies, which gives them no speed. */
static void part_deep_point(const ContactConstraint *contact, const SolverRow *row, double depth,
                            const Substep *substep)
{
    if (depth > 0) {
        double push = row->mass * substep->seconds *
                      min_double(depth * substep->contacts.bias_rate, contact->most_push);
        displace(contact->a, dvec3_scale(row->linear, contact->a->inverse_mass), row->turn_a, -push);
        displace(contact->b, dvec3_scale(row->linear, contact->b->inverse_mass), row->turn_b, push);
    }
}

bool contact_bounce(ContactConstraint *contact, const Substep *substep)
{
    SolverRow rows[PATCH_POINTS];
    double targets[PATCH_POINTS];
    int count = 0;
    double delay = substep->seconds;
    for (int i = 0; i < contact->count; i++) {
        double speed = contact->drift.x - row_speed(&contact->normals[i], contact->a, contact->b);
        double gap = max_double(separation_now(contact, i, substep), 0);
        if (speed > contact->least_bounce && speed * substep->seconds > gap) {
            delay = min_double(delay, gap / speed);
            rows[count] = contact->normals[i];
            rows[count].impulse = 0;
            targets[count++] = contact->drift.x + contact->restitution * speed;
        }
    }
    if (count == 0) {
        return false;
    }
    const SolverBody before[2] = {*contact->a, *contact->b};
    SolverRow tangents[2] = {contact->tangents[0], contact->tangents[1]};
    tangents[0].impulse = 0;
    tangents[1].impulse = 0;
    for (int pass = 0; pass < BOUNCE_PASSES; pass++) {
        double pressing = 0;
        for (int i = 0; i < count; i++) {
            row_solve(&rows[i], contact->a, contact->b, targets[i], RIGID_SOFTNESS, 0, INFINITY);
            pressing += rows[i].impulse;
        }
        solve_pair(tangents, contact->a, contact->b, contact->drift.y, contact->drift.z,
                   contact->friction * pressing);
    }
    start_late(contact->a, &before[0], delay);
    start_late(contact->b, &before[1], delay);
    contact->has_touched = true;
    return true;
}

void contact_warm_start(const ContactConstraint *contact)
{
    for (int i = 0; i < contact->count; i++) {
        if (contact->normals[i].impulse > 0) {
            row_push(&contact->normals[i], contact->a, contact->b, contact->normals[i].impulse);
        }
    }
    for (int i = 0; i < 2; i++) {
        row_push(&contact->tangents[i], contact->a, contact->b, contact->tangents[i].impulse);
        if (contact->rolling_lever > 0) {
            row_push(&contact->rolls[i], contact->a, contact->b, contact->rolls[i].impulse);
        }
    }
    if (contact->twist_lever > 0) {
        row_push(&contact->twist, contact->a, contact->b, contact->twist.impulse);
    }
}

void contact_solve(ContactConstraint *contact, const Substep *substep, bool pushes)
{
    SolverBody *a = contact->a;
    SolverBody *b = contact->b;
    double pressing = 0;
    double pressed = 0;
    for (int i = 0; i < contact->count; i++) {
        SolverRow *row = &contact->normals[i];
        double gap = separation_now(contact, i, substep);
        double target = contact->drift.x - max_double(gap, 0) * substep->rate;
        pressed += row->impulse;
        /* A hit that is still to come is left to the next substep, where it may bounce. */
        if (row->impulse == 0 && gap > 0 && (!pushes || row_speed(row, a, b) >= target)) {
            continue;
        }
        if (pushes && gap < 0) {
            part_deep_point(contact, row, -gap - contact->slop, substep);
            row_solve(row, a, b, target + min_double(-gap, contact->slop) * substep->contacts.bias_rate,
                      substep->contacts, 0, INFINITY);
        } else {
            row_solve(row, a, b, target, RIGID_SOFTNESS, 0, INFINITY);
        }
        pressing += row->impulse;
    }
    contact->has_touched = contact->has_touched || pressing > 0;
    if (pressing + pressed == 0 && contact->tangents[0].impulse == 0 && contact->tangents[1].impulse == 0) {
        return;
    }
    solve_pair(contact->tangents, a, b, contact->drift.y, contact->drift.z, contact->friction * pressing);
    if (contact->twist_lever > 0) {
        row_solve(&contact->twist, a, b, 0, RIGID_SOFTNESS, -contact->twist_lever * pressing,
                  contact->twist_lever * pressing);
    }
    if (contact->rolling_lever > 0) {
        solve_pair(contact->rolls, a, b, 0, 0, contact->rolling_lever * pressing);
    }
}

void contact_finish(const ContactConstraint *contact, const Substep *substep)
{
    Manifold *manifold = contact->manifold;
    for (int i = 0; i < contact->count; i++) {
        manifold->points[i].force = contact->normals[i].impulse * substep->rate;
    }
    DVec3 force = DVEC3_ZERO;
    DVec3 torque =
        contact->twist_lever > 0 ? dvec3_scale(contact->twist.angular_b, contact->twist.impulse) : DVEC3_ZERO;
    for (int i = 0; i < 2; i++) {
        force = dvec3_add_scaled(force, contact->tangents[i].linear, contact->tangents[i].impulse);
        if (contact->rolling_lever > 0) {
            torque = dvec3_add_scaled(torque, contact->rolls[i].angular_b, contact->rolls[i].impulse);
        }
    }
    manifold->friction_force = dvec3_scale(force, substep->rate);
    manifold->friction_torque = dvec3_scale(torque, substep->rate);
}
