/* Moves a node along its path. */
#include "animate/motion_path.h"

#include "animate/aim.h"
#include "math/elementary.h"

/* Banking uses the Earth's, so that a scene without gravity does not roll a quarter turn at every bend. */
#define STANDARD_GRAVITY 9.81

typedef struct {
    double distance;
    double speed; /* per second */
} PathPosition;

static double metres_by(const MotionPath *path, double frame, double fps)
{
    bool is_keyed = path->speed_curve.key_count > 0;
    return (is_keyed ? curve_area(&path->speed_curve, path->speed_areas, frame) : path->speed * frame) / fps;
}

static PathPosition travel_of(const Parts *parts, const Slots *slots, int32_t index, double frame)
{
    const MotionPath *path = &parts->motion_paths.items[index];
    FrameRange frames = parts->settings.frames;
    double length = arc_path_length(path->shape);
    double start = isfinite(path->start) ? path->start : frames.start;
    double end = isfinite(path->end) ? path->end : frames.end;
    double distance = path->progress * length;
    if (path->pace == PACE_SPEED) {
        distance += metres_by(path, frame, frames.fps) - metres_by(path, start, frames.fps);
        return (PathPosition){distance, path->speed};
    }
    double per_frame = end > start ? length / (end - start) : 0;
    bool is_timed = isfinite(path->start) || isfinite(path->end);
    bool is_keyed =
        slots_within(slots, (SlotAddress){PART_MOTION_PATH, index, offsetof(MotionPath, progress)}, 1).count >
        0;
    if (path->pace == PACE_WHOLE && (is_timed || !is_keyed)) {
        distance += per_frame * (frame - start);
    }
    return (PathPosition){distance, per_frame * frames.fps};
}

double motion_path_distance(const Parts *parts, const Slots *slots, int32_t index, double frame)
{
    const MotionPath *path = &parts->motion_paths.items[index];
    const MotionPath *owner =
        path->along == NONE ? path : &parts->motion_paths.items[parts->nodes.items[path->along].path];
    double distance = travel_of(parts, slots, index, frame).distance;
    return owner->closed ? distance : fmin(fmax(distance, 0), arc_path_length(path->shape));
}

void motion_path_apply(const Pose *pose, int32_t index, Trs *local)
{
    const MotionPath *path = &pose->parts.motion_paths.items[index];
    PathPosition travel = travel_of(&pose->parts, pose->slots, index, pose->frame);
    ArcFrame frame = arc_path_at(path->shape, travel.distance);
    local->translation = vec3_add(local->translation, frame.position);
    if (!path->follow) {
        return;
    }
    double roll = radians(path->roll);
    if (path->bank != 0) {
        double sideways = travel.speed * travel.speed * arc_path_turning(path->shape, travel.distance);
        roll += portable_atan2(path->bank * sideways, STANDARD_GRAVITY);
    }
    bool leads_with_y = path->forward == AXIS_Y || path->forward == AXIS_MINUS_Y;
    Quat own = aim_rotation(axis_vector(path->forward), axis_vector(leads_with_y ? AXIS_Z : AXIS_Y));
    Quat facing = aim_rotation(frame.forward, vec3_cross(frame.right, frame.forward));
    Quat leaning = quat_multiply(quat_from_axis_angle(frame.forward, (float)roll), facing);
    local->rotation = quat_multiply(quat_multiply(leaning, quat_conjugate(own)), local->rotation);
}
