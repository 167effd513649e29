/* The light that a render gathered, and what it saw on the way. */
#ifndef RENDER_FILM_FILM_H
#define RENDER_FILM_FILM_H

#include <stddef.h>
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
    PASS_LAYERS = 8,
    PASS_MOTION = 16,
    PASS_OBJECT = 32,
    PASS_POSITION = 1 << 8,
    PASS_UV = 1 << 9,
    PASS_LIGHT = 1 << 10,
    PASS_FIRST_MATTE = 1 << 11, /* a bit for each MatteKind */
    PASS_MATTES = 7 * PASS_FIRST_MATTE,
    PASS_COMPOSITING = PASS_LIGHT | PASS_MATTES,
    PASS_MATTE_LAYER = 1 << 16 /* times the layers of each matte, which hold two levels each */
} FilmPass;

typedef enum {
    MATTE_OBJECT,
    MATTE_MATERIAL,
    MATTE_ASSET,
    MATTE_KINDS
} MatteKind;

/* One rank of a Cryptomatte, as its two channels store it. */
typedef struct {
    uint32_t id; /* the bits of a float */
    float coverage;
} MatteLevel;

static inline unsigned matte_pass(MatteKind kind)
{
    return (unsigned)PASS_FIRST_MATTE << kind;
}

static inline int matte_levels(unsigned passes)
{
    return 2 * (int)(passes / PASS_MATTE_LAYER);
}

typedef enum {
    SCATTERING_DIFFUSE,
    SCATTERING_GLOSSY,
    SCATTERING_TRANSMISSION,
    SCATTERING_VOLUME,
    SURFACE_SCATTERING_KINDS = SCATTERING_VOLUME
} ScatteringKind;

/* The parts of the light for compositing. Before these come the direct and the indirect light of each
 * ScatteringKind. */
typedef enum {
    LIGHT_PASS_EMISSION = 2 * (SCATTERING_VOLUME + 1),
    LIGHT_PASS_WORLD,
    LIGHT_PASS_COUNT
} LightPass;

static inline int light_pass_of(ScatteringKind kind, bool is_direct)
{
    return 2 * (int)kind + !is_direct;
}

typedef struct {
    Vec3 of[LIGHT_PASS_COUNT];
} PixelLight;

/* The parts of a path's light for the denoiser. Its first rough surface divides them. */
typedef enum {
    LAYER_DIRECT,  /* from the light samples taken there */
    LAYER_BOUNCED, /* all that the path found after leaving it */
    LAYER_SEEN,    /* of the sky and of surfaces that glow, up to there */
    LAYER_COUNT,
    LIT_LAYERS = LAYER_SEEN
} LightLayer;

#define MOST_REFLECTANCE 4.0f /* of one sample */

/* What can be known of a pixel's rough surfaces with no ray from them. Each is a mean over its samples. */
typedef struct {
    Vec3 open[LIT_LAYERS]; /* the layers as they would be with nothing round the surface but lights and sky */
    Vec4 reflectance;      /* `w` is the share of the samples that met a rough surface */
    Vec3 normal;
} GuideFeatures;

/* A pixel as the denoiser takes it. What is seen, the alpha and the albedo include the guide rays. */
typedef struct {
    Vec3 light[LAYER_COUNT];
    float alpha;
    Vec3 albedo;
    GuideFeatures own;   /* of the paths alone, so it shares their noise */
    GuideFeatures sharp; /* of the paths and the guide rays */

    /* Standard errors of the mean over the colours, were the samples independent. */
    float noise[LAYER_COUNT];
    float open_noise[LIT_LAYERS]; /* of `own` */

    float samples;
    float sharp_samples;
} PixelLayers;

/* Each array has the region's pixels, row by row, or is NULL if its pass is off. */
typedef struct {
    Region region;
    unsigned passes;
    Vec4 *color;       /* linear, before exposure; premultiplied by alpha */
    Vec3 *albedo;      /* the samples' mean; looks through mirrors and clear glass; 1 for the sky */
    Vec3 *normal;      /* world space, facing the ray, the samples' mean, likewise; 0 for the sky */
    float *depth;      /* metres along the view, at the pixel's centre; infinite for the sky */
    Vec2 *motion;      /* pixels right and down to where that point is a frame later */
    int32_t *object;   /* the node there, or NONE */
    Vec3 *position;    /* of that point in world space; 0 for the sky */
    Vec2 *uv;          /* likewise */
    PixelLight *light; /* the parts of the colour before it is denoised */
    MatteLevel *mattes[MATTE_KINDS]; /* matte_levels() for each pixel */
    PixelLayers *layers;             /* may hold only a band of rows, since they are large */
    size_t layers_start;             /* the pixel at which that band begins */
} Film;

/* All black. `passes` is a sum of FilmPass values. */
bool film_create(Film *film, Region region, unsigned passes, tw_error *error);
void film_free(Film *film);

#endif
