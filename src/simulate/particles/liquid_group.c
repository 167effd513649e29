/* Between particles in the world and the solver's drops. */
#include "simulate/particles/liquid_group.h"

#include "base/pool_ranges.h"
#include "simulate/liquid/solver.h"

/* A cohesion of 1 pulls the surface in at this many m/s², and no step by more than this many spacings. */
#define COHESION_UNIT 9.81
#define MOST_COHESION 0.3
#define MOST_VISCOSITY 1e4 /* cells² a step */

#define CLEARANCE_SPREAD 0.01f

struct LiquidGroup {
    ARRAY(ParticleSet *) sets;
    double spacing;
    bool *ignored; /* for each obstacle: by any of the sets */
    DropKind *kinds;
    LiquidSolver solver;
    bool is_solved;
    int64_t solved_step; /* a step that was only rehearsed is not solved again */
};

static bool join(LiquidGroup *group, ParticleSet *set, size_t obstacle_count)
{
    set->liquid_group = group;
    for (size_t i = 0; i < obstacle_count && set->ignored; i++) {
        group->ignored[i] = group->ignored[i] || set->ignored[i];
    }
    return ARRAY_PUSH(&group->sets, set);
}

bool liquid_group_create(ParticleSet *first, const ParticleSet *end, const SimulationStep *step)
{
    LiquidGroup *group = first->liquid_group = NEW(LiquidGroup, 1);
    if (!group) {
        return false;
    }
    first->owns_liquid_group = true;
    group->spacing = 2.0 * first->plan.emitter->radius;
    group->ignored = NEW(bool, step->obstacles.list.count);
    group->kinds = NEW(DropKind, (size_t)(end - first));
    bool ok = group->ignored && group->kinds;
    for (ParticleSet *set = first; ok && set < end; set++) {
        const Emitter *emitter = set->plan.emitter;
        ok = !emitter->liquid.enabled || emitter->radius != first->plan.emitter->radius ||
             join(group, set, step->obstacles.list.count);
    }
    return ok;
}

void liquid_group_destroy(LiquidGroup *group)
{
    if (group) {
        liquid_solver_free(&group->solver);
        free((void *)group->sets.items);
        free(group->ignored);
        free(group->kinds);
        free(group);
    }
}

WallSource liquid_group_walls(const LiquidGroup *group, const SimulationStep *step, double share,
                              Obstacles *obstacles)
{
    const Pose *pose = step->middle;
    bool collides = false;
    for (size_t i = 0; i < group->sets.count; i++) {
        collides = collides || pose->parts.nodes.items[group->sets.items[i]->plan.emitter->node].collide;
    }
    *obstacles = step->obstacles;
    obstacles->ignored = group->ignored;
    return wall_source(collides && obstacles->list.count > 0 ? obstacles : NULL, share,
                       dvec3_from(pose->world_from_node[group->sets.items[0]->plan.emitter->node].origin),
                       group->spacing);
}

typedef struct {
    const LiquidGroup *group;
    const SimulationStep *step;
    uint32_t kind;
    Drop *drops; /* one for each of the set's particles */
} DropJob;

static void read_particles(const void *context, uint32_t first, uint32_t end)
{
    const DropJob *job = context;
    const ParticleSet *set = job->group->sets.items[job->kind];
    const Emitter *emitter = &job->step->middle->parts.emitters.items[set->emitter];
    double seconds = job->step->step_motion.seconds;
    double pace = seconds / job->group->spacing;
    for (uint32_t i = first; i < end; i++) {
        const Particle *particle = &set->particles.items[i];
        double span = 1 - step_share(job->step, particle->birth);
        FieldAcceleration load = fields_load(&job->step->fields_in_middle, emitter, particle->position);
        DVec3 push =
            dvec3_scale(load_acceleration(&load, particle->velocity, span * seconds), span * seconds * pace);
        DVec3 position = liquid_from_world(&job->group->solver.state.source, particle->position);
        DVec3 velocity = dvec3_scale(particle->velocity, pace);
        bool is_lost = !(dvec3_length(position) < LIQUID_FARTHEST / 2 &&
                         dvec3_length(velocity) + dvec3_length(push) < LIQUID_FASTEST);
        set->liquid_ends.items[i] = (LiquidEnd){particle->position, particle->velocity, .is_drained = true};
        job->drops[i] =
            is_lost ? (Drop){.index = UINT32_MAX}
                    : (Drop){.position = dvec3_round(position),
                             .velocity = dvec3_round(velocity),
                             .push = dvec3_round(push),
                             .span = (float)span,
                             .clearance = 0.5f + CLEARANCE_SPREAD * random_unit(set->key, particle->id),
                             .kind = job->kind,
                             .index = i};
    }
}

static void write_ends(const void *context, uint32_t first, uint32_t end)
{
    const DropJob *job = context;
    double pace = job->group->spacing / job->step->step_motion.seconds;
    for (const Drop *drop = job->drops + first; drop < job->drops + end; drop++) {
        job->group->sets.items[drop->kind]->liquid_ends.items[drop->index] =
            (LiquidEnd){world_from_liquid(&job->group->solver.state.source, drop->position),
                        dvec3_scale(dvec3_from(drop->velocity), pace), drop->impact_normal,
                        (float)(drop->impact_speed * pace), drop->is_drained};
    }
}

static DropKind kind_of(const Emitter *emitter, double spacing, double seconds)
{
    double cell = LIQUID_CELL * spacing;
    return (DropKind){
        (float)clamp_double(emitter->liquid.viscosity * seconds / (cell * cell), 0, MOST_VISCOSITY),
        (float)clamp_double(emitter->liquid.cohesion * COHESION_UNIT * seconds * seconds / spacing, 0,
                            MOST_COHESION),
        max_float(emitter->friction, 0), emitter->on_hit};
}

static bool add_drops(LiquidGroup *group, const SimulationStep *step, uint32_t kind, Pool *pool)
{
    ParticleSet *set = group->sets.items[kind];
    Drops *drops = &group->solver.state.drops;
    size_t count = set->particles.count;
    group->kinds[kind] =
        kind_of(&step->middle->parts.emitters.items[set->emitter], group->spacing, step->step_motion.seconds);
    if (count == 0) {
        return true;
    }
    if (drops->count + count > INT32_MAX / 2 || !ARRAY_RESERVE(drops, drops->count + count)) {
        return false;
    }
    const DropJob job = {group, step, kind, drops->items + drops->count};
    pool_for_ranges(pool, (uint32_t)count, read_particles, &job);
    for (size_t i = 0; i < count; i++) {
        if (job.drops[i].index != UINT32_MAX) {
            drops->items[drops->count++] = job.drops[i];
        }
    }
    return true;
}

bool liquid_group_solve(LiquidGroup *group, const SimulationStep *step, double until, Pool *pool,
                        tw_error *error)
{
    for (size_t i = 0; i < group->sets.count; i++) {
        if (!ARRAY_RESERVE(&group->sets.items[i]->liquid_ends, group->sets.items[i]->particles.count)) {
            return fail_memory(error);
        }
    }
    if (until <= step->start || (group->is_solved && group->solved_step == step->index)) {
        return true;
    }
    LiquidState *state = &group->solver.state;
    Obstacles obstacles;
    state->source = liquid_group_walls(group, step, 1, &obstacles);
    state->kinds = group->kinds;
    state->pool = pool;
    state->drops.count = 0;
    bool ok = true;
    for (uint32_t kind = 0; ok && kind < group->sets.count; kind++) {
        ok = add_drops(group, step, kind, pool);
    }
    if (ok && state->drops.count > 0) {
        ok = liquid_solver_step(&group->solver);
        pool_for_ranges(pool, ok ? (uint32_t)state->drops.count : 0, write_ends,
                        &(DropJob){group, step, 0, state->drops.items});
    }
    state->source.obstacles = NULL;
    group->is_solved = ok;
    group->solved_step = step->index;
    return ok || fail_memory(error);
}
