/* The nearest points of two convex shapes that are apart. */
#ifndef COLLIDE_GJK_H
#define COLLIDE_GJK_H

#include "collide/convex.h"

/* Of the cores, with `b` moved by `shift`; `on_b` is given without that. `guess` points roughly from `a` to
 * `b`. False if they touch or overlap. */
bool gjk_nearest(const Convex *a, const Convex *b, DVec3 shift, DVec3 guess, DVec3 *on_a, DVec3 *on_b);

#endif
