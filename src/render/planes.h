/* Pictures of one float a pixel, with a margin of zeros, so that a filter needs no test for their edges. */
#ifndef RENDER_PLANES_H
#define RENDER_PLANES_H

#include <stddef.h>

#include "base/pool.h"

enum {
    PLANE_MARGIN = 16 /* pixels on every side; the right one also has room for a last, partial set of lanes */
};

/* Planes of one size. A plane is a pointer to its top left pixel, and pixel (x, y) is at y * stride + x. */
typedef struct {
    int width;
    int height;
    ptrdiff_t stride;
    Pool *pool;
    float *inside; /* 1 in the picture and 0 in the margin */
    float *spare;  /* for planes_blur() */
    float *memory;
    size_t used;
} Planes;

/* With room for `count` calls of planes_take(). */
bool planes_create(Planes *planes, int width, int height, int count, Pool *pool, tw_error *error);
void planes_free(Planes *planes);

/* A new plane of zeros. */
float *planes_take(Planes *planes);

/* Calls `task` for every row, on the pool. */
typedef void PlaneRowTask(const void *context, int y);
void planes_for_rows(const Planes *planes, PlaneRowTask *task, const void *context);

/* A bell-shaped blur that reaches 1, 2 or 4 pixels. `to` may be `from`. */
void planes_blur(const Planes *planes, const float *from, float *to, int reach);

#endif
