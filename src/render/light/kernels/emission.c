/* Running the graphs of lamps and of the world. */
#include "render/light/kernels/emission.h"

#include "render/sampling/kernels/warp.h"
#include "shader/kernels/ies_lookup.h"
#include "shader/kernels/run.h"

static Float3 product_of_roots(const EmissionGraph *graph, const ShaderRegisters *registers)
{
    const float BRIGHTEST = 1e15f;
    const ShaderProgram *program = &graph->program;
    Float3 product = graph->roots & BIT(ROOT_SURFACE) ? shader_emission(program, registers) : grey(splat(1));
    if (graph->roots & (BIT(ROOT_COLOR) | BIT(ROOT_BACKDROP))) {
        ShaderRoot color = graph->roots & BIT(ROOT_COLOR) ? ROOT_COLOR : ROOT_BACKDROP;
        product = mul(product, shader_float3(registers, &program->roots[color]));
    }
    if (graph->roots & BIT(ROOT_STRENGTH)) {
        product = scale(product, shader_float(registers, &program->roots[ROOT_STRENGTH]));
    }
    return minimum3(maximum3(product, zero3()), grey(splat(BRIGHTEST)));
}

Vec3 KERNEL(emission_constant)(const EmissionGraph *graph)
{
    ShaderRegisters registers;
    registers.of[0] = splat(0);
    return lane_of(product_of_roots(graph, &registers), 0);
}

/* A light sample stands for rays of every kind, and passes for a diffuse one. */
static ShaderPath path_from(const LightReceiver *receiver, Float length)
{
    ShaderPath path = {.flags = splat_int(SHADER_RAY_DIFFUSE | SHADER_RAY_REFLECTION),
                       .length = length,
                       .depth = splat_int(receiver->bounce + 2)};
    const PathHistory *history = receiver->history;
    if (receiver->bounce == RECEIVER_IS_CAMERA) {
        path.flags = splat_int(SHADER_RAY_CAMERA);
    } else if (history) {
        path.flags = history->flags & (HISTORY_ENDS - 1);
        path.diffuse_depth = history_depth(history, DEPTH_DIFFUSE);
        path.glossy_depth = history_depth(history, DEPTH_GLOSSY);
        path.transmission_depth = history_depth(history, DEPTH_TRANSMISSION);
        path.transparent_depth = history_transparent_depth(history);
    }
    return path;
}

/* The point's place and its normal are set. */
static Float3 run_at(const EmissionGraph *graph, ShaderPoint *point, Float3 direction, Mask active)
{
    if (!any(active)) {
        return zero3();
    }
    point->active = active;
    point->true_normal = point->normal;
    point->incoming = negate(direction);
    point->is_backfacing = no_lanes();
    point->object_axes = splat_axes(&graph->world_from_lamp);
    point->object_origin = splat3(graph->world_from_lamp.origin);
    point->footprint = splat(0);
    point->edges[0] = point->edges[1] = zero3();
    point->camera = graph->camera;
    point->context = NULL;
    ShaderRegisters registers;
    shader_run(&graph->program, point, &registers);
    return keep3(active, product_of_roots(graph, &registers));
}

Float3 world_factor(const EmissionGraph *graph, const LightReceiver *receiver, Float3 direction, Mask active)
{
    ShaderPoint point;
    point.domain = SHADER_ON_WORLD;
    point.position = direction;
    point.normal = negate(direction);
    point.barycentric = (Float2){splat(0), splat(0)};
    point.path = path_from(receiver, splat(0));
    point.services = NULL;
    return run_at(graph, &point, direction, active);
}

static Float2 uv_on_lamp(const EmissionGraph *graph, const ShaderPoint *point, Float3 outward)
{
    Axes axes = splat_axes(&graph->frame);
    LightType type = graph->light->type;
    if (type == LIGHT_POINT) {
        Float3 normal = to_axes(&axes, point->normal);
        Float from_top = angle_of(square_root(square(normal.x) + square(normal.y)), normal.z);
        return (Float2){0.5f - angle_of(normal.x, normal.y) * (0.5f / PI_F), 1 - from_top * (1 / PI_F)};
    }
    Float3 place = type == LIGHT_AREA  ? to_axes(&axes, sub(point->position, splat3(graph->frame.origin)))
                   : type == LIGHT_SUN ? negate(outward)
                                       : scale(outward, 1 / at_least(-outward.z, 1e-6f));
    return (Float2){0.5f + place.x * graph->uv_scale.x, 0.5f + place.y * graph->uv_scale.y};
}

/* A lamp has UVs and no other attribute. They are kept as the weights of a triangle's first two corners. */
static Float4 lamp_attribute(const ShaderPoint *point, const ShaderAttribute *attribute, Float2 barycentric,
                             Mask *found)
{
    *found = attribute->kind == SHADER_ATTRIBUTE_UV ? point->active : no_lanes();
    return (Float4){keep3(*found, (Float3){1 - barycentric.x - barycentric.y, barycentric.x, splat(0)}),
                    splat(0)};
}

Float3 lamp_factor(const EmissionGraph *graph, const LightReceiver *receiver, Float3 direction,
                   Float distance, Mask active)
{
    static const ShaderServices SERVICES = {.attribute = lamp_attribute};
    const float SUN_DISTANCE = 1e9f;
    const Light *light = graph->light;
    Axes axes = splat_axes(&graph->frame);
    Float3 outward = to_axes(&axes, negate(direction));
    Float share = splat(1);
    if (graph->profile) {
        share = ies_candelas(graph->profile, outward) / max_float(graph->profile->peak, TINY);
    }
    if (!graph->roots) {
        return grey(keep(active, share));
    }
    ShaderPoint point;
    point.domain = SHADER_ON_LIGHT;
    point.normal = light->type == LIGHT_AREA ? negate(axes.z) : negate(direction);
    point.position =
        light->type == LIGHT_SUN ? point.normal : add_scaled(receiver->position, direction, distance);
    if (light->type != LIGHT_AREA && light->type != LIGHT_SUN && light->bulb == BULB_SPHERE &&
        light->radius > 0) {
        point.normal = normalize(sub(point.position, splat3(graph->frame.origin)));
    }
    Float2 uv = uv_on_lamp(graph, &point, outward);
    point.barycentric = (Float2){uv.y, 1 - uv.x - uv.y};
    point.path = path_from(receiver, light->type == LIGHT_SUN ? splat(SUN_DISTANCE) : distance);
    point.services = &SERVICES;
    return scale(run_at(graph, &point, direction, active), share);
}

float KERNEL(emission_mean)(const EmissionGraph *graph)
{
    enum {
        SIDE = 16
    };
    const float DISTANCE = 2;
    const Light *light = graph->light;
    float angle = light->type == LIGHT_SUN ? light->angle : light->type == LIGHT_SPOT ? light->cone : 180;
    Float cap = light->type == LIGHT_POINT ? splat(2) : 1 - on_circle(splat(angle / 720)).x;
    Axes axes = splat_axes(&graph->frame);
    float total = 0;
    for (int first = 0; first < SIDE * SIDE; first += LANES) {
        Int index = lane_index() + first;
        Float2 numbers = {(to_float(index % SIDE) + 0.5f) / SIDE, (to_float(index / SIDE) + 0.5f) / SIDE};
        Float3 direction = from_axes(&axes, warp_to_cap(numbers, cap));
        LightReceiver receiver = {.position =
                                      add_scaled(splat3(graph->frame.origin), direction, splat(-DISTANCE))};
        if (light->type == LIGHT_AREA) {
            receiver.position = add_scaled(receiver.position, axes.x, (numbers.y - 0.5f) * light->size.x);
            receiver.position = add_scaled(receiver.position, axes.y, (numbers.x - 0.5f) * light->size.y);
        }
        Float factor = sum(lamp_factor(graph, &receiver, direction, splat(DISTANCE), first_lanes(LANES)));
        for (int lane = 0; lane < LANES; lane++) {
            total += factor[lane];
        }
    }
    return total > 0 ? total / (3 * SIDE * SIDE) : 1;
}
