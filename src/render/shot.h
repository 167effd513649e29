/* All that the kernels read while they render one frame. Nothing in it changes meanwhile. */
#ifndef RENDER_SHOT_H
#define RENDER_SHOT_H

#include "render/kit.h"
#include "render/lights.h"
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
    bool is_guide; /* its rays end at the first rough surface, and cast no shadow rays */
    uint64_t key;  /* of all random numbers: from the seed and the frame */
} Shot;

/* The shot points into the kit, the snapshot and `arena`, and holds until the kit prepares another. */
bool shot_prepare(Shot *shot, Kit *kit, const Snapshot *snapshot, unsigned passes, Arena *arena,
                  tw_error *error);

/* The same shot for guide rays, of which a pixel gets `samples`. */
Shot shot_for_guides(const Shot *shot, int samples);

#endif
