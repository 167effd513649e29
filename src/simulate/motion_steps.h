/* Poses at evenly spaced times, so close that straight lines between them follow the motion. They serve both
 * motion blur and collisions. */
#ifndef SIMULATE_MOTION_STEPS_H
#define SIMULATE_MOTION_STEPS_H

#include "animate/evaluate.h"

enum {
    SNAPSHOT_MOST_MOTION_STEPS = 65
};

/* Something whose motion has to be followed. */
typedef struct {
    int32_t node;
    int32_t surface; /* NONE for a node alone, such as a camera */
    Bounds bounds;   /* of a surface, in object space */
} MotionSubject;

typedef ARRAY(MotionSubject) SubjectList;

/* Frames. The middle is given, so that rounding cannot move it across a key. */
typedef struct {
    double first;
    double middle;
    double last;
} Interval;

typedef struct {
    const Pose *model;
    const Pose *shown; /* for a shutter: the frame itself, from which nothing jumps; otherwise NULL */
    PoseDetail detail;
    Pool *pool;
    Interval interval;
    int spans;                               /* a power of two; there is one pose more */
    Pose *poses[SNAPSHOT_MOST_MOTION_STEPS]; /* those beyond `spans` are spare, or NULL */
    Pose *probe;
} MotionSteps;

/* Each leaves out what never moves. */
bool subjects_add_node(SubjectList *subjects, const Pose *pose, int32_t node);
bool subjects_add_surface(SubjectList *subjects, const Pose *pose, int32_t surface);

/* The farthest that a point of the subject moves from one pose to another. */
float subject_travel(const MotionSubject *subject, const Pose *from, const Pose *to);

/* Does it cover most of the way from `from` to `to`, and more than `tolerance` times its radius, before
 * `soon`? */
bool subject_jumps(const MotionSubject *subject, const Pose *from, const Pose *soon, const Pose *to,
                   float tolerance);

/* The frame of pose `index` out of `spans` + 1. */
double interval_frame(Interval interval, int index, int spans);

/* The most spans, from 2 to `most`, whose poses fit the memory that is set aside for them. */
int motion_steps_affordable(const Pose *model, int most);

/* Makes `*slot` a pose at `frame`, and does nothing if it is one. */
bool motion_steps_pose(const MotionSteps *motion_steps, Pose **slot, double frame, tw_error *error);

/* Sets the poses at the interval's two ends. */
bool motion_steps_begin(MotionSteps *motion_steps, Interval interval, tw_error *error);

/* Doubles the spans until there are `spans` of them. */
bool motion_steps_divide(MotionSteps *motion_steps, int spans, tw_error *error);

/* Doubles the spans, up to `most`, until no subject strays from the straight lines by more than `tolerance`
 * times its own radius. */
bool motion_steps_refine(MotionSteps *motion_steps, const SubjectList *subjects, float tolerance, int most,
                         tw_error *error);

void motion_steps_free(MotionSteps *motion_steps);

#endif
