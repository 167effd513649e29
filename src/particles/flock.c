/* Runs births and flights over all threads. Particles are independent, and incidents are sorted before they
 * are used, so how the work is shared out changes nothing. */
#include "particles/flock.h"

#include <string.h>

#include "base/pool_ranges.h"
#include "particles/birth.h"

enum {
    BATCH_SIZE = 256 /* particles that a thread takes at a time */
};

static bool fail_limit(const Flock *flock, const Step *step, const char *what, double limit, tw_error *error)
{
    const Node *node = &step->middle->parts.nodes.items[flock->plan.emitter->node];
    return fail_at(error, node->where,
                   "the emitter \"%s\" would have more than %.0f particles %s at frame %g", node->name, limit,
                   what, step->start);
}

/* Makes room for more at the end. */
static bool make_room(Flock *flock, const Step *step, double count, double last_id, tw_error *error)
{
    if ((double)flock->particles.count + count > EMITTER_MOST_PARTICLES) {
        return fail_limit(flock, step, "alive", EMITTER_MOST_PARTICLES, error);
    }
    if (last_id >= EMITTER_MOST_IDS) {
        return fail_limit(flock, step, "numbered", EMITTER_MOST_IDS, error);
    }
    return ARRAY_RESERVE(&flock->particles, flock->particles.count + (size_t)count) || fail_memory(error);
}

typedef struct {
    Nursery nursery;
    const Flock *flock;
    double horizon;
    Particle *newborn;
    Brood brood;             /* for an emitter's own */
    const Incident **causes; /* for spawned ones */
} Births;

static uint64_t first_child_id(const Spawn *spawn, const Incident *cause)
{
    uint64_t causes = spawn->on == SPAWN_ON_IMPACT ? (uint64_t)spawn->impacts : 1;
    return (cause->id * causes + cause->ordinal) * (uint64_t)spawn->count;
}

static void bear_range(const void *context, uint32_t first, uint32_t end)
{
    const Births *births = context;
    const Spawn *spawn = &births->flock->plan.emitter->spawn;
    for (size_t i = first; i < end; i++) {
        Particle *particle = &births->newborn[i];
        if (births->causes) {
            const Incident *cause = births->causes[i / (size_t)spawn->count];
            uint64_t id = first_child_id(spawn, cause) + i % (size_t)spawn->count;
            *particle = birth_give(&births->nursery, id, cause->frame, cause);
        } else {
            *particle = birth_give(&births->nursery, births->brood.first_id + i,
                                   brood_birth(&births->brood, i), NULL);
        }
        if (particle_death(particle) + births->flock->legacy < births->horizon) {
            particle->state = PARTICLE_DEAD;
        }
    }
}

static bool bear(Flock *flock, const Step *step, Births *births, size_t count, Pool *pool, tw_error *error)
{
    if (count == 0) {
        return true;
    }
    if (!births->nursery.areas && !nursery_open(&births->nursery, step, flock->emitter, flock->key)) {
        return fail_memory(error);
    }
    births->newborn = flock->particles.items + flock->particles.count;
    pool_for_ranges(pool, (uint32_t)count, bear_range, births);
    flock->particles.count += count;
    return true;
}

static bool bear_own(Flock *flock, const Step *step, Births *births, Pool *pool, tw_error *error)
{
    const Brood *brood = &births->brood;
    for (size_t place = 0; birth_plan_next_brood(&flock->plan, step->index, &place, &births->brood);) {
        if (!make_room(flock, step, (double)brood->count, (double)(brood->first_id + brood->count), error) ||
            !bear(flock, step, births, brood->count, pool, error)) {
            return false;
        }
    }
    return true;
}

static bool bear_spawn(Flock *flock, const Step *step, Births *births, Pool *pool, tw_error *error)
{
    const Spawn *spawn = &flock->plan.emitter->spawn;
    const Incidents *incidents = &flock->parent->incidents;
    births->causes = NEW(const Incident *, incidents->list.count);
    if (!births->causes) {
        return fail_memory(error);
    }
    size_t causes = 0;
    double last_id = 0;
    for (size_t i = 0; i < incidents->list.count; i++) {
        const Incident *incident = &incidents->list.items[i];
        bool is_impact = incident->trigger == SPAWN_ON_IMPACT;
        if (incident->trigger == spawn->on && (!is_impact || (incident->ordinal < (uint32_t)spawn->impacts &&
                                                              incident->speed >= spawn->min_speed))) {
            births->causes[causes++] = incident;
            last_id = ((double)incident->id + 1) * spawn->count * (is_impact ? spawn->impacts : 1);
        }
    }
    return make_room(flock, step, (double)causes * spawn->count, last_id, error) &&
           bear(flock, step, births, causes * (size_t)spawn->count, pool, error);
}

/* The old ones, up to `old_count`, and the new ones after them are each in order. */
static bool merge_newborn(ParticleList *list, size_t old_count)
{
    Particle *all = list->items;
    size_t new_count = list->count - old_count;
    if (old_count == 0 || new_count == 0 || all[old_count - 1].id < all[old_count].id) {
        return true;
    }
    Particle *newborn = NEW(Particle, new_count);
    if (!newborn) {
        return false;
    }
    memcpy(newborn, all + old_count, new_count * sizeof *newborn);
    for (size_t place = list->count; new_count > 0;) {
        bool takes_old = old_count > 0 && all[old_count - 1].id > newborn[new_count - 1].id;
        all[--place] = takes_old ? all[--old_count] : newborn[--new_count];
    }
    free(newborn);
    return true;
}

bool flock_give_birth(Flock *flock, const Step *step, double horizon, Pool *pool, tw_error *error)
{
    if (step->end + flock->plan.longest_life + flock->legacy < horizon) {
        return true;
    }
    size_t old_count = flock->particles.count;
    Births births = {.flock = flock, .horizon = horizon};
    bool are_born = flock->parent ? bear_spawn(flock, step, &births, pool, error)
                                  : bear_own(flock, step, &births, pool, error);
    free(births.nursery.areas);
    free((void *)births.causes);
    return are_born && (merge_newborn(&flock->particles, old_count) || fail_memory(error));
}

static Journey journey_of(const Flock *flock, const Step *step, double until)
{
    const Parts *parts = &step->middle->parts;
    const Emitter *emitter = &parts->emitters.items[flock->emitter];
    return (Journey){.step = step,
                     .emitter = emitter,
                     .aim = birth_aim(step, flock->emitter),
                     .collides = step->obstacles.list.count > 0 && parts->nodes.items[emitter->node].collide,
                     .until = until,
                     .spawning_impacts = flock->spawning_impacts,
                     .spawns_on_death = flock->spawns_on_death};
}

typedef struct {
    Journey journey;
    const Particle *particles;
    Recording *recording;
    int moment;
} Sightings;

static void record_range(const void *context, uint32_t first, uint32_t end)
{
    const Sightings *work = context;
    double frame = work->journey.until;
    for (size_t i = first, row = 0; i < end; i++) {
        Sighting sighting = {work->particles[i], work->moment, frame, false};
        flight_take(&work->journey, &sighting.particle);
        sighting.is_alive = sighting.particle.state != PARTICLE_DEAD && sighting.particle.birth <= frame;
        flight_release(work->journey.step, &sighting.particle, frame);
        row = recording_find(work->recording, sighting.particle.id, row);
        recording_write(work->recording, row, &sighting);
    }
}

bool flock_record(const Flock *flock, const Step *step, double frame, int moment, Recording *recording,
                  Pool *pool, tw_error *error)
{
    if (!recording_admit(recording, flock->particles.items, flock->particles.count)) {
        return fail_memory(error);
    }
    Sightings work = {journey_of(flock, step, frame), flock->particles.items, recording, moment};
    pool_for_ranges(pool, (uint32_t)flock->particles.count, record_range, &work);
    return true;
}

typedef struct {
    Journey journey;
    Particle *particles;
    size_t count;
    Incidents *incidents; /* for each worker */
    bool is_rehearsal;
    _Atomic bool has_dead;
} Flights;

static void fly_batch(void *context, size_t batch, int worker)
{
    Flights *work = context;
    Journey journey = work->journey;
    journey.incidents = &work->incidents[worker];
    bool has_dead = false;
    for (size_t i = batch * BATCH_SIZE; i < (batch + 1) * BATCH_SIZE && i < work->count; i++) {
        if (work->is_rehearsal) {
            Particle copy = work->particles[i];
            flight_take(&journey, &copy);
        } else {
            flight_take(&journey, &work->particles[i]);
            work->particles[i].is_new = false;
            has_dead = has_dead || work->particles[i].state == PARTICLE_DEAD;
        }
    }
    if (has_dead) {
        work->has_dead = true;
    }
}

static int compare_incidents(const void *first, const void *second)
{
    const Incident *a = first;
    const Incident *b = second;
    if (a->id != b->id) {
        return a->id < b->id ? -1 : 1;
    }
    return a->trigger != b->trigger ? (int)a->trigger - (int)b->trigger : (int)a->ordinal - (int)b->ordinal;
}

static bool fly_all(Flock *flock, Flights *work, Pool *pool, tw_error *error)
{
    work->particles = flock->particles.items;
    work->count = flock->particles.count;
    work->incidents = NEW(Incidents, (size_t)pool_size(pool));
    if (!work->incidents) {
        return fail_memory(error);
    }
    pool_for(pool, (work->count + BATCH_SIZE - 1) / BATCH_SIZE, fly_batch, work);
    Incidents *all = &flock->incidents;
    all->list.count = 0;
    all->failed = false;
    for (int worker = 0; worker < pool_size(pool); worker++) {
        const Incidents *own = &work->incidents[worker];
        all->failed = all->failed || own->failed;
        for (size_t i = 0; i < own->list.count && !all->failed; i++) {
            all->failed = !ARRAY_PUSH(&all->list, own->list.items[i]);
        }
        free(own->list.items);
    }
    free(work->incidents);
    if (all->list.count > 0) {
        qsort(all->list.items, all->list.count, sizeof(Incident), compare_incidents);
    }
    return !all->failed || fail_memory(error);
}

static void drop_dead_and_new(ParticleList *list)
{
    size_t kept = 0;
    for (size_t i = 0; i < list->count; i++) {
        if (list->items[i].state != PARTICLE_DEAD && !list->items[i].is_new) {
            list->items[kept++] = list->items[i];
        }
    }
    list->count = kept;
}

bool flock_advance(Flock *flock, const Step *step, Pool *pool, tw_error *error)
{
    Flights work = {.journey = journey_of(flock, step, step->end)};
    bool has_flown = fly_all(flock, &work, pool, error);
    if (work.has_dead) {
        drop_dead_and_new(&flock->particles);
    }
    return has_flown;
}

bool flock_rehearse(Flock *flock, const Step *step, double frame, Pool *pool, tw_error *error)
{
    Flights work = {.journey = journey_of(flock, step, frame), .is_rehearsal = true};
    bool has_flown =
        !(flock->spawns_on_death || flock->spawning_impacts > 0) || fly_all(flock, &work, pool, error);
    drop_dead_and_new(&flock->particles);
    return has_flown;
}
