/* Finds the value of every property that changes. */
#include "animate/mixer.h"

#include "animate/motion_path.h"
#include "animate/playhead.h"

enum {
    EVERY_NUMBER = (1 << KEYED_VALUE_WIDTH) - 1
};

typedef struct {
    const Slots *slots;
    const Scene *scene;
    double frame;
    Parts *parts;
    double shown_frame; /* these two are the same as those above, except within a shutter */
    const Parts *shown;
} Mixer;

/* The clips that have been blended so far, from the top down. */
typedef struct {
    KeyedValue value;
    float weights[KEYED_VALUE_WIDTH]; /* given out so far, for each number; at most 1 */
} ClipBlend;

static const Clip *clip_of(const Mixer *mixer, const SlotInput *input)
{
    return &mixer->parts->clips.items[input->owner];
}

/* A clip that follows a path plays as if it were the frame by which its own pace would have come as far. */
static double played_frame(const Mixer *mixer, const Clip *clip, const Parts *parts, double frame)
{
    return clip->follow_path ? clip->start + clip->frames_per_metre *
                                                 motion_path_distance(parts, mixer->slots, clip->path, frame)
                             : frame;
}

static Playhead playhead_of(const Mixer *mixer, const SlotInput *input)
{
    const Clip *clip = clip_of(mixer, input);
    return playhead_of_clip(mixer->scene, clip, played_frame(mixer, clip, mixer->parts, mixer->frame),
                            &mixer->shown->clips.items[input->owner],
                            played_frame(mixer, clip, mixer->shown, mixer->shown_frame));
}

/* The time that says whether a clip has begun or ended. With no fade, either is a jump. */
static double deciding_frame(const Mixer *mixer, float fade)
{
    return fade > 0 ? mixer->frame : mixer->shown_frame;
}

static double fade_share(double frames_inside, double fade)
{
    return frames_inside >= fade || fade == 0 ? 1 : fmax(frames_inside, 0) / fade;
}

static float faded_weight(const Mixer *mixer, const Clip *clip)
{
    double frame = mixer->frame;
    double fade =
        fade_share(frame - clip->start, clip->fade_in) * fade_share(clip->end - frame, clip->fade_out);
    return deciding_frame(mixer, clip->fade_out) < clip->end ? (float)(clip->weight * fade) : 0;
}

static bool is_scale(const SlotInput *input)
{
    return input->address.kind == PART_NODE && input->address.offset == offsetof(Node, scale);
}

/* Rotations and scales multiply. Angles that are added to a quaternion turn it about its own axes. */
static void add_change(KeyedValue *value, const SlotInput *input, KeyedValue change, float weight)
{
    uint32_t first = input->channel->target.component;
    if (change.is_quaternion || value->is_quaternion) {
        KeyedValue turn = {.is_quaternion = change.is_quaternion, .order = value->order};
        for (uint32_t i = 0; !change.is_quaternion && i < input->width; i++) {
            turn.numbers[first + i] = change.numbers[i] * weight;
        }
        if (change.is_quaternion) {
            turn.quaternion = quat_slerp(QUAT_IDENTITY, change.quaternion, weight);
        }
        keyed_value_convert(&turn, true);
        keyed_value_convert(value, true);
        value->quaternion = quat_multiply(value->quaternion, turn.quaternion);
        return;
    }
    bool multiplies = is_scale(input) && input->channel->curve.key_count > 0;
    for (uint32_t i = 0; i < input->width; i++) {
        float *number = &value->numbers[first + i];
        *number = multiplies ? *number * lerp_float(1, change.numbers[i], weight)
                             : *number + change.numbers[i] * weight;
    }
}

/* Returns a bit for each number that it set. */
static unsigned apply(KeyedValue *value, const SlotInput *input, Playhead at)
{
    KeyedValue sampled = playhead_sample(input, at);
    uint32_t first = input->channel->target.component;
    if (input->channel->is_additive) {
        add_change(value, input, sampled, 1);
    } else {
        if (value->is_quaternion && input->width == 1) {
            keyed_value_convert(value, false);
        }
        value->is_quaternion = sampled.is_quaternion;
        value->node = NONE;
        for (uint32_t i = 0; i < input->width; i++) {
            value->numbers[first + i] = sampled.numbers[i];
        }
    }
    return value->is_quaternion ? EVERY_NUMBER : ((1U << input->width) - 1) << first;
}

/* An asset's clip holds whole poses, so it adds its difference from its first one. A written action holds the
 * changes themselves. */
static void add_clip(const Mixer *mixer, KeyedValue *value, const SlotInput *input)
{
    const Clip *clip = clip_of(mixer, input);
    float weight = faded_weight(mixer, clip);
    if (weight == 0 || !input_can_be_summed(input)) {
        return;
    }
    Playhead at = playhead_of(mixer, input);
    KeyedValue change = playhead_sample(input, at);
    if (!mixer->scene->actions.items[clip->action].is_written) {
        KeyedValue first = playhead_sample(input, (Playhead){0});
        if (change.is_quaternion) {
            change.quaternion = quat_multiply(quat_conjugate(first.quaternion), change.quaternion);
        }
        for (uint32_t i = 0; !change.is_quaternion && i < input->width; i++) {
            float ratio = first.numbers[i] != 0 ? change.numbers[i] / first.numbers[i] : 1;
            change.numbers[i] = is_scale(input) ? ratio : change.numbers[i] - first.numbers[i];
        }
    }
    add_change(value, input, change, weight);
}

/* Gives a layer its weight, or what the layers above it have left. Euler angles blend one by one, and on the
 * sphere once they meet a quaternion. */
static void blend_under(ClipBlend *blend, KeyedValue layer, unsigned numbers, float weight)
{
    float most = 0;
    for (int i = 0; i < KEYED_VALUE_WIDTH; i++) {
        most = max_float(most, blend->weights[i]);
    }
    if (most == 0) {
        blend->value = layer;
    }
    if (layer.is_quaternion || blend->value.is_quaternion) {
        float total = min_float(most + weight, 1);
        if (most > 0 && total > most) {
            keyed_value_convert(&layer, true);
            keyed_value_convert(&blend->value, true);
            blend->value.quaternion = quat_slerp(blend->value.quaternion, layer.quaternion, 1 - most / total);
        }
        for (int i = 0; total > most && i < KEYED_VALUE_WIDTH; i++) {
            blend->weights[i] = total;
        }
        return;
    }
    for (int i = 0; i < KEYED_VALUE_WIDTH; i++) {
        float before = blend->weights[i];
        if (numbers >> i & 1) {
            float *number = &blend->value.numbers[i];
            blend->weights[i] = min_float(before + weight, 1);
            *number = before > 0 ? lerp_float(*number, layer.numbers[i], 1 - before / blend->weights[i])
                                 : layer.numbers[i];
        }
    }
}

static bool is_full(const ClipBlend *blend, uint32_t width)
{
    for (uint32_t i = 0; i < width; i++) {
        if (blend->weights[i] < 1) {
            return false;
        }
    }
    return true;
}

/* The earliest clips reach back before their start, and the others wait for theirs. */
static KeyedValue blend_clips(const Mixer *mixer, const Slot *slot, size_t count, KeyedValue rest)
{
    double earliest = INFINITY;
    for (size_t i = 0; i < count; i++) {
        earliest = fmin(earliest, clip_of(mixer, &slot->inputs[i])->start);
    }
    bool is_whole = !input_can_be_summed(slot->inputs);
    ClipBlend blend = {.value = rest};
    for (size_t end = count; end > 0 && !is_full(&blend, slot->width);) {
        size_t first = end - 1;
        while (first > 0 && slot->inputs[first - 1].owner == slot->inputs[first].owner) {
            first--;
        }
        const Clip *clip = clip_of(mixer, &slot->inputs[first]);
        bool waits = clip->start > earliest && deciding_frame(mixer, clip->fade_in) < clip->start;
        float weight = waits ? 0 : faded_weight(mixer, clip);
        weight = is_whole ? floorf(weight + 0.5f) : weight;
        if (weight > 0) {
            KeyedValue layer = rest;
            Playhead at = playhead_of(mixer, &slot->inputs[first]);
            unsigned numbers = 0;
            for (size_t i = first; i < end; i++) {
                numbers |= apply(&layer, &slot->inputs[i], at);
            }
            blend_under(&blend, layer, numbers, weight);
        }
        end = first;
    }
    if (!is_full(&blend, slot->width)) {
        keyed_value_convert(&rest, blend.value.is_quaternion);
        blend_under(&blend, rest, EVERY_NUMBER, 1);
    }
    return blend.value;
}

/* One component may drive another of the same property, whose value so far is `own`. */
static double driver_source(const Mixer *mixer, const Slot *slot, const SlotInput *input, KeyedValue own)
{
    const Target *source = &mixer->scene->animation.drivers.items[input->owner].source;
    const void *part = parts_get(mixer->parts, source->kind, source->index);
    bool is_own =
        slot_holds(slot, source) && (source->type != TARGET_FLOATS || source->component < slot->width);
    KeyedValue value = is_own ? own : keyed_value_load(part, source, source->component + 1);
    keyed_value_convert(&value, false);
    return value.numbers[source->component];
}

static CurveTravel driver_travel(const Mixer *mixer, const Slot *slot, const SlotInput *input, KeyedValue own)
{
    double now = driver_source(mixer, slot, input, own);
    if (mixer->shown == mixer->parts) {
        return (CurveTravel){now, now, 0};
    }
    const Target *source = &mixer->scene->animation.drivers.items[input->owner].source;
    KeyedValue shown =
        keyed_value_load(parts_get(mixer->shown, source->kind, source->index), source, source->component + 1);
    keyed_value_convert(&shown, false);
    return (CurveTravel){shown.numbers[source->component], now, 0};
}

static void mix_slot(const Mixer *mixer, const Slot *slot, void *part)
{
    const Target *target = &slot->inputs[slot->input_count - 1].channel->target;
    const void *written = parts_get(&mixer->scene->parts, slot->address.kind, slot->address.index);
    KeyedValue value = keyed_value_load(written, target, slot->width);
    size_t clip_count = 0;
    while (clip_count < slot->input_count && slot->inputs[clip_count].kind == INPUT_CLIP) {
        clip_count++;
    }
    if (clip_count > 0) {
        value = blend_clips(mixer, slot, clip_count, value);
    }
    for (size_t i = clip_count; i < slot->input_count; i++) {
        const SlotInput *input = &slot->inputs[i];
        if (input->kind == INPUT_ADDITIVE_CLIP) {
            add_clip(mixer, &value, input);
        } else if (input->kind == INPUT_TRACK) {
            apply(&value, input, (Playhead){.travel = {mixer->shown_frame, mixer->frame, INSTANT_FRAMES}});
        } else {
            apply(&value, input, (Playhead){.travel = driver_travel(mixer, slot, input, value)});
        }
    }
    keyed_value_store(&value, part, target, slot->width);
}

static void mix_batch(void *context, size_t batch, int worker)
{
    (void)worker;
    const Mixer *mixer = context;
    const Schedule *schedule = &mixer->slots->schedule;
    for (size_t i = schedule->batch_starts[batch]; i < schedule->batch_starts[batch + 1]; i++) {
        const Slot *slot = &mixer->slots->slots.items[schedule->steps[i]];
        mix_slot(mixer, slot, parts_at(mixer->parts, slot->address.kind, slot->address.index));
    }
}

void mixer_run(Pose *pose, const Pose *shown, Pool *pool)
{
    Mixer mixer = {pose->slots, pose->scene, pose->frame, &pose->parts, shown->frame, &shown->parts};
    pool_for(pool, pose->slots->schedule.batch_count, mix_batch, &mixer);
}

void mixer_sample(Pose *pose, const Pose *shown, PartKind kind, int32_t index, double delay, void *part)
{
    const Mixer mixer = {pose->slots,  pose->scene,          pose->frame - delay,
                         &pose->parts, shown->frame - delay, &shown->parts};
    Span slots = slots_of_part(pose->slots, kind, index);
    for (int32_t i = slots.first; i < slots.first + slots.count; i++) {
        mix_slot(&mixer, &pose->slots->slots.items[i], part);
    }
}
