/* The surfaces of a pose: blend shapes, then skinning, then subdivision. */
#ifndef ANIMATE_DEFORM_H
#define ANIMATE_DEFORM_H

#include "animate/pose.h"

typedef struct Deformer Deformer;

/* Lists pose->surfaces, which the deformer owns. The pose has its values and transforms at some frame.
 * `shapes_move` says for each node whether its shape weights may differ between frames. */
Deformer *deformer_create(Pose *pose, const bool *shapes_move, tw_error *error);
void deformer_destroy(Deformer *deformer);

/* Places every surface, and deforms as far as `detail` asks. */
void deformer_update(Deformer *deformer, Pose *pose, PoseDetail detail, Pool *pool);

#endif
