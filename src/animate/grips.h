/* Picking up and putting down. While a node is held, it is carried by as much as its holder has moved since
 * the grip began, and it keeps what it has gained once the grip ends. So nothing jumps, and a frame needs
 * only the holders' transforms at the ends of the grips, which are recorded once. */
#ifndef ANIMATE_GRIPS_H
#define ANIMATE_GRIPS_H

#include "animate/pose.h"
#include "animate/slots.h"

/* A time in which one child_of constraint holds its node. One node's grips never overlap. */
typedef struct {
    int32_t node;
    int32_t constraint;
    double start;
    double end;               /* may be infinite */
    float last_influence;     /* just before `end`; negative where that is the influence at `end` */
    Vec3 pivot;               /* recorded: where the holder was at `start` */
    Affine holder_from_world; /* likewise */
    Affine carried;           /* recorded: what this grip and all before it have done by `end` */
} Grip;

typedef struct {
    double frame;
    size_t grip;
} GripEvent;

typedef struct {
    ARRAY(Grip) grips;       /* by node, then by time */
    ARRAY(GripEvent) events; /* every start and end, by time */
} Grips;

/* `grips` is zeroed. False when memory runs out; free it even then. */
bool grips_create(Grips *grips, const Scene *scene, const Slots *slots);
void grips_free(Grips *grips);

/* `pose` is at the event's frame, and every earlier event is recorded. */
void grips_record(Grips *grips, GripEvent event, const Pose *pose);

/* What takes a node from its own place in the world to where it has been carried by the pose's frame. */
Affine grips_carry(const Grips *grips, const Pose *pose, int32_t node);

#endif
