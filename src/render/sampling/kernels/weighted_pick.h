/* Picks one of several items by weight, in one pass and with one number:
 *
 *     WeightedPick pick = pick_begin(number, total, splat(0));
 *     for (each item) { chosen = choose(pick_offer(&pick, weight), item, chosen); }
 *     number = pick_leftover(&pick); */
#ifndef RENDER_SAMPLING_KERNELS_WEIGHTED_PICK_H
#define RENDER_SAMPLING_KERNELS_WEIGHTED_PICK_H

#include "render/sampling/kernels/sampler.h"

typedef struct {
    Float place;  /* from 0 to the sum of all weights */
    Float below;  /* the sum of the weights so far */
    Float start;  /* the sum before the chosen item */
    Float weight; /* of the chosen item; 0 where there is none */
} WeightedPick;

/* `skipped` is the weight of the items that come first and are not offered. */
LANE_INLINE WeightedPick pick_begin(Float number, Float total, Float skipped)
{
    return (WeightedPick){.place = number * total, .below = skipped};
}

/* The lanes whose choice is now this item. An item with no weight is never chosen. */
LANE_INLINE Mask pick_offer(WeightedPick *pick, Float weight)
{
    Mask is_reached = less_or_equal(pick->below, pick->place) & positive(weight);
    pick->start = choose(is_reached, pick->below, pick->start);
    pick->weight = choose(is_reached, weight, pick->weight);
    pick->below += weight;
    return is_reached;
}

/* The number, to be used again. */
LANE_INLINE Float pick_leftover(const WeightedPick *pick)
{
    return reuse(pick->place, pick->start, pick->weight);
}

#endif
