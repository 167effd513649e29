/* Steps to the frames that poses ask for, and keeps the records of the latest steps, since motion blur,
 * particles and trails go back and forth. */
#include "simulate/physics/physics.h"

#include "simulate/clock.h"
#include "simulate/physics/saved_states.h"

#define RECORD_BUDGET ((double)(48 << 20)) /* bytes */

enum {
    LEAST_RECORDED_FRAMES = 3,
    MOST_RECORDED_FRAMES = 64
};

struct Physics {
    PhysicsStepper stepper;
    SavedStates saved;
    int64_t at; /* the stepper's state is that at the start of this step; NO_STEP after a failure */
    size_t record_count;
    StepRecord *records; /* a ring; each gets its memory when it is first used */
    NodeOverride *nodes; /* at the frame that was last asked for */
    ClothOverride *cloths;
    PoseOverrides overrides;
};

static StepRecord *record_slot(const Physics *physics, int64_t step)
{
    return &physics->records[(size_t)(step - physics->stepper.setup.first_step) % physics->record_count];
}

static bool take_step(Physics *physics, tw_error *error)
{
    int64_t step = physics->at;
    StepRecord *record = record_slot(physics, step);
    if (!evaluator_may_go_on(physics->saved.store->options, error)) {
        return false;
    }
    bool ok = true;
    for (int end = 0; end < 2; end++) {
        record->nodes[end] =
            record->nodes[end] ? record->nodes[end] : NEW(NodeOverride, physics->stepper.setup.slot_count);
        record->cloth_points[end] = record->cloth_points[end]
                                        ? record->cloth_points[end]
                                        : NEW(Vec3, physics->stepper.cloths.system.point_count);
        ok = ok && record->nodes[end] && record->cloth_points[end];
    }
    record->step = step;
    ok = (ok || fail_memory(error)) && stepper_step(&physics->stepper, record, error);
    record->step = ok ? step : NO_STEP;
    physics->at = ok ? step + 1 : NO_STEP;
    return ok && saved_states_offer(&physics->saved, physics->at, error);
}

static const StepRecord *record_of(Physics *physics, int64_t step, tw_error *error)
{
    const StepRecord *record = record_slot(physics, step);
    bool ok = record->step == step || saved_states_seek(&physics->saved, step, &physics->at, error);
    while (ok && record->step != step) {
        ok = take_step(physics, error);
    }
    return ok ? record : NULL;
}

static bool check_reach(const Physics *physics, double frame, tw_error *error)
{
    const PhysicsSetup *setup = &physics->stepper.setup;
    double steps = (frame - setup->first_frame) * setup->per_frame;
    return steps <= SIMULATION_MOST_STEPS ||
           fail_in(error, setup->scene->path,
                   "the physics needs %.0f time steps to reach frame %g, and the limit is %d", steps, frame,
                   SIMULATION_MOST_STEPS);
}

static const PoseOverrides *find_overrides(void *context, double frame, bool wants_cloth, tw_error *error)
{
    Physics *physics = context;
    const PhysicsSetup *setup = &physics->stepper.setup;
    if (frame < setup->first_frame) {
        memset(physics->nodes, 0, setup->slot_count * sizeof(NodeOverride));
        memset(physics->cloths, 0, setup->scene->parts.cloths.count * sizeof(ClothOverride));
        return &physics->overrides;
    }
    const StepRecord *record = check_reach(physics, frame, error)
                                   ? record_of(physics, step_holding(frame, setup->per_frame), error)
                                   : NULL;
    if (!record) {
        return NULL;
    }
    double start = step_frame(record->step, setup->per_frame);
    float share = (float)((frame - start) * setup->per_frame);
    stepper_overrides_at(&physics->stepper, record, share, physics->nodes);
    if (wants_cloth) {
        cloths_override(&physics->stepper.cloths, start, record->cloth_points[0], record->cloth_points[1],
                        share, physics->cloths);
    }
    return &physics->overrides;
}

static bool allocate(Physics *physics)
{
    const PhysicsSetup *setup = &physics->stepper.setup;
    size_t bytes = 2 * (setup->slot_count * sizeof(NodeOverride) +
                        physics->stepper.cloths.system.point_count * sizeof(Vec3));
    double frames = clamp_double(RECORD_BUDGET / ((double)bytes * setup->per_frame), LEAST_RECORDED_FRAMES,
                                 MOST_RECORDED_FRAMES);
    size_t count = (size_t)frames * (size_t)setup->per_frame;
    physics->records = NEW(StepRecord, count);
    physics->record_count = physics->records ? count : 0;
    for (size_t i = 0; i < physics->record_count; i++) {
        physics->records[i].step = NO_STEP;
    }
    physics->nodes = NEW(NodeOverride, setup->slot_count);
    physics->cloths = NEW(ClothOverride, setup->scene->parts.cloths.count);
    physics->overrides = (PoseOverrides){setup->slots, physics->nodes, physics->cloths};
    return physics->records && physics->nodes && physics->cloths;
}

static bool start(Physics *physics, const Pose *model, CheckpointStore *store, Pool *pool, tw_error *error)
{
    PhysicsSetup *setup = &physics->stepper.setup;
    physics->saved.stepper = &physics->stepper;
    physics->saved.store = store;
    setup->pool = pool;
    setup->inputs = store->options->checkpoint_folder ? &physics->saved.inputs : NULL;
    if (!(!setup->inputs || physics_inputs_init(setup->inputs, model) || fail_memory(error)) ||
        !physics_setup_init(setup, model, error) || !stepper_build(&physics->stepper, model->isa, error) ||
        !(allocate(physics) || fail_memory(error))) {
        return false;
    }
    physics->at = setup->first_step;
    return saved_states_offer(&physics->saved, physics->at, error);
}

Physics *physics_create(Pose *model, CheckpointStore *store, Pool *pool, tw_error *error)
{
    Physics *physics = NEW(Physics, 1);
    if (!(physics ? start(physics, model, store, pool, error) : fail_memory(error))) {
        physics_destroy(physics);
        return NULL;
    }
    model->simulator = (PoseSimulator){find_overrides, physics};
    return physics;
}

void physics_destroy(Physics *physics)
{
    if (!physics) {
        return;
    }
    for (size_t i = 0; i < physics->record_count; i++) {
        const StepRecord *record = &physics->records[i];
        for (int end = 0; end < 2; end++) {
            free(record->nodes[end]);
            free(record->cloth_points[end]);
        }
        free(record->impacts.items);
    }
    saved_states_free(&physics->saved);
    stepper_free(&physics->stepper);
    free(physics->records);
    free(physics->nodes);
    free(physics->cloths);
    free(physics);
}

static int compare_impacts(const void *first, const void *second)
{
    const BodyImpact *a = first;
    const BodyImpact *b = second;
    if (a->node != b->node) {
        return a->node - b->node;
    }
    return a->part != b->part ? (a->part < b->part ? -1 : 1)
                              : (a->ordinal > b->ordinal) - (a->ordinal < b->ordinal);
}

bool physics_impacts(Physics *physics, double start, double end, BodyImpacts *impacts, tw_error *error)
{
    const PhysicsSetup *setup = &physics->stepper.setup;
    impacts->count = 0;
    if (!check_reach(physics, end, error)) {
        return false;
    }
    for (int64_t step = step_holding(max_double(start, setup->first_frame), setup->per_frame);
         step_frame(step, setup->per_frame) < end; step++) {
        const StepRecord *record = record_of(physics, step, error);
        for (size_t i = 0; record && i < record->impacts.count; i++) {
            const BodyImpact *impact = &record->impacts.items[i];
            if (impact->frame >= start && impact->frame < end && !ARRAY_PUSH(impacts, *impact)) {
                return fail_memory(error);
            }
        }
        if (!record) {
            return false;
        }
    }
    if (impacts->count > 1) {
        qsort(impacts->items, impacts->count, sizeof(BodyImpact), compare_impacts);
    }
    return true;
}
