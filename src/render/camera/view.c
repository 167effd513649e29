/* A camera at one moment, and where it shows the world. */
#include "render/camera/view.h"

#include "math/elementary.h"
#include "scene/lens.h"

Affine rigid_frame(const Affine *m)
{
    Vec3 back = vec3_length(m->z) > 0 ? vec3_normalize(m->z) : vec3(0, 0, 1);
    Vec3 right = vec3_normalize(vec3_cross(vec3_normalize(m->y), back));
    right = vec3_length(right) > 0 ? right : vec3_perpendicular(back);
    return (Affine){right, vec3_cross(back, right), back, m->origin};
}

static void set_picture(CameraView *view, const Camera *camera, const RenderSettings *render)
{
    const float DEGREES_IN_TWO_TURNS = 720;
    if (camera->type == CAMERA_EQUIRECTANGULAR) {
        Vec2 around = camera->longitude;
        Vec2 up = camera->latitude;
        view->half_size =
            (Vec2){(around.y - around.x) / DEGREES_IN_TWO_TURNS, (up.y - up.x) / DEGREES_IN_TWO_TURNS};
        view->center =
            (Vec2){(around.y + around.x) / DEGREES_IN_TWO_TURNS, (up.y + up.x) / DEGREES_IN_TWO_TURNS};
        return;
    }
    float aspect = view->resolution.x / view->resolution.y * render->pixel_aspect;
    float half_height = lens_half_height(camera, aspect);
    view->half_size = (Vec2){half_height * aspect, half_height};
    float longer_side = 2 * max_float(view->half_size.x, view->half_size.y);
    view->center = (Vec2){camera->shift.x * longer_side, camera->shift.y * longer_side};
}

static void set_aperture(CameraView *view, const Camera *camera)
{
    const float DEGREES_IN_A_TURN = 360;
    if (camera->aperture_radius > 0 && camera->type != CAMERA_EQUIRECTANGULAR) {
        view->lens_radius = camera->aperture_radius;
    } else if (camera->f_stop > 0 && camera->type == CAMERA_PERSPECTIVE) {
        float focal_metres = SENSOR_WIDTH_MM / 2000 / view->half_size.x;
        view->lens_radius = focal_metres / (2 * camera->f_stop);
    }
    view->aperture_width = 1 / camera->aperture_ratio;
    if (camera->aperture_blades >= 3) {
        view->blades = camera->aperture_blades;
        view->blade_turns = camera->aperture_rotation / DEGREES_IN_A_TURN + 0.5f / (float)view->blades;
    }
}

CameraView view_of(const Pose *pose, int32_t node)
{
    const float NEAREST_FOCUS = 1e-6f;
    const Camera *camera = &pose->parts.cameras.items[pose->parts.nodes.items[node].camera];
    const RenderSettings *render = &pose->parts.settings.render;
    CameraView view = {.type = camera->type,
                       .world_from_camera = rigid_frame(&pose->world_from_node[node]),
                       .resolution = {(float)render->width, (float)render->height},
                       .focus_distance = camera->focus_distance,
                       .clip_start = camera->clip_start,
                       .clip_end = camera->clip_end};
    set_picture(&view, camera, render);
    set_aperture(&view, camera);
    if (camera->focus.is_set) {
        Vec3 away = vec3_sub(view.world_from_camera.origin, pose_place(pose, camera->focus));
        view.focus_distance = vec3_dot(away, view.world_from_camera.z);
    }
    view.focus_distance = max_float(view.focus_distance, NEAREST_FOCUS);
    return view;
}

bool view_project(const CameraView *view, Vec3 point, Vec2 *pixel)
{
    const Affine *frame = &view->world_from_camera;
    Vec3 offset = vec3_sub(point, frame->origin);
    Vec3 seen = {vec3_dot(offset, frame->x), vec3_dot(offset, frame->y), -vec3_dot(offset, frame->z)};
    Vec2 screen; /* from -1 to 1, right and up */
    if (view->type == CAMERA_EQUIRECTANGULAR) {
        double around = portable_atan2(seen.x, seen.z) / (2 * PI);
        double up = portable_atan2(seen.y, sqrtf(seen.x * seen.x + seen.z * seen.z)) / (2 * PI);
        screen.x = (float)(remainder(around - view->center.x, 1) / view->half_size.x);
        screen.y = (float)((up - view->center.y) / view->half_size.y);
        if (!isfinite(screen.x + screen.y)) {
            return false;
        }
    } else if (seen.z > 0) {
        float depth = view->type == CAMERA_PERSPECTIVE ? seen.z : 1;
        screen.x = (seen.x / depth - view->center.x) / view->half_size.x;
        screen.y = (seen.y / depth - view->center.y) / view->half_size.y;
    } else {
        return false;
    }
    *pixel = (Vec2){(1 + screen.x) / 2 * view->resolution.x, (1 - screen.y) / 2 * view->resolution.y};
    return true;
}
