/* Names, finds and saves checkpoints. The key is taken from the evaluated scene, step by step, and not from
 * its files: it survives edits to cameras, materials and later keys, and cannot miss a way in which things
 * move. */
#include "simulate/particles/checkpoints.h"

#include "base/edition.h"
#include "scene/property_hash.h"
#include "simulate/particles/checkpoint_file.h"

#define FILE_KIND "particles"

enum {
    MOST_TRIED = 100 /* earlier checkpoints that are looked for */
};

/* A period is the steps from one checkpoint to the next. */
struct Checkpoints {
    Simulation *simulation;
    int64_t period_steps;
    Hash constants;
    bool has_constants;
    int64_t first_period;
    ARRAY(Hash) periods; /* of what the steps read, from `first_period` on */
};

Checkpoints *checkpoints_create(Simulation *simulation, tw_error *error)
{
    Checkpoints *checkpoints = NEW(Checkpoints, 1);
    if (!checkpoints) {
        (void)fail_memory(error);
        return NULL;
    }
    checkpoints->simulation = simulation;
    checkpoints->period_steps = (int64_t)CHECKPOINT_FRAMES * simulation->per_frame;
    return checkpoints;
}

void checkpoints_destroy(Checkpoints *checkpoints)
{
    if (checkpoints) {
        free(checkpoints->periods.items);
        free(checkpoints);
    }
}

static int64_t period_of(const Checkpoints *checkpoints, int64_t step)
{
    return step_period(step, checkpoints->simulation->per_frame);
}

int64_t checkpoints_latest(const Checkpoints *checkpoints, int64_t step)
{
    return period_of(checkpoints, step) * checkpoints->period_steps;
}

/* Folds in what is the same in every step, or what is not. */
static void hash_surface(Hash *hash, const StepMotion *step_motion, int32_t index, bool constants)
{
    const Surface *first = &step_motion->poses[0]->surfaces[index];
    if (constants) {
        HASH_ADD(hash, first->motion);
        hash_add(hash, first->mesh->triangles, 3 * sizeof(uint32_t) * first->mesh->triangle_count);
    } else if (first->motion != SURFACE_STILL) {
        HASH_ADD(hash, step_motion->jumps[first->node]);
    }
    for (int i = 0; i <= (constants ? 0 : step_motion->spans); i++) {
        const Surface *surface = &step_motion->poses[i]->surfaces[index];
        if (constants == (first->motion == SURFACE_STILL)) {
            HASH_ADD(hash, surface->world_from_object);
        }
        if (constants == (first->motion != SURFACE_DEFORMING)) {
            hash_add(hash, surface->positions, sizeof(Vec3) * surface->mesh->vertex_count);
        }
    }
}

static void hash_surfaces(Hash *hash, const Simulation *simulation, bool constants)
{
    const SimulationStep *step = simulation->step;
    for (size_t i = 0; i < step->obstacles.list.count; i++) {
        hash_surface(hash, &step->step_motion, step->obstacles.list.items[i].surface, constants);
    }
    for (size_t i = 0; i < simulation->particle_set_count; i++) {
        SurfaceList sources = step_sources(step, simulation->particle_sets[i].emitter);
        HASH_ADD(hash, sources.count);
        for (size_t j = 0; j < sources.count; j++) {
            hash_surface(hash, &step->step_motion, sources.items[j], constants);
        }
    }
}

static void hash_values(Hash *hash, const Simulation *simulation, const Pose *pose)
{
    HASH_ADD(hash, pose->parts.settings.gravity);
    for (size_t i = 0; i < simulation->particle_set_count; i++) {
        int32_t node = simulation->particle_sets[i].plan.emitter->node;
        part_hash(hash, pose->scene, &pose->parts, PART_EMITTER,
                  (int32_t)simulation->particle_sets[i].emitter);
        HASH_ADD(hash, pose->parts.nodes.items[node].collide);
        HASH_ADD(hash, pose->world_from_node[node]);
    }
    for (int32_t i = 0; i < (int32_t)pose->parts.forces.count; i++) {
        int32_t node = pose->parts.forces.items[i].node;
        part_hash(hash, pose->scene, &pose->parts, PART_FORCE, i);
        HASH_ADD(hash, pose->visible[node]);
        HASH_ADD(hash, pose->world_from_node[node]);
    }
}

static void hash_contact_points(Hash *hash, const StepMotion *step_motion, const ParticleSet *particle_set)
{
    const ContactBirths *contact = &particle_set->plan.emitter->contact;
    for (size_t point = 0; point < contact->points.count; point++) {
        const int32_t *node = &contact->points.items[point];
        HASH_ADD(hash, step_motion->jumps[*node]);
        for (int i = 0; i <= step_motion->spans; i++) {
            HASH_ADD(hash, step_motion->poses[i]->world_from_node[*node].origin);
        }
    }
}

/* All that particles read of the step that is set. */
static Hash hash_step(const Simulation *simulation)
{
    const SimulationStep *step = simulation->step;
    const StepMotion *step_motion = &step->step_motion;
    Hash hash = {0};
    HASH_ADD(&hash, step_motion->spans);
    HASH_ADD(&hash, step->solids_may_change);
    hash_values(&hash, simulation, step_motion->poses[0]);
    hash_values(&hash, simulation, step_motion->middle);
    hash_surfaces(&hash, simulation, false);
    for (size_t i = 0; i < step->impacts.count; i++) {
        const BodyImpact *impact = &step->impacts.items[i];
        const double numbers[] = {impact->node, impact->part, impact->ordinal, impact->frame, impact->speed};
        const DVec3 vectors[] = {impact->position, impact->normal, impact->velocity};
        HASH_ADD(&hash, numbers);
        HASH_ADD(&hash, vectors);
    }
    for (size_t i = 0; i < simulation->particle_set_count; i++) {
        int32_t node = simulation->particle_sets[i].plan.emitter->node;
        HASH_ADD(&hash, step_motion->jumps[node]);
        for (int j = 1; j <= step_motion->spans; j++) {
            HASH_ADD(&hash, step_motion->poses[j]->world_from_node[node]);
        }
        hash_contact_points(&hash, step_motion, &simulation->particle_sets[i]);
    }
    for (size_t i = 0; i < step->obstacles.list.count; i++) {
        const Obstacle *obstacle = &step->obstacles.list.items[i];
        Collider collider = obstacle_collider(obstacle, step_motion);
        const float values[] = {obstacle_is_solid(obstacle, step_motion) ? 1 : 0, collider.restitution,
                                collider.friction, (float)collider.on_hit};
        HASH_ADD(&hash, values);
    }
    return hash;
}

static bool hash_period(Checkpoints *checkpoints, int64_t period, tw_error *error)
{
    const Simulation *simulation = checkpoints->simulation;
    Hash hash = {0};
    for (int64_t i = 0; i < (simulation->step->is_still ? 1 : checkpoints->period_steps); i++) {
        if (!evaluator_may_go_on(simulation->store->options, error) ||
            !step_set(simulation->step, period * checkpoints->period_steps + i, simulation->per_frame,
                      error)) {
            return false;
        }
        Hash of_step = hash_step(simulation);
        HASH_ADD(&hash, of_step);
    }
    if (!checkpoints->has_constants) {
        hash_add_text(&checkpoints->constants, PARTICLES_EDITION);
        HASH_ADD(&checkpoints->constants, simulation->step->step_motion.seconds);
        hash_surfaces(&checkpoints->constants, simulation, true);
        checkpoints->has_constants = true;
    }
    return ARRAY_PUSH(&checkpoints->periods, hash) || fail_memory(error);
}

/* The first period whose steps can affect the state at the start of `period`. */
static int64_t window_start(const Checkpoints *checkpoints, int64_t period)
{
    const Simulation *simulation = checkpoints->simulation;
    int64_t first = period_of(checkpoints, simulation->first_step);
    for (size_t i = 0; i < simulation->particle_set_count; i++) {
        /* What is known of a keyed lifetime depends on the frames that were asked for, so a key cannot use
         * it. */
        if (simulation->particle_sets[i].plan.is_lifetime_keyed) {
            return first;
        }
    }
    return (int64_t)max_double((double)period - ceil(simulation->reach / CHECKPOINT_FRAMES) - 1,
                               (double)first);
}

/* The key of the state at the start of a period after the first birth. */
static bool key_of(Checkpoints *checkpoints, int64_t period, Hash *key, tw_error *error)
{
    const Simulation *simulation = checkpoints->simulation;
    int64_t first = window_start(checkpoints, period);
    if (first < checkpoints->first_period ||
        first > checkpoints->first_period + (int64_t)checkpoints->periods.count) {
        checkpoints->first_period = first;
        checkpoints->periods.count = 0;
    }
    while (checkpoints->first_period + (int64_t)checkpoints->periods.count < period) {
        if (!hash_period(checkpoints, checkpoints->first_period + (int64_t)checkpoints->periods.count,
                         error)) {
            return false;
        }
    }
    *key = checkpoints->constants;
    HASH_ADD(key, period);
    hash_add(key, checkpoints->periods.items + (first - checkpoints->first_period),
             (size_t)(period - first) * sizeof(Hash));
    for (size_t i = 0; i < simulation->particle_set_count; i++) {
        double earlier =
            birth_plan_rate_total(&simulation->particle_sets[i].plan, first * checkpoints->period_steps);
        HASH_ADD(key, earlier);
        HASH_ADD(key, simulation->particle_sets[i].key);
        if (simulation->particle_sets[i].ignored) {
            hash_add(key, simulation->particle_sets[i].ignored, simulation->step->obstacles.list.count);
        }
    }
    return true;
}

static bool decode(void *context, Hash key, Bytes bytes)
{
    Simulation *simulation = context;
    return checkpoint_decode(bytes, key, &simulation->step->obstacles, simulation->step->middle,
                             simulation->particle_sets, simulation->particle_set_count);
}

static bool encode(const void *context, Hash key, Bytes *bytes)
{
    const Simulation *simulation = context;
    return checkpoint_encode(key, simulation->particle_sets, simulation->particle_set_count, bytes);
}

static bool try_period(Checkpoints *checkpoints, int64_t period, tw_error *error)
{
    Simulation *simulation = checkpoints->simulation;
    CheckpointName name = {.kind = FILE_KIND, .period = period};
    if (!key_of(checkpoints, period, &name.key, error)) {
        return false;
    }
    if (checkpoint_store_load(simulation->store, name, decode, simulation)) {
        simulation->at = period * checkpoints->period_steps;
    }
    return true;
}

bool checkpoints_restore(Checkpoints *checkpoints, int64_t latest, tw_error *error)
{
    const Simulation *simulation = checkpoints->simulation;
    int64_t last = period_of(checkpoints, latest);
    int64_t reached = period_of(
        checkpoints, simulation->at > simulation->first_step ? simulation->at : simulation->first_step);
    int64_t useless = window_start(checkpoints, last);
    useless = useless > reached ? useless : reached;
    useless = useless > last - MOST_TRIED ? useless : last - MOST_TRIED;
    for (int64_t period = last; period > useless && simulation->at < period * checkpoints->period_steps;
         period--) {
        /* After a miss, hash the earliest window at once: going back a period at a time would repeat the
         * work. */
        Hash earliest;
        if ((period == last - 1 && !key_of(checkpoints, useless + 1, &earliest, error)) ||
            !try_period(checkpoints, period, error)) {
            return false;
        }
    }
    return true;
}

bool checkpoints_offer(Checkpoints *checkpoints, tw_error *error)
{
    const Simulation *simulation = checkpoints->simulation;
    if (simulation->at % checkpoints->period_steps != 0 || simulation->at <= simulation->first_step) {
        return true;
    }
    CheckpointName name = {.kind = FILE_KIND, .period = period_of(checkpoints, simulation->at)};
    return key_of(checkpoints, name.period, &name.key, error) &&
           checkpoint_store_save(simulation->store, name, encode, simulation, error);
}
