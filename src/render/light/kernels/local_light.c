/* Sampling the light tree, and the emissive triangles and spheres in it. */
#include "render/light/kernels/local_light.h"

#include "render/graph/kernels/graph_material.h"
#include "render/light/kernels/light_choice.h"
#include "render/sampling/kernels/warp.h"

/* The density of the direction to a point of a triangle or sphere, had that been picked for certain. */
LANE_INLINE Float primitive_density(const LightReceiver *receiver, const SurfacePoint *point)
{
    Float3 toward = sub(point->position, receiver->position);
    Float squared = squared_length(toward);
    Float density = squared * square_root(squared) /
                    at_least(point->area * absolute(dot(toward, point->geometric)), TINY);
    if (any(point->is_sphere)) {
        Float squared_distance = squared_length(sub(point->sphere.xyz, receiver->position));
        Float cap = cap_of_ball(square(point->sphere.w), squared_distance);
        Float outside =
            keep(less(square(point->sphere.w), squared_distance), 1 / at_least(2 * PI_F * cap, TINY));
        density = choose(point->is_sphere, outside, density);
    }
    return at_most(density, SINGULAR);
}

LANE_INLINE Float3 direction_to_primitive(const LightReceiver *receiver, const SurfacePoint *point,
                                          Float2 numbers)
{
    Float3 target =
        blend3(warp_to_triangle(numbers), point->corners[0], point->corners[1], point->corners[2]);
    Float3 direction = normalize(sub(target, receiver->position));
    if (any(point->is_sphere)) {
        Float3 toward = sub(point->sphere.xyz, receiver->position);
        Axes axes = axes_around(normalize(toward));
        Float3 within = warp_to_cap(numbers, cap_of_ball(square(point->sphere.w), squared_length(toward)));
        direction = choose3(point->is_sphere, from_axes(&axes, within), direction);
    }
    return direction;
}

LANE_INLINE Float3 radiance_at(const RenderFrame *frame, const LightReceiver *receiver,
                               const SurfacePoint *point, const Rays *rays, Mask active)
{
    Mask is_transparent = active & has_bits(point->flags, OBJECT_TRANSPARENT);
    Float3 radiance;
    Float alpha = splat(1);
    if (frame->material_table.features & (MATERIAL_EMISSION_GRAPH | MATERIAL_TRANSPARENCY_GRAPH)) {
        SurfaceQuery query = query_without_path(frame, point, rays, splat_int(0), receiver->bounce + 1);
        radiance = graph_emission(&query, active);
        alpha = any(is_transparent) ? graph_alpha(&query, is_transparent) : alpha;
    } else {
        radiance = emission_at_point(frame, point, NULL, active);
        alpha = any(is_transparent) ? alpha_at_point(frame, point, NULL, is_transparent) : alpha;
    }
    return choose3(is_transparent, scale(radiance, alpha), radiance);
}

static void sample_primitive(LightSample *sample, const RenderFrame *frame, const LightReceiver *receiver,
                             Int object, Int primitive, Float2 numbers, Mask active)
{
    SurfacePoint point;
    surface_point_fetch(&point, frame->geometry, object, primitive, receiver->time, active);
    Rays rays = {.origin = receiver->position,
                 .direction = direction_to_primitive(receiver, &point, numbers),
                 .time = receiver->time};
    surface_point_intersect(&point, &rays);
    point.blur = splat(0);
    Float3 radiance = radiance_at(frame, receiver, &point, &rays, active);
    Float density = primitive_density(receiver, &point);
    Float3 end = add_scaled(point.position, point.geometric, point.margin + point.distance * 0x1p-20f);
    sample->direction = choose3(active, rays.direction, sample->direction);
    sample->light = choose3(active & positive(density) & less(density, splat(SINGULAR)),
                            scale(radiance, 1 / density), sample->light);
    sample->density = choose(active, density, sample->density);
    sample->end = choose3(active, end, sample->end);
}

LightSample local_light_sample(const RenderFrame *frame, const LightReceiver *receiver, Float2 numbers,
                               Float2 spare, Mask active)
{
    const LightTree *tree = &frame->lights.tree;
    LightChoice choice = light_choose(tree, receiver, numbers.x);
    numbers.x = choice.number;
    if (needs_spare_numbers(tree)) {
        numbers = spare;
    }
    active &= positive(choice.chance);
    Rows sources = rows_of(tree->sources, sizeof(LightSource), choice.rank);
    Float3 source = load4(&sources, 0).xyz;
    Int object = (Int)source.x;
    Int primitive = (Int)source.y;

    LightSample sample = {.is_lamp = active & equal_int(object, splat_int(NONE))};
    if (any(sample.is_lamp)) {
        lamp_sample(&sample, &frame->lights, receiver, primitive, numbers);
    }
    if (any(active & mask_not(sample.is_lamp))) {
        sample_primitive(&sample, frame, receiver, object, primitive, numbers,
                         active & mask_not(sample.is_lamp));
    }
    sample.light = keep3(active, scale(sample.light, 1 / choice.chance));
    sample.density *= choice.chance;
    return sample;
}

Float local_light_density(const RenderFrame *frame, const LightReceiver *receiver, const SurfacePoint *point,
                          Mask active)
{
    const Lights *lights = &frame->lights;
    if (lights->tree.count == 0) {
        return splat(0);
    }
    Int first = gather_int(lights->first_ranks, point->object);
    active &= less_int(splat_int(NONE), first);
    Int rank = gather_int(lights->ranks, choose_int(active, first + point->primitive, splat_int(0)));
    active &= less_int(splat_int(NONE), rank);
    return keep(active,
                light_chance(&lights->tree, receiver, rank, active) * primitive_density(receiver, point));
}
