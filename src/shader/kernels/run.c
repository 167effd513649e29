/* The interpreter: calls each step's function in turn. */
#include "shader/kernels/run.h"

#include "shader/kernels/node.h"

#define NODE(TYPE, word, ...) [SHADER_##TYPE] = KERNEL(run_##word),
#define PREPARED_NODE NODE
#define CLOSURE(...)
static void (*const FUNCTIONS[SHADER_NODE_TYPE_COUNT])(const ShaderCall *call) = {
#include "scene/shader/nodes.def"
};

/* Far above any radiance, and its square is still a float. */
#define LARGEST_RESULT 1e18f

void shader_run(const ShaderProgram *program, const ShaderPoint *point, ShaderRegisters *registers)
{
    Float3 normal = point->normal;
    ShaderCall call = {NULL, registers, point, &normal, point->active, program->z_up};
    for (int32_t i = 0; i < program->step_count; i++) {
        call.step = &program->steps[i];
        FUNCTIONS[call.step->type](&call);
    }
}

void KERNEL(shader_fold)(const ShaderStep *step, bool z_up, Vec3 outputs[NODE_MOST_OUTPUTS])
{
    const ShaderNodeInfo *info = shader_node_info((int32_t)step->type);
    ShaderRegisters registers;
    ShaderTarget targets[NODE_MOST_OUTPUTS];
    for (int i = 0; i < 3 * info->output_count; i++) {
        registers.of[i] = splat(0);
    }
    for (int i = 0; i < NODE_MOST_OUTPUTS; i++) {
        targets[i] = (ShaderTarget){{(int16_t)(3 * i), (int16_t)(3 * i + 1), (int16_t)(3 * i + 2)}};
    }
    ShaderStep whole = *step;
    whole.outputs = targets;
    whole.wanted = UINT32_MAX;
    FUNCTIONS[step->type](&(ShaderCall){&whole, &registers, NULL, NULL, first_lanes(LANES), z_up});
    for (int i = 0; i < info->output_count; i++) {
        const Float *result = &registers.of[3 * i];
        bool is_number = info->outputs[i].type == SOCKET_FLOAT;
        outputs[i] = vec3(result[0][0], result[is_number ? 0 : 1][0], result[is_number ? 0 : 2][0]);
    }
}

Float3 shader_emission(const ShaderProgram *program, const ShaderRegisters *registers)
{
    Float3 total = zero3();
    for (int32_t i = 0; i < program->closure_count; i++) {
        const ShaderClosure *closure = &program->closures[i];
        if (closure->type == SHADER_EMISSION) {
            Float strength =
                shader_float(registers, &closure->weight) * shader_float(registers, &closure->inputs[1]);
            total = add_scaled(total, shader_float3(registers, &closure->inputs[0]), strength);
        }
    }
    return total;
}

NODE_FUNCTION(value)
{
    put(call, 0, in(call, 0));
}

NODE_FUNCTION(color)
{
    put3(call, 0, in3(call, 0));
}

NODE_FUNCTION(vector)
{
    put3(call, 0, in3(call, 0));
}

NODE_FUNCTION(set_normal)
{
    *call->normal = from_graph(call, in3(call, 0));
}

LANE_INLINE Float made_finite(Float value)
{
    return keep(less_or_equal(value, value), clamp(value, -LARGEST_RESULT, LARGEST_RESULT));
}

NODE_FUNCTION(result)
{
    if (wanted(call, 0)) {
        Float3 value = option(call, 1)->flag ? from_graph(call, in3(call, 0)) : in3(call, 0);
        put3(call, 0, (Float3){made_finite(value.x), made_finite(value.y), made_finite(value.z)});
    }
    if (wanted(call, 1)) {
        put(call, 1, made_finite(in(call, 0)));
    }
}
