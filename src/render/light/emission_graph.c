/* Compiling the graphs of lamps and of the world. */
#include "render/light/emission_graph.h"

#include "math/elementary.h"
#include "render/camera/view.h"

static bool wants_emission(ShaderNodeType closure, int row)
{
    (void)row;
    return closure == SHADER_EMISSION;
}

/* Compiles into `emission`, and keeps a copy of it if it varies. */
static bool compile_factor(const EmissionCompiler *compiler, ShaderRequest request, EmissionGraph *emission,
                           EmissionFactor *factor)
{
    *factor = (EmissionFactor){.constant = {1, 1, 1}};
    for (ShaderRoot root = 0; request.graph->roots && root < ROOT_COUNT; root++) {
        emission->roots |= graph_gives(request.graph, root) ? request.roots & BIT(root) : 0;
    }
    request.wants = wants_emission;
    emission->camera = compiler->camera;
    if (emission->roots && !shader_compile(compiler->shaders, &request, &emission->program)) {
        return false;
    }
    if (emission->roots && emission->program.step_count == 0) {
        factor->constant = PICK_KERNEL(emission_constant, ISA_BASE)(emission);
        emission->roots = 0;
    }
    if (!emission->roots && !emission->profile) {
        return true;
    }
    factor->graph = arena_copy(compiler->shaders->arena, emission, 1, sizeof *emission);
    return factor->graph || fail_memory(compiler->shaders->error);
}

/* UVs run from 0 to 1 across an area lamp, a spot's beam and a sun's disc. */
static Vec2 uv_scale_of(const Light *light)
{
    const float LEAST = 1e-6f;
    Vec2 width = light->size;
    if (light->type == LIGHT_SPOT) {
        float across = 2 * (float)portable_tan(radians(min_float(light->cone, 179.9f)) / 2);
        width = (Vec2){across * light->cone_scale.x, across * light->cone_scale.y};
    } else if (light->type == LIGHT_SUN) {
        width.x = width.y = 2 * (float)portable_sin(radians(light->angle) / 2);
    }
    return (Vec2){1 / max_float(width.x, LEAST), 1 / max_float(width.y, LEAST)};
}

bool emission_of_lamp(const EmissionCompiler *compiler, const Light *light, EmissionFactor *factor)
{
    const Pose *pose = compiler->shaders->pose;
    const Affine *world_from_lamp = &pose->world_from_node[light->node];
    EmissionGraph emission = {.light = light,
                              .profile = light->ies ? light->ies->contents : NULL,
                              .world_from_lamp = *world_from_lamp,
                              .frame = rigid_frame(world_from_lamp),
                              .uv_scale = uv_scale_of(light)};
    const ShaderRequest request = {.graph = &light->graph,
                                   .owner = pose->parts.nodes.items[light->node].name,
                                   .roots = BIT(ROOT_COLOR) | BIT(ROOT_SURFACE)};
    return compile_factor(compiler, request, &emission, factor);
}

bool emission_of_world(const EmissionCompiler *compiler, uint32_t roots, EmissionFactor *factor)
{
    EmissionGraph emission = {.world_from_lamp = AFFINE_IDENTITY};
    const ShaderRequest request = {
        .graph = &compiler->shaders->pose->parts.settings.world.graph, .owner = "world", .roots = roots};
    return compile_factor(compiler, request, &emission, factor);
}
