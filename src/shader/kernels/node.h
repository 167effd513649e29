/* What a node's function works with: its inputs, options and outputs, and the point. */
#ifndef SHADER_KERNELS_NODE_H
#define SHADER_KERNELS_NODE_H

#include "shader/kernels/point.h"

typedef struct {
    const ShaderStep *step;
    ShaderRegisters *registers;
    const ShaderPoint *point; /* NULL while a constant is folded */
    Float3 *normal;           /* the point's, or what the displacement's bump has made of it */
    Mask active;
    bool z_up;
} ShaderCall;

#define NODE_FUNCTION(word) void KERNEL(run_##word)(const ShaderCall *call)

#define NODE(TYPE, word, ...) NODE_FUNCTION(word);
#define PREPARED_NODE NODE
#define CLOSURE(...)
#include "scene/shader/nodes.def"

LANE_INLINE Float in(const ShaderCall *call, int row)
{
    return shader_float(call->registers, &call->step->inputs[row]);
}

LANE_INLINE Float3 in3(const ShaderCall *call, int row)
{
    return shader_float3(call->registers, &call->step->inputs[row]);
}

/* Is the input a constant with this in every component? */
LANE_INLINE bool input_is(const ShaderCall *call, int row, float value)
{
    const ShaderOperand *input = &call->step->inputs[row];
    Vec3 constant = input->constant;
    return operand_is_constant(input) && constant.x == value && constant.y == value && constant.z == value;
}

LANE_INLINE const ShaderValue *option(const ShaderCall *call, int row)
{
    return &call->step->values[row];
}

LANE_INLINE bool wanted(const ShaderCall *call, int output)
{
    return call->step->wanted & BIT(output);
}

LANE_INLINE void put(const ShaderCall *call, int output, Float value)
{
    call->registers->of[call->step->outputs[output].registers[0]] = value;
}

LANE_INLINE void put3(const ShaderCall *call, int output, Float3 value)
{
    const int16_t *at = call->step->outputs[output].registers;
    Float *registers = call->registers->of;
    registers[at[0]] = value.x;
    registers[at[1]] = value.y;
    registers[at[2]] = value.z;
}

/* Between the scene's axes and Blender's. Subtracting from 0 makes no negative zero. */
LANE_INLINE Float3 z_up_from_y_up(Float3 v)
{
    return (Float3){v.x, 0 - v.z, v.y};
}

LANE_INLINE Float3 y_up_from_z_up(Float3 v)
{
    return (Float3){v.x, v.z, 0 - v.y};
}

/* Between the scene's world space and the graph's. */
LANE_INLINE Float3 to_graph(const ShaderCall *call, Float3 v)
{
    return call->z_up ? z_up_from_y_up(v) : v;
}

LANE_INLINE Float3 from_graph(const ShaderCall *call, Float3 v)
{
    return call->z_up ? y_up_from_z_up(v) : v;
}

/* From the graph's world space to Blender's. */
LANE_INLINE Float3 to_z_up(const ShaderCall *call, Float3 v)
{
    return call->z_up ? v : z_up_from_y_up(v);
}

#endif
