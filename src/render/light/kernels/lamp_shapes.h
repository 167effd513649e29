/* Lamps in lanes, and the geometry of their bulbs, cones and flat faces. */
#ifndef RENDER_LIGHT_KERNELS_LAMP_SHAPES_H
#define RENDER_LIGHT_KERNELS_LAMP_SHAPES_H

#include "render/light/kernels/local_light.h"
#include "render/sampling/kernels/warp.h"

/* A Lamp, with each group of four words as it is loaded. */
typedef struct {
    Float4 position_radius;
    Float4 right_area;
    Float4 up_edge;
    Float4 forward_gain;
    Float3 intensity;
    Int shape;

    /* Only if some lamp has a flag. */
    Float4 cone_x_cotangent;
    Float4 cone_y_gain;
    Int flags;
    Int max_bounces;
} LampLanes;

static inline void load_lamps(LampLanes *lamp, const Lights *lights, Int index)
{
    Rows rows;
    rows_of_few(&rows, lights->lamps, sizeof(Lamp), index);
    lamp->position_radius = load4(&rows, offsetof(Lamp, position));
    lamp->right_area = load4(&rows, offsetof(Lamp, right));
    lamp->up_edge = load4(&rows, offsetof(Lamp, up));
    lamp->forward_gain = load4(&rows, offsetof(Lamp, forward));
    Float4 group = load4(&rows, offsetof(Lamp, intensity));
    lamp->intensity = group.xyz;
    lamp->shape = (Int)group.w;
    if (lights->lamp_flags) {
        lamp->cone_x_cotangent = load4(&rows, offsetof(Lamp, cone_x));
        lamp->cone_y_gain = load4(&rows, offsetof(Lamp, cone_y));
        group = load4(&rows, offsetof(Lamp, flags));
        lamp->flags = (Int)group.xyz.x;
        lamp->max_bounces = (Int)group.xyz.y;
    }
}

LANE_INLINE void lamps_at(LampLanes *lamp, const Lights *lights, Int light, Float time)
{
    if (lights->lamp_motion_steps == 1) {
        load_lamps(lamp, lights, light);
        return;
    }
    Float share;
    Int index =
        light * lights->lamp_motion_steps + motion_step_before(time, lights->lamp_motion_steps, &share);
    LampLanes next;
    load_lamps(lamp, lights, index);
    load_lamps(&next, lights, index + 1);
    lamp->position_radius = lerp4(lamp->position_radius, next.position_radius, share);
    lamp->right_area = lerp4(lamp->right_area, next.right_area, share);
    lamp->up_edge = lerp4(lamp->up_edge, next.up_edge, share);
    lamp->forward_gain = lerp4(lamp->forward_gain, next.forward_gain, share);
    lamp->intensity = lerp3(lamp->intensity, next.intensity, share);
    if (lights->lamp_flags) {
        lamp->cone_x_cotangent = lerp4(lamp->cone_x_cotangent, next.cone_x_cotangent, share);
        lamp->cone_y_gain = lerp4(lamp->cone_y_gain, next.cone_y_gain, share);
    }
}

LANE_INLINE Mask has_shape(const LampLanes *lamp, LampShape shape)
{
    return equal_int(lamp->shape, splat_int((int32_t)shape));
}

LANE_INLINE Mask is_flat_lamp(const LampLanes *lamp)
{
    return less_int(splat_int(LAMP_SPHERE), lamp->shape);
}

LANE_INLINE Mask is_inside_sphere(const LampLanes *lamp, Float squared_distance)
{
    return has_shape(lamp, LAMP_SPHERE) & less(squared_distance, square(lamp->position_radius.w));
}

/* The directions that a bulb fills. A disc's rim is farther off than its centre, and a sphere can be all
 * round. */
LANE_INLINE Float cap_of_bulb(const Lights *lights, const LampLanes *lamp, Float squared_distance)
{
    Float squared_radius = square(lamp->position_radius.w);
    if (!lights->has_other_bulbs) {
        return cap_of_ball(squared_radius, squared_distance);
    }
    Float cap = cap_of_ball(squared_radius,
                            squared_distance + keep(has_shape(lamp, LAMP_FACING_DISC), squared_radius));
    return choose(is_inside_sphere(lamp, squared_distance), splat(2), cap);
}

/* Where a ray that meets a bulb ends. A ball ends it abreast of its centre, so a wall through it still casts
 * a shadow. */
LANE_INLINE Float distance_to_bulb(const Lights *lights, const LampLanes *lamp, Float3 toward,
                                   Float3 direction)
{
    Float abreast = dot(toward, direction);
    if (!lights->has_other_bulbs) {
        return abreast;
    }
    Float squared_distance = squared_length(toward);
    Float aside = squared_length(add_scaled(toward, direction, -abreast));
    Float half_chord = square_root(at_least(square(lamp->position_radius.w) - aside, 0));
    Float to_sphere = abreast + choose(is_inside_sphere(lamp, squared_distance), half_chord, -half_chord);
    Float to_disc = keep(positive(abreast), squared_distance / abreast);
    return choose(has_shape(lamp, LAMP_SPHERE), to_sphere,
                  choose(has_shape(lamp, LAMP_FACING_DISC), to_disc, abreast));
}

/* The share of a bulb's light that its cone lets out, at this cosine from the axis. */
LANE_INLINE Float cone_share(const Lights *lights, const LampLanes *lamp, Float3 direction, Float cosine)
{
    if (!(lights->lamp_flags & (LIGHT_SCALED_CONE | LIGHT_COSINE_CONE | LIGHT_INNER_CONE))) {
        return smooth_step((cosine - lamp->up_edge.w) * lamp->forward_gain.w);
    }
    Float3 scaled = {dot(direction, lamp->cone_x_cotangent.xyz), dot(direction, lamp->cone_y_gain.xyz),
                     cosine};
    cosine =
        choose(has_bits(lamp->flags, LIGHT_SCALED_CONE), cosine / at_least(length(scaled), TINY), cosine);
    Float depth = clamp((cosine - lamp->up_edge.w) * lamp->forward_gain.w, 0, 1);
    Float share = choose(has_bits(lamp->flags, LIGHT_INNER_CONE), square(depth), smooth_step(depth));
    return choose(has_bits(lamp->flags, LIGHT_COSINE_CONE), share * at_least(cosine, 0), share);
}

/* A point in a flat lamp's plane, given from its centre, as shares of its half sides. */
LANE_INLINE Float2 place_on_lamp(const LampLanes *lamp, Float3 offset)
{
    return (Float2){dot(offset, lamp->right_area.xyz) / squared_length(lamp->right_area.xyz),
                    dot(offset, lamp->up_edge.xyz) / squared_length(lamp->up_edge.xyz)};
}

LANE_INLINE Mask is_on_lamp(const LampLanes *lamp, Float2 place)
{
    Float x = square(place.x);
    Float y = square(place.y);
    return less(choose(has_shape(lamp, LAMP_DISC), x + y, maximum(x, y)), splat(1));
}

/* With a narrow spread, only a small part of a flat lamp shines on a point. Samples go to the rectangle round
 * that part, where that is smaller than the lamp. */
typedef struct {
    Mask is_used;
    Float2 low; /* in shares of the half sides */
    Float2 size;
    Float share; /* of the lamp's area */
} LampWindow;

static inline LampWindow window_of(const LampLanes *lamp, Float3 toward)
{
    Float2 middle = place_on_lamp(lamp, negate(toward));
    Float reach = -dot(toward, lamp->forward_gain.xyz) / at_least(lamp->cone_x_cotangent.w, 1e-12f);
    Float2 half = {reach / length(lamp->right_area.xyz), reach / length(lamp->up_edge.xyz)};
    LampWindow window = {.low = {clamp(middle.x - half.x, -1, 1), clamp(middle.y - half.y, -1, 1)}};
    window.size = (Float2){at_least(clamp(middle.x + half.x, -1, 1) - window.low.x, 0),
                           at_least(clamp(middle.y + half.y, -1, 1) - window.low.y, 0)};
    window.share = window.size.x * window.size.y / choose(has_shape(lamp, LAMP_DISC), splat(PI_F), splat(4));
    window.is_used = has_bits(lamp->flags, LIGHT_SPREAD) & less(window.share, splat(1));
    window.share = choose(window.is_used, window.share, splat(1));
    return window;
}

#endif
