/* The properties that change over time, each with everything that sets it. */
#ifndef ANIMATE_SLOTS_H
#define ANIMATE_SLOTS_H

#include "animate/schedule.h"
#include "scene/scene.h"

/* In the order in which they are applied. */
typedef enum {
    INPUT_CLIP,
    INPUT_ADDITIVE_CLIP,
    INPUT_TRACK,
    INPUT_DRIVER
} InputKind;

/* A property of one part. */
typedef struct {
    PartKind kind;
    int32_t index;
    uint32_t offset;
} SlotAddress;

/* A channel, or one shape weight's share of it. */
typedef struct {
    SlotAddress address;
    InputKind kind;
    int32_t owner;   /* the clip, track or driver */
    uint32_t column; /* the first of the curve's numbers that it takes */
    uint32_t width;
    const Channel *channel;
} SlotInput;

typedef struct {
    SlotAddress address;
    uint32_t width; /* the numbers that any input reaches */
    size_t input_count;
    const SlotInput *inputs;
} Slot;

typedef struct {
    ARRAY(SlotInput) inputs;
    ARRAY(Slot) slots; /* by rising address */
    Schedule schedule; /* a slot comes after its clips' weights and its drivers' sources */
} Slots;

/* `slots` is zeroed. Free it even after a failure. */
bool slots_create(Slots *slots, const Scene *scene, tw_error *error);
void slots_free(Slots *slots);

static inline bool slot_holds(const Slot *slot, const Target *target)
{
    SlotAddress address = slot->address;
    return address.kind == target->kind && address.index == target->index && address.offset == target->offset;
}

/* Those that hold any of `size` bytes from the address on. */
Span slots_within(const Slots *slots, SlotAddress address, size_t size);

static inline Span slots_of_part(const Slots *slots, PartKind kind, int32_t index)
{
    return slots_within(slots, (SlotAddress){kind, index, 0}, UINT32_MAX);
}

#endif
