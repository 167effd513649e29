/* Takes the bumps of single drops out of a liquid's net, and lays it against the walls that it touches. */
#ifndef SIMULATE_LIQUID_SMOOTHING_H
#define SIMULATE_LIQUID_SMOOTHING_H

#include "simulate/liquid/net.h"

/* From which sides the surface may reach into an obstacle. Air that is left before it would mirror light. */
typedef struct {
    bool from_front;
    bool from_behind;
} WallDepth;

typedef struct {
    const LiquidState *state; /* with its planes */
    const WallDepth *depths;  /* for each obstacle */
    float amount;             /* 1 is usual */
    float shutter[2];         /* steps from the frame to the shutter's opening and closing */
} NetSmoothing;

/* False if memory runs out. */
bool liquid_net_smooth(const LiquidNet *net, const NetSmoothing *smoothing);

#endif
