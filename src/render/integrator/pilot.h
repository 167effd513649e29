/* The pilot pass, from which a frame learns its path guiding. */
#ifndef RENDER_INTEGRATOR_PILOT_H
#define RENDER_INTEGRATOR_PILOT_H

#include "render/integrator/batch.h"

/* Sets the frame's `guiding`. The pass covers the whole picture, so no pixel depends on the region asked for.
 */
bool pilot_learn_guiding(RenderFrame *frame, Pool *pool, tw_error *error);

#endif
