/* An island's bodies and constraints keep the world's order, so the threads that solve them change nothing.
 */
#include "simulate/bodies/islands.h"

#include "base/union_find.h"
#include "math/random.h"

/* A body rests while no point of it is faster than this many of its radii a second, nor than the limit in
 * m/s. */
#define RESTING_RATE 0.02
#define MOST_RESTING_SPEED 0.01
#define SECONDS_TO_SLEEP 0.5

enum {
    LEAST_SHARED_WORK = 256 /* bodies and contacts that are worth waking a thread for */
};

typedef struct {
    const Islands *work;
    BodyWorld *world;
    double seconds;
} IslandJob;

static uint64_t bits_of(double value)
{
    uint64_t bits = 0;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

/* Joins two bodies that a constraint acts on. What it does to them is told by `fact`, unless it `stirs` them.
 */
static void join(Islands *work, BodyWorld *world, uint32_t a, uint32_t b, uint64_t fact, bool stirs)
{
    work->supports.items[a] += random_key(fact, b);
    work->supports.items[b] += random_key(fact, a);
    if (stirs || world->bodies.items[a].values.is_stirring || world->bodies.items[b].values.is_stirring) {
        body_wake(&world->states[a]);
        body_wake(&world->states[b]);
    }
    if (body_is_dynamic(&world->states[a]) && body_is_dynamic(&world->states[b])) {
        union_find_join(work->leaders.items, a, b);
    }
}

static void join_all(Islands *work, BodyWorld *world)
{
    for (uint32_t i = 0; i < world->bodies.count; i++) {
        DVec3 pull = world->bodies.items[i].values.acceleration;
        work->leaders.items[i] = i;
        work->island_of.items[i] = NONE;
        work->supports.items[i] = random_key(random_key(bits_of(pull.x), bits_of(pull.y)), bits_of(pull.z));
    }
    for (const Manifold *manifold = world->manifolds.items;
         manifold < world->manifolds.items + world->manifolds.count; manifold++) {
        const Body *a = &world->bodies.items[manifold->a];
        const Body *b = &world->bodies.items[manifold->b];
        if (manifold->count > 0) {
            uint64_t fact =
                bits_of(contact_friction(a, b) + a->values.rolling_lever + b->values.rolling_lever);
            join(work, world, manifold->a, manifold->b, fact, false);
        }
    }
    for (const BodyJoint *joint = world->joints.items; joint < world->joints.items + world->joints.count;
         joint++) {
        if (joint->is_active) {
            bool is_driven = joint->values.has_motor && joint->values.motor != 0;
            join(work, world, joint->a, joint->b, bits_of(joint->values.friction),
                 joint->is_restless || is_driven);
        }
    }
}

/* Lists the islands that have a body which is not ready to sleep, and puts the others to sleep. */
static void find_awake(Islands *work, BodyWorld *world)
{
    work->islands.count = 0;
    for (uint32_t i = 0; i < world->bodies.count; i++) {
        BodyState *state = &world->states[i];
        if (state->mode == BODY_ASLEEP && state->supports != work->supports.items[i]) {
            body_wake(state);
        }
        state->supports = work->supports.items[i];
        int32_t *island = &work->island_of.items[union_find_leader(work->leaders.items, i)];
        if (body_is_dynamic(state) && state->rest_time < SECONDS_TO_SLEEP && *island == NONE) {
            *island = (int32_t)work->islands.count;
            work->islands.items[work->islands.count++] = (Island){0};
        }
    }
    for (uint32_t i = 0; i < world->bodies.count; i++) {
        BodyState *state = &world->states[i];
        int32_t island = work->island_of.items[union_find_leader(work->leaders.items, i)];
        work->island_of.items[i] = island;
        if (island != NONE) {
            state->mode = BODY_AWAKE;
            work->places.items[i] = work->islands.items[island].dynamic_count++;
        } else if (body_is_dynamic(state)) {
            state->mode = BODY_ASLEEP;
            state->velocity = DVEC3_ZERO;
            state->spin = DVEC3_ZERO;
        }
    }
}

/* NULL if both sleep. */
static Island *island_of(const Islands *work, uint32_t a, uint32_t b)
{
    int32_t island = work->island_of.items[b] != NONE ? work->island_of.items[b] : work->island_of.items[a];
    return island == NONE ? NULL : &work->islands.items[island];
}

/* A keyed body is copied for each constraint, but for one that has just been copied. */
static SolverBody *solver_body(const Islands *work, Island *island, uint32_t body)
{
    if (work->island_of.items[body] != NONE) {
        return &island->bodies[work->places.items[body]];
    }
    if (island->bodies[island->body_count - 1].index != body) {
        island->bodies[island->body_count++].index = body;
    }
    return &island->bodies[island->body_count - 1];
}

/* Gives each island its stretch of the arrays. */
static bool lay_out(Islands *work, const BodyWorld *world)
{
    for (const Manifold *manifold = world->manifolds.items;
         manifold < world->manifolds.items + world->manifolds.count; manifold++) {
        Island *island = manifold->count > 0 ? island_of(work, manifold->a, manifold->b) : NULL;
        if (island) {
            island->contact_count++;
            island->body_count += work->island_of.items[manifold->a] != work->island_of.items[manifold->b];
        }
    }
    for (const BodyJoint *joint = world->joints.items; joint < world->joints.items + world->joints.count;
         joint++) {
        Island *island = joint->is_active ? island_of(work, joint->a, joint->b) : NULL;
        if (island) {
            island->joint_count++;
            island->body_count++;
        }
    }
    size_t constraints = world->manifolds.count + world->joints.count;
    if (!ARRAY_RESERVE(&work->bodies, world->bodies.count + constraints) ||
        !ARRAY_RESERVE(&work->contacts, world->manifolds.count + 1) ||
        !ARRAY_RESERVE(&work->joints, world->joints.count + 1)) {
        return false;
    }
    work->bodies.count = 0;
    work->contacts.count = 0;
    work->joints.count = 0;
    for (Island *island = work->islands.items; island < work->islands.items + work->islands.count; island++) {
        Island placed = {&work->bodies.items[work->bodies.count],
                         &work->contacts.items[work->contacts.count],
                         &work->joints.items[work->joints.count],
                         island->dynamic_count,
                         island->dynamic_count,
                         0,
                         0};
        work->bodies.count += island->dynamic_count + island->body_count;
        work->contacts.count += island->contact_count;
        work->joints.count += island->joint_count;
        *island = placed;
    }
    return true;
}

static void fill(Islands *work, BodyWorld *world)
{
    for (uint32_t i = 0; i < world->bodies.count; i++) {
        if (work->island_of.items[i] != NONE) {
            work->islands.items[work->island_of.items[i]].bodies[work->places.items[i]].index = i;
        }
    }
    for (Manifold *manifold = world->manifolds.items;
         manifold < world->manifolds.items + world->manifolds.count; manifold++) {
        Island *island = manifold->count > 0 ? island_of(work, manifold->a, manifold->b) : NULL;
        if (island) {
            ContactConstraint *contact = &island->contacts[island->contact_count++];
            contact->a = solver_body(work, island, manifold->a);
            contact->b = solver_body(work, island, manifold->b);
            contact->manifold = manifold;
        }
    }
    for (size_t i = 0; i < world->joints.count; i++) {
        const BodyJoint *joint = &world->joints.items[i];
        Island *island = joint->is_active ? island_of(work, joint->a, joint->b) : NULL;
        if (island) {
            SolverBody *a = solver_body(work, island, joint->a);
            island->joints[island->joint_count++] =
                (JointConstraint){.a = a,
                                  .b = solver_body(work, island, joint->b),
                                  .joint = joint,
                                  .state = &world->joint_states[i]};
        }
    }
}

static void solve_one(void *context, size_t index, int worker)
{
    (void)worker;
    const IslandJob *job = context;
    const Island *island = &job->work->islands.items[index];
    island_solve(island, job->world, job->seconds);
    for (uint32_t i = 0; i < island->dynamic_count; i++) {
        const Body *body = &job->world->bodies.items[island->bodies[i].index];
        BodyState *state = &job->world->states[island->bodies[i].index];
        double speed = dvec3_length(state->velocity) + dvec3_length(state->spin) * body->shape.reach;
        double limit = min_double(RESTING_RATE * body->shape.reach, MOST_RESTING_SPEED);
        bool rests = body->may_sleep &&
                     (speed == 0 || (speed < limit && island->contact_count + island->joint_count > 0));
        state->rest_time = rests ? state->rest_time + job->seconds : 0;
    }
}

bool islands_solve(Islands *work, BodyWorld *world, const PhysicsStep *step)
{
    size_t count = world->bodies.count;
    if (!ARRAY_RESERVE(&work->leaders, count) || !ARRAY_RESERVE(&work->island_of, count) ||
        !ARRAY_RESERVE(&work->places, count) || !ARRAY_RESERVE(&work->supports, count) ||
        !ARRAY_RESERVE(&work->islands, count)) {
        return false;
    }
    join_all(work, world);
    find_awake(work, world);
    if (!lay_out(work, world)) {
        return false;
    }
    fill(work, world);
    bool is_shared = work->bodies.count + work->contacts.count + 4 * work->joints.count >= LEAST_SHARED_WORK;
    pool_for(is_shared ? step->pool : NULL, work->islands.count, solve_one,
             &(IslandJob){work, world, step->seconds});
    return true;
}

void islands_free(Islands *work)
{
    free(work->leaders.items);
    free(work->island_of.items);
    free(work->places.items);
    free(work->supports.items);
    free(work->islands.items);
    free(work->bodies.items);
    free(work->contacts.items);
    free(work->joints.items);
}
