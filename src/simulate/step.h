/* What the scene does during one time step: the motion of its colliders and emitters, and its forces. */
#ifndef SIMULATE_STEP_H
#define SIMULATE_STEP_H

#include "collide/obstacles.h"
#include "simulate/clock.h"
#include "simulate/fields.h"
#include "simulate/motion_steps.h"
#include "simulate/physics/physics.h"
#include "simulate/surface_index.h"

/* One serves all emitters in turn. */
typedef struct {
    int64_t index;
    int32_t per_frame; /* 0 until a step is set */
    double start;      /* frames */
    double end;
    StepMotion step_motion;
    Obstacles obstacles;
    Fields fields_at_start;
    Fields fields_in_middle;
    SurfaceIndex surfaces;
    BodyImpacts impacts; /* those that emitters spawn from */

    MotionSteps motion_steps;
    Physics *physics; /* NULL unless an emitter spawns from a body */
    Pose *middle;
    Jumps *jumps;
    SubjectList subjects;
    int most_spans;
    bool solids_may_change;   /* something appears, vanishes, or starts or stops colliding */
    bool is_still;            /* every step is like every other */
    bool has_fresh_obstacles; /* their trees fit this step */
} SimulationStep;

/* `step` starts zeroed, and needs step_free() even after a failure. */
bool step_init(SimulationStep *step, const Pose *model, Physics *physics, Pool *pool, tw_error *error);
void step_free(SimulationStep *step);

/* Sets the poses and forces. */
bool step_set(SimulationStep *step, int64_t index, int32_t per_frame, tw_error *error);

/* Brings the obstacles to the step that is set. */
bool step_ready_obstacles(SimulationStep *step, tw_error *error);

/* The share of the step that has passed at a frame. */
static inline double step_share(const SimulationStep *step, double frame)
{
    return frame <= step->start ? 0
           : frame >= step->end ? 1
                                : min_double((frame - step->start) * step->per_frame, 1);
}

static inline bool emitter_spawns_from_body(const Parts *parts, const Emitter *emitter)
{
    return emitter->spawn.from != NONE && parts->nodes.items[emitter->spawn.from].emitter == NONE;
}

/* How many points give birth when they touch something, and the node of each. */
static inline size_t emitter_contact_count(const Emitter *emitter)
{
    return emitter->contact.count == 0         ? 0
           : emitter->contact.points.count > 0 ? emitter->contact.points.count
                                               : 1;
}

static inline int32_t emitter_contact_point(const Emitter *emitter, size_t index)
{
    return emitter->contact.points.count > 0 ? emitter->contact.points.items[index] : emitter->node;
}

/* How far a node's origin goes in the step that is set, without its jumps. */
double step_travel(const SimulationStep *step, int32_t node);

/* The surfaces that an emitter emits from. */
SurfaceList step_sources(const SimulationStep *step, size_t emitter);

#endif
