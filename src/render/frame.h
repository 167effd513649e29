/* All that the kernels read while they render one frame. Nothing in it changes meanwhile. */
#ifndef RENDER_FRAME_H
#define RENDER_FRAME_H

#include "render/cache.h"
#include "render/camera/view.h"
#include "render/graph/graph_table.h"
#include "render/guiding/guiding.h"
#include "render/light/lights.h"

typedef struct {
    const Snapshot *snapshot;
    const RenderSettings *settings;
    const ShadingTables *tables;
    const Geometry *geometry;
    MaterialTable material_table;
    GraphTable graphs;
    Lights lights;
    Sky sky;
    Guiding guiding;
    const struct Volumes *volumes;          /* NULL if it has none */
    const struct NestedGlass *nested_glass; /* NULL unless pieces of glass may touch */

    CameraView views[SNAPSHOT_MOST_MOTION_STEPS];
    int view_count;       /* 1 if the camera holds still while the shutter is open */
    CameraView next_view; /* for motion vectors */
    const ShaderCamera *shader_camera;
    float blur_width; /* over which textures are averaged, in metres: blur_width + blur_angle · distance */
    float blur_angle;
    float pixel_width; /* the same for a whole pixel */
    float pixel_angle;

    Isa isa;
    unsigned passes;
    bool tracks_history; /* its paths remember the kinds of their bounces */
    bool is_guide;       /* its rays end at the first rough surface, and cast no shadow rays */
    uint64_t key;        /* of all random numbers: from the seed and the frame */
} RenderFrame;

/* The frame points into the cache, the snapshot and `arena`, and holds until the cache prepares another. */
bool render_frame_prepare(RenderFrame *frame, RenderCache *cache, const Snapshot *snapshot, unsigned passes,
                          Arena *arena, tw_error *error);

/* The same frame for guide rays, of which a pixel gets `samples`. */
RenderFrame render_frame_for_guides(const RenderFrame *frame, int samples);

#endif
