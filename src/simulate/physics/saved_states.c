/* A checkpoint's key is a hash of the keyed scene at every step before it. */
#include "simulate/physics/saved_states.h"

#include "simulate/clock.h"

#define FILE_KIND "physics"
#define MEMORY_BUDGET ((size_t)64 << 20)

enum {
    FILE_VERSION = 1,
    MOST_TRIED = 100, /* earlier checkpoints that are looked for */
    MOST_IN_MEMORY = 256,
    LEAD_FRAMES = 2 /* a shutter or a particle's step soon asks for a time just before */
};

typedef struct {
    PhysicsStepper *stepper;
    bool has_spoiled; /* the stepper's state was overwritten */
} StateLoad;

static int64_t period_steps(const SavedStates *saved)
{
    return (int64_t)CHECKPOINT_FRAMES * saved->stepper->setup.per_frame;
}

static bool hash_period(SavedStates *saved, int64_t period, Hash *hash, tw_error *error)
{
    PhysicsSetup *setup = &saved->stepper->setup;
    int64_t first = period * period_steps(saved);
    for (int64_t step = first < setup->first_step ? setup->first_step : first;
         step < first + period_steps(saved) && !setup->is_still; step++) {
        double frames[2];
        stepper_key_frames(saved->stepper, step, frames);
        for (int end = 0; end < 2; end++) {
            if (!evaluator_may_go_on(saved->store->options, error) ||
                !pose_evaluate(setup->pose, frames[end], POSE_POSITIONS, setup->pool, error)) {
                return false;
            }
            physics_inputs_add_pose(&saved->inputs, setup->pose, hash);
        }
    }
    HASH_ADD(hash, period);
    return true;
}

/* Of the state at the start of a period after the first step's. */
static bool name_of(SavedStates *saved, int64_t period, CheckpointName *name, tw_error *error)
{
    const PhysicsSetup *setup = &saved->stepper->setup;
    int64_t first = step_period(setup->first_step, setup->per_frame);
    while (first + (int64_t)saved->keys.count < period) {
        Hash key = saved->keys.count > 0 ? saved->keys.items[saved->keys.count - 1] : saved->inputs.constants;
        if (!hash_period(saved, first + (int64_t)saved->keys.count, &key, error) ||
            !(ARRAY_PUSH(&saved->keys, key) || fail_memory(error))) {
            return false;
        }
    }
    *name = (CheckpointName){FILE_KIND, period, saved->keys.items[period - first - 1]};
    return true;
}

static bool encode(const void *context, Hash key, Bytes *bytes)
{
    const StateWriter *state = context;
    uint8_t *payload = checkpoint_begin((CheckpointLabel){FILE_VERSION, 1, key}, state->bytes.count, bytes);
    if (payload) {
        memcpy(payload, state->bytes.items, state->bytes.count);
        checkpoint_seal(*bytes);
    }
    return payload != NULL;
}

static bool decode(void *context, Hash key, Bytes bytes)
{
    StateLoad *load = context;
    Bytes payload;
    if (!checkpoint_open(bytes, (CheckpointLabel){FILE_VERSION, 1, key}, &payload)) {
        return false;
    }
    load->has_spoiled = true;
    return stepper_restore(load->stepper, payload);
}

/* Over the budget, every other state goes, but for the first and the last. */
static void thin_out(SavedStates *saved)
{
    size_t bytes = 0;
    for (size_t i = 0; i < saved->states.count; i++) {
        bytes += saved->states.items[i].state.bytes.count;
    }
    size_t kept = 0;
    for (size_t i = 0; i < saved->states.count; i++) {
        if ((bytes > MEMORY_BUDGET || saved->states.count > MOST_IN_MEMORY) && i % 2 == 1 &&
            i + 1 < saved->states.count) {
            free(saved->states.items[i].state.bytes.items);
        } else {
            saved->states.items[kept++] = saved->states.items[i];
        }
    }
    saved->states.count = kept;
}

bool saved_states_offer(SavedStates *saved, int64_t step, tw_error *error)
{
    bool is_first = saved->states.count == 0;
    if (!is_first && step % period_steps(saved) != 0) {
        return true;
    }
    SavedState kept = {.step = step};
    stepper_save(saved->stepper, &kept.state);
    CheckpointName name;
    bool ok = (!kept.state.failed || fail_memory(error)) &&
              (is_first || !saved->store->options->checkpoint_folder ||
               (name_of(saved, step / period_steps(saved), &name, error) &&
                checkpoint_store_save(saved->store, name, encode, &kept.state, error)));
    if (ok && (is_first || saved->states.items[saved->states.count - 1].step < step)) {
        if (ARRAY_PUSH(&saved->states, kept)) {
            thin_out(saved);
            return true;
        }
        ok = fail_memory(error);
    }
    free(kept.state.bytes.items);
    return ok;
}

bool saved_states_seek(SavedStates *saved, int64_t target, int64_t *at, tw_error *error)
{
    const SavedState *best = &saved->states.items[saved->states.count - 1];
    while (best->step > target) {
        best--;
    }
    *at = *at > target ? NO_STEP : *at;
    int32_t per_frame = saved->stepper->setup.per_frame;
    int64_t known = *at > best->step ? *at : best->step;
    int64_t last = step_period(target - (int64_t)LEAD_FRAMES * per_frame, per_frame);
    for (int64_t period = last; saved->store->options->checkpoint_folder &&
                                period * period_steps(saved) > known && period > last - MOST_TRIED;
         period--) {
        CheckpointName name;
        StateLoad load = {saved->stepper, false};
        if (!name_of(saved, period, &name, error)) {
            return false;
        }
        if (checkpoint_store_load(saved->store, name, decode, &load)) {
            *at = period * period_steps(saved);
            return true;
        }
        *at = load.has_spoiled ? NO_STEP : *at;
    }
    if (*at >= best->step) {
        return true;
    }
    bool is_restored =
        stepper_restore(saved->stepper, (Bytes){best->state.bytes.items, best->state.bytes.count});
    *at = is_restored ? best->step : NO_STEP;
    return is_restored || fail_memory(error);
}

void saved_states_free(SavedStates *saved)
{
    for (size_t i = 0; i < saved->states.count; i++) {
        free(saved->states.items[i].state.bytes.items);
    }
    physics_inputs_free(&saved->inputs);
    free(saved->states.items);
    free(saved->keys.items);
}
