/* Chooses how many poses an interval needs, by comparing straight lines with poses between their ends. */
#include "simulate/motion_steps.h"

#include <float.h>

enum {
    MOST_SAMPLED_VERTICES = 1024
};

#define POSE_MEMORY_BUDGET ((size_t)128 << 20)

/* Where a span is probed: the golden section. No whole number of turns in a span is a whole number there. */
#define PROBE_SHARE 0.3819660112501051

/* A node without a mesh stands for a cube of this share of its distance from the origin, which suits scenes
 * of any scale. */
#define NODE_SIZE_SHARE 0.1f
#define SMALLEST_NODE_SIZE 1e-3f

/* An error is harder to see in a long streak: the distance travelled counts this much towards the radius. */
#define TRAVEL_WEIGHT 3.0f
#define ROUNDING_ERROR (4 * FLT_EPSILON)

static uint32_t vertex_stride(const Mesh *mesh)
{
    return mesh->vertex_count / MOST_SAMPLED_VERTICES + 1;
}

bool subjects_add_node(SubjectList *subjects, const Pose *pose, int32_t node)
{
    return !pose->moves[node] || ARRAY_PUSH(subjects, (MotionSubject){node, NONE, bounds_empty()});
}

bool subjects_add_surface(SubjectList *subjects, const Pose *pose, int32_t surface)
{
    const Surface *shown = &pose->surfaces[surface];
    if (shown->motion == SURFACE_STILL || shown->mesh->vertex_count == 0) {
        return true;
    }
    MotionSubject subject = {shown->node, surface, bounds_empty()};
    for (uint32_t i = 0; i < shown->mesh->vertex_count; i += vertex_stride(shown->mesh)) {
        subject.bounds = bounds_with(subject.bounds, shown->mesh->positions[i]);
    }
    return ARRAY_PUSH(subjects, subject);
}

/* The points by which a subject is judged: some vertices if it deforms, or else the corners of a box. */
typedef struct {
    const MotionSubject *subject;
    uint32_t count;
    uint32_t stride; /* 0 for corners */
    Bounds box;
} MotionMarkers;

static MotionMarkers markers_of(const MotionSubject *subject, const Pose *pose)
{
    MotionMarkers markers = {subject, BOX_CORNERS, 0, subject->bounds};
    if (subject->surface == NONE) {
        float distance = vec3_length(pose->world_from_node[subject->node].origin);
        float size = NODE_SIZE_SHARE * distance + SMALLEST_NODE_SIZE;
        markers.box = (Bounds){vec3(-size, -size, -size), vec3(size, size, size)};
    } else if (pose->surfaces[subject->surface].motion == SURFACE_DEFORMING) {
        const Mesh *mesh = pose->surfaces[subject->surface].mesh;
        markers.stride = vertex_stride(mesh);
        markers.count = (mesh->vertex_count - 1) / markers.stride + 1;
    }
    return markers;
}

static Vec3 marker_at(const MotionMarkers *markers, uint32_t index, const Pose *pose)
{
    Vec3 corner = bounds_corner(markers->box, (int)(index % BOX_CORNERS));
    if (markers->subject->surface == NONE) {
        return affine_point(&pose->world_from_node[markers->subject->node], corner);
    }
    const Surface *surface = &pose->surfaces[markers->subject->surface];
    return affine_point(&surface->world_from_object,
                        markers->stride ? surface->positions[index * markers->stride] : corner);
}

float subject_travel(const MotionSubject *subject, const Pose *from, const Pose *to)
{
    MotionMarkers markers = markers_of(subject, from);
    float travel = 0;
    for (uint32_t i = 0; i < markers.count; i++) {
        travel = max_float(travel, vec3_distance(marker_at(&markers, i, from), marker_at(&markers, i, to)));
    }
    return travel;
}

static bool is_straight(const MotionSubject *subject, const Pose *from, const Pose *probe, const Pose *to,
                        float tolerance)
{
    MotionMarkers markers = markers_of(subject, from);
    Bounds extent = bounds_empty();
    float stray = 0;
    Vec3 travels = vec3(0, 0, 0);
    for (uint32_t i = 0; i < markers.count; i++) {
        Vec3 start = marker_at(&markers, i, from);
        Vec3 between = marker_at(&markers, i, probe);
        Vec3 end = marker_at(&markers, i, to);
        stray = max_float(stray, vec3_distance(between, vec3_lerp(start, end, (float)PROBE_SHARE)));
        travels = vec3_add(travels, vec3_sub(end, start));
        extent = bounds_with(extent, between);
    }
    float radius = vec3_length(bounds_size(extent)) / 2;
    float rounding = ROUNDING_ERROR * (vec3_length(bounds_center(extent)) + radius);
    return stray <=
           tolerance * (radius + TRAVEL_WEIGHT * vec3_length(travels) / (float)markers.count) + rounding;
}

bool subject_jumps(const MotionSubject *subject, const Pose *from, const Pose *soon, const Pose *to,
                   float tolerance)
{
    return 2 * subject_travel(subject, from, soon) > subject_travel(subject, from, to) &&
           !is_straight(subject, from, soon, to, tolerance);
}

double interval_frame(Interval interval, int index, int spans)
{
    double share = 2.0 * index / spans;
    if (share <= 1) {
        return interval.first * (1 - share) + interval.middle * share;
    }
    return interval.middle * (2 - share) + interval.last * (share - 1);
}

int motion_steps_affordable(const Pose *model, int most)
{
    size_t bytes = model->parts.nodes.count * (sizeof(Node) + sizeof(Trs) + sizeof(Affine));
    for (size_t i = 0; i < model->surface_count; i++) {
        const Surface *surface = &model->surfaces[i];
        bytes += sizeof(Surface);
        bytes += surface->motion == SURFACE_DEFORMING ? 2 * sizeof(Vec3) * surface->mesh->vertex_count : 0;
    }
    int spans = 2;
    while (spans < most && (size_t)(2 * spans + 1) * bytes <= POSE_MEMORY_BUDGET) {
        spans *= 2;
    }
    return spans;
}

bool motion_steps_pose(const MotionSteps *motion_steps, Pose **slot, double frame, tw_error *error)
{
    if (*slot && (*slot)->frame == frame) {
        return true;
    }
    *slot = *slot ? *slot : pose_create_like(motion_steps->model, error);
    const Pose *shown = motion_steps->shown ? motion_steps->shown : *slot;
    if (*slot &&
        !pose_evaluate_in_shutter(*slot, frame, shown, motion_steps->detail, motion_steps->pool, error)) {
        pose_destroy(*slot);
        *slot = NULL;
    }
    return *slot != NULL;
}

static void swap_poses(MotionSteps *motion_steps, int a, int b)
{
    Pose *held = motion_steps->poses[a];
    motion_steps->poses[a] = motion_steps->poses[b];
    motion_steps->poses[b] = held;
}

bool motion_steps_begin(MotionSteps *motion_steps, Interval interval, tw_error *error)
{
    /* An interval often begins where the one before ended. */
    swap_poses(motion_steps, 0, motion_steps->spans);
    motion_steps->interval = interval;
    motion_steps->spans = 1;
    return motion_steps_pose(motion_steps, &motion_steps->poses[0], interval.first, error) &&
           motion_steps_pose(motion_steps, &motion_steps->poses[1], interval.last, error);
}

bool motion_steps_divide(MotionSteps *motion_steps, int spans, tw_error *error)
{
    while (motion_steps->spans < spans) {
        for (int i = motion_steps->spans; i > 0; i--) {
            swap_poses(motion_steps, i, 2 * i);
        }
        motion_steps->spans *= 2;
        for (int i = 1; i < motion_steps->spans; i += 2) {
            double frame = interval_frame(motion_steps->interval, i, motion_steps->spans);
            if (!motion_steps_pose(motion_steps, &motion_steps->poses[i], frame, error)) {
                return false;
            }
        }
    }
    return true;
}

static bool all_are_straight(const MotionSteps *motion_steps, int span, const SubjectList *subjects,
                             float tolerance)
{
    for (size_t i = 0; i < subjects->count; i++) {
        const MotionSubject *subject = &subjects->items[i];
        if (motion_steps->probe->visible[subject->node] || subject->surface == NONE) {
            if (!is_straight(subject, motion_steps->poses[span], motion_steps->probe,
                             motion_steps->poses[span + 1], tolerance)) {
                return false;
            }
        }
    }
    return true;
}

bool motion_steps_refine(MotionSteps *motion_steps, const SubjectList *subjects, float tolerance, int most,
                         tw_error *error)
{
    int span = 0;
    while (subjects->count > 0 && span < motion_steps->spans && motion_steps->spans < most) {
        double from = motion_steps->poses[span]->frame;
        double to = motion_steps->poses[span + 1]->frame;
        if (!motion_steps_pose(motion_steps, &motion_steps->probe, from + (to - from) * PROBE_SHARE, error)) {
            return false;
        }
        if (all_are_straight(motion_steps, span, subjects, tolerance)) {
            span++;
        } else if (motion_steps_divide(motion_steps, 2 * motion_steps->spans, error)) {
            span = 0;
        } else {
            return false;
        }
    }
    return true;
}

void motion_steps_free(MotionSteps *motion_steps)
{
    for (int i = 0; i < SNAPSHOT_MOST_MOTION_STEPS; i++) {
        pose_destroy(motion_steps->poses[i]);
        motion_steps->poses[i] = NULL;
    }
    pose_destroy(motion_steps->probe);
    motion_steps->probe = NULL;
}
