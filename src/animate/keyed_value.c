/* The value of any keyable property as a few numbers, and its way out of and into a part. */
#include "animate/keyed_value.h"

#include <float.h>
#include <string.h>

KeyedValue keyed_value_load(const void *part, const Target *target, uint32_t width)
{
    const void *field = (const char *)part + target->offset;
    KeyedValue value = {.order = EULER_XYZ, .node = NONE};
    switch (target->type) {
    case TARGET_FLOATS:
        memcpy(value.numbers, field, width * sizeof(float));
        break;
    case TARGET_QUATERNION:
    case TARGET_EULER: {
        const Rotation *rotation = field;
        value.is_quaternion = !rotation->is_euler;
        value.order = target->kind == PART_NODE ? ((const Node *)part)->rotation_order : EULER_XYZ;
        if (rotation->is_euler) {
            value.vector = rotation->euler;
        } else {
            value.quaternion = rotation->quaternion;
        }
        break;
    }
    case TARGET_BOOL:
        value.numbers[0] = *(const bool *)field ? 1 : 0;
        break;
    case TARGET_INTEGER:
        value.numbers[0] = (float)*(const int32_t *)field;
        break;
    case TARGET_POINT: {
        const Place *place = field;
        value.vector = place->point;
        value.node = place->is_set ? place->node : NONE;
        break;
    }
    }
    return value;
}

static float within_range(float number, const Target *target)
{
    bool has_range = target->lowest != target->highest;
    number = has_range ? clamp_float(number, target->lowest, target->highest) : number;
    return clamp_float(number, -FLT_MAX, FLT_MAX);
}

void keyed_value_store(const KeyedValue *value, void *part, const Target *target, uint32_t width)
{
    void *field = (char *)part + target->offset;
    switch (target->type) {
    case TARGET_FLOATS:
        for (uint32_t i = 0; i < width; i++) {
            ((float *)field)[i] = within_range(value->numbers[i], target);
        }
        break;
    case TARGET_QUATERNION:
    case TARGET_EULER: {
        Rotation *rotation = field;
        rotation->is_euler = !value->is_quaternion;
        rotation->euler = value->is_quaternion ? vec3(0, 0, 0) : value->vector;
        rotation->quaternion = value->is_quaternion ? value->quaternion : QUAT_IDENTITY;
        break;
    }
    case TARGET_BOOL:
        *(bool *)field = value->numbers[0] >= 0.5f;
        break;
    case TARGET_INTEGER: {
        double whole = floor((double)within_range(value->numbers[0], target) + 0.5);
        *(int32_t *)field = (int32_t)fmin(fmax(whole, INT32_MIN), INT32_MAX);
        break;
    }
    case TARGET_POINT:
        *(Place *)field = (Place){.is_set = true, .node = value->node, .point = value->vector};
        break;
    }
}

void keyed_value_convert(KeyedValue *value, bool to_quaternion)
{
    if (to_quaternion && !value->is_quaternion) {
        value->quaternion = quat_from_euler(value->vector, value->order);
    } else if (!to_quaternion && value->is_quaternion) {
        value->vector = quat_to_euler(value->quaternion, value->order);
    }
    value->is_quaternion = to_quaternion;
}
