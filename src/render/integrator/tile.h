/* Rendering one tile of the picture. */
#ifndef RENDER_INTEGRATOR_TILE_H
#define RENDER_INTEGRATOR_TILE_H

#include "render/film/film.h"
#include "render/integrator/batch.h"

/* Told the share of a tile that was just done. False stops the tile. */
typedef bool TileProgress(void *context, double share);

/* Tiles lie on one grid over the whole picture and are traced whole, so that no pixel depends on the region
 * asked for. Writes the pixels that lie in the film. */
void tile_render(const RenderFrame *frame, Batch *batch, int tile_x, int tile_y, Film *film,
                 TileProgress *progress, void *context);

#endif
