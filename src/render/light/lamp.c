/* Suns and lamps, from the numbers in the scene. */
#include "render/light/lamp.h"

#include "math/elementary.h"
#include "render/camera/view.h"

static Vec3 color_of(const Pose *pose, const Light *light, float strength)
{
    return vec3_max(vec3_scale(light->color, pose->visible[light->node] ? strength : 0), vec3(0, 0, 0));
}

Sun sun_of(const Pose *pose, size_t light)
{
    /* Narrower than this, rounding would decide whether a ray meets it. */
    const double LEAST_CAP = 1e-9;
    const Light *source = &pose->parts.lights.items[light];
    double sine = portable_sin(radians(min_float(source->angle, 180)) / 4);
    double cap = 2 * sine * sine;
    Sun sun = {.direction = rigid_frame(&pose->world_from_node[source->node]).z,
               .cap = cap < LEAST_CAP ? 0 : (float)cap};
    /* A wide sun's light arrives at a mean cosine of 1 − cap / 2, and the irradiance is what is given. */
    sun.color = color_of(pose, source, source->strength / (1 - sun.cap / 2));
    sun.brightness = (sun.color.x + sun.color.y + sun.color.z) / 3;
    return sun;
}

Lamp lamp_of(const Pose *pose, size_t light)
{
    const float LEAST_SIZE = 1e-5f;
    const float SHARPEST_EDGE = 1e-6f;
    const Light *source = &pose->parts.lights.items[light];
    Affine frame = rigid_frame(&pose->world_from_node[source->node]);
    Lamp lamp = {
        .position = frame.origin, .forward = vec3_scale(frame.z, -1), .cone_edge = -2, .cone_gain = 1};
    if (source->type == LIGHT_AREA) {
        Vec2 size = {max_float(source->size.x, LEAST_SIZE), max_float(source->size.y, LEAST_SIZE)};
        lamp.shape = source->shape == AREA_DISC ? LAMP_DISC : LAMP_RECTANGLE;
        lamp.right = vec3_scale(frame.x, size.x / 2);
        lamp.up = vec3_scale(frame.y, size.y / 2);
        lamp.area = size.x * size.y * (lamp.shape == LAMP_DISC ? PI_F / 4 : 1);
        lamp.intensity = color_of(pose, source, source->power / PI_F);
        return lamp;
    }
    lamp.shape = LAMP_BALL;
    lamp.radius = source->radius < LEAST_SIZE ? 0 : source->radius;
    lamp.intensity = color_of(pose, source, source->power / (4 * PI_F));
    if (source->type == LIGHT_SPOT) {
        lamp.cone_edge = (float)portable_cos(radians(source->cone) / 2);
        lamp.cone_gain = 1 / max_float((1 - lamp.cone_edge) * source->blend, SHARPEST_EDGE);
    }
    return lamp;
}

LightNode lamp_bound(const Lamp *motion_steps, int motion_step_count)
{
    const Lamp *middle = &motion_steps[motion_step_count / 2];
    bool is_area = middle->shape != LAMP_BALL;
    bool is_spot = middle->cone_edge >= -1;
    LightNode node = {.center = middle->position,
                      .axis = is_area || is_spot ? middle->forward : vec3(0, 0, 0),
                      .spread = is_area ? 0 : -1,
                      .gain = is_spot ? middle->cone_gain : 1};
    for (int i = 0; i < motion_step_count; i++) {
        const Lamp *lamp = &motion_steps[i];
        float size = lamp->radius + vec3_length(vec3_add(lamp->right, lamp->up));
        float turn = is_area || is_spot ? vec3_distance(lamp->forward, middle->forward) : 0;
        node.radius = max_float(node.radius, size + vec3_distance(lamp->position, middle->position));
        node.spread = max_float(node.spread, turn + (is_area ? 0 : is_spot ? -lamp->cone_edge : 1));
        node.intensity =
            max_float(node.intensity, (lamp->intensity.x + lamp->intensity.y + lamp->intensity.z) / 3);
    }
    return node;
}
