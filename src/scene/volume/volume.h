/* Fog, smoke and fire: what fills a mesh, the world, an emitter's puffs or a grid. */
#ifndef SCENE_VOLUME_VOLUME_H
#define SCENE_VOLUME_VOLUME_H

#include "scene/value.h"

typedef struct {
    bool is_set;
    float density; /* extinction for each metre */
    Vec3 color;    /* the share of it that scatters */
    float anisotropy;
    Vec3 emission;     /* radiance for each metre */
    float temperature; /* kelvin */
    float glow;
    float lighting;

    /* Of puffs alone. */
    float detail;
    float detail_size; /* in radii */
    float stretch;     /* seconds */

    float ceiling; /* of the world's alone */
} Volume;

typedef struct {
    int32_t number; /* in a sequence */
    int32_t file;   /* into Scene.files */
} GridFrame;

/* The OpenVDB files of an object. Only a frame that shows one reads it. */
typedef struct {
    ITEMS(GridFrame) frames; /* by rising number; empty if the object has no grid */
    bool is_sequence;
    int32_t frame_offset;
    const char *density; /* the names of grids in a file; NULL for the usual ones */
    const char *color;
    const char *temperature;
    float density_scale;
    float voxel_shift;
} GridSource;

/* NONE where the frame has no file. */
static inline int32_t grid_file_at(const GridSource *source, double frame)
{
    for (size_t i = 0; i < source->frames.count; i++) {
        if (!source->is_sequence || source->frames.items[i].number == floor(frame) + source->frame_offset) {
            return source->frames.items[i].file;
        }
    }
    return NONE;
}

#endif
