/* Takes snapshots: chooses the motion steps of the shutter, and gathers the poses and particles at them. */
#include "simulate/snapshot.h"

#include <string.h>

#include "animate/deformed_caches.h"
#include "animate/simulated.h"
#include "base/integer.h"
#include "simulate/particles/system.h"
#include "simulate/physics/physics.h"
#include "simulate/shutter.h"

/* A share of a subject's radius. It lets a wheel turn about 10° in a span. */
#define BLUR_TOLERANCE 0.004f

/* Particles times motion steps. Their own motion may ask for the first, and the scene's for the second. */
#define SPHERES_FOR_PARTICLES 2e5
#define SPHERES_AT_MOST 4e6

enum {
    MOST_SPANS = SNAPSHOT_MOST_MOTION_STEPS - 1,
    MOST_SPANS_FOR_PARTICLES = 32
};

struct Evaluator {
    EvaluatorOptions options;
    CheckpointStore checkpoints;
    Pool *pool;
    Pose *model;
    RetainedSet recent_caches;
    SubjectList subjects;      /* all that moves and may show */
    SubjectList seen;          /* those of them that the frame in hand shows */
    Physics *physics;          /* NULL without bodies, cloth or sprung bones */
    ParticleSystem *particles; /* NULL without emitters */
};

typedef struct {
    Snapshot shown; /* first, so that a pointer to it is a pointer to the whole */
    Pose *pose;     /* the frame itself, until it takes its place among the motion steps */
    Pose *next;
    MotionSteps motion_steps;
    Recording *recordings;
    PointCloud *point_clouds;
} OwnedSnapshot;

static bool list_subjects(Evaluator *evaluator)
{
    const Pose *model = evaluator->model;
    bool is_listed = true;
    for (int32_t i = 0; is_listed && i < (int32_t)model->surface_count; i++) {
        is_listed = subjects_add_surface(&evaluator->subjects, model, i);
    }
    for (int32_t i = 0; is_listed && i < (int32_t)model->parts.nodes.count; i++) {
        const Node *node = &model->parts.nodes.items[i];
        if (node->camera != NONE || node->light != NONE || node->cache.count > 0 ||
            node->grid.frames.count > 0) {
            is_listed = subjects_add_node(&evaluator->subjects, model, i);
        }
    }
    return is_listed;
}

static bool start_evaluator(Evaluator *evaluator, const Scene *scene, tw_error *error)
{
    evaluator->model = pose_create(scene, error);
    if (!evaluator->model) {
        return false;
    }
    evaluator->model->isa = evaluator->options.isa;
    if (!list_subjects(evaluator)) {
        return fail_memory(error);
    }
    if (parts_have_physics(&scene->parts)) {
        evaluator->physics =
            physics_create(evaluator->model, &evaluator->checkpoints, evaluator->pool, error);
        if (!evaluator->physics) {
            return false;
        }
    }
    if (scene->parts.emitters.count == 0) {
        return true;
    }
    evaluator->particles = particles_create(evaluator->model, evaluator->physics, &evaluator->checkpoints,
                                            evaluator->pool, error);
    return evaluator->particles != NULL;
}

Evaluator *evaluator_create(const Scene *scene, const EvaluatorOptions *options, Pool *pool, tw_error *error)
{
    Evaluator *evaluator = NEW(Evaluator, 1);
    if (!evaluator) {
        (void)fail_memory(error);
        return NULL;
    }
    evaluator->options = *options;
    evaluator->checkpoints.options = &evaluator->options;
    evaluator->pool = pool;
    if (!start_evaluator(evaluator, scene, error)) {
        evaluator_destroy(evaluator);
        return NULL;
    }
    return evaluator;
}

void evaluator_destroy(Evaluator *evaluator)
{
    if (evaluator) {
        particles_destroy(evaluator->particles);
        physics_destroy(evaluator->physics);
        pose_destroy(evaluator->model);
        retained_free(&evaluator->recent_caches);
        checkpoint_store_free(&evaluator->checkpoints);
        free(evaluator->subjects.items);
        free(evaluator->seen.items);
        free(evaluator);
    }
}

/* The most spans, from 2 to `most`, at which `particles` make no more than `spheres`. */
static int spans_within(double spheres, double particles, int most)
{
    int spans = 2;
    while (spans < most && (2 * spans + 1) * particles <= spheres) {
        spans *= 2;
    }
    return spans;
}

/* What is hidden must not change the motion steps, or it would change the frame. */
static bool list_seen_subjects(Evaluator *evaluator, const Pose *pose)
{
    evaluator->seen.count = 0;
    bool is_listed = true;
    for (size_t i = 0; is_listed && i < evaluator->subjects.count; i++) {
        MotionSubject subject = evaluator->subjects.items[i];
        bool is_seen = pose->visible[subject.node] || subject.node == pose->parts.settings.render.camera;
        is_listed = !is_seen || ARRAY_PUSH(&evaluator->seen, subject);
    }
    return is_listed;
}

static bool poses_differ(const Evaluator *evaluator, const Pose *a, const Pose *b)
{
    for (size_t i = 0; i < evaluator->seen.count; i++) {
        const MotionSubject *subject = &evaluator->seen.items[i];
        if (subject_travel(subject, a, b) > 0) {
            return true;
        }
        const Surface *surface = subject->surface == NONE ? NULL : &a->surfaces[subject->surface];
        if (surface && surface->motion == SURFACE_DEFORMING &&
            memcmp(surface->positions, b->surfaces[subject->surface].positions,
                   surface->mesh->vertex_count * sizeof(Vec3)) != 0) {
            return true;
        }
    }
    for (size_t i = 0; i < a->parts.cameras.count; i++) {
        const Camera *first = &a->parts.cameras.items[i];
        const Camera *second = &b->parts.cameras.items[i];
        if (first->fov != second->fov || first->focal_length != second->focal_length ||
            first->size != second->size || first->shift.x != second->shift.x ||
            first->shift.y != second->shift.y) {
            return true;
        }
    }
    return false;
}

/* Sets the poses over the shutter, and says how many spans they need: 0 if they are all alike. */
static bool follow_poses(Evaluator *evaluator, OwnedSnapshot *snapshot, Interval shutter, int most,
                         int *spans, tw_error *error)
{
    MotionSteps *motion_steps = &snapshot->motion_steps;
    const CachedSurfaces *cached = &snapshot->shown.cached_surfaces;
    most = cached_surfaces_affordable(cached, snapshot->pose, most);
    if (!list_seen_subjects(evaluator, snapshot->pose)) {
        return fail_memory(error);
    }
    motion_steps->shown = snapshot->pose;
    motion_steps->interval = shutter;
    motion_steps->spans = 2;
    motion_steps->poses[shutter_step_of_frame(snapshot->pose, 2)] = snapshot->pose;
    snapshot->pose = NULL;
    for (int i = 0; i <= 2; i++) {
        if (!motion_steps_pose(motion_steps, &motion_steps->poses[i], interval_frame(shutter, i, 2), error)) {
            return false;
        }
    }
    if (!motion_steps_refine(motion_steps, &evaluator->seen, BLUR_TOLERANCE, most, error)) {
        return false;
    }
    bool moves = motion_steps->spans > 2 ||
                 poses_differ(evaluator, motion_steps->poses[0], motion_steps->poses[1]) ||
                 poses_differ(evaluator, motion_steps->poses[1], motion_steps->poses[2]);
    int cached_spans =
        max_int(cached_surfaces_spans(cached), deformed_caches_spans(cached, motion_steps->shown));
    *spans = max_int(moves ? motion_steps->spans : 0, min_int(cached_spans, most));
    return true;
}

/* The particles are recorded at `sampled` spans. Raises `*spans` to what they need, and drops the rest. */
static bool gather_point_clouds(Evaluator *evaluator, OwnedSnapshot *snapshot, Interval shutter, int sampled,
                                int *spans, tw_error *error)
{
    const Pose *pose = snapshot->shown.pose;
    size_t count = pose->parts.emitters.count;
    snapshot->recordings = NEW(Recording, count);
    snapshot->point_clouds = NEW(PointCloud, count);
    if (!snapshot->recordings || !snapshot->point_clouds) {
        return fail_memory(error);
    }
    snapshot->shown.point_clouds = snapshot->point_clouds;
    snapshot->shown.point_cloud_count = count;
    if (!particles_record(evaluator->particles, shutter, sampled, pose, snapshot->recordings, error)) {
        return false;
    }
    for (size_t i = 0; i < count; i++) {
        if (pose->visible[pose->parts.emitters.items[i].node]) {
            *spans = max_int(*spans, recording_spans_needed(&snapshot->recordings[i]));
        }
    }
    for (size_t i = 0; i < count; i++) {
        recording_thin(&snapshot->recordings[i], *spans);
        snapshot->point_clouds[i] = recording_point_cloud(&snapshot->recordings[i]);
        particles_set_instance(evaluator->particles, i, &snapshot->point_clouds[i]);
    }
    const ShownParticles shown = {pose, shutter, *spans, shutter_step_of_frame(pose, *spans),
                                  snapshot->point_clouds};
    return particles_add_surfaces(evaluator->particles, &shown, &snapshot->shown.cached_surfaces, error);
}

static void show_motion_steps(OwnedSnapshot *snapshot, int spans)
{
    Snapshot *shown = &snapshot->shown;
    shown->motion_step_count = spans + 1;
    shown->frame_step = shutter_step_of_frame(shown->pose, spans);
    shown->motion_steps[0] = shown->pose;
    for (int i = 0; spans > 0 && i <= spans; i++) {
        Pose *motion_step = snapshot->motion_steps.poses[i];
        motion_step->parts.settings.render.camera = shown->pose->parts.settings.render.camera;
        shown->motion_steps[i] = motion_step;
    }
    if (snapshot->next) {
        snapshot->next->parts.settings.render.camera = shown->pose->parts.settings.render.camera;
        shown->next = snapshot->next;
    }
    pose_destroy(snapshot->motion_steps.probe);
    snapshot->motion_steps.probe = NULL;
}

/* An overlay is drawn on another thread, which cannot ask the simulation where things are. */
static bool record_trail(const Evaluator *evaluator, Pose *pose, tw_error *error)
{
    int reach = pose->parts.settings.render.output.overlay.trail_frames * TRAIL_STEPS_PER_FRAME;
    size_t count = pose->parts.nodes.count;
    pose->trail = NEW(Affine, (size_t)(2 * reach + 1) * count);
    Pose *other = pose->trail || fail_memory(error) ? pose_create_like(evaluator->model, error) : NULL;
    bool ok = other != NULL;
    for (int step = -reach; ok && step <= reach; step++) {
        ok = pose_evaluate(other, pose->frame + (double)step / TRAIL_STEPS_PER_FRAME, POSE_TRANSFORMS,
                           evaluator->pool, error);
        memcpy(pose->trail + (size_t)(step + reach) * count, other->world_from_node, count * sizeof(Affine));
    }
    pose_destroy(other);
    return ok;
}

static bool fill_snapshot(Evaluator *evaluator, OwnedSnapshot *snapshot, SnapshotSpan span, tw_error *error)
{
    double frame = snapshot->shown.frame;
    MotionSteps *motion_steps = &snapshot->motion_steps;
    if (!motion_steps_pose(motion_steps, &snapshot->pose, frame, error) ||
        (span == SNAPSHOT_SHUTTER_AND_NEXT &&
         !motion_steps_pose(motion_steps, &snapshot->next, frame + 1, error))) {
        return false;
    }
    snapshot->shown.pose = snapshot->pose;
    if (evaluator->physics && snapshot->pose->parts.settings.render.output.overlay.trails &&
        !record_trail(evaluator, snapshot->pose, error)) {
        return false;
    }
    if (!cached_surfaces_read(&snapshot->shown.cached_surfaces, snapshot->pose, &evaluator->recent_caches,
                              error)) {
        return false;
    }
    double half = span == SNAPSHOT_INSTANT ? 0 : snapshot->pose->parts.settings.render.shutter / 2;
    Interval shutter = shutter_interval(snapshot->pose, half);
    double particles = 0;
    if (evaluator->particles && !particles_seek(evaluator->particles, shutter, &particles, error)) {
        return false;
    }
    int spans = 0;
    int sampled = 0;
    if (half > 0) {
        int most =
            spans_within(SPHERES_AT_MOST, particles, motion_steps_affordable(evaluator->model, MOST_SPANS));
        if (!follow_poses(evaluator, snapshot, shutter, most, &spans, error)) {
            return false;
        }
        sampled = spans_within(SPHERES_FOR_PARTICLES, particles,
                               most < MOST_SPANS_FOR_PARTICLES ? most : MOST_SPANS_FOR_PARTICLES);
        sampled = max_int(sampled, spans);
    }
    if ((evaluator->particles &&
         !gather_point_clouds(evaluator, snapshot, shutter, sampled, &spans, error)) ||
        !motion_steps_divide(motion_steps, spans, error)) {
        return false;
    }
    for (size_t i = 0; spans > 0 && i < snapshot->shown.point_cloud_count; i++) {
        recording_follow_anchors(&snapshot->recordings[i], motion_steps);
    }
    show_motion_steps(snapshot, spans);
    Snapshot *shown = &snapshot->shown;
    const ShutterPoses poses = {shown->motion_steps, shown->motion_step_count, shown->frame_step};
    return deformed_caches_apply(&shown->cached_surfaces, poses, evaluator->pool, error);
}

Snapshot *snapshot_take(Evaluator *evaluator, double frame, SnapshotSpan span, tw_error *error)
{
    OwnedSnapshot *snapshot = NEW(OwnedSnapshot, 1);
    if (!snapshot) {
        (void)fail_memory(error);
        return NULL;
    }
    snapshot->shown.frame = frame;
    snapshot->motion_steps =
        (MotionSteps){.model = evaluator->model, .detail = POSE_ALL, .pool = evaluator->pool};
    if (!fill_snapshot(evaluator, snapshot, span, error)) {
        snapshot_destroy(&snapshot->shown);
        return NULL;
    }
    return &snapshot->shown;
}

void snapshot_destroy(Snapshot *snapshot)
{
    OwnedSnapshot *owned = (OwnedSnapshot *)snapshot;
    if (!owned) {
        return;
    }
    for (size_t i = 0; i < snapshot->point_cloud_count; i++) {
        recording_free(&owned->recordings[i]);
    }
    cached_surfaces_free(&snapshot->cached_surfaces);
    motion_steps_free(&owned->motion_steps);
    pose_destroy(owned->pose);
    pose_destroy(owned->next);
    free(owned->recordings);
    free(owned->point_clouds);
    free(owned);
}
