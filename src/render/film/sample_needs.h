/* Decides which pixels of a denoised tile get more rays: guide rays wherever they still change the picture,
 * and for a steady picture more paths where the neighbouring frames will be of little help. */
#ifndef RENDER_FILM_SAMPLE_NEEDS_H
#define RENDER_FILM_SAMPLE_NEEDS_H

#include "render/film/layers.h"

enum {
    MOST_EXTRA_PATHS = 16 /* times the samples, for one pixel */
};

/* Pixels are counted row by row. Fill in the first fields, and zero the rest. */
typedef struct {
    const RenderSettings *settings;
    float gain;                        /* of the exposure */
    const LayerSum *sums[TILE_PIXELS]; /* NULL outside the picture */
    float speeds[TILE_PIXELS];         /* for a steady picture: the lengths of the motion vectors */

    Vec4 looks[TILE_PIXELS];    /* as the guide rays so far make them */
    float changes[TILE_PIXELS]; /* the squares of how much the last rounds changed them */
} SampleNeeds;

/* How many times the samples each pixel is to get beside its own: 0 or a power of two. */
void needs_extra_paths(const SampleNeeds *needs, int factors[TILE_PIXELS]);

/* The guide rays of a pixel's first round, and the most of all rounds, each of which doubles them. */
int needs_first_guides(const RenderSettings *settings);
int needs_most_guides(const RenderSettings *settings);

/* Whether a pixel, or one next to it, has detail that calls for a first round. */
void needs_any_guides(const SampleNeeds *needs, bool is_needed[TILE_PIXELS]);

/* Call it for each pixel of a round before the first one, with `done` 0, and after every one. */
void needs_note_guides(SampleNeeds *needs, int pixel, int done);

bool needs_more_guides(const SampleNeeds *needs, int pixel, int done);

#endif
