/* Suns and lamps, from the numbers in the scene. */
#include "render/light/lamp.h"

#include "math/elementary.h"
#include "render/camera/view.h"

static Vec3 color_of(const Pose *pose, const Light *light, float strength)
{
    Vec3 color = vec3_max(vec3_scale(graph_gives(&light->graph, ROOT_COLOR) ? vec3(1, 1, 1) : light->color,
                                     pose->visible[light->node] ? strength : 0),
                          vec3(0, 0, 0));
    return light->negative ? vec3_scale(color, -1) : color;
}

static float brightness_of(Vec3 color)
{
    return fabsf(color.x + color.y + color.z) / 3;
}

static int32_t flags_of(const Pose *pose, const Light *light)
{
    return light_visibility_flags(light->visible_to) | (light->visible_to.camera ? LIGHT_SEEN_BY_CAMERA : 0) |
           (light->visible_to.volume ? 0 : LIGHT_NO_VOLUME) |
           (light->visible_to.mirror ? 0 : LIGHT_NO_SINGULAR) | (light->shadows ? 0 : LIGHT_NO_SHADOWS) |
           (light->negative ? LIGHT_NEGATIVE : 0) |
           (light->max_bounces < pose->parts.settings.render.bounces ? LIGHT_BOUNCE_LIMIT : 0);
}

Sun sun_of(const Pose *pose, size_t light)
{
    /* Narrower than this, rounding would decide whether a ray meets it. */
    const double LEAST_CAP = 1e-9;
    const Light *source = &pose->parts.lights.items[light];
    double sine = portable_sin(radians(min_float(source->angle, 180)) / 4);
    double cap = 2 * sine * sine;
    Sun sun = {.direction = rigid_frame(&pose->world_from_node[source->node]).z,
               .cap = cap < LEAST_CAP ? 0 : (float)cap,
               .flags = flags_of(pose, source),
               .max_bounces = source->max_bounces};
    /* A wide sun's light arrives at a mean cosine of 1 − cap / 2, and the irradiance is what is given. */
    sun.color = color_of(pose, source, source->strength / (1 - sun.cap / 2));
    sun.brightness = brightness_of(sun.color);
    return sun;
}

/* A grid of slats lets 1 − tan θ / tan h of the light pass at an angle θ, up to half the spread, h. Over all
 * directions that is 1 − h / tan h. */
static void narrow_beam(Lamp *lamp, float spread)
{
    const float LEAST_SPREAD = 0.1f;
    double half = radians(max_float(spread, LEAST_SPREAD)) / 2;
    double cotangent = 1 / portable_tan(half);
    lamp->flags |= LIGHT_SPREAD;
    lamp->spread_cotangent = max_float((float)cotangent, 0);
    lamp->spread_gain = (float)(1 / (1 - half * cotangent));
    lamp->outer_edge = (float)portable_cos(half);
}

static void shape_cone(Lamp *lamp, const Light *source, const Affine *frame)
{
    const float SHARPEST_EDGE = 1e-6f;
    const float LEAST_SCALE = 1e-6f;
    lamp->cone_edge = lamp->outer_edge = (float)portable_cos(radians(source->cone) / 2);
    lamp->cone_gain = 1 / max_float((1 - lamp->cone_edge) * source->blend, SHARPEST_EDGE);
    if (source->inner_cone >= 0) {
        float whole = (float)portable_cos(radians(source->inner_cone) / 2);
        lamp->cone_gain = 1 / max_float(whole - lamp->cone_edge, SHARPEST_EDGE);
        lamp->flags |= LIGHT_INNER_CONE;
    }
    lamp->flags |= source->cosine_falloff ? LIGHT_COSINE_CONE : 0;
    Vec2 scale = {max_float(source->cone_scale.x, LEAST_SCALE), max_float(source->cone_scale.y, LEAST_SCALE)};
    lamp->cone_x = vec3_scale(frame->x, 1 / scale.x);
    lamp->cone_y = vec3_scale(frame->y, 1 / scale.y);
    if (scale.x != 1 || scale.y != 1) {
        float edge = max_float(lamp->cone_edge, 0);
        float aside = sqrtf(1 - edge * edge) * max_float(scale.x, scale.y);
        lamp->flags |= LIGHT_SCALED_CONE;
        lamp->outer_edge = edge / sqrtf(edge * edge + aside * aside);
    }
}

Lamp lamp_of(const Pose *pose, size_t light)
{
    const float LEAST_SIZE = 1e-5f;
    const Light *source = &pose->parts.lights.items[light];
    Affine frame = rigid_frame(&pose->world_from_node[source->node]);
    Lamp lamp = {.position = frame.origin,
                 .forward = vec3_scale(frame.z, -1),
                 .cone_edge = -2,
                 .cone_gain = 1,
                 .spread_gain = 1,
                 .mean_factor = 1,
                 .flags = flags_of(pose, source),
                 .max_bounces = source->max_bounces};
    if (source->type == LIGHT_AREA) {
        Vec2 size = {max_float(source->size.x, LEAST_SIZE), max_float(source->size.y, LEAST_SIZE)};
        lamp.shape = source->shape == AREA_DISC ? LAMP_DISC : LAMP_RECTANGLE;
        lamp.right = vec3_scale(frame.x, size.x / 2);
        lamp.up = vec3_scale(frame.y, size.y / 2);
        lamp.area = size.x * size.y * (lamp.shape == LAMP_DISC ? PI_F / 4 : 1);
        lamp.intensity = color_of(pose, source, source->power / PI_F);
        if (source->spread < 180) {
            narrow_beam(&lamp, source->spread);
        }
        return lamp;
    }
    lamp.radius = source->radius < LEAST_SIZE ? 0 : source->radius;
    lamp.shape = (int32_t)source->bulb;
    lamp.intensity = color_of(pose, source, source->power / (4 * PI_F));
    if (source->type == LIGHT_SPOT) {
        shape_cone(&lamp, source, &frame);
    }
    return lamp;
}

static float mean_of(const EmissionFactor *factor, Isa isa)
{
    return factor->graph ? PICK_KERNEL(emission_mean, isa)(factor->graph) : 1;
}

void sun_apply_factor(Sun *sun, const EmissionFactor *factor, Isa isa)
{
    sun->color = vec3_mul(sun->color, factor->constant);
    sun->brightness = brightness_of(sun->color) * mean_of(factor, isa);
    sun->graph = factor->graph;
    sun->flags |= emission_flags(factor);
}

void lamp_apply_factor(Lamp *motion_steps, int motion_step_count, const EmissionFactor *factor, Isa isa)
{
    float mean = mean_of(factor, isa);
    for (Lamp *lamp = motion_steps; lamp < motion_steps + motion_step_count; lamp++) {
        lamp->intensity = vec3_mul(lamp->intensity, factor->constant);
        lamp->mean_factor = mean;
        lamp->flags |= emission_flags(factor);
    }
}

/* How fast the bound rises from the edge of the beam, for each unit of cosine. */
static float edge_gain(const Lamp *lamp, float edge)
{
    if (lamp_is_flat(lamp)) {
        return 1 / (1 - edge);
    }
    return lamp->cone_edge < -1
               ? 1
               : max_float(lamp->cone_gain, lamp->flags & LIGHT_SCALED_CONE ? 1 / (1 - edge) : 0);
}

/* A beam that is very narrow is bounded by a wider one, whose cosine a float can tell from 1. */
static float bounding_edge(const Lamp *lamp)
{
    const float NARROWEST = 0.9999f;
    return lamp->flags & (LIGHT_SPREAD | LIGHT_SCALED_CONE) ? min_float(lamp->outer_edge, NARROWEST)
                                                            : lamp->outer_edge;
}

LightNode lamp_bound(const Lamp *motion_steps, int motion_step_count)
{
    /* Near a lamp its size limits its light, however narrow its beam. */
    const float MOST_SPREAD_GAIN = 32;
    const Lamp *middle = &motion_steps[motion_step_count / 2];
    bool is_area = lamp_is_flat(middle);
    bool is_spot = middle->cone_edge >= -1;
    LightNode node = {.center = middle->position,
                      .axis = is_area || is_spot ? middle->forward : vec3(0, 0, 0),
                      .spread = -1,
                      .gain = edge_gain(middle, bounding_edge(middle))};
    for (int i = 0; i < motion_step_count; i++) {
        const Lamp *lamp = &motion_steps[i];
        float size = lamp->radius + vec3_length(vec3_add(lamp->right, lamp->up));
        float turn = is_area || is_spot ? vec3_distance(lamp->forward, middle->forward) : 0;
        node.radius = max_float(node.radius, size + vec3_distance(lamp->position, middle->position));
        node.spread = max_float(node.spread, turn + (is_area || is_spot ? -bounding_edge(lamp) : 1));
        node.intensity = max_float(node.intensity, brightness_of(lamp->intensity) * lamp->mean_factor *
                                                       min_float(lamp->spread_gain, MOST_SPREAD_GAIN));
    }
    return node;
}
