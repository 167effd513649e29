/* When an emitter's own particles are born. Ids go to its count, then its bursts, then its rate. */
#ifndef SIMULATE_PARTICLES_BIRTH_PLAN_H
#define SIMULATE_PARTICLES_BIRTH_PLAN_H

#include "simulate/step.h"

/* Release with birth_plan_free(). */
typedef struct {
    const Emitter *emitter; /* as it was written */
    double fps;
    int64_t first_step;
    bool is_rate_keyed; /* or it depends on how far the emitter travels */
    bool follows_travel;
    bool is_lifetime_keyed;
    double longest_life;    /* frames; if it is keyed, in the steps that were noted */
    ARRAY(double) totals;   /* if the rate is keyed: its integral to the end of each step that was noted */
    uint64_t *burst_starts; /* the id of each burst's first particle, and one more for the rate's */
} BirthPlan;

/* Particles with ids in a row, born at even intervals: number i at start + length · (i + lead) / among. */
typedef struct {
    uint64_t first_id;
    size_t count;
    double start;
    double length;
    double lead;
    double among;
} BirthBatch;

/* Goes through the batches of one step, by rising id. Start with a zeroed `place`. */
bool birth_plan_next_batch(const BirthPlan *plan, int64_t step, size_t *place, BirthBatch *batch);

static inline double batch_birth(const BirthBatch *batch, size_t index)
{
    return batch->start + batch->length * ((double)index + batch->lead) / batch->among;
}

bool birth_plan_init(BirthPlan *plan, const Pose *model, int32_t emitter);
void birth_plan_free(BirthPlan *plan);

/* Keyed values have to be noted for every step, in order, before that step is asked about. */
bool birth_plan_note_rate(BirthPlan *plan, int64_t step, const Emitter *in_middle, double travel);
void birth_plan_note_lifetime(BirthPlan *plan, const Emitter *at_start);

/* No birth falls between `frame` and the result, which is infinite if none is to come. */
double birth_plan_next_birth(const BirthPlan *plan, double frame);

/* The integral of the rate up to a step's start. */
double birth_plan_rate_total(const BirthPlan *plan, int64_t step);

#endif
