/* Picking one light from the tree, and the chance of having picked a given one. */
#ifndef RENDER_LIGHT_KERNELS_LIGHT_CHOICE_H
#define RENDER_LIGHT_KERNELS_LIGHT_CHOICE_H

#include "render/light/kernels/light_sample.h"

typedef struct {
    Int rank;     /* a place in the tree's sources; always valid */
    Float chance; /* 0 if no light can reach the receiver */
    Float number; /* the one that was given, to be used again */
} LightChoice;

/* The tree holds at least one light. */
#define light_choose KERNEL(light_choose)
LightChoice light_choose(const LightTree *tree, const LightReceiver *receiver, Float number);

#define light_chance KERNEL(light_chance)
Float light_chance(const LightTree *tree, const LightReceiver *receiver, Int rank, Mask active);

#endif
