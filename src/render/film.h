/* The light that a render gathered, and what it saw on the way. */
#ifndef RENDER_FILM_H
#define RENDER_FILM_H

#include <stdint.h>

#include "base/error.h"
#include "math/vector.h"

/* A rectangle of pixels, from the picture's top left. */
typedef struct {
    int x, y;
    int width, height;
} Region;

typedef enum {
    PASS_ALBEDO = 1,
    PASS_NORMAL = 2,
    PASS_DEPTH = 4,
    PASS_VARIANCE = 8,
    PASS_MOTION = 16,
    PASS_OBJECT = 32,
    PASS_HALF = 64
} Pass;

/* Each array has the region's pixels, row by row, or is NULL if its pass is off. */
typedef struct {
    Region region;
    unsigned passes;
    Vec4 *color;      /* linear, before exposure; premultiplied by alpha */
    Vec3 *albedo;     /* the samples' mean; looks through mirrors and clear glass; 1 for the sky */
    Vec3 *normal;     /* world space, facing the ray, the samples' mean, likewise; 0 for the sky */
    float *depth;     /* metres along the view, at the pixel's centre; infinite for the sky */
    float *variance;  /* of the mean luminance, were the samples independent */
    Vec2 *motion;     /* pixels right and down to where that point is a frame later */
    int32_t *object;  /* the node there, or NONE */
    Vec3 *half_color; /* as `color`, from the first half of the samples alone */
} Film;

/* All black. `passes` is a sum of Pass values. */
bool film_create(Film *film, Region region, unsigned passes, tw_error *error);
void film_free(Film *film);

#endif
