/* Follows a rotation through its turns, and leaves out its jumps. */
#ifndef MATH_TURN_WITHOUT_JUMPS_H
#define MATH_TURN_WITHOUT_JUMPS_H

#include "math/quaternion.h"

/* Zeroed, it has met no jump. */
typedef struct {
    bool has_jumped;
    Quat landing; /* where the last jump led */
    Quat instead; /* the rotation there, had it never jumped */
} TurnWithoutJumps;

static inline bool is_same_quat(Quat a, Quat b)
{
    return a.x == b.x && a.y == b.y && a.z == b.z && a.w == b.w;
}

/* What stands for `rotation`. One that has held still since a jump gives the very bits from before it. */
static inline Quat turn_reach(const TurnWithoutJumps *turn, Quat rotation)
{
    if (!turn->has_jumped) {
        return rotation;
    }
    if (is_same_quat(rotation, turn->landing)) {
        return turn->instead;
    }
    return quat_normalize(
        quat_multiply(turn->instead, quat_multiply(quat_conjugate(turn->landing), rotation)));
}

static inline void turn_skip_jump(TurnWithoutJumps *turn, Quat from, Quat to)
{
    if (!is_same_quat(from, to)) {
        *turn = (TurnWithoutJumps){true, to, turn_reach(turn, from)};
    }
}

#endif
