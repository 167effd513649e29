/* An action on its own skeleton, as poses at a list of times. */
#include "load/retarget/take.h"

/* Keys further apart than this get samples between them, since the new keys are joined by straight turns. */
#define LONGEST_GAP_SECONDS 0.025

enum {
    MOST_SAMPLES_IN_GAP = 64
};

typedef ARRAY(double) Times;

static int compare_times(const void *first, const void *second)
{
    double a = *(const double *)first;
    double b = *(const double *)second;
    return (a > b) - (a < b);
}

static bool gather_key_times(const Action *action, Times *keys)
{
    bool ok = ARRAY_PUSH(keys, 0.0);
    const double *shared = NULL;
    for (uint32_t i = 0; ok && i < action->channel_count; i++) {
        const Curve *curve = &action->channels[i].curve;
        for (uint32_t key = 0; ok && curve->times != shared && key < curve->key_count; key++) {
            ok = ARRAY_PUSH(keys, curve->times[key]);
        }
        shared = curve->times;
    }
    if (ok) {
        qsort(keys->items, keys->count, sizeof(double), compare_times);
    }
    return ok;
}

static bool choose_times(Take *take, Arena *arena)
{
    Times keys = {0};
    Times times = {0};
    bool ok = gather_key_times(take->action, &keys) && ARRAY_PUSH(&times, keys.items[0]);
    for (size_t i = 1; ok && i < keys.count; i++) {
        double gap = keys.items[i] - keys.items[i - 1];
        int pieces = (int)fmin(ceil(gap / LONGEST_GAP_SECONDS), MOST_SAMPLES_IN_GAP);
        for (int left = pieces - 1; ok && left >= 0; left--) {
            ok = ARRAY_PUSH(&times, keys.items[i] - gap * left / pieces);
        }
    }
    take->time_count = (uint32_t)times.count;
    take->times =
        ok && times.count <= UINT32_MAX ? arena_copy(arena, times.items, times.count, sizeof(double)) : NULL;
    free(keys.items);
    free(times.items);
    return take->times != NULL;
}

bool take_create(Take *take, const Skeleton *skeleton, const Action *action, Arena *lasting, Arena *scratch)
{
    *take = (Take){.skeleton = skeleton,
                   .action = action,
                   .locals = ARENA_NEW(scratch, Trs, (size_t)skeleton->count),
                   .posed = ARENA_NEW(scratch, PosedJoint, (size_t)skeleton->count)};
    for (int32_t i = 0; take->locals && i < skeleton->count; i++) {
        take->locals[i] = skeleton->nodes[i].local;
    }
    return take->locals && take->posed && choose_times(take, lasting);
}

void take_pose(Take *take, uint32_t sample)
{
    double time = take->times[sample];
    for (uint32_t i = 0; i < take->action->channel_count; i++) {
        const Channel *channel = &take->action->channels[i];
        if (channel->target.kind != PART_NODE) {
            continue;
        }
        Trs *local = &take->locals[channel->target.index];
        if (channel->target.type == TARGET_QUATERNION) {
            local->rotation = curve_rotation(&channel->curve, time);
        } else if (channel->target.offset == offsetof(Node, translation)) {
            local->translation = vec3_add(take->skeleton->nodes[channel->target.index].offset,
                                          curve_vector(&channel->curve, time));
        } else if (channel->target.offset == offsetof(Node, scale)) {
            local->scale = curve_vector(&channel->curve, time);
        }
    }
    for (int32_t i = 0; i < take->skeleton->count; i++) {
        int32_t parent = take->skeleton->nodes[i].parent;
        take->posed[i] =
            posed_child(parent != NONE ? &take->posed[parent] : &POSED_AT_ORIGIN, take->locals[i]);
    }
}

bool take_translates(const Take *take, int32_t node)
{
    for (uint32_t i = 0; i < take->action->channel_count; i++) {
        const Target *target = &take->action->channels[i].target;
        if (target->kind == PART_NODE && target->index == node &&
            target->offset == offsetof(Node, translation)) {
            return true;
        }
    }
    return false;
}

Channel take_channel(const Take *take, const SkeletonNode *node, TargetType type, const void *values)
{
    bool turns = type == TARGET_QUATERNION;
    return (Channel){.target = {.kind = PART_NODE,
                                .index = node->node,
                                .offset = turns ? offsetof(Node, rotation) : offsetof(Node, translation),
                                .type = type},
                     .curve = {.key_count = take->time_count,
                               .width = turns ? 4 : 3,
                               .interpolation = INTERPOLATION_LINEAR,
                               .times = take->times,
                               .values = values}};
}

static int compare_values(const void *first, const void *second)
{
    float a = *(const float *)first;
    float b = *(const float *)second;
    return (a > b) - (a < b);
}

float take_low_value(float *values, size_t count, size_t one_in)
{
    qsort(values, count, sizeof *values, compare_values);
    return values[count / one_in];
}
