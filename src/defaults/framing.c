/* Fits a camera to the action: each side of its view is slid in until it touches. */
#include "defaults/framing.h"

#include "base/integer.h"
#include "scene/lens.h"

#define FILL 0.86f         /* the share of the picture that the action may span */
#define FOLLOW_RATIO 2.0f  /* the whole way over the subject's own size */
#define STEADY_SECONDS 0.7 /* how far before and after a frame a following camera averages */

Framing framing_of(const Scene *scene, int32_t node)
{
    const Node *holder = &scene->parts.nodes.items[node];
    const Camera *camera = &scene->parts.cameras.items[holder->camera];
    const RenderSettings *render = &scene->parts.settings.render;
    Quat rotation = rotation_quaternion(&holder->rotation, holder->rotation_order);
    Framing framing = {.axes = affine_from_trs((Trs){.rotation = rotation, .scale = {1, 1, 1}}),
                       .aspect = (float)render->width / (float)render->height};
    float slope = camera->type == CAMERA_ORTHOGRAPHIC ? 0 : FILL * lens_half_height(camera, framing.aspect);
    framing.slopes = (Vec2){slope * framing.aspect, slope};
    const Vec3 normals[SIDE_COUNT] = {[SIDE_RIGHT] = {1, 0, framing.slopes.x},
                                      [SIDE_LEFT] = {-1, 0, framing.slopes.x},
                                      [SIDE_TOP] = {0, 1, slope},
                                      [SIDE_BOTTOM] = {0, -1, slope}};
    for (int side = 0; side < SIDE_COUNT; side++) {
        framing.sides.normals[side] = affine_vector(&framing.axes, normals[side]);
    }
    return framing;
}

/* In the camera's axes a point is inside the right side if x + slope · z is no more than the eye's own, and
 * so on. Two opposite sides that both touch give the eye's x and z. */
Vec3 framing_fit(const Framing *framing, const Extent *extent, Camera *camera)
{
    const float *reach = extent->reach;
    float diagonal = bounds_is_empty(extent->bounds) ? 0 : vec3_length(bounds_size(extent->bounds));
    Vec3 center = bounds_is_empty(extent->bounds) ? vec3(0, 0, 0) : bounds_center(extent->bounds);
    if (diagonal == 0) {
        return vec3_add_scaled(center, framing->axes.z, camera->focus_distance);
    }
    Vec2 span = {reach[SIDE_RIGHT] + reach[SIDE_LEFT], reach[SIDE_TOP] + reach[SIDE_BOTTOM]};
    Vec3 eye = {(reach[SIDE_RIGHT] - reach[SIDE_LEFT]) / 2, (reach[SIDE_TOP] - reach[SIDE_BOTTOM]) / 2, 0};
    float center_depth = vec3_dot(center, framing->axes.z);
    if (camera->type == CAMERA_ORTHOGRAPHIC) {
        camera->size = max_float(span.y, span.x / framing->aspect) / FILL;
        eye.z = center_depth + 3 * diagonal;
    } else {
        eye.z = max_float(span.x / framing->slopes.x, span.y / framing->slopes.y) / 2;
    }
    camera->focus_distance = eye.z - center_depth;
    return affine_vector(&framing->axes, eye);
}

bool framing_should_follow(const ActionBounds *action_bounds)
{
    float subject = 0;
    for (size_t i = 0; i < action_bounds->sample_count; i++) {
        if (bounds_is_empty(action_bounds->samples[i].bounds)) {
            return false;
        }
        subject = max_float(subject, vec3_largest(bounds_size(action_bounds->samples[i].bounds)));
    }
    Vec3 whole = bounds_size(action_bounds->action.bounds);
    return bounds_is_empty(action_bounds->still.bounds) &&
           max_float(whole.x, whole.z) > FOLLOW_RATIO * subject;
}

/* The subject's place on the floor, under a tent filter. The filter narrows towards the ends of the range, so
 * that the camera does not lag there. */
static Vec3 steady_center(const ActionBounds *action_bounds, size_t sample, size_t radius)
{
    size_t after = action_bounds->sample_count - 1 - sample;
    radius = min_size(radius, min_size(sample, after));
    Vec3 sum = {0, 0, 0};
    for (size_t i = sample - radius; i <= sample + radius; i++) {
        size_t distance = i < sample ? sample - i : i - sample;
        sum = vec3_add_scaled(sum, bounds_center(action_bounds->samples[i].bounds),
                              (float)(radius + 1 - distance));
    }
    float total = (float)((radius + 1) * (radius + 1));
    return vec3(sum.x / total, 0, sum.z / total);
}

bool framing_follow(Scene *scene, int32_t node, const Framing *framing, const ActionBounds *action_bounds)
{
    size_t count = action_bounds->sample_count;
    double *frames = ARENA_NEW(&scene->arena, double, count);
    Vec3 *places = ARENA_NEW(&scene->arena, Vec3, count);
    Vec3 *tangents = ARENA_NEW(&scene->arena, Vec3, count);
    if (!frames || !places || !tangents) {
        return false;
    }
    FrameRange range = scene->parts.settings.frames;
    double step = (range.end - range.start) / (double)(count - 1);
    Extent subject = extent_empty();
    for (size_t i = 0; i < count; i++) {
        frames[i] = action_bounds_frame(range, i, count);
        places[i] =
            steady_center(action_bounds, i, (size_t)fmin(STEADY_SECONDS * range.fps / step, (double)count));
        extent_join(&subject, &framing->sides, &action_bounds->samples[i], vec3_scale(places[i], -1));
    }
    for (size_t i = 0; i < count; i++) {
        size_t before = i - (i > 0);
        size_t after = i + (i + 1 < count);
        tangents[i] = vec3_scale(vec3_sub(places[after], places[before]),
                                 (float)(1 / (step * (double)(after - before))));
    }
    Node *holder = &scene->parts.nodes.items[node];
    Vec3 eye = framing_fit(framing, &subject, &scene->parts.cameras.items[holder->camera]);
    for (size_t i = 0; i < count; i++) {
        places[i] = vec3_add(places[i], eye);
    }
    Channel channel = {.target = {.kind = PART_NODE,
                                  .index = node,
                                  .offset = offsetof(Node, translation),
                                  .type = TARGET_FLOATS},
                       .curve = {.key_count = (uint32_t)count,
                                 .width = 3,
                                 .interpolation = INTERPOLATION_HERMITE,
                                 .times = frames,
                                 .values = (const float *)places,
                                 .in_tangents = (const float *)tangents,
                                 .out_tangents = (const float *)tangents}};
    return ARRAY_PUSH(&scene->animation.tracks,
                      (Track){.channel = channel, .name = "camera.translation", .where = holder->where});
}
