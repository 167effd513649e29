/* Light from lamps. A ball shines as the disc that faces the receiver, so a wall through it still casts a
 * shadow. */
#include "render/integrator/kernels/visibility.h"
#include "render/light/kernels/light_choice.h"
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
} LampLanes;

static LampLanes load_lamps(const Lamp *lamps, Int index)
{
    Rows rows;
    rows_of_few(&rows, lamps, sizeof *lamps, index);
    Float4 last = load4(&rows, offsetof(Lamp, intensity));
    return (LampLanes){load4(&rows, offsetof(Lamp, position)),
                       load4(&rows, offsetof(Lamp, right)),
                       load4(&rows, offsetof(Lamp, up)),
                       load4(&rows, offsetof(Lamp, forward)),
                       last.xyz,
                       (Int)last.w};
}

LANE_INLINE LampLanes lamps_at(const Lights *lights, Int lamp, Float time)
{
    if (lights->lamp_motion_steps == 1) {
        return load_lamps(lights->lamps, lamp);
    }
    Float share;
    Int index =
        lamp * lights->lamp_motion_steps + motion_step_before(time, lights->lamp_motion_steps, &share);
    LampLanes a = load_lamps(lights->lamps, index);
    LampLanes b = load_lamps(lights->lamps, index + 1);
    return (LampLanes){lerp4(a.position_radius, b.position_radius, share),
                       lerp4(a.right_area, b.right_area, share),
                       lerp4(a.up_edge, b.up_edge, share),
                       lerp4(a.forward_gain, b.forward_gain, share),
                       lerp3(a.intensity, b.intensity, share),
                       a.shape};
}

/* What a lamp sends back along a direction, if the direction meets it. */
typedef struct {
    Float distance;
    Float density; /* of a sample in that direction */
    Float3 light;  /* radiance over that density */
} LampEmission;

LANE_INLINE LampEmission lamp_emission(const LampLanes *lamp, Float3 origin, Float3 direction)
{
    Float3 toward = sub(lamp->position_radius.xyz, origin);
    Float cosine = -dot(direction, lamp->forward_gain.xyz);
    Float squared_radius = square(lamp->position_radius.w);
    Float squared_distance = at_least(squared_length(toward), TINY);
    Float cap = cap_of_ball(squared_radius, squared_distance);
    Mask is_wide = positive(cap);
    Float spot = smooth_step((cosine - lamp->up_edge.w) * lamp->forward_gain.w);
    Float falloff = spot * choose(is_wide, 2 * cap / squared_radius, 1 / squared_distance);
    LampEmission emitted = {.distance = dot(toward, direction),
                            .density = choose(is_wide, 1 / (2 * PI_F * cap), splat(SINGULAR))};

    Mask is_flat = mask_not(equal_int(lamp->shape, splat_int(LAMP_BALL)));
    if (any(is_flat)) {
        Float distance = -dot(toward, lamp->forward_gain.xyz) / cosine;
        Mask is_ahead = positive(cosine) & positive(distance);
        emitted.distance = choose(is_flat, keep(is_ahead, distance), emitted.distance);
        emitted.density = choose(is_flat, square(distance) / (lamp->right_area.w * cosine), emitted.density);
        falloff = choose(is_flat, keep(is_ahead, cosine / square(distance)), falloff);
    }
    emitted.density = clamp(emitted.density, 0, SINGULAR);
    emitted.light = scale(lamp->intensity, falloff);
    return emitted;
}

/* How far short of a lamp a shadow ray ends, and how far past a surface a bounce ray looks for one, so that a
 * lamp that lies in a ceiling shines. */
LANE_INLINE Float lamp_slack(Float3 origin, Float distance)
{
    return distance * 0x1p-14f + largest(absolute3(origin)) * 0x1p-20f;
}

void lamp_sample(LightSample *sample, const Lights *lights, const LightReceiver *receiver, Int lamp,
                 Float2 numbers)
{
    Mask active = sample->is_lamp;
    LampLanes lamps =
        lamps_at(lights, choose_int(active, lamp, splat_int(lamp[first_lane(active)])), receiver->time);
    Float3 toward = sub(lamps.position_radius.xyz, receiver->position);
    Float3 direction = normalize(toward);
    Mask is_ball = positive(lamps.position_radius.w);
    if (any(is_ball)) {
        Axes axes = axes_around(direction);
        Float cap = cap_of_ball(square(lamps.position_radius.w), squared_length(toward));
        direction = choose3(is_ball, from_axes(&axes, warp_to_cap(numbers, cap)), direction);
    }
    Mask is_flat = mask_not(equal_int(lamps.shape, splat_int(LAMP_BALL)));
    if (any(is_flat)) {
        Float2 spot = choose2(equal_int(lamps.shape, splat_int(LAMP_DISC)), warp_to_disc(numbers),
                              (Float2){2 * numbers.x - 1, 2 * numbers.y - 1});
        Float3 target =
            add_scaled(add_scaled(toward, lamps.right_area.xyz, spot.x), lamps.up_edge.xyz, spot.y);
        direction = choose3(is_flat, normalize(target), direction);
    }
    LampEmission emitted = lamp_emission(&lamps, receiver->position, direction);
    Float reach = emitted.distance - lamp_slack(receiver->position, emitted.distance);
    sample->direction = direction;
    sample->light = keep3(active & positive(reach), emitted.light);
    sample->density = emitted.density;
    sample->end = add_scaled(receiver->position, direction, reach);
}

LANE_INLINE Mask meets_lamp(const LampLanes *lamp, const Rays *rays, Float distance)
{
    Float3 offset = sub(add_scaled(rays->origin, rays->direction, distance), lamp->position_radius.xyz);
    Float x = square(dot(offset, lamp->right_area.xyz) / squared_length(lamp->right_area.xyz));
    Float y = square(dot(offset, lamp->up_edge.xyz) / squared_length(lamp->up_edge.xyz));
    Float flat = choose(equal_int(lamp->shape, splat_int(LAMP_DISC)), x + y, maximum(x, y));
    Float round = squared_length(offset) / square(lamp->position_radius.w);
    return positive(distance) &
           less(choose(equal_int(lamp->shape, splat_int(LAMP_BALL)), round, flat), splat(1));
}

static Float3 one_lamp_found(const RenderFrame *frame, const LightReceiver *receiver, const Rays *rays,
                             int32_t rank, Float density, Mask is_tested, Mask active)
{
    const Lights *lights = &frame->lights;
    LampLanes lamp = lamps_at(lights, splat_int(lights->tree.sources[rank].primitive), rays->time);
    LampEmission emitted = lamp_emission(&lamp, rays->origin, rays->direction);
    Float reach = emitted.distance - lamp_slack(rays->origin, emitted.distance);
    active &= meets_lamp(&lamp, rays, emitted.distance) & (is_tested | less(reach, rays->far));
    if (!any(active)) {
        return zero3();
    }
    Float chance = light_chance(&lights->tree, receiver, splat_int(rank), active);
    Float weight = technique_weight(density, chance * emitted.density) * emitted.density;
    Float3 weights = grey(weight);
    if (any(active & is_tested)) {
        Rays shadows = *rays;
        shadows.far = reach;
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
