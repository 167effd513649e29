/* Reaches any frame by the least work that gives the same bits: from the current step, a restore point, a
 * checkpoint, or the earliest birth that can still matter. */
#include "simulate/particles/simulation.h"

#include <string.h>

#include "simulate/particles/checkpoints.h"
#include "simulate/particles/liquid_group.h"

enum {
    MOST_RESTORABLE = 200000 /* particles, unless the shutter is so long that the next frame must go back */
};

static int generation_of(const Parts *parts, const Emitter *emitter)
{
    int generation = 0;
    for (; emitter->spawn.from != NONE && !emitter_spawns_from_body(parts, emitter); generation++) {
        emitter = &parts->emitters.items[parts->nodes.items[emitter->spawn.from].emitter];
    }
    return generation;
}

static bool add_particle_set(Simulation *simulation, size_t index, ParticleSet **particle_set_of)
{
    const Pose *model = simulation->step->motion_steps.model;
    const Parts *parts = &model->scene->parts;
    const Emitter *emitter = &parts->emitters.items[index];
    const char *name = parts->nodes.items[emitter->node].name;
    ParticleSet *particle_set = &simulation->particle_sets[simulation->particle_set_count++];
    particle_set_of[index] = particle_set;
    particle_set->emitter = index;
    particle_set->key = random_key(hash_bytes(name, strlen(name)).low, (uint64_t)emitter->seed);
    ParticleSet *parent = generation_of(parts, emitter) == 0
                              ? NULL
                              : particle_set_of[parts->nodes.items[emitter->spawn.from].emitter];
    if (parent && emitter->spawn.on == SPAWN_ON_DEATH) {
        parent->spawns_on_death = true;
    } else if (parent && emitter->spawn.impacts > parent->spawning_impacts) {
        parent->spawning_impacts = emitter->spawn.impacts;
    }
    particle_set->parent = parent;
    return birth_plan_init(&particle_set->plan, model, (int32_t)index) &&
           emitter_find_ignored(simulation->step, emitter, &particle_set->ignored);
}

static bool add_particle_sets(Simulation *simulation)
{
    const Parts *parts = &simulation->step->motion_steps.model->scene->parts;
    ParticleSet **particle_set_of = NEW(ParticleSet *, parts->emitters.count);
    simulation->particle_sets = NEW(ParticleSet, parts->emitters.count);
    simulation->restore_point.lists = NEW(ParticleList, parts->emitters.count);
    bool are_added = particle_set_of && simulation->particle_sets && simulation->restore_point.lists;
    for (int generation = 0; generation < EMITTER_MOST_GENERATIONS; generation++) {
        for (size_t i = 0; are_added && i < parts->emitters.count; i++) {
            const Emitter *emitter = &parts->emitters.items[i];
            if (emitter->steps_per_frame == simulation->per_frame &&
                generation_of(parts, emitter) == generation) {
                are_added = add_particle_set(simulation, i, particle_set_of);
            }
        }
    }
    free((void *)particle_set_of);
    for (size_t i = 0; are_added && i < simulation->particle_set_count; i++) {
        ParticleSet *particle_set = &simulation->particle_sets[i];
        are_added =
            !particle_set->plan.emitter->liquid.enabled || particle_set->liquid_group ||
            liquid_group_create(particle_set, simulation->particle_sets + simulation->particle_set_count,
                                simulation->step);
    }
    return are_added;
}

/* The first step from `from` on with a birth that may matter at frame `horizon`; `last` at the latest. */
static int64_t next_step_with_births(const Simulation *simulation, int64_t from, double horizon, int64_t last)
{
    double next = step_frame(last, simulation->per_frame);
    for (size_t i = 0; i < simulation->particle_set_count && !simulation->particle_sets[i].parent; i++) {
        const ParticleSet *particle_set = &simulation->particle_sets[i];
        double earliest =
            horizon - (particle_set->plan.longest_life + particle_set->legacy) - 1.0 / simulation->per_frame;
        earliest = max_double(earliest, step_frame(from, simulation->per_frame));
        double first_frame = simulation->step->motion_steps.model->scene->parts.settings.frames.start;
        bool follows_body = particle_set->plan.emitter->spawn.from != NONE;
        next = min_double(next, follows_body ? max_double(earliest, first_frame)
                                             : birth_plan_next_birth(&particle_set->plan, earliest));
    }
    return step_holding(next, simulation->per_frame);
}

bool simulation_init(Simulation *simulation, tw_error *error)
{
    if (!add_particle_sets(simulation)) {
        return fail_memory(error);
    }
    int64_t limit = step_holding(2.0 * EMITTER_LAST_FRAME, simulation->per_frame);
    simulation->first_step = next_step_with_births(simulation, -limit, -INFINITY, limit);
    simulation->noted = simulation->first_step;
    for (size_t i = 0; i < simulation->particle_set_count && !simulation->values; i++) {
        const BirthPlan *plan = &simulation->particle_sets[i].plan;
        if (plan->is_rate_keyed || plan->is_lifetime_keyed) {
            simulation->values = pose_create_like(simulation->step->motion_steps.model, error);
            if (!simulation->values) {
                return false;
            }
        }
    }
    if (simulation->store->options->checkpoint_folder) {
        simulation->checkpoints = checkpoints_create(simulation, error);
        return simulation->checkpoints != NULL;
    }
    return true;
}

void simulation_free(Simulation *simulation)
{
    for (size_t i = 0; i < simulation->particle_set_count; i++) {
        birth_plan_free(&simulation->particle_sets[i].plan);
        free(simulation->particle_sets[i].particles.items);
        free(simulation->particle_sets[i].particle_events.list.items);
        free(simulation->particle_sets[i].ignored);
        free(simulation->particle_sets[i].liquid_ends.items);
        if (simulation->particle_sets[i].owns_liquid_group) {
            liquid_group_destroy(simulation->particle_sets[i].liquid_group);
        }
        free(simulation->restore_point.lists[i].items);
    }
    checkpoints_destroy(simulation->checkpoints);
    pose_destroy(simulation->values);
    free(simulation->restore_point.lists);
    free(simulation->particle_sets);
}

static bool check_distance(const Simulation *simulation, int64_t from, int64_t to, tw_error *error)
{
    const Parts *parts = &simulation->step->motion_steps.model->scene->parts;
    const Node *node = &parts->nodes.items[simulation->particle_sets[0].plan.emitter->node];
    return to - from <= SIMULATION_MOST_STEPS ||
           fail_at(
               error, node->where,
               "\"%s\" needs %lld time steps to reach frame %g, and the limit is %d; give its particles a "
               "\"lifetime\", or fewer \"steps_per_frame\"",
               node->name, (long long)(to - from), step_frame(to, simulation->per_frame),
               SIMULATION_MOST_STEPS);
}

/* Reads the keyed rates and lifetimes of one step. */
static bool note_step(Simulation *simulation, int64_t step, tw_error *error)
{
    const Parts *parts = &simulation->values->parts;
    double start = step_frame(step, simulation->per_frame);
    double end = step_frame(step + 1, simulation->per_frame);
    if (!pose_evaluate(simulation->values, start, POSE_VALUES, NULL, error)) {
        return false;
    }
    for (size_t i = 0; i < simulation->particle_set_count; i++) {
        birth_plan_note_lifetime(&simulation->particle_sets[i].plan,
                                 &parts->emitters.items[simulation->particle_sets[i].emitter]);
    }
    if (!pose_evaluate(simulation->values, (start + end) / 2, POSE_VALUES, NULL, error)) {
        return false;
    }
    for (size_t i = 0; i < simulation->particle_set_count; i++) {
        ParticleSet *particle_set = &simulation->particle_sets[i];
        const Emitter *emitter = &parts->emitters.items[particle_set->emitter];
        bool travels = particle_set->plan.follows_travel && end > emitter->start && start < emitter->end;
        if (travels && !step_set(simulation->step, step, simulation->per_frame, error)) {
            return false;
        }
        if (!birth_plan_note_rate(&particle_set->plan, step, emitter,
                                  travels ? step_travel(simulation->step, emitter->node) : 0)) {
            return fail_memory(error);
        }
    }
    return true;
}

/* Learns how many are born, and how long they may matter, in the steps up to and with `last`. */
static bool look_ahead(Simulation *simulation, int64_t last, tw_error *error)
{
    if (simulation->values && !check_distance(simulation, simulation->first_step, last, error)) {
        return false;
    }
    for (; simulation->values && simulation->noted <= last; simulation->noted++) {
        if (!evaluator_may_go_on(simulation->store->options, error) ||
            !note_step(simulation, simulation->noted, error)) {
            return false;
        }
    }
    for (size_t i = simulation->particle_set_count; i-- > 0;) {
        const ParticleSet *particle_set = &simulation->particle_sets[i];
        double reach = particle_set->plan.longest_life + particle_set->legacy;
        double *raised =
            particle_set->parent
                ? &simulation->particle_sets[particle_set->parent - simulation->particle_sets].legacy
                : &simulation->reach;
        *raised = max_double(*raised, reach);
    }
    return true;
}

static size_t live_count(const Simulation *simulation)
{
    size_t count = 0;
    for (size_t i = 0; i < simulation->particle_set_count; i++) {
        count += simulation->particle_sets[i].particles.count;
    }
    return count;
}

/* The motion steps of a recording that fall in one step. */
typedef struct {
    Interval interval;
    int spans;
    int first;
    int end;
    Recording *recordings;
} RecordedSteps;

static double watch_frame(const RecordedSteps *recorded, int motion_step)
{
    return recorded->spans > 0 ? interval_frame(recorded->interval, motion_step, recorded->spans)
                               : recorded->interval.middle;
}

static bool give_birth(Simulation *simulation, ParticleSet *particle_set, double horizon, tw_error *error)
{
    SimulationStep *step = simulation->step;
    size_t before = particle_set->particles.count;
    step->obstacles.ignored = particle_set->ignored;
    if (!particle_set_give_birth(particle_set, step, horizon, simulation->pool, error)) {
        return false;
    }
    if (particle_set->particles.count > before) {
        birth_survey_add(&particle_set->survey, step, particle_set->plan.emitter, &particle_set->particles,
                         simulation->store->options);
    }
    return true;
}

/* Liquids push each other, so all are born before any moves. */
static bool solve_liquids(Simulation *simulation, double until, tw_error *error)
{
    ParticleSet *sets = simulation->particle_sets;
    bool ok = true;
    for (size_t i = 0; ok && i < simulation->particle_set_count; i++) {
        ok = !sets[i].liquid_group || give_birth(simulation, &sets[i], -INFINITY, error);
    }
    for (size_t i = 0; ok && i < simulation->particle_set_count; i++) {
        ok = !sets[i].owns_liquid_group ||
             liquid_group_solve(sets[i].liquid_group, simulation->step, until, simulation->pool, error);
    }
    return ok;
}

/* Takes the simulation's next step. The one that holds the watch's last moment is only rehearsed. */
static bool take_step(Simulation *simulation, double horizon, const RecordedSteps *recorded, tw_error *error)
{
    SimulationStep *step = simulation->step;
    Pool *pool = simulation->pool;
    bool is_rehearsal = recorded->end > recorded->spans;
    if (!evaluator_may_go_on(simulation->store->options, error) ||
        !step_set(step, simulation->at, simulation->per_frame, error) || !step_ready_obstacles(step, error) ||
        !solve_liquids(simulation, is_rehearsal ? watch_frame(recorded, recorded->spans) : step->end,
                       error)) {
        return false;
    }
    for (size_t i = 0; i < simulation->particle_set_count; i++) {
        ParticleSet *particle_set = &simulation->particle_sets[i];
        step->obstacles.ignored = particle_set->ignored;
        bool is_taken = particle_set->liquid_group || give_birth(simulation, particle_set, horizon, error);
        for (int motion_step = recorded->first; is_taken && motion_step < recorded->end; motion_step++) {
            is_taken =
                particle_set_record(particle_set, step, watch_frame(recorded, motion_step), motion_step,
                                    &recorded->recordings[particle_set->emitter], pool, error);
        }
        if (!is_taken ||
            !(is_rehearsal ? particle_set_preview(particle_set, step, watch_frame(recorded, recorded->spans),
                                                  pool, error)
                           : particle_set_advance(particle_set, step, pool, error))) {
            return false;
        }
    }
    if (is_rehearsal) {
        return true;
    }
    simulation->at++;
    return !simulation->checkpoints || step->end < horizon ||
           checkpoints_offer(simulation->checkpoints, error);
}

/* Afterwards the particle sets hold every particle that lives at the start of step `target`, and no others.
 */
static bool run_to(Simulation *simulation, int64_t target, tw_error *error)
{
    double horizon = step_frame(target, simulation->per_frame);
    if (step_frame(simulation->at, simulation->per_frame) + simulation->reach < horizon) {
        for (size_t i = 0; i < simulation->particle_set_count; i++) {
            simulation->particle_sets[i].particles.count = 0;
        }
    }
    while (simulation->at < target) {
        if (live_count(simulation) == 0) {
            simulation->at = next_step_with_births(simulation, simulation->at, horizon, target);
        }
        if (simulation->at < target && (!check_distance(simulation, simulation->at, target, error) ||
                                        !take_step(simulation, horizon, &(RecordedSteps){0}, error))) {
            return false;
        }
    }
    return true;
}

static bool copy_particles(ParticleList *to, const ParticleList *from)
{
    if (!ARRAY_RESERVE(to, from->count)) {
        return false;
    }
    to->count = from->count;
    if (from->count > 0) {
        memcpy(to->items, from->items, from->count * sizeof(Particle));
    }
    return true;
}

/* Goes back to the restore point if that is early enough, or else to before the first birth. */
static bool rewind_to(Simulation *simulation, int64_t target)
{
    const RestorePoint *restore_point = &simulation->restore_point;
    bool is_marked = restore_point->is_set && restore_point->at <= target;
    simulation->at = is_marked                         ? restore_point->at
                     : target < simulation->first_step ? target
                                                       : simulation->first_step;
    for (size_t i = 0; i < simulation->particle_set_count; i++) {
        if (!copy_particles(&simulation->particle_sets[i].particles,
                            is_marked ? &restore_point->lists[i] : &(ParticleList){0})) {
            return false;
        }
    }
    return true;
}

static bool set_restore_point(Simulation *simulation)
{
    RestorePoint *restore_point = &simulation->restore_point;
    restore_point->at = simulation->at;
    restore_point->is_set = true;
    for (size_t i = 0; i < simulation->particle_set_count && restore_point->is_set; i++) {
        restore_point->is_set =
            copy_particles(&restore_point->lists[i], &simulation->particle_sets[i].particles);
    }
    return restore_point->is_set;
}

/* Those that live now or are born up to step `last`, as if each parent spawned once. */
static double estimate_count(const Simulation *simulation, int64_t last)
{
    double sum = 0;
    for (size_t i = 0; i < simulation->particle_set_count; i++) {
        double factor = 1;
        for (const ParticleSet *particle_set = &simulation->particle_sets[i]; particle_set;
             particle_set = particle_set->parent) {
            sum += factor * (double)particle_set->particles.count;
            for (int64_t step = simulation->at; !particle_set->parent && step <= last; step++) {
                BirthBatch batch;
                for (size_t place = 0; birth_plan_next_batch(&particle_set->plan, step, &place, &batch);) {
                    sum += factor * (double)batch.count;
                }
            }
            factor *= particle_set->plan.emitter->spawn.count;
        }
    }
    return sum;
}

bool simulation_seek(Simulation *simulation, Interval interval, double *estimate, tw_error *error)
{
    int64_t target = step_holding(interval.first, simulation->per_frame);
    int64_t last = step_holding(interval.last, simulation->per_frame);
    if (!check_distance(simulation, target, last, error) || !look_ahead(simulation, last, error)) {
        return false;
    }
    bool must_rewind = !simulation->is_whole || target < simulation->at;
    simulation->is_whole = false;
    if (must_rewind && !rewind_to(simulation, target)) {
        return fail_memory(error);
    }
    if (simulation->checkpoints) {
        int64_t latest = checkpoints_latest(simulation->checkpoints, target);
        int64_t needed = next_step_with_births(simulation, simulation->at,
                                               step_frame(latest, simulation->per_frame), target);
        if (latest > simulation->at && (!check_distance(simulation, needed, target, error) ||
                                        !checkpoints_restore(simulation->checkpoints, latest, error) ||
                                        !run_to(simulation, latest, error))) {
            return false;
        }
    }
    if (!run_to(simulation, target, error)) {
        return false;
    }
    bool is_worth_marking = interval.last - interval.first > 1 || live_count(simulation) <= MOST_RESTORABLE;
    if (last > target && is_worth_marking && !set_restore_point(simulation)) {
        return fail_memory(error);
    }
    *estimate += estimate_count(simulation, last);
    simulation->is_whole = true;
    return true;
}

bool simulation_record(Simulation *simulation, Interval interval, int spans, Recording *recordings,
                       tw_error *error)
{
    RecordedSteps recorded = {.interval = interval, .spans = spans, .recordings = recordings};
    simulation->is_whole = false;
    while (recorded.end <= spans) {
        double end = step_frame(simulation->at + 1, simulation->per_frame);
        recorded.first = recorded.end;
        while (recorded.end <= spans && watch_frame(&recorded, recorded.end) < end) {
            recorded.end++;
        }
        if (!take_step(simulation, -INFINITY, &recorded, error)) {
            return false;
        }
    }
    simulation->is_whole = true;
    return true;
}
