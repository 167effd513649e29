/* What a scene's "golden" block asks for. */
#ifndef GOLDEN_GOLDEN_PLAN_H
#define GOLDEN_GOLDEN_PLAN_H

#include "golden/measure/comparison.h"
#include "golden/state/frame_state.h"
#include "scene/scene.h"

typedef struct {
    long *frames; /* rising, with none twice */
    size_t frame_count;
    bool has_inbetweens; /* the frames are the default ones, which stand for the whole shot */
    Criteria criteria;
} GoldenPlan;

/* Also gives the scene the size and the samples of its references, so nothing else may be using it yet.
 * `tolerance` replaces the scene's own unless it is NULL. Call golden_plan_free() whatever the result. */
bool golden_plan_make(GoldenPlan *plan, Scene *scene, const tw_tolerance *tolerance, tw_error *error);
void golden_plan_free(GoldenPlan *plan);

/* The frames between frames[index] and the one before it whose state that reference keeps. They rise. */
size_t golden_plan_inbetweens(const GoldenPlan *plan, size_t index, long inbetweens[MOST_INBETWEENS]);

#endif
