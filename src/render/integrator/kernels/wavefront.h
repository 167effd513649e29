/* A wavefront: the paths of a batch at one bounce, the queues that hold them, and the stages that they pass.
 */
#ifndef RENDER_INTEGRATOR_KERNELS_WAVEFRONT_H
#define RENDER_INTEGRATOR_KERNELS_WAVEFRONT_H

#include "render/film/film.h"
#include "render/graph/kernels/surface_query.h"
#include "render/integrator/batch.h"
#include "render/integrator/kernels/history.h"
#include "render/light/kernels/light_sample.h"
#include "render/sampling/kernels/sampler.h"

typedef struct {
    Batch *batch;
    const RenderFrame *frame;
    int bounce; /* 0 for camera rays */
    uint64_t key;
} Wavefront;

typedef enum {
    PATH_GUIDING =
        1,           /* it has met only mirrors and clear glass, so it still sets the albedo and the normal */
    PATH_CAUGHT = 2, /* it began on a shadow catcher */
    PATH_MEDIUM = 4  /* times one more than the material that it travels in, if that absorbs */
} PathFlag;

typedef struct {
    Float3 origin;
    Float3 direction;
    Float near;
    Float time;
    Float3 throughput;
    Float3 normal; /* of the LightReceiver at the origin */
    Float density; /* of the direction */
    Float travelled;
    Int sample; /* its place in the batch's results */
    Int sobol_index;
    Int state;
    Int object; /* what it met, between the stages that intersect and shade */
    Int primitive;
    PathHistory history;
} PathState;

typedef struct {
    Float3 origin;
    Float3 direction;
    Float far;
    Float time;
    Float3 light; /* what the sample gains if nothing is in the way */
    Int sample; /* plus SHADOW_DIRECT if it leaves the path's first rough surface, and the path's transparent
                   depth */
} ShadowRay;

enum {
    SHADOW_DIRECT = BATCH_SIZE,
    SHADOW_DEPTH_SHIFT = 16
};

_Static_assert((BATCH_SIZE & (BATCH_SIZE - 1)) == 0, "SHADOW_DIRECT is one bit above every sample");
_Static_assert(sizeof(PathState) == (PATH_WORDS + HISTORY_WORDS) * sizeof(Float),
               "a path fills its queue's columns");
_Static_assert(sizeof(ShadowRay) == SHADOW_WORDS * sizeof(Float), "a shadow ray fills its queue's columns");

/* Copies the packet at `first` of a queue into a PathState or a ShadowRay. */
LANE_INLINE void queue_read(void *record, BatchColumn *columns, int words, int first)
{
#pragma GCC unroll 32
    for (int i = 0; i < words; i++) {
        memcpy((char *)record + (size_t)i * sizeof(Float), &columns[i][first], sizeof(Float));
    }
}

/* Appends the lanes of `mask`. A stage may append to the queue that it reads, since it never gets ahead. */
LANE_INLINE void queue_append(BatchColumn *columns, int words, int *count, const void *record, Mask mask)
{
    int first = *count;
    *count = first + count_lanes(mask);
    if (all(mask)) {
#pragma GCC unroll 32
        for (int i = 0; i < words; i++) {
            store(&columns[i][first], load((const float *)record + i * LANES));
        }
        return;
    }
    if (!any(mask)) {
        return;
    }
    Packer packer = packer_for(mask);
#pragma GCC unroll 32
    for (int i = 0; i < words; i++) {
        store(&columns[i][first], pack(packer, load((const float *)record + i * LANES)));
    }
}

#define COLUMN_OF(Record, field) (offsetof(Record, field) / sizeof(Float))

/* The rays of a queue, whose records start with the origin and the direction. */
LANE_INLINE RayStream stream_of_queue(Batch *batch, BatchColumn *columns, int count, size_t time_column)
{
    return (RayStream){.count = count,
                       .origin = {columns[0], columns[1], columns[2]},
                       .direction = {columns[3], columns[4], columns[5]},
                       .time = columns[time_column],
                       .shape = batch->hit_shapes,
                       .primitive = batch->hit_primitives,
                       .distance = batch->hit_distances};
}

LANE_INLINE RayStream stream_of_paths(Batch *batch)
{
    RayStream stream = stream_of_queue(batch, batch->paths, batch->path_count, COLUMN_OF(PathState, time));
    stream.near = batch->paths[COLUMN_OF(PathState, near)];
    return stream;
}

LANE_INLINE RayStream stream_of_shadows(Batch *batch, ShadowQueue queue)
{
    BatchColumn *columns = batch->shadows[queue];
    RayStream stream =
        stream_of_queue(batch, columns, batch->shadow_counts[queue], COLUMN_OF(ShadowRay, time));
    stream.far = columns[COLUMN_OF(ShadowRay, far)];
    return stream;
}

/* A frame that tracks no history does not move it through the queue. */
LANE_INLINE void path_read(const Wavefront *wavefront, PathState *path, int first)
{
    queue_read(path, wavefront->batch->paths, PATH_WORDS, first);
    if (wavefront->frame->tracks_history) {
        queue_read(&path->history, wavefront->batch->paths + PATH_WORDS, HISTORY_WORDS, first);
    } else {
        path->history = history_begin();
    }
}

LANE_INLINE void path_append(const Wavefront *wavefront, int *count, const PathState *path, Mask mask)
{
    if (wavefront->frame->tracks_history) {
        int first = *count;
        queue_append(wavefront->batch->paths + PATH_WORDS, HISTORY_WORDS, &first, &path->history, mask);
    }
    queue_append(wavefront->batch->paths, PATH_WORDS, count, path, mask);
}

LANE_INLINE SurfaceQuery query_of(const Wavefront *wavefront, const PathState *path,
                                  const SurfacePoint *point)
{
    return (SurfaceQuery){.frame = wavefront->frame,
                          .point = point,
                          .direction = path->direction,
                          .time = path->time,
                          .travelled = path->travelled + point->distance,
                          .history = path->history,
                          .bounces = wavefront->bounce,
                          .casts_rays = true,
                          .sobol_index = path->sobol_index,
                          .key = wavefront->key};
}

LANE_INLINE Rays rays_of(const PathState *path)
{
    return (Rays){path->origin, path->direction, path->near, splat(FAR_AWAY), path->time};
}

LANE_INLINE LightReceiver receiver_of(const Wavefront *wavefront, const PathState *path)
{
    return (LightReceiver){path->origin, path->normal, path->time, wavefront->bounce - 1, &path->history};
}

static inline void results_clear(BatchColumn *columns, int count, int samples)
{
    for (int i = 0; i < count; i++) {
        memset(columns[i], 0, (size_t)samples * sizeof(float));
    }
}

/* Writes or adds to the results of the samples in `mask`. */
#define results_set KERNEL(results_set)
void results_set(BatchColumn *columns, int count, const Float *values, Int sample, Mask mask);
#define results_add KERNEL(results_add)
void results_add(BatchColumn *columns, int count, const Float *values, Int sample, Mask mask);

/* Leaves out light that is negative or absurdly bright. */
#define results_add3 KERNEL(results_add3)
void results_add3(BatchColumn *columns, Float3 light, Int sample, Mask mask);

/* What the passes of the light need to know, beside how often it was scattered. */
typedef struct {
    bool is_world;     /* the sky or a sun, where the camera sees it */
    bool is_shadow;    /* it is that of the shadow rays */
    ShadowQueue queue; /* in this queue */
    int first;         /* from this place on */
} LightOrigin;

/* Adds light that was scattered `scatterings` times on its way. With PASS_LAYERS, the lanes of `is_in_part`
 * go to `part` too. `origin` is NULL for light that a path met itself, but for the world's. */
#define results_add_light KERNEL(results_add_light)
void results_add_light(const Wavefront *wavefront, Float3 light, int scatterings, Int sample, Mask mask,
                       BatchColumn *part, Mask is_in_part, const LightOrigin *origin);

/* Adds light that a path met itself. */
LANE_INLINE void results_add_found(const Wavefront *wavefront, const PathState *path, Float3 light, Mask mask)
{
    results_add_light(wavefront, light, wavefront->bounce, path->sample, mask, wavefront->batch->seen,
                      has_bits(path->state, PATH_GUIDING), NULL);
}

/* For camera rays in a transparent picture: they show `share` of the world, tinted by what they have passed.
 */
LANE_INLINE void results_set_clear(const Wavefront *wavefront, const PathState *path, Float share, Mask mask)
{
    if (wavefront->frame->settings->transparent) {
        Float coverage = 1 - share * sum(path->throughput) / 3;
        results_set(&wavefront->batch->coverage, 1, &coverage, path->sample, mask);
    }
}

/* Traces the paths, takes the light that they pass or escape to, and keeps those that met a surface. */
#define wavefront_intersect KERNEL(wavefront_intersect)
void wavefront_intersect(const Wavefront *wavefront);

/* Groups the paths by their materials' programs, where that saves time. */
#define wavefront_sort KERNEL(wavefront_sort)
void wavefront_sort(const Wavefront *wavefront);

/* Takes the surfaces' own light, queues shadow rays, and keeps the paths that scatter on. */
#define wavefront_shade KERNEL(wavefront_shade)
void wavefront_shade(const Wavefront *wavefront);

static inline bool wavefront_is_last(const Wavefront *wavefront)
{
    return wavefront->bounce > wavefront->frame->settings->bounces;
}

static inline bool has_emissive_surfaces(const RenderFrame *frame)
{
    return frame->geometry->flags & OBJECT_EMITS || frame->material_table.features & MATERIAL_UNLIT;
}

static inline bool bounces_find_light(const RenderFrame *frame)
{
    return has_emissive_surfaces(frame) || frame->volumes || !frame->sky.is_black ||
           frame->lights.has_wide_sun || frame->lights.wide_lamp_count > 0;
}

#endif
