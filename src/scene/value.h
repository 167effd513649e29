/* The compound values that properties hold. */
#ifndef SCENE_VALUE_H
#define SCENE_VALUE_H

#include <stddef.h>
#include <stdint.h>

#include "base/name_map.h"
#include "math/affine.h"

/* A rotation as it was written, since Euler angles are keyed angle by angle. */
typedef struct {
    bool is_euler;
    Vec3 euler;      /* degrees, when is_euler */
    Quat quaternion; /* unit, otherwise */
} Rotation;

static inline Quat rotation_quaternion(const Rotation *rotation, EulerOrder order)
{
    return rotation->is_euler ? quat_from_euler(rotation->euler, order) : rotation->quaternion;
}

/* A world point, or wherever a node is. */
typedef struct {
    bool is_set;
    int32_t node; /* NONE for a point */
    Vec3 point;
} Place;

/* A run of parts of one kind. */
typedef struct {
    int32_t first;
    int32_t count;
} Span;

/* A fixed list in the scene's arena. */
#define ITEMS(type)                                                                                          \
    struct {                                                                                                 \
        const type *items; /* NOLINT(bugprone-macro-parentheses): a type */                                  \
        size_t count;                                                                                        \
    }

#endif
