/* A closed mesh of quads round a liquid's drops: the surface net (Gibson 1998) of a field that they sum to.
 */
#ifndef SIMULATE_LIQUID_NET_H
#define SIMULATE_LIQUID_NET_H

#include "simulate/liquid/float4.h"
#include "simulate/liquid/state.h"

/* How a drop, or the surface near it, moves. */
typedef struct {
    Vec3 travels[2]; /* to where it is as the shutter opens and closes */
    Vec3 velocity;
} LiquidMotion;

typedef struct {
    Vec3 position;
    Vec3 normal; /* unit, outwards */
    LiquidMotion motion;
    float density; /* of the drops near it: about 0.85 on a pool, and 0.2 on a lone drop */
    uint32_t drop; /* the nearest */
} NetVertex;

/* Anticlockwise from outside. */
typedef struct {
    uint32_t corners[4];
} NetQuad;

/* Release both with free(). */
typedef struct {
    uint32_t vertex_count;
    uint32_t quad_count;
    NetVertex *vertices;
    NetQuad *quads;
} LiquidNet;

/* The drops are sorted, and `motions` is by their `index`. False if memory runs out. */
bool liquid_net_build(LiquidNet *net, const LiquidState *state, const LiquidMotion *motions);

#endif
