/* All that the kernels read while they render one frame. Nothing in it changes meanwhile. */
#ifndef RENDER_SHOT_H
#define RENDER_SHOT_H

#include "render/lights.h"
#include "render/sky.h"
#include "render/tables.h"
#include "render/view.h"

typedef struct {
    const Snapshot *snapshot;
    const RenderSettings *settings;
    const Tables *tables;
    const Geometry *geometry;
    Palette palette;
    Lights lights;
    Sky sky;

    View views[SNAPSHOT_MOST_MOMENTS];
    int view_count;   /* 1 if the camera holds still while the shutter is open */
    View next_view;   /* for motion vectors */
    float blur_width; /* over which textures are averaged, in metres: blur_width + blur_angle · distance */
    float blur_angle;

    Isa isa;
    unsigned passes;
    uint64_t key; /* of all random numbers: from the seed and the frame */
} Shot;

#endif
