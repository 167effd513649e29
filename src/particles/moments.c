/* Chooses how many poses an interval needs, by comparing straight lines with poses between their ends. */
#include "particles/moments.h"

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
    return !pose->moves[node] || ARRAY_PUSH(subjects, (Subject){node, NONE, bounds_empty()});
}

bool subjects_add_surface(SubjectList *subjects, const Pose *pose, int32_t surface)
{
    const Surface *shown = &pose->surfaces[surface];
    if (shown->motion == SURFACE_STILL || shown->mesh->vertex_count == 0) {
        return true;
    }
    Subject subject = {shown->node, surface, bounds_empty()};
    for (uint32_t i = 0; i < shown->mesh->vertex_count; i += vertex_stride(shown->mesh)) {
        subject.bounds = bounds_with(subject.bounds, shown->mesh->positions[i]);
    }
    return ARRAY_PUSH(subjects, subject);
}

/* The points by which a subject is judged: some vertices if it deforms, or else the corners of a box. */
typedef struct {
    const Subject *subject;
    uint32_t count;
    uint32_t stride; /* 0 for corners */
    Bounds box;
} Markers;

static Markers markers_of(const Subject *subject, const Pose *pose)
{
    Markers markers = {subject, BOX_CORNERS, 0, subject->bounds};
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

static Vec3 marker_at(const Markers *markers, uint32_t index, const Pose *pose)
{
    Vec3 corner = bounds_corner(markers->box, (int)(index % BOX_CORNERS));
    if (markers->subject->surface == NONE) {
        return affine_point(&pose->world_from_node[markers->subject->node], corner);
    }
    const Surface *surface = &pose->surfaces[markers->subject->surface];
    return affine_point(&surface->world_from_object,
                        markers->stride ? surface->positions[index * markers->stride] : corner);
}

float subject_travel(const Subject *subject, const Pose *from, const Pose *to)
{
    Markers markers = markers_of(subject, from);
    float travel = 0;
    for (uint32_t i = 0; i < markers.count; i++) {
        travel = max_float(travel, vec3_distance(marker_at(&markers, i, from), marker_at(&markers, i, to)));
    }
    return travel;
}

static bool is_straight(const Subject *subject, const Pose *from, const Pose *probe, const Pose *to,
                        float tolerance)
{
    Markers markers = markers_of(subject, from);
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

bool subject_jumps(const Subject *subject, const Pose *from, const Pose *soon, const Pose *to,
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

int moments_affordable(const Pose *model, int most)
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

bool moments_pose(const Moments *moments, Pose **slot, double frame, tw_error *error)
{
    if (*slot && (*slot)->frame == frame) {
        return true;
    }
    *slot = *slot ? *slot : pose_create_like(moments->model, error);
    if (*slot && !pose_evaluate(*slot, frame, moments->detail, moments->pool, error)) {
        pose_destroy(*slot);
        *slot = NULL;
    }
    return *slot != NULL;
}

static void swap_poses(Moments *moments, int a, int b)
{
    Pose *held = moments->poses[a];
    moments->poses[a] = moments->poses[b];
    moments->poses[b] = held;
}

bool moments_begin(Moments *moments, Interval interval, tw_error *error)
{
    /* An interval often begins where the one before ended. */
    swap_poses(moments, 0, moments->spans);
    moments->interval = interval;
    moments->spans = 1;
    return moments_pose(moments, &moments->poses[0], interval.first, error) &&
           moments_pose(moments, &moments->poses[1], interval.last, error);
}

bool moments_divide(Moments *moments, int spans, tw_error *error)
{
    while (moments->spans < spans) {
        for (int i = moments->spans; i > 0; i--) {
            swap_poses(moments, i, 2 * i);
        }
        moments->spans *= 2;
        for (int i = 1; i < moments->spans; i += 2) {
            double frame = interval_frame(moments->interval, i, moments->spans);
            if (!moments_pose(moments, &moments->poses[i], frame, error)) {
                return false;
            }
        }
    }
    return true;
}

static bool all_are_straight(const Moments *moments, int span, const SubjectList *subjects, float tolerance)
{
    for (size_t i = 0; i < subjects->count; i++) {
        const Subject *subject = &subjects->items[i];
        if (moments->probe->visible[subject->node] || subject->surface == NONE) {
            if (!is_straight(subject, moments->poses[span], moments->probe, moments->poses[span + 1],
                             tolerance)) {
                return false;
            }
        }
    }
    return true;
}

bool moments_refine(Moments *moments, const SubjectList *subjects, float tolerance, int most, tw_error *error)
{
    int span = 0;
    while (subjects->count > 0 && span < moments->spans && moments->spans < most) {
        double from = moments->poses[span]->frame;
        double to = moments->poses[span + 1]->frame;
        if (!moments_pose(moments, &moments->probe, from + (to - from) * PROBE_SHARE, error)) {
            return false;
        }
        if (all_are_straight(moments, span, subjects, tolerance)) {
            span++;
        } else if (moments_divide(moments, 2 * moments->spans, error)) {
            span = 0;
        } else {
            return false;
        }
    }
    return true;
}

void moments_free(Moments *moments)
{
    for (int i = 0; i < SNAPSHOT_MOST_MOMENTS; i++) {
        pose_destroy(moments->poses[i]);
        moments->poses[i] = NULL;
    }
    pose_destroy(moments->probe);
    moments->probe = NULL;
}
