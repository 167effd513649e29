/* Bends the legs of a retargeted take, and lowers its hips, so that planted feet neither slide nor sink. It
 * looks at the whole take when the scene loads, so a pose stays a function of the time alone. */
#ifndef LOAD_RETARGET_FOOT_LOCK_H
#define LOAD_RETARGET_FOOT_LOCK_H

#include "load/retarget/match.h"
#include "load/retarget/take.h"

typedef struct FootLock FootLock;

/* Whether both skeletons are bodies, and the target's hips and legs follow the source's. */
bool foot_lock_is_possible(const JointMatch *match);

/* `has_floor` is false for a target whose rest pose says nothing about the floor. NULL when memory runs out.
 */
FootLock *foot_lock_create(Arena *arena, const JointMatch *match, const Take *take, bool has_floor);

/* Notes the take's present pose, and the target's that came of it. Call it for every sample. */
void foot_lock_record(FootLock *lock, uint32_t sample, const PosedJoint *posed);

/* False when memory runs out. */
bool foot_lock_solve(FootLock *lock);

/* How much further one of the target's nodes turns in the object's space, and how far the hips go down. */
Quat foot_lock_turn(const FootLock *lock, uint32_t sample, int32_t node);
float foot_lock_drop(const FootLock *lock, uint32_t sample);

#endif
