/* The public way to ask what the camera sees at an evaluated frame. */
#include <string.h>

#include "base/integer.h"
#include "math/elementary.h"
#include "render/camera/picture_box.h"
#include "sequence/evaluation.h"

_Static_assert(sizeof(tw_box) == sizeof(PictureBox), "boxes are copied as they are");

static int32_t active_camera(const tw_evaluator *evaluator)
{
    return evaluator->snapshot ? evaluator->snapshot->pose->parts.settings.render.camera : NONE;
}

/* Adding 0 turns -0 into 0. */
static void set_row(float row[4], Vec3 axis, Vec3 origin)
{
    const float values[4] = {axis.x + 0.0f, axis.y + 0.0f, axis.z + 0.0f, 0.0f - vec3_dot(axis, origin)};
    memcpy(row, values, sizeof values);
}

static tw_camera describe_camera(const Pose *pose, int32_t node)
{
    static const tw_projection PROJECTIONS[] = {[CAMERA_PERSPECTIVE] = TW_PERSPECTIVE,
                                                [CAMERA_ORTHOGRAPHIC] = TW_ORTHOGRAPHIC,
                                                [CAMERA_EQUIRECTANGULAR] = TW_EQUIRECTANGULAR};
    const CameraView view = view_of(pose, node);
    const ViewIntrinsics intrinsics = view_intrinsics(&view);
    tw_camera camera = {
        .name = pose->parts.nodes.items[node].name,
        .node = node,
        .projection = PROJECTIONS[view.type],
        .width = pose->parts.settings.render.width,
        .height = pose->parts.settings.render.height,
        .fx = (float)intrinsics.scale[0],
        .fy = (float)intrinsics.scale[1],
        .cx = (float)intrinsics.center[0],
        .cy = (float)intrinsics.center[1],
        .camera_from_world = {[3] = {0, 0, 0, 1}},
        .focus_distance = view.focus_distance,
        .aperture_radius = view.lens_radius,
    };
    if (view.type == CAMERA_PERSPECTIVE) {
        camera.focal_length = SENSOR_WIDTH_MM / 2 / view.half_size.x;
        camera.fov = (float)(portable_atan2(view.half_size.y, 1) * 360 / PI);
    }
    const Affine *frame = &view.world_from_camera;
    set_row(camera.camera_from_world[0], frame->x, frame->origin);
    set_row(camera.camera_from_world[1], vec3_scale(frame->y, -1), frame->origin);
    set_row(camera.camera_from_world[2], vec3_scale(frame->z, -1), frame->origin);
    return camera;
}

bool tw_evaluator_camera(const tw_evaluator *evaluator, tw_camera *description)
{
    int32_t node = active_camera(evaluator);
    if (node == NONE) {
        return false;
    }
    FloatMode mode = float_mode_enter();
    tw_camera made = describe_camera(evaluator->snapshot->pose, node);
    float_mode_leave(mode);
    made.size = description->size;
    memcpy(description, &made, min_size(made.size, sizeof made));
    return true;
}

bool tw_evaluator_boxes(const tw_evaluator *evaluator, tw_box *boxes, size_t count, tw_error *error)
{
    int32_t node = active_camera(evaluator);
    size_t node_count = evaluator->scene->parts.nodes.count;
    if (node == NONE) {
        return fail_with(error, TW_BAD_INPUT,
                         evaluator->snapshot ? "the scene has no camera" : "no frame has been evaluated");
    }
    if (count < node_count) {
        return fail_with(error, TW_BAD_INPUT, "there is room for %zu boxes, and the scene has %zu nodes",
                         count, node_count);
    }
    PictureBox *found = NEW(PictureBox, node_count);
    if (!found) {
        return fail_memory(error);
    }
    FloatMode mode = float_mode_enter();
    const CameraView view = view_of(evaluator->snapshot->pose, node);
    picture_boxes_find(evaluator->snapshot, &view, found);
    float_mode_leave(mode);
    memcpy(boxes, found, node_count * sizeof *found);
    free(found);
    return true;
}
