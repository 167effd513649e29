/* Reaches any frame by the least work that gives the same bits: from the current step, a bookmark, a
 * checkpoint, or the earliest birth that can still matter. */
#include "particles/simulation.h"

#include <string.h>

#include "particles/checkpoints.h"

enum {
    MOST_BOOKMARKED = 200000 /* particles, unless the shutter is so long that the next frame must go back */
};

static int generation_of(const Parts *parts, const Emitter *emitter)
{
    int generation = 0;
    for (; emitter->spawn.from != NONE; generation++) {
        emitter = &parts->emitters.items[parts->nodes.items[emitter->spawn.from].emitter];
    }
    return generation;
}

static bool add_flock(Simulation *simulation, size_t index, Flock **flock_of)
{
    const Pose *model = simulation->step->moments.model;
    const Parts *parts = &model->scene->parts;
    const Emitter *emitter = &parts->emitters.items[index];
    const char *name = parts->nodes.items[emitter->node].name;
    Flock *flock = &simulation->flocks[simulation->flock_count++];
    flock_of[index] = flock;
    flock->emitter = index;
    flock->key = random_key(hash_bytes(name, strlen(name)).low, (uint64_t)emitter->seed);
    Flock *parent =
        emitter->spawn.from == NONE ? NULL : flock_of[parts->nodes.items[emitter->spawn.from].emitter];
    if (parent && emitter->spawn.on == SPAWN_ON_DEATH) {
        parent->spawns_on_death = true;
    } else if (parent && emitter->spawn.impacts > parent->spawning_impacts) {
        parent->spawning_impacts = emitter->spawn.impacts;
    }
    flock->parent = parent;
    return birth_plan_init(&flock->plan, model, (int32_t)index);
}

static bool add_flocks(Simulation *simulation)
{
    const Parts *parts = &simulation->step->moments.model->scene->parts;
    Flock **flock_of = NEW(Flock *, parts->emitters.count);
    simulation->flocks = NEW(Flock, parts->emitters.count);
    simulation->bookmark.lists = NEW(ParticleList, parts->emitters.count);
    bool are_added = flock_of && simulation->flocks && simulation->bookmark.lists;
    for (int generation = 0; generation < EMITTER_MOST_GENERATIONS; generation++) {
        for (size_t i = 0; are_added && i < parts->emitters.count; i++) {
            const Emitter *emitter = &parts->emitters.items[i];
            if (emitter->steps_per_frame == simulation->per_frame &&
                generation_of(parts, emitter) == generation) {
                are_added = add_flock(simulation, i, flock_of);
            }
        }
    }
    free((void *)flock_of);
    return are_added;
}

/* The first step from `from` on with a birth that may matter at frame `horizon`; `last` at the latest. */
static int64_t next_step_with_births(const Simulation *simulation, int64_t from, double horizon, int64_t last)
{
    double next = step_frame(last, simulation->per_frame);
    for (size_t i = 0; i < simulation->flock_count && !simulation->flocks[i].parent; i++) {
        const Flock *flock = &simulation->flocks[i];
        double earliest = horizon - (flock->plan.longest_life + flock->legacy) - 1.0 / simulation->per_frame;
        earliest = max_double(earliest, step_frame(from, simulation->per_frame));
        next = min_double(next, birth_plan_next_birth(&flock->plan, earliest));
    }
    return step_holding(next, simulation->per_frame);
}

bool simulation_init(Simulation *simulation, tw_error *error)
{
    if (!add_flocks(simulation)) {
        return fail_memory(error);
    }
    int64_t limit = step_holding(2.0 * EMITTER_LAST_FRAME, simulation->per_frame);
    simulation->first_step = next_step_with_births(simulation, -limit, -INFINITY, limit);
    simulation->noted = simulation->first_step;
    for (size_t i = 0; i < simulation->flock_count && !simulation->values; i++) {
        const BirthPlan *plan = &simulation->flocks[i].plan;
        if (plan->is_rate_keyed || plan->is_lifetime_keyed) {
            simulation->values = pose_create_like(simulation->step->moments.model, error);
            if (!simulation->values) {
                return false;
            }
        }
    }
    if (simulation->options->checkpoint_folder) {
        simulation->checkpoints = checkpoints_create(simulation, error);
        return simulation->checkpoints != NULL;
    }
    return true;
}

void simulation_free(Simulation *simulation)
{
    for (size_t i = 0; i < simulation->flock_count; i++) {
        birth_plan_free(&simulation->flocks[i].plan);
        free(simulation->flocks[i].particles.items);
        free(simulation->flocks[i].incidents.list.items);
        free(simulation->bookmark.lists[i].items);
    }
    checkpoints_destroy(simulation->checkpoints);
    pose_destroy(simulation->values);
    free(simulation->bookmark.lists);
    free(simulation->flocks);
}

bool simulation_may_go_on(const Simulation *simulation, tw_error *error)
{
    const EvaluatorOptions *options = simulation->options;
    return !options->is_cancelled || !options->is_cancelled(options->user) ||
           fail_with(error, TW_CANCELLED, "cancelled");
}

static bool check_distance(const Simulation *simulation, int64_t from, int64_t to, tw_error *error)
{
    const Parts *parts = &simulation->step->moments.model->scene->parts;
    const Node *node = &parts->nodes.items[simulation->flocks[0].plan.emitter->node];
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
    for (size_t i = 0; i < simulation->flock_count; i++) {
        birth_plan_note_lifetime(&simulation->flocks[i].plan,
                                 &parts->emitters.items[simulation->flocks[i].emitter]);
    }
    if (!pose_evaluate(simulation->values, (start + end) / 2, POSE_VALUES, NULL, error)) {
        return false;
    }
    for (size_t i = 0; i < simulation->flock_count; i++) {
        Flock *flock = &simulation->flocks[i];
        if (!birth_plan_note_rate(&flock->plan, step, &parts->emitters.items[flock->emitter])) {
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
        if (!simulation_may_go_on(simulation, error) || !note_step(simulation, simulation->noted, error)) {
            return false;
        }
    }
    for (size_t i = simulation->flock_count; i-- > 0;) {
        const Flock *flock = &simulation->flocks[i];
        double reach = flock->plan.longest_life + flock->legacy;
        double *raised = flock->parent ? &simulation->flocks[flock->parent - simulation->flocks].legacy
                                       : &simulation->reach;
        *raised = max_double(*raised, reach);
    }
    return true;
}

static size_t live_count(const Simulation *simulation)
{
    size_t count = 0;
    for (size_t i = 0; i < simulation->flock_count; i++) {
        count += simulation->flocks[i].particles.count;
    }
    return count;
}

/* The moments of a recording that fall in one step. */
typedef struct {
    Interval interval;
    int spans;
    int first;
    int end;
    Recording *recordings;
} Watch;

static double watch_frame(const Watch *watch, int moment)
{
    return watch->spans > 0 ? interval_frame(watch->interval, moment, watch->spans) : watch->interval.middle;
}

/* Takes the simulation's next step. The one that holds the watch's last moment is only rehearsed. */
static bool take_step(Simulation *simulation, double horizon, const Watch *watch, tw_error *error)
{
    Step *step = simulation->step;
    Pool *pool = simulation->pool;
    bool is_rehearsal = watch->end > watch->spans;
    if (!simulation_may_go_on(simulation, error) ||
        !step_set(step, simulation->at, simulation->per_frame, error) || !step_ready_obstacles(step, error)) {
        return false;
    }
    for (size_t i = 0; i < simulation->flock_count; i++) {
        Flock *flock = &simulation->flocks[i];
        bool is_taken = flock_give_birth(flock, step, horizon, pool, error);
        for (int moment = watch->first; is_taken && moment < watch->end; moment++) {
            is_taken = flock_record(flock, step, watch_frame(watch, moment), moment,
                                    &watch->recordings[flock->emitter], pool, error);
        }
        if (!is_taken ||
            !(is_rehearsal ? flock_rehearse(flock, step, watch_frame(watch, watch->spans), pool, error)
                           : flock_advance(flock, step, pool, error))) {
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

/* Afterwards the flocks hold every particle that lives at the start of step `target`, and no others. */
static bool run_to(Simulation *simulation, int64_t target, tw_error *error)
{
    double horizon = step_frame(target, simulation->per_frame);
    if (step_frame(simulation->at, simulation->per_frame) + simulation->reach < horizon) {
        for (size_t i = 0; i < simulation->flock_count; i++) {
            simulation->flocks[i].particles.count = 0;
        }
    }
    while (simulation->at < target) {
        if (live_count(simulation) == 0) {
            simulation->at = next_step_with_births(simulation, simulation->at, horizon, target);
        }
        if (simulation->at < target && (!check_distance(simulation, simulation->at, target, error) ||
                                        !take_step(simulation, horizon, &(Watch){0}, error))) {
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

/* Goes back to the bookmark if that is early enough, or else to before the first birth. */
static bool rewind_to(Simulation *simulation, int64_t target)
{
    const Bookmark *bookmark = &simulation->bookmark;
    bool is_marked = bookmark->is_set && bookmark->at <= target;
    simulation->at = is_marked                         ? bookmark->at
                     : target < simulation->first_step ? target
                                                       : simulation->first_step;
    for (size_t i = 0; i < simulation->flock_count; i++) {
        if (!copy_particles(&simulation->flocks[i].particles,
                            is_marked ? &bookmark->lists[i] : &(ParticleList){0})) {
            return false;
        }
    }
    return true;
}

static bool set_bookmark(Simulation *simulation)
{
    Bookmark *bookmark = &simulation->bookmark;
    bookmark->at = simulation->at;
    bookmark->is_set = true;
    for (size_t i = 0; i < simulation->flock_count && bookmark->is_set; i++) {
        bookmark->is_set = copy_particles(&bookmark->lists[i], &simulation->flocks[i].particles);
    }
    return bookmark->is_set;
}

/* Those that live now or are born up to step `last`, as if each parent spawned once. */
static double estimate_count(const Simulation *simulation, int64_t last)
{
    double sum = 0;
    for (size_t i = 0; i < simulation->flock_count; i++) {
        double factor = 1;
        for (const Flock *flock = &simulation->flocks[i]; flock; flock = flock->parent) {
            sum += factor * (double)flock->particles.count;
            for (int64_t step = simulation->at; !flock->parent && step <= last; step++) {
                Brood brood;
                for (size_t place = 0; birth_plan_next_brood(&flock->plan, step, &place, &brood);) {
                    sum += factor * (double)brood.count;
                }
            }
            factor *= flock->plan.emitter->spawn.count;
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
    bool is_worth_marking = interval.last - interval.first > 1 || live_count(simulation) <= MOST_BOOKMARKED;
    if (last > target && is_worth_marking && !set_bookmark(simulation)) {
        return fail_memory(error);
    }
    *estimate += estimate_count(simulation, last);
    simulation->is_whole = true;
    return true;
}

bool simulation_record(Simulation *simulation, Interval interval, int spans, Recording *recordings,
                       tw_error *error)
{
    Watch watch = {.interval = interval, .spans = spans, .recordings = recordings};
    simulation->is_whole = false;
    while (watch.end <= spans) {
        double end = step_frame(simulation->at + 1, simulation->per_frame);
        watch.first = watch.end;
        while (watch.end <= spans && watch_frame(&watch, watch.end) < end) {
            watch.end++;
        }
        if (!take_step(simulation, -INFINITY, &watch, error)) {
            return false;
        }
    }
    simulation->is_whole = true;
    return true;
}
