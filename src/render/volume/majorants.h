/* Bounding the extinction of a volume that varies, cell by cell, and finding where it glows. */
#ifndef RENDER_VOLUME_MAJORANTS_H
#define RENDER_VOLUME_MAJORANTS_H

#include "render/volume/volumes.h"

/* The cells fill `box`, which is in the voxels of the volume's first field, or without one in object space.
 * `most_cells` is about how many it may have. False when memory runs out. */
bool majorants_build(RenderVolume *volume, const RenderFrame *frame, Bounds box, int most_cells, Arena *arena,
                     Pool *pool);

#endif
