/* Gathers every channel of a scene under the property that it sets, and orders the properties. */
#include "animate/slots.h"

typedef struct {
    const Slots *slots;
    const Scene *scene;
} SlotNamer;

#define COMPARE(a, b) ((a) < (b) ? -1 : (a) > (b))

static int compare_parts(SlotAddress a, SlotAddress b)
{
    return a.kind != b.kind ? COMPARE(a.kind, b.kind) : COMPARE(a.index, b.index);
}

static int compare_addresses(SlotAddress a, SlotAddress b)
{
    int order = compare_parts(a, b);
    return order ? order : COMPARE(a.offset, b.offset);
}

/* Among a property's tracks, whole values come first, then components, then what only adds. */
static int input_rank(const SlotInput *input)
{
    return input->channel->is_additive ? 2 : input->width == 1;
}

static int compare_inputs(const void *first, const void *second)
{
    const SlotInput *a = first;
    const SlotInput *b = second;
    int order = compare_addresses(a->address, b->address);
    order = order ? order : COMPARE(a->kind, b->kind);
    order = order || a->kind >= INPUT_TRACK ? order : COMPARE(a->owner, b->owner);
    order = order ? order : COMPARE(input_rank(a), input_rank(b));
    order = order ? order : COMPARE(a->owner, b->owner);
    return order ? order : COMPARE(a->channel, b->channel);
}

static bool add_input(Slots *slots, const Channel *channel, int32_t index, InputKind kind, int32_t owner)
{
    SlotAddress address = {channel->target.kind, index, channel->target.offset};
    SlotInput input = {address, kind, owner, 0, channel->curve.width, channel};
    if (address.kind != PART_SHAPE_WEIGHT) {
        return ARRAY_PUSH(&slots->inputs, input);
    }
    for (input.width = 1; input.column < channel->curve.width; input.column++, input.address.index++) {
        if (!ARRAY_PUSH(&slots->inputs, input)) {
            return false;
        }
    }
    return true;
}

static bool add_inputs(Slots *slots, const Scene *scene)
{
    bool ok = true;
    for (size_t i = 0; i < scene->parts.clips.count; i++) {
        const Clip *clip = &scene->parts.clips.items[i];
        const Action *action = &scene->actions.items[clip->action];
        InputKind kind = clip->additive ? INPUT_ADDITIVE_CLIP : INPUT_CLIP;
        for (uint32_t channel = 0; ok && channel < action->channel_count; channel++) {
            ok = clip->bindings[channel] == NONE ||
                 add_input(slots, &action->channels[channel], clip->bindings[channel], kind, (int32_t)i);
        }
    }
    for (size_t i = 0; ok && i < scene->animation.tracks.count; i++) {
        const Channel *channel = &scene->animation.tracks.items[i].channel;
        ok = add_input(slots, channel, channel->target.index, INPUT_TRACK, (int32_t)i);
    }
    for (size_t i = 0; ok && i < scene->animation.drivers.count; i++) {
        const Channel *channel = &scene->animation.drivers.items[i].track.channel;
        ok = add_input(slots, channel, channel->target.index, INPUT_DRIVER, (int32_t)i);
    }
    return ok;
}

static bool group_inputs(Slots *slots)
{
    if (slots->inputs.count > 1) {
        qsort(slots->inputs.items, slots->inputs.count, sizeof(SlotInput), compare_inputs);
    }
    for (size_t i = 0; i < slots->inputs.count; i++) {
        const SlotInput *input = &slots->inputs.items[i];
        bool is_new = i == 0 || compare_addresses(input[-1].address, input->address) != 0;
        if (is_new && !ARRAY_PUSH(&slots->slots, (Slot){.address = input->address, .inputs = input})) {
            return false;
        }
        Slot *slot = &slots->slots.items[slots->slots.count - 1];
        uint32_t reach = input->channel->target.component + input->width;
        slot->width = reach > slot->width ? reach : slot->width;
        slot->input_count++;
    }
    return true;
}

static size_t slot_end(const Slot *slot)
{
    switch (slot->inputs[0].channel->target.type) {
    case TARGET_QUATERNION:
    case TARGET_EULER:
        return slot->address.offset + sizeof(Rotation);
    case TARGET_POINT:
        return slot->address.offset + sizeof(Place);
    case TARGET_BOOL:
        return slot->address.offset + sizeof(bool);
    default:
        return slot->address.offset + slot->width * sizeof(float);
    }
}

Span slots_within(const Slots *slots, SlotAddress address, size_t size)
{
    const Slot *items = slots->slots.items;
    size_t first = 0;
    for (size_t end = slots->slots.count; first < end;) {
        size_t middle = first + (end - first) / 2;
        int order = compare_parts(items[middle].address, address);
        if (order < 0 || (order == 0 && slot_end(&items[middle]) <= address.offset)) {
            first = middle + 1;
        } else {
            end = middle;
        }
    }
    size_t end = first;
    while (
        end < slots->slots.count && compare_parts(items[end].address, address) == 0 &&
        (items[end].address.offset < address.offset || items[end].address.offset - address.offset < size)) {
        end++;
    }
    return (Span){(int32_t)first, (int32_t)(end - first)};
}

static Location describe_slot(const void *context, int32_t step, Text *text)
{
    const SlotNamer *naming = context;
    const Scene *scene = naming->scene;
    const Slot *slot = &naming->slots->slots.items[step];
    const SlotInput *input = &slot->inputs[slot->input_count - 1];
    if (input->kind < INPUT_TRACK) {
        const Clip *clip = &scene->parts.clips.items[input->owner];
        const Node *node = &scene->parts.nodes.items[clip->node];
        text_format(text, "the clip \"%s\" of \"%s\"", scene->actions.items[clip->action].name, node->name);
        return node->where;
    }
    const Track *track = input->kind == INPUT_TRACK ? &scene->animation.tracks.items[input->owner]
                                                    : &scene->animation.drivers.items[input->owner].track;
    text_format(text, "\"%s\"", track->name);
    return track->where;
}

static Span input_needs(const Slots *slots, const Scene *scene, const Slot *slot, const SlotInput *input)
{
    if (input->kind == INPUT_DRIVER) {
        Target source = scene->animation.drivers.items[input->owner].source;
        SlotAddress address = {source.kind, source.index, source.offset};
        return slot_holds(slot, &source) ? (Span){0} : slots_within(slots, address, 1);
    }
    return input->kind == INPUT_TRACK ? (Span){0} : slots_of_part(slots, PART_CLIP, input->owner);
}

static void add_needs(StepGraph *graph, size_t step, Span needs)
{
    for (int32_t need = needs.first; need < needs.first + needs.count; need++) {
        step_graph_add(graph, (int32_t)step, need);
    }
}

static bool order_slots(Slots *slots, const Scene *scene, tw_error *error)
{
    SlotNamer naming = {slots, scene};
    StepGraph graph = {.step_count = slots->slots.count, .describe = describe_slot, .context = &naming};
    for (size_t step = 0; step < graph.step_count; step++) {
        const Slot *slot = &slots->slots.items[step];
        for (size_t i = 0; i < slot->input_count; i++) {
            const SlotInput *input = &slot->inputs[i];
            const Clip *clip = input->kind < INPUT_TRACK ? &scene->parts.clips.items[input->owner] : NULL;
            add_needs(&graph, step, input_needs(slots, scene, slot, input));
            if (clip && clip->follow_path) {
                add_needs(&graph, step, slots_of_part(slots, PART_MOTION_PATH, clip->path));
            }
        }
    }
    int32_t *order = NEW(int32_t, graph.step_count);
    bool ok = (order || fail_memory(error)) && step_graph_sort(&graph, order, error) &&
              (schedule_create(&slots->schedule, &graph, order, NULL) || fail_memory(error));
    free(order);
    free(graph.needs.items);
    return ok;
}

bool slots_create(Slots *slots, const Scene *scene, tw_error *error)
{
    if (!add_inputs(slots, scene) || !group_inputs(slots)) {
        return fail_memory(error);
    }
    return order_slots(slots, scene, error);
}

void slots_free(Slots *slots)
{
    free(slots->inputs.items);
    free(slots->slots.items);
    schedule_free(&slots->schedule);
}
