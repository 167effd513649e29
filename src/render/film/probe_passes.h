/* The passes that are read off one ray through each pixel's centre: depth, object and motion. */
#ifndef RENDER_FILM_PROBE_PASSES_H
#define RENDER_FILM_PROBE_PASSES_H

#include "render/film/film.h"
#include "render/integrator/batch.h"

/* Writes pixel `at` of those of them that the film has. */
void probe_write_passes(const RenderFrame *frame, const PixelProbe *probe, Film *film, size_t at);

#endif
