/* The passes that are read off one ray through each pixel's centre: depth, object and motion. */
#ifndef RENDER_PROBE_PASSES_H
#define RENDER_PROBE_PASSES_H

#include "render/batch.h"
#include "render/film.h"

/* Writes pixel `at` of those of them that the film has. */
void probe_write_passes(const Shot *shot, const Probe *probe, Film *film, size_t at);

#endif
