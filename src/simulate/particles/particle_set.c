/* Runs births and flights over all threads. Particles are independent, and events are sorted before they
 * are used, so how the work is shared out changes nothing. */
#include "simulate/particles/particle_set.h"

#include <string.h>

#include "base/pool_ranges.h"
#include "simulate/particles/birth.h"

enum {
    BATCH_SIZE = 256 /* particles that a thread takes at a time */
};

static bool fail_limit(const ParticleSet *particle_set, const SimulationStep *step, const char *what,
                       double limit, tw_error *error)
{
    const Node *node = &step->middle->parts.nodes.items[particle_set->plan.emitter->node];
    return fail_at(error, node->where,
                   "the emitter \"%s\" would have more than %.0f particles %s at frame %g", node->name, limit,
                   what, step->start);
}

/* Makes room for more at the end. */
static bool make_room(ParticleSet *particle_set, const SimulationStep *step, double count, double last_id,
                      tw_error *error)
{
    if ((double)particle_set->particles.count + count > EMITTER_MOST_PARTICLES) {
        return fail_limit(particle_set, step, "alive", EMITTER_MOST_PARTICLES, error);
    }
    if (last_id >= EMITTER_MOST_IDS) {
        return fail_limit(particle_set, step, "numbered", EMITTER_MOST_IDS, error);
    }
    return ARRAY_RESERVE(&particle_set->particles, particle_set->particles.count + (size_t)count) ||
           fail_memory(error);
}

typedef struct {
    BirthContext birth_context;
    const ParticleSet *particle_set;
    double horizon;
    Particle *newborn;
    BirthBatch batch;             /* for an emitter's own */
    const ParticleEvent **causes; /* for spawned ones, as is the next */
    Spawn spawn;
} BirthJob;

static uint64_t first_child_id(const Spawn *spawn, const ParticleEvent *cause)
{
    uint64_t causes = spawn->on == SPAWN_ON_IMPACT ? (uint64_t)spawn->impacts : 1;
    return (cause->id * causes + cause->ordinal) * (uint64_t)spawn->count;
}

static void bear_range(const void *context, uint32_t first, uint32_t end)
{
    const BirthJob *births = context;
    const Spawn *spawn = &births->spawn;
    BirthContext birth_context = births->birth_context;
    birth_context.first_id = births->batch.first_id;
    birth_context.count = births->causes ? (size_t)spawn->count : births->batch.count;
    birth_context.is_at_once = !births->causes && births->batch.length == 0;
    for (size_t i = first; i < end; i++) {
        Particle *particle = &births->newborn[i];
        if (births->causes) {
            const ParticleEvent *cause = births->causes[i / (size_t)spawn->count];
            uint64_t id = first_child_id(spawn, cause) + i % (size_t)spawn->count;
            *particle = birth_give(&birth_context, id, cause->frame, cause);
        } else {
            *particle =
                birth_give(&birth_context, births->batch.first_id + i, batch_birth(&births->batch, i), NULL);
        }
        if (particle_death(particle) + births->particle_set->legacy < births->horizon) {
            particle->state = PARTICLE_DEAD;
        }
    }
}

static bool bear(ParticleSet *particle_set, const SimulationStep *step, BirthJob *births, size_t count,
                 Pool *pool, tw_error *error)
{
    if (count == 0) {
        return true;
    }
    if (!births->birth_context.areas &&
        !birth_context_open(&births->birth_context, step, particle_set->emitter, particle_set->key)) {
        return fail_memory(error);
    }
    births->newborn = particle_set->particles.items + particle_set->particles.count;
    pool_for_ranges(pool, (uint32_t)count, bear_range, births);
    particle_set->particles.count += count;
    return true;
}

static bool bear_own(ParticleSet *particle_set, const SimulationStep *step, BirthJob *births, Pool *pool,
                     tw_error *error)
{
    const BirthBatch *batch = &births->batch;
    for (size_t place = 0; birth_plan_next_batch(&particle_set->plan, step->index, &place, &births->batch);) {
        if (!make_room(particle_set, step, (double)batch->count, (double)(batch->first_id + batch->count),
                       error) ||
            !bear(particle_set, step, births, batch->count, pool, error)) {
            return false;
        }
    }
    return true;
}

static bool bear_spawn(ParticleSet *particle_set, const SimulationStep *step,
                       const ParticleEvents *particle_events, BirthJob *births, Pool *pool, tw_error *error)
{
    const Spawn *spawn = &births->spawn;
    births->causes = NEW(const ParticleEvent *, particle_events->list.count);
    if (!births->causes) {
        return fail_memory(error);
    }
    size_t causes = 0;
    double last_id = 0;
    for (size_t i = 0; i < particle_events->list.count; i++) {
        const ParticleEvent *particle_event = &particle_events->list.items[i];
        bool is_impact = particle_event->trigger == SPAWN_ON_IMPACT;
        if (particle_event->trigger == spawn->on &&
            (!is_impact || (particle_event->ordinal < (uint32_t)spawn->impacts &&
                            particle_event->speed >= spawn->min_speed))) {
            births->causes[causes++] = particle_event;
            last_id = ((double)particle_event->id + 1) * spawn->count * (is_impact ? spawn->impacts : 1);
        }
    }
    return make_room(particle_set, step, (double)causes * spawn->count, last_id, error) &&
           bear(particle_set, step, births, causes * (size_t)spawn->count, pool, error);
}

/* Each piece or limb of the body is a parent, and its children start clear of what it hit. */
static bool bear_on_impacts(ParticleSet *particle_set, const SimulationStep *step, BirthJob *births,
                            Pool *pool, tw_error *error)
{
    const Emitter *emitter = &step->middle->parts.emitters.items[particle_set->emitter];
    ParticleEvents events = {0};
    bool ok = true;
    for (size_t i = 0; ok && i < step->impacts.count; i++) {
        const BodyImpact *impact = &step->impacts.items[i];
        ParticleEvent event = {.trigger = SPAWN_ON_IMPACT,
                               .ordinal = impact->ordinal,
                               .id = impact->part,
                               .frame = impact->frame,
                               .position =
                                   dvec3_add_scaled(impact->position, impact->normal,
                                                    emitter->radius * (1.0 + emitter->variation.radius)),
                               .velocity = impact->velocity,
                               .normal = impact->normal,
                               .speed = impact->speed};
        ok = impact->node != emitter->spawn.from || ARRAY_PUSH(&events.list, event) || fail_memory(error);
    }
    ok = ok && bear_spawn(particle_set, step, &events, births, pool, error);
    free(events.list.items);
    return ok;
}

static bool bear_on_touches(ParticleSet *particle_set, const SimulationStep *step, BirthJob *births,
                            Pool *pool, tw_error *error)
{
    const ContactBirths *contact = &step->middle->parts.emitters.items[particle_set->emitter].contact;
    births->spawn = (Spawn){NONE, SPAWN_ON_IMPACT, contact->count, 1, contact->min_speed};
    ParticleEvents events = {0};
    bool ok = (emitter_find_touches(step, particle_set->emitter, &events) || fail_memory(error)) &&
              bear_spawn(particle_set, step, &events, births, pool, error);
    free(events.list.items);
    return ok;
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

bool particle_set_give_birth(ParticleSet *particle_set, const SimulationStep *step, double horizon,
                             Pool *pool, tw_error *error)
{
    if (step->end + particle_set->plan.longest_life + particle_set->legacy < horizon) {
        return true;
    }
    size_t old_count = particle_set->particles.count;
    BirthJob births = {
        .particle_set = particle_set, .horizon = horizon, .spawn = particle_set->plan.emitter->spawn};
    bool are_born =
        particle_set->parent
            ? bear_spawn(particle_set, step, &particle_set->parent->particle_events, &births, pool, error)
        : particle_set->plan.emitter->spawn.from != NONE
            ? bear_on_impacts(particle_set, step, &births, pool, error)
        : particle_set->plan.emitter->contact.count > 0
            ? bear_on_touches(particle_set, step, &births, pool, error)
            : bear_own(particle_set, step, &births, pool, error);
    free(births.birth_context.areas);
    free((void *)births.causes);
    return are_born && (merge_newborn(&particle_set->particles, old_count) || fail_memory(error));
}

static StepContext step_context_of(const ParticleSet *particle_set, const SimulationStep *step, double until)
{
    const Parts *parts = &step->middle->parts;
    const Emitter *emitter = &parts->emitters.items[particle_set->emitter];
    return (StepContext){.step = step,
                         .emitter = emitter,
                         .aim = birth_aim(step, particle_set->emitter),
                         .collides =
                             step->obstacles.list.count > 0 && parts->nodes.items[emitter->node].collide,
                         .until = until,
                         .spawning_impacts = particle_set->spawning_impacts,
                         .spawns_on_death = particle_set->spawns_on_death};
}

static void take(const ParticleSet *particle_set, const StepContext *step_context, size_t index,
                 Particle *particle)
{
    if (particle_set->liquid_group) {
        liquid_take(step_context, &particle_set->liquid_ends.items[index], particle);
    } else {
        flight_take(step_context, particle);
    }
}

typedef struct {
    StepContext step_context;
    const ParticleSet *particle_set;
    Recording *recording;
    int motion_step;
} SamplingJob;

static void record_range(const void *context, uint32_t first, uint32_t end)
{
    const SamplingJob *work = context;
    double frame = work->step_context.until;
    for (size_t i = first, row = 0; i < end; i++) {
        ParticleSample particle_sample = {work->particle_set->particles.items[i], work->motion_step, frame,
                                          false};
        take(work->particle_set, &work->step_context, i, &particle_sample.particle);
        particle_sample.is_alive =
            particle_sample.particle.state != PARTICLE_DEAD && particle_sample.particle.birth <= frame;
        flight_release(work->step_context.step, &particle_sample.particle, frame);
        row = recording_find(work->recording, particle_sample.particle.id, row);
        recording_write(work->recording, row, &particle_sample);
    }
}

static bool list_stuck(const ParticleSet *particle_set, const SimulationStep *step, Recording *recording)
{
    bool ok = true;
    for (size_t i = 0; ok && i < particle_set->particles.count; i++) {
        const Particle *particle = &particle_set->particles.items[i];
        if (particle->state == PARTICLE_STUCK) {
            int32_t surface = step->obstacles.list.items[particle->anchor.obstacle].surface;
            ok = step->middle->surfaces[surface].motion == SURFACE_STILL ||
                 ARRAY_PUSH(&recording->stuck, (StuckParticle){particle->id, surface, particle->anchor});
        }
    }
    return ok;
}

bool particle_set_record(const ParticleSet *particle_set, const SimulationStep *step, double frame,
                         int motion_step, Recording *recording, Pool *pool, tw_error *error)
{
    bool opens_shutter = motion_step == 0 && recording->motion_step_count > 1;
    if (!recording_admit(recording, particle_set->particles.items, particle_set->particles.count) ||
        (opens_shutter && !list_stuck(particle_set, step, recording))) {
        return fail_memory(error);
    }
    SamplingJob work = {step_context_of(particle_set, step, frame), particle_set, recording, motion_step};
    pool_for_ranges(pool, (uint32_t)particle_set->particles.count, record_range, &work);
    return true;
}

typedef struct {
    StepContext step_context;
    const ParticleSet *particle_set;
    Particle *particles;
    size_t count;
    ParticleEvents *particle_events; /* for each worker */
    bool is_rehearsal;
    _Atomic bool has_dead;
} FlightJob;

static void fly_batch(void *context, size_t batch, int worker)
{
    FlightJob *work = context;
    StepContext step_context = work->step_context;
    step_context.particle_events = &work->particle_events[worker];
    bool has_dead = false;
    for (size_t i = batch * BATCH_SIZE; i < (batch + 1) * BATCH_SIZE && i < work->count; i++) {
        if (work->is_rehearsal) {
            Particle copy = work->particles[i];
            take(work->particle_set, &step_context, i, &copy);
        } else {
            take(work->particle_set, &step_context, i, &work->particles[i]);
            work->particles[i].is_new = false;
            has_dead = has_dead || work->particles[i].state == PARTICLE_DEAD;
        }
    }
    if (has_dead) {
        work->has_dead = true;
    }
}

static int compare_particle_events(const void *first, const void *second)
{
    const ParticleEvent *a = first;
    const ParticleEvent *b = second;
    if (a->id != b->id) {
        return a->id < b->id ? -1 : 1;
    }
    return a->trigger != b->trigger ? (int)a->trigger - (int)b->trigger : (int)a->ordinal - (int)b->ordinal;
}

static bool fly_all(ParticleSet *particle_set, FlightJob *work, Pool *pool, tw_error *error)
{
    work->particle_set = particle_set;
    work->particles = particle_set->particles.items;
    work->count = particle_set->particles.count;
    work->particle_events = NEW(ParticleEvents, (size_t)pool_size(pool));
    if (!work->particle_events) {
        return fail_memory(error);
    }
    pool_for(pool, (work->count + BATCH_SIZE - 1) / BATCH_SIZE, fly_batch, work);
    ParticleEvents *all = &particle_set->particle_events;
    all->list.count = 0;
    all->failed = false;
    for (int worker = 0; worker < pool_size(pool); worker++) {
        const ParticleEvents *own = &work->particle_events[worker];
        all->failed = all->failed || own->failed;
        for (size_t i = 0; i < own->list.count && !all->failed; i++) {
            all->failed = !ARRAY_PUSH(&all->list, own->list.items[i]);
        }
        free(own->list.items);
    }
    free(work->particle_events);
    if (all->list.count > 0) {
        qsort(all->list.items, all->list.count, sizeof(ParticleEvent), compare_particle_events);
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

bool particle_set_advance(ParticleSet *particle_set, const SimulationStep *step, Pool *pool, tw_error *error)
{
    FlightJob work = {.step_context = step_context_of(particle_set, step, step->end)};
    bool has_flown = fly_all(particle_set, &work, pool, error);
    if (work.has_dead) {
        drop_dead_and_new(&particle_set->particles);
    }
    return has_flown;
}

bool particle_set_preview(ParticleSet *particle_set, const SimulationStep *step, double frame, Pool *pool,
                          tw_error *error)
{
    FlightJob work = {.step_context = step_context_of(particle_set, step, frame), .is_rehearsal = true};
    bool has_flown = !(particle_set->spawns_on_death || particle_set->spawning_impacts > 0) ||
                     fly_all(particle_set, &work, pool, error);
    drop_dead_and_new(&particle_set->particles);
    return has_flown;
}
