/* Particle emitters, the forces on particles, and what they bounce off. */
#ifndef SCENE_EMITTER_H
#define SCENE_EMITTER_H

#include "scene/value.h"

typedef struct {
    int32_t node;
} Emitter;

typedef struct {
    int32_t node;
} Force;

typedef struct {
    int32_t node;
} Collider;

#endif
