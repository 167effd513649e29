/* The surfaces of a pose: blend shapes, then skinning, then subdivision. */
#ifndef ANIMATE_DEFORM_H
#define ANIMATE_DEFORM_H

#include "animate/pose.h"
#include "base/processor.h"

typedef struct Deformer Deformer;

/* Lists pose->surfaces, which the deformer owns. pose->scene and pose->moves must be ready. */
Deformer *deformer_create(Pose *pose, tw_error *error);
void deformer_destroy(Deformer *deformer);

/* Places every surface, and deforms as far as `detail` asks. pose->parts and pose->world_from_node must be
 * ready. */
void deformer_run(Deformer *deformer, const Pose *pose, PoseDetail detail, Isa isa, Pool *pool);

#endif
