/* Light from lamps. */
#include "render/integrator/kernels/visibility.h"
#include "render/light/kernels/emission.h"
#include "render/light/kernels/lamp_shapes.h"
#include "render/light/kernels/light_choice.h"
#include "render/light/kernels/local_light.h"
#include "render/sampling/kernels/warp.h"
#include "render/volume/kernels/transmittance.h"

/* What a lamp sends back along a direction, if the direction meets it. */
typedef struct {
    Float distance;
    Float density; /* of a sample in that direction */
    Float3 light;  /* radiance over that density */
} LampEmission;

/* Turns what an area lamp would send with no slats, were all of it sampled, into what it sends. */
static void narrow_emission(LampEmission *emitted, const LampLanes *lamp, Float3 toward, Float3 direction)
{
    Float3 forward = lamp->forward_gain.xyz;
    Float tangent = length(cross(direction, forward)) / at_least(-dot(direction, forward), 1e-12f);
    Float passed = at_least(1 - tangent * lamp->cone_x_cotangent.w, 0) * lamp->cone_y_gain.w;
    Float share = window_of(lamp, toward).share;
    emitted->light = scale(emitted->light, passed * share);
    emitted->density = emitted->density / at_least(share, TINY);
}

LANE_INLINE LampEmission lamp_emission(const Lights *lights, const LampLanes *lamp, Float3 origin,
                                       Float3 direction)
{
    Float3 toward = sub(lamp->position_radius.xyz, origin);
    Float cosine = -dot(direction, lamp->forward_gain.xyz);
    Float squared_radius = square(lamp->position_radius.w);
    Float squared_distance = at_least(squared_length(toward), TINY);
    Float cap = cap_of_bulb(lights, lamp, squared_distance);
    Mask is_wide = positive(cap);
    Float spot = choose(greater(cap, splat(1)), splat(1), cone_share(lights, lamp, direction, cosine));
    Float falloff = spot * choose(is_wide, 2 * cap / squared_radius, 1 / squared_distance);
    LampEmission emitted = {.distance = distance_to_bulb(lights, lamp, toward, direction),
                            .density = choose(is_wide, 1 / (2 * PI_F * cap), splat(SINGULAR))};

    Mask is_flat = is_flat_lamp(lamp);
    if (any(is_flat)) {
        Float distance = -dot(toward, lamp->forward_gain.xyz) / cosine;
        Mask is_ahead = positive(cosine) & positive(distance);
        emitted.distance = choose(is_flat, keep(is_ahead, distance), emitted.distance);
        emitted.density = choose(is_flat, square(distance) / (lamp->right_area.w * cosine), emitted.density);
        falloff = choose(is_flat, keep(is_ahead, cosine / square(distance)), falloff);
    }
    emitted.light = scale(lamp->intensity, falloff);
    if (lights->lamp_flags & LIGHT_SPREAD) {
        narrow_emission(&emitted, lamp, toward, direction);
    }
    emitted.density = clamp(emitted.density, 0, SINGULAR);
    return emitted;
}

/* How far short of a lamp a shadow ray ends, and how far past a surface a bounce ray looks for one, so that a
 * lamp that lies in a ceiling shines. */
LANE_INLINE Float lamp_slack(Float3 origin, Float distance)
{
    return distance * 0x1p-14f + largest(absolute3(origin)) * 0x1p-20f;
}

/* Clears the `active` lanes whose point lies off the lamp. */
LANE_INLINE Float3 direction_to_flat(const Lights *lights, const LampLanes *lamp, Float3 toward,
                                     Float2 numbers, Mask *active)
{
    Float2 place = choose2(has_shape(lamp, LAMP_DISC), warp_to_disc(numbers),
                           (Float2){2 * numbers.x - 1, 2 * numbers.y - 1});
    if (lights->lamp_flags & LIGHT_SPREAD) {
        LampWindow window = window_of(lamp, toward);
        place = choose2(
            window.is_used,
            (Float2){window.low.x + numbers.x * window.size.x, window.low.y + numbers.y * window.size.y},
            place);
        *active &= mask_not(window.is_used) | is_on_lamp(lamp, place);
    }
    return normalize(
        add_scaled(add_scaled(toward, lamp->right_area.xyz, place.x), lamp->up_edge.xyz, place.y));
}

/* Runs the graph of each lamp for the lanes that picked it. */
static void apply_graphs(LightSample *sample, const Lights *lights, const LightReceiver *receiver, Int lamp,
                         Float distance)
{
    Mask pending = has_bits(sample->flags, LIGHT_GRAPH) & positive(sum(absolute3(sample->light)));
    while (any(pending)) {
        int32_t light = lamp[first_lane(pending)];
        Mask active = pending & equal_int(lamp, splat_int(light));
        Float3 factor =
            lamp_factor(lights->factors[light].graph, receiver, sample->direction, distance, active);
        sample->light = choose3(active, mul(sample->light, factor), sample->light);
        pending &= mask_not(active);
    }
}

void lamp_sample(LightSample *sample, const Lights *lights, const LightReceiver *receiver, Int lamp,
                 Float2 numbers)
{
    Mask active = sample->is_lamp;
    LampLanes lamps;
    lamps_at(&lamps, lights, choose_int(active, lamp, splat_int(lamp[first_lane(active)])), receiver->time);
    Float3 toward = sub(lamps.position_radius.xyz, receiver->position);
    Float3 direction = normalize(toward);
    Mask is_bulb = positive(lamps.position_radius.w);
    if (any(is_bulb)) {
        Axes axes = axes_around(direction);
        Float cap = cap_of_bulb(lights, &lamps, squared_length(toward));
        direction = choose3(is_bulb, from_axes(&axes, warp_to_cap(numbers, cap)), direction);
    }
    Mask is_flat = is_flat_lamp(&lamps);
    if (any(is_flat)) {
        direction = choose3(is_flat, direction_to_flat(lights, &lamps, toward, numbers, &active), direction);
    }
    if (lights->lamp_flags) {
        sample->flags = choose_int(sample->is_lamp, lamps.flags, splat_int(0));
        active &= mask_not(less_int(lamps.max_bounces, splat_int(receiver->bounce)));
    }
    LampEmission emitted = lamp_emission(lights, &lamps, receiver->position, direction);
    Float reach = emitted.distance - lamp_slack(receiver->position, emitted.distance);
    sample->direction = direction;
    sample->light = keep3(active & positive(reach), emitted.light);
    sample->density = emitted.density;
    sample->end = add_scaled(receiver->position, direction, reach);
    if (lights->lamp_flags & LIGHT_GRAPH) {
        apply_graphs(sample, lights, receiver, lamp, emitted.distance);
    }
}

LANE_INLINE Mask meets_lamp(const LampLanes *lamp, const Rays *rays, Float distance)
{
    Float3 toward = sub(lamp->position_radius.xyz, rays->origin);
    Float nearest = choose(has_shape(lamp, LAMP_SPHERE), dot(toward, rays->direction), distance);
    Float3 offset = sub(add_scaled(rays->origin, rays->direction, nearest), lamp->position_radius.xyz);
    Mask is_flat = is_flat_lamp(lamp);
    Mask meets_bulb = less(squared_length(offset) / square(lamp->position_radius.w), splat(1));
    return positive(distance) &
           ((is_flat & is_on_lamp(lamp, place_on_lamp(lamp, offset))) | (mask_not(is_flat) & meets_bulb));
}

static Float3 one_lamp_found(const RenderFrame *frame, const LightReceiver *receiver, const Rays *rays,
                             int32_t rank, Float density, Mask is_tested, Mask active)
{
    const Lights *lights = &frame->lights;
    int32_t light = lights->tree.sources[rank].primitive;
    if (lights->lamp_flags) {
        const Lamp *first = &lights->lamps[(size_t)light * (size_t)lights->lamp_motion_steps];
        active &= light_shows(first->flags, first->max_bounces, receiver, density);
    }
    LampLanes lamp;
    lamps_at(&lamp, lights, splat_int(light), rays->time);
    LampEmission emitted = lamp_emission(lights, &lamp, rays->origin, rays->direction);
    Float reach = emitted.distance - lamp_slack(rays->origin, emitted.distance);
    active &= meets_lamp(&lamp, rays, emitted.distance) & (is_tested | less(reach, rays->far));
    if (!any(active)) {
        return zero3();
    }
    if (lights->factors[light].graph) {
        emitted.light = mul(emitted.light, lamp_factor(lights->factors[light].graph, receiver,
                                                       rays->direction, emitted.distance, active));
    }
    Float chance = light_chance(&lights->tree, receiver, splat_int(rank), active);
    Float weight = technique_weight(density, chance * emitted.density) * emitted.density;
    Float3 weights = grey(weight);
    Rays shadows = *rays;
    shadows.far = reach;
    if (frame->volumes) {
        weights =
            scale(volumes_transmittance(frame, &shadows, receiver->bounce + 1, active & mask_not(is_tested)),
                  weight);
    }
    if (any(active & is_tested)) {
        weights = choose3(is_tested, scale(visibility(frame, &shadows, active & is_tested, false), weight),
                          weights);
    }
    return keep3(active, mul(emitted.light, weights));
}

LANE_INLINE Mask passes_ball(const Rays *rays, const LightNode *node)
{
    const float SLACK = 1.001f;
    Float3 toward = sub(splat3(node->center), rays->origin);
    Float3 aside = add_scaled(toward, rays->direction, -at_least(dot(toward, rays->direction), 0));
    return less(squared_length(aside), splat(SLACK * node->radius * node->radius));
}

Float3 lamps_found(const RenderFrame *frame, const LightReceiver *receiver, const Rays *rays, Float density,
                   Mask is_tested, Mask active)
{
    const LightTree *tree = &frame->lights.tree;
    Float3 total = zero3();
    int32_t pending[MOST_LIGHT_DEPTH + 1] = {0};
    Mask lanes[MOST_LIGHT_DEPTH + 1];
    lanes[0] = active & lamps_need_bounces(&frame->lights, density);
    for (int top = any(lanes[0]) ? 0 : -1; top >= 0; top--) {
        const LightNode *node = &tree->nodes[pending[top]];
        Mask near = lanes[top] & passes_ball(rays, node);
        if (!tree->holds_lamp[pending[top]] || !any(near)) {
            continue;
        }
        if (node->link < 0) {
            total = add(total, one_lamp_found(frame, receiver, rays, ~node->link, density, is_tested, near));
            continue;
        }
        for (int child = 0; child < 2; child++) {
            pending[top] = node->link + child;
            lanes[top++] = near;
        }
    }
    return total;
}
