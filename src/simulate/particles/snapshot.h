/* All that a frame shows: the poses while the shutter is open, and the particles. */
#ifndef SIMULATE_PARTICLES_SNAPSHOT_H
#define SIMULATE_PARTICLES_SNAPSHOT_H

#include "animate/pose.h"
#include "base/processor.h"

/* One emitter's particles, in order of id: those that live at any of the snapshot's motion steps. */
typedef struct {
    int32_t node;
    size_t count;
    const uint64_t *ids;
    const Vec4
        *spheres; /* [motion_step * count + i]: world centre and radius; radius 0 while it isn't alive */
    const Vec3 *velocities; /* at the frame itself, m/s */
    const Vec4 *tints;      /* multiplies the material's base colour, emission and alpha; may be NULL */
    const float *glows;     /* multiplies the material's emission; may be NULL */

    /* Instead of a sphere, a particle may show a mesh, scaled by `instance_scale` times its radius. */
    int32_t instance_surface; /* into the pose's surfaces; NONE for spheres */
    float instance_scale;
    const Quat *orientations; /* [motion_step * count + i]; NULL for spheres */
} PointCloud;

enum {
    SNAPSHOT_MOST_MOTION_STEPS = 65
};

/* Motion steps are evenly spaced from the shutter's opening to its closing, and close enough that straight
 * lines between them follow the arcs. Their number is odd, 1 when the shutter is 0 or nothing moves, and
 * depends on the frame alone. All share the middle one's camera: no blur crosses a cut. */
typedef struct {
    double frame;
    int motion_step_count;
    const Pose *motion_steps[SNAPSHOT_MOST_MOTION_STEPS];
    const Pose *pose;         /* the middle moment: the frame itself */
    const Pose *next;         /* one frame later, for motion vectors; NULL unless asked for */
    size_t point_cloud_count; /* one for each emitter */
    const PointCloud *point_clouds;
} Snapshot;

typedef struct {
    Isa isa;
    const char *checkpoint_folder;    /* may be NULL */
    bool (*is_cancelled)(void *user); /* asked between steps; may be NULL */
    void *user;
} EvaluatorOptions;

typedef enum {
    SNAPSHOT_INSTANT,         /* the frame itself, whatever the shutter */
    SNAPSHOT_SHUTTER,         /* for a render */
    SNAPSHOT_SHUTTER_AND_NEXT /* for a render with motion vectors */
} SnapshotSpan;

/* Takes snapshots of one scene, at frames in any order. Rising frames are quickest. */
typedef struct Evaluator Evaluator;

Evaluator *evaluator_create(const Scene *scene, const EvaluatorOptions *options, Pool *pool, tw_error *error);
void evaluator_destroy(Evaluator *evaluator);

/* A snapshot owns its data, so that one can be rendered while the next is taken. */
Snapshot *snapshot_take(Evaluator *evaluator, double frame, SnapshotSpan span, tw_error *error);
void snapshot_destroy(Snapshot *snapshot);

/* Of the ids, velocities and first moment's spheres. In a SNAPSHOT_INSTANT every listed particle is alive. */
Hash point_cloud_hash(const PointCloud *point_cloud);

#endif
