/* The value of any keyable property as a few numbers, and its way out of and into a part. */
#ifndef ANIMATE_KEYED_VALUE_H
#define ANIMATE_KEYED_VALUE_H

#include "scene/scene.h"

enum {
    KEYED_VALUE_WIDTH = 4
};

typedef struct {
    union {
        float numbers[KEYED_VALUE_WIDTH];
        Vec3 vector;
        Quat quaternion;
    };
    bool is_quaternion; /* a rotation that is none is three Euler angles */
    EulerOrder order;
    int32_t node; /* of a place, whose numbers are an offset from it; NONE for a point */
} KeyedValue;

/* `width` counts only for TARGET_FLOATS. */
KeyedValue keyed_value_load(const void *part, const Target *target, uint32_t width);

/* Keeps the numbers within the target's range. */
void keyed_value_store(const KeyedValue *value, void *part, const Target *target, uint32_t width);

/* Puts a rotation into one of its two forms. */
void keyed_value_convert(KeyedValue *value, bool to_quaternion);

#endif
