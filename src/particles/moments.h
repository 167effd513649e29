/* Poses at evenly spaced times, so close that straight lines between them follow the motion. They serve both
 * motion blur and collisions. */
#ifndef PARTICLES_MOMENTS_H
#define PARTICLES_MOMENTS_H

#include "particles/snapshot.h"

/* Something whose motion has to be followed. */
typedef struct {
    int32_t node;
    int32_t surface; /* NONE for a node alone, such as a camera */
    Bounds bounds;   /* of a surface, in object space */
} Subject;

typedef ARRAY(Subject) SubjectList;

/* Frames. The middle is given, so that rounding cannot move it across a key. */
typedef struct {
    double first;
    double middle;
    double last;
} Interval;

typedef struct {
    const Pose *model;
    PoseDetail detail;
    Pool *pool;
    Interval interval;
    int spans;                          /* a power of two; there is one pose more */
    Pose *poses[SNAPSHOT_MOST_MOMENTS]; /* those beyond `spans` are spare, or NULL */
    Pose *probe;
} Moments;

/* Each leaves out what never moves. */
bool subjects_add_node(SubjectList *subjects, const Pose *pose, int32_t node);
bool subjects_add_surface(SubjectList *subjects, const Pose *pose, int32_t surface);

/* The farthest that a point of the subject moves from one pose to another. */
float subject_travel(const Subject *subject, const Pose *from, const Pose *to);

/* Does it cover most of the way from `from` to `to`, and more than `tolerance` times its radius, before
 * `soon`? */
bool subject_jumps(const Subject *subject, const Pose *from, const Pose *soon, const Pose *to,
                   float tolerance);

/* The frame of pose `index` out of `spans` + 1. */
double interval_frame(Interval interval, int index, int spans);

/* The most spans, from 2 to `most`, whose poses fit the memory that is set aside for them. */
int moments_affordable(const Pose *model, int most);

/* Makes `*slot` a pose at `frame`, and does nothing if it is one. */
bool moments_pose(const Moments *moments, Pose **slot, double frame, tw_error *error);

/* Sets the poses at the interval's two ends. */
bool moments_begin(Moments *moments, Interval interval, tw_error *error);

/* Doubles the spans until there are `spans` of them. */
bool moments_divide(Moments *moments, int spans, tw_error *error);

/* Doubles the spans, up to `most`, until no subject strays from the straight lines by more than `tolerance`
 * times its own radius. */
bool moments_refine(Moments *moments, const SubjectList *subjects, float tolerance, int most,
                    tw_error *error);

void moments_free(Moments *moments);

#endif
