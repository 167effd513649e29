/* Birth times in closed form, so that any step's births are known without the steps before it. */
#include "simulate/particles/birth_plan.h"

bool birth_plan_init(BirthPlan *plan, const Pose *model, int32_t emitter)
{
    const Parts *written = &model->scene->parts;
    const Emitter *own = &written->emitters.items[emitter];
    *plan = (BirthPlan){
        .emitter = own,
        .fps = written->settings.frames.fps,
        .first_step = step_holding(own->start, own->steps_per_frame),
        .is_rate_keyed =
            pose_may_change(model, PART_EMITTER, emitter, offsetof(Emitter, rate), sizeof(float)),
        .is_lifetime_keyed =
            pose_may_change(model, PART_EMITTER, emitter, offsetof(Emitter, lifetime), sizeof(float)) ||
            pose_may_change(model, PART_EMITTER, emitter, offsetof(Emitter, variation.lifetime),
                            sizeof(float)),
        .burst_starts = NEW(uint64_t, own->bursts.count + 1)};
    if (!plan->burst_starts) {
        return false;
    }
    plan->follows_travel = own->per_meter > 0 || pose_may_change(model, PART_EMITTER, emitter,
                                                                 offsetof(Emitter, per_meter), sizeof(float));
    plan->is_rate_keyed = plan->is_rate_keyed || plan->follows_travel;
    /* A particle of liquid has pushed others, so it matters long after its death. */
    plan->longest_life = own->liquid.enabled ? INFINITY : 0;
    if (!plan->is_lifetime_keyed) {
        birth_plan_note_lifetime(plan, own);
    }
    plan->burst_starts[0] = (uint64_t)own->count;
    for (size_t i = 0; i < own->bursts.count; i++) {
        plan->burst_starts[i + 1] = plan->burst_starts[i] + (uint64_t)own->bursts.items[i].count;
    }
    return true;
}

void birth_plan_free(BirthPlan *plan)
{
    free(plan->totals.items);
    free(plan->burst_starts);
}

/* A step's start, held to the frames in which the rate counts. */
static double rate_frame(const Emitter *emitter, int64_t step)
{
    return min_double(max_double(step_frame(step, emitter->steps_per_frame), emitter->start), emitter->end);
}

double birth_plan_rate_total(const BirthPlan *plan, int64_t step)
{
    const Emitter *emitter = plan->emitter;
    if (!plan->is_rate_keyed) {
        return emitter->rate * (rate_frame(emitter, step) - emitter->start) / plan->fps;
    }
    int64_t noted = (int64_t)plan->totals.count;
    int64_t before = step - plan->first_step < noted ? step - plan->first_step : noted;
    return before > 0 ? plan->totals.items[before - 1] : 0;
}

bool birth_plan_note_rate(BirthPlan *plan, int64_t step, const Emitter *in_middle, double travel)
{
    const Emitter *emitter = plan->emitter;
    double frames = rate_frame(emitter, step + 1) - rate_frame(emitter, step);
    if (!plan->is_rate_keyed || step != plan->first_step + (int64_t)plan->totals.count || frames == 0) {
        return true;
    }
    double rate = clamp_float(in_middle->rate, 0, (float)EMITTER_MOST_PARTICLES);
    double total = birth_plan_rate_total(plan, step) + rate * frames / plan->fps;
    if (plan->follows_travel) {
        double born = max_float(in_middle->per_meter, 0) * travel * frames * emitter->steps_per_frame;
        total += min_double(born, 2.0 * EMITTER_MOST_PARTICLES);
    }
    return ARRAY_PUSH(&plan->totals, total);
}

void birth_plan_note_lifetime(BirthPlan *plan, const Emitter *at_start)
{
    float longest = at_start->lifetime * (1 + clamp_float(at_start->variation.lifetime, 0, 1));
    plan->longest_life = max_double(plan->longest_life, longest);
}

static BirthBatch whole_count(const Emitter *emitter)
{
    return (BirthBatch){0, (size_t)emitter->count, emitter->start, emitter->end - emitter->start,
                        0, emitter->count};
}

/* How many of a batch are born before the frame. */
static size_t born_before(const BirthBatch *batch, double frame)
{
    size_t low = 0;
    size_t high = batch->count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (batch_birth(batch, middle) < frame) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

static size_t bursts_before(const Emitter *emitter, double frame)
{
    size_t first = 0;
    for (size_t left = emitter->bursts.count; left > 0; left /= 2) {
        first += emitter->bursts.items[first + left / 2].frame < frame ? (left + 1) / 2 : 0;
    }
    return first;
}

/* Particle i of the rate is born when the integral reaches i. */
static BirthBatch rate_batch(const BirthPlan *plan, int64_t step)
{
    const Emitter *emitter = plan->emitter;
    double before = birth_plan_rate_total(plan, step);
    double after = birth_plan_rate_total(plan, step + 1);
    double start = rate_frame(emitter, step);
    return (BirthBatch){plan->burst_starts[emitter->bursts.count] +
                            (uint64_t)min_double(ceil(before), EMITTER_MOST_IDS),
                        (size_t)min_double(ceil(after) - ceil(before), EMITTER_MOST_IDS),
                        start,
                        rate_frame(emitter, step + 1) - start,
                        ceil(before) - before,
                        after - before};
}

bool birth_plan_next_batch(const BirthPlan *plan, int64_t step, size_t *place, BirthBatch *batch)
{
    const Emitter *emitter = plan->emitter;
    double start = step_frame(step, emitter->steps_per_frame);
    double end = step_frame(step + 1, emitter->steps_per_frame);
    size_t first_burst = bursts_before(emitter, start);
    size_t bursts = bursts_before(emitter, end) - first_burst;
    size_t at = (*place)++;
    if (at == 0) {
        *batch = whole_count(emitter);
        size_t earlier = born_before(batch, start);
        batch->count = born_before(batch, end) - earlier;
        batch->first_id = earlier;
        batch->lead = (double)earlier;
    } else if (at <= bursts) {
        const Burst *burst = &emitter->bursts.items[first_burst + at - 1];
        *batch = (BirthBatch){
            plan->burst_starts[first_burst + at - 1], (size_t)burst->count, burst->frame, 0, 0, 1};
    } else {
        *batch = rate_batch(plan, step);
    }
    return at <= bursts + 1;
}

double birth_plan_next_birth(const BirthPlan *plan, double frame)
{
    const Emitter *emitter = plan->emitter;
    double next = INFINITY;
    BirthBatch counted = whole_count(emitter);
    size_t earlier = born_before(&counted, frame);
    if (earlier < counted.count) {
        next = batch_birth(&counted, earlier);
    }
    size_t burst = bursts_before(emitter, frame);
    if (burst < emitter->bursts.count) {
        next = min_double(next, emitter->bursts.items[burst].frame);
    }
    if ((plan->is_rate_keyed || emitter->rate > 0 || emitter->contact.count > 0) && frame < emitter->end) {
        next = min_double(next, max_double(frame, emitter->start));
    }
    return next;
}
