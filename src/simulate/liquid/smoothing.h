/* Takes the bumps of single drops out of a liquid's net, and lays it against the walls that it touches. */
#ifndef SIMULATE_LIQUID_SMOOTHING_H
#define SIMULATE_LIQUID_SMOOTHING_H

#include "simulate/liquid/net.h"

typedef struct {
    const LiquidState *state; /* with its planes */
    const bool *is_clear;     /* for each obstacle: light passes through, so no air may be left before it */
    float amount;             /* 1 is usual */
    float shutter[2];         /* steps from the frame to the shutter's opening and closing */
} NetSmoothing;

/* False if memory runs out. */
bool liquid_net_smooth(const LiquidNet *net, const NetSmoothing *smoothing);

#endif
