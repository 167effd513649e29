/* Finding the volumes of a frame. */
#ifndef RENDER_VOLUME_GATHER_H
#define RENDER_VOLUME_GATHER_H

#include "render/frame.h"

/* Sets the frame's `volumes` if it has any, and takes out of the geometry the objects that are only a
 * volume's boundary. Call it before they are arranged. */
bool volumes_gather(RenderFrame *frame, RenderCache *cache, const ShaderCompiler *compiler);

#endif
