/* Gathers one emitter's particles, step by step, into the arrays of a PointCloud. */
#ifndef SIMULATE_PARTICLES_RECORDING_H
#define SIMULATE_PARTICLES_RECORDING_H

#include "simulate/motion_steps.h"
#include "simulate/particles/particle.h"
#include "simulate/point_cloud.h"

typedef enum {
    COLUMN_ID,
    COLUMN_SPHERE,
    COLUMN_VELOCITY,
    COLUMN_TINT,
    COLUMN_GLOW,
    COLUMN_TEMPERATURE,
    COLUMN_LIFE,
    COLUMN_ORIENTATION,
    COLUMN_MARKS,
    COLUMN_COUNT
} ColumnName;

/* One value for each particle, or one for each motion step and particle. */
typedef struct {
    void *data;
    size_t item_size; /* 0 where the emitter has no use for the column */
    bool per_motion_step;
} RecordingColumn;

/* A particle that is stuck to a moving surface as the shutter opens. */
typedef struct {
    uint64_t id;
    int32_t surface;
    ParticleAnchor anchor;
} StuckParticle;

/* A table with a row for each particle, in order of id. Empty when zeroed. */
typedef struct {
    const Emitter *emitter; /* as it is at `frame` */
    uint64_t key;           /* of the emitter's random numbers */
    double frame;
    int motion_step_count;
    size_t count;
    RecordingColumn columns[COLUMN_COUNT];
    ARRAY(StuckParticle) stuck; /* in order of id */
} Recording;

/* A particle at one moment. Before its birth and after its death it is where those happen. */
typedef struct {
    Particle particle; /* in world space, a stuck one too */
    int motion_step;
    double frame;
    bool is_alive;
} ParticleSample;

/* The particles of a frame, once they are recorded. */
typedef struct {
    const Pose *pose; /* the frame itself */
    Interval shutter;
    int spans;
    int frame_step;
    const PointCloud *point_clouds; /* one for each emitter */
} ShownParticles;

void recording_begin(Recording *recording, const Emitter *emitter, uint64_t key, double frame,
                     int motion_step_count, bool has_lives);

/* Makes a row for each of the particles that has none. They are in order of id. */
bool recording_admit(Recording *recording, const Particle *particles, size_t count);

/* The row of an admitted particle, looked for from row `from` on. */
size_t recording_find(const Recording *recording, uint64_t id, size_t from);

/* Threads may write different rows at once. A row's motion steps come in rising order. */
void recording_write(Recording *recording, size_t row, const ParticleSample *particle_sample);

/* Drops the rows that were never alive, and gives the others a place at the motion steps that they missed. */
void recording_end(Recording *recording);

/* The fewest spans that follow every particle as well as all of them do; 0 if nothing changes. */
int recording_spans_needed(const Recording *recording);

/* Keeps the motion steps that `spans` spans have; with 0, the middle one. */
void recording_thin(Recording *recording, int spans);

/* Where a surface jumps within the shutter, its poses leave the jump out. This moves what is stuck to it
 * likewise. There is a pose for each of the recording's motion steps. */
void recording_follow_anchors(Recording *recording, const MotionSteps *motion_steps);

/* The point cloud borrows the recording's arrays. */
PointCloud recording_point_cloud(const Recording *recording);

void recording_free(Recording *recording);

#endif
