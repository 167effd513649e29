/* What a scene's "golden" block asks for. */
#ifndef GOLDEN_GOLDEN_PLAN_H
#define GOLDEN_GOLDEN_PLAN_H

#include "golden/measure/comparison.h"
#include "scene/scene.h"

typedef struct {
    long *frames; /* rising, with none twice */
    size_t frame_count;
    Criteria criteria;
} GoldenPlan;

/* Also gives the scene the size and the samples of its references, so nothing else may be using it yet.
 * `tolerance` replaces the scene's own unless it is NULL. Call golden_plan_free() whatever the result. */
bool golden_plan_make(GoldenPlan *plan, Scene *scene, const tw_tolerance *tolerance, tw_error *error);
void golden_plan_free(GoldenPlan *plan);

#endif
