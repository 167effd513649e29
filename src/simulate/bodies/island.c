/* The substeps of one island. */
#include "simulate/bodies/island.h"

#define CONTACT_DAMPING_RATIO 10.0
#define JOINT_DAMPING_RATIO 2.0

/* A small island takes several times the substeps, as far as this many constraints times that factor allow.
 */
#define WORK_BUDGET 2000.0
#define CONTACT_FACTOR 2.0
#define JOINT_FACTOR 4.0
#define MOST_FACTOR 32.0

enum {
    MOST_BOUNCE_SWEEPS = 32
};

static void set_inertia(SolverBody *body, const BodyShape *shape)
{
    DMat3 axes = dquat_axes(body->rotation);
    body->inverse_inertia =
        shape->is_isotropic ? shape->inverse_inertia : dmat3_transform_tensor(&axes, &shape->inverse_inertia);
}

/* Euler's equations by the midpoint rule, with the energy then put back to what it was. */
static void precess(SolverBody *body, const BodyShape *shape, double seconds)
{
    DVec3 spin = dquat_rotate(dquat_conjugate(body->rotation), body->spin);
    double energy = dvec3_dot(spin, dmat3_apply(&shape->inertia, spin));
    DVec3 next = spin;
    for (int i = 0; i < 2; i++) {
        DVec3 middle = dvec3_lerp(spin, next, 0.5);
        DVec3 torque = dvec3_cross(dmat3_apply(&shape->inertia, middle), middle);
        next = dvec3_add_scaled(spin, dmat3_apply(&shape->inverse_inertia, torque), seconds);
    }
    double reached = dvec3_dot(next, dmat3_apply(&shape->inertia, next));
    body->spin = dquat_rotate(body->rotation, dvec3_scale(next, reached > 0 ? sqrt(energy / reached) : 1));
}

static void accelerate(const Island *island, const BodyWorld *world, double seconds)
{
    for (SolverBody *body = island->bodies; body < island->bodies + island->dynamic_count; body++) {
        const Body *model = &world->bodies.items[body->index];
        body->velocity = dvec3_add_scaled(body->velocity, model->values.acceleration, seconds);
        if (model->values.spin_drag > 0) {
            body->spin = dvec3_scale(body->spin, 1 / (1 + model->values.spin_drag * seconds));
        }
        if (!model->shape.is_isotropic) {
            precess(body, &model->shape, seconds);
        }
        if (!model->shape.is_isotropic && island->joint_count > 0) {
            set_inertia(body, &model->shape);
        }
    }
}

static void move(const Island *island, Substep *substep)
{
    for (SolverBody *body = island->bodies; body < island->bodies + island->body_count; body++) {
        DVec3 turn = dvec3_scale(body->spin, substep->seconds);
        body->shift = dvec3_add_scaled(body->shift, body->velocity, substep->seconds);
        body->turn = dvec3_add(body->turn, turn);
        body->rotation = dvec3_square(turn) > 0 ? dquat_turn(body->rotation, turn) : body->rotation;
    }
    substep->elapsed += substep->seconds;
}

/* A hit passes from pair to pair, as along Newton's cradle. */
static void bounce(const Island *island, const Substep *substep)
{
    bool has_bounced = true;
    for (int sweep = 0; has_bounced && sweep < MOST_BOUNCE_SWEEPS; sweep++) {
        has_bounced = false;
        for (ContactConstraint *contact = island->contacts;
             contact < island->contacts + island->contact_count; contact++) {
            has_bounced = (contact->restitution > 0 && contact_bounce(contact, substep)) || has_bounced;
        }
    }
}

static void solve_all(const Island *island, const Substep *substep, bool pushes)
{
    for (uint32_t i = 0; i < island->joint_count; i++) {
        joint_solve(&island->joints[i], substep, pushes);
    }
    for (uint32_t i = 0; i < island->contact_count; i++) {
        contact_solve(&island->contacts[i], substep, pushes);
    }
}

static void take_substep(const Island *island, const BodyWorld *world, Substep *substep, bool bounces)
{
    accelerate(island, world, substep->seconds);
    if (bounces) {
        bounce(island, substep);
    }
    for (uint32_t i = 0; i < island->joint_count; i++) {
        joint_warm_start(&island->joints[i], world, substep);
    }
    for (uint32_t i = 0; i < island->contact_count; i++) {
        contact_warm_start(&island->contacts[i]);
    }
    for (uint32_t i = 0; i < island->joint_count; i++) {
        joint_pull_spring(&island->joints[i], substep);
    }
    solve_all(island, substep, true);
    move(island, substep);
    solve_all(island, substep, false);
    for (uint32_t i = 0; i < island->joint_count; i++) {
        joint_keep_forces(&island->joints[i], substep);
    }
}

/* A light body under a heavy one gives way by the ratio of their masses over the square of the substeps. */
static int substep_count(const Island *island, const BodyWorld *world)
{
    double lightest = INFINITY;
    double heaviest = 0;
    for (uint32_t i = 0; i < island->dynamic_count; i++) {
        lightest = min_double(lightest, world->bodies.items[island->bodies[i].index].shape.mass);
        heaviest = max_double(heaviest, world->bodies.items[island->bodies[i].index].shape.mass);
    }
    double constraints = island->contact_count + island->joint_count;
    double wanted =
        max_double(island->joint_count > 0 ? JOINT_FACTOR : CONTACT_FACTOR, sqrt(heaviest / lightest) / 2);
    return world->substeps *
           (constraints == 0
                ? 1
                : (int)clamp_double(min_double(wanted, WORK_BUDGET / constraints), 1, MOST_FACTOR));
}

void island_solve(const Island *island, BodyWorld *world, double seconds)
{
    for (uint32_t i = 0; i < island->body_count; i++) {
        SolverBody *body = &island->bodies[i];
        const BodyState *state = &world->states[body->index];
        *body = (SolverBody){.velocity = state->velocity,
                             .spin = state->spin,
                             .rotation = state->rotation,
                             .index = body->index};
        if (i < island->dynamic_count) {
            body->inverse_mass = 1 / world->bodies.items[body->index].shape.mass;
            set_inertia(body, &world->bodies.items[body->index].shape);
        }
    }
    int count = substep_count(island, world);
    double h = seconds / count;
    Substep substep = {
        h, 1 / h, 0, seconds, softness_of(CONTACT_DAMPING_RATIO, h), softness_of(JOINT_DAMPING_RATIO, h)};
    bool bounces = false;
    for (uint32_t i = 0; i < island->contact_count; i++) {
        contact_prepare(&island->contacts[i], world, &substep);
        bounces = bounces || island->contacts[i].restitution > 0;
    }
    for (int i = 0; i < count; i++) {
        take_substep(island, world, &substep, bounces);
    }
    for (uint32_t i = 0; i < island->contact_count; i++) {
        contact_finish(&island->contacts[i], &substep);
    }
    for (uint32_t i = 0; i < island->joint_count; i++) {
        joint_finish(&island->joints[i], &substep);
    }
    /* In free flight, this takes back the substeps' error, which leaves the exact parabola. */
    double overshoot = island->contact_count + island->joint_count == 0 ? h * seconds / 2 : 0;
    for (const SolverBody *body = island->bodies; body < island->bodies + island->dynamic_count; body++) {
        BodyState *state = &world->states[body->index];
        state->position = dvec3_add(
            state->position,
            dvec3_add_scaled(body->shift, world->bodies.items[body->index].values.acceleration, -overshoot));
        state->rotation = body->rotation;
        state->velocity = body->velocity;
        state->spin = body->spin;
    }
}
