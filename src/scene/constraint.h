/* What moves a node besides its keys: constraints and motion paths. */
#ifndef SCENE_CONSTRAINT_H
#define SCENE_CONSTRAINT_H

#include "scene/value.h"

typedef struct {
    int32_t node;
    float influence;
} Constraint;

typedef struct {
    int32_t node;
} MotionPath;

#endif
