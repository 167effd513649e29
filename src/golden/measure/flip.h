/* FLIP (Andersson, Nilsson, Akenine-Möller, Oskarsson, Åström and Fairchild 2020): how plainly a viewer sees
 * a difference when flipping between two pictures, from 0 to 1 at each pixel. */
#ifndef GOLDEN_MEASURE_FLIP_H
#define GOLDEN_MEASURE_FLIP_H

#include "golden/measure/tile.h"

/* One side as the eye takes it in. */
typedef struct {
    TileOutput luminance, red_green, blue_yellow; /* blurred by the contrast sensitivity functions */
    TileOutput edges, points;
} FlipView;

typedef struct {
    Vec3 opponent[TILE_SPAN][TILE_SPAN];
    FlipView views[SIDE_COUNT];
    TileOutput spare;
} FlipWork;

/* With alpha, each pixel gets the larger of its errors over black and over white. */
void flip_of_tile(MeasureTile *tile, const ImagePair *pair, FlipWork *work, TileOutput *flip);

#endif
