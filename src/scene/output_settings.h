/* How the light on the film becomes a stored picture. */
#ifndef SCENE_OUTPUT_SETTINGS_H
#define SCENE_OUTPUT_SETTINGS_H

#include <stdbool.h>
#include <stdint.h>

#include "math/vector.h"
#include "scene/data/data_file.h"

typedef enum {
    VIEW_STANDARD,    /* the sRGB curve, clipped */
    VIEW_FILMIC,      /* rolls highlights off towards white */
    VIEW_PBR_NEUTRAL, /* Khronos PBR Neutral */
    VIEW_BLENDER_FILMIC,
    VIEW_AGX,
    VIEW_RAW /* linear light, clipped */
} ViewTransform;

typedef enum {
    LOOK_NONE,
    LOOK_VERY_LOW_CONTRAST,
    LOOK_LOW_CONTRAST,
    LOOK_MEDIUM_LOW_CONTRAST,
    LOOK_MEDIUM_HIGH_CONTRAST,
    LOOK_HIGH_CONTRAST,
    LOOK_VERY_HIGH_CONTRAST,
    LOOK_PUNCHY, /* this and the next are AgX's alone */
    LOOK_GREYSCALE
} ViewLook;

/* What a look-up table is given. */
typedef enum {
    LOOKUP_LINEAR,
    LOOKUP_LOG2,
    LOOKUP_DISPLAY
} LookupInput;

typedef struct {
    const DataFile *file; /* a ColorTable, or NULL */
    LookupInput input;
    Vec2 stops; /* LOOKUP_LOG2: the logarithms of the light that become 0 and 1 */
} LookupSettings;

typedef enum {
    PNG_DEPTH_8,
    PNG_DEPTH_16
} PngDepth;

typedef enum {
    EXR_PRECISION_HALF,
    EXR_PRECISION_FLOAT
} ExrPrecision;

enum {
    USUAL_MATTE_LEVELS = 6,
    MATTE_MOST_LEVELS = 16
};

/* The layers that an EXR file holds beside the colour. */
typedef struct {
    bool depth;
    bool normal;
    bool albedo;
    bool motion;
    bool object;
    bool position;
    bool uv;
    bool light;
    bool crypto_object;
    bool crypto_material;
    bool crypto_asset;
    int32_t crypto_levels;
} OutputPasses;

/* Aids for judging motion, drawn over the picture. */
typedef struct {
    bool bones;
    bool trails;
    int32_t trail_frames; /* on each side of the frame */
} OverlaySettings;

#define USUAL_BURN_IN_SIZE 0.04

/* Text over the foot of the picture. */
typedef struct {
    bool frame;
    bool video_only;
    const char *shot; /* may be NULL */
    float size;       /* of its letters, as a share of the picture's height */
} BurnInSettings;

/* What a video plays. */
typedef struct {
    const DataFile *file; /* a SoundFile, or NULL */
    double start;         /* the frame at which it begins; infinite for the scene's first */
} SoundSettings;

typedef struct {
    ViewTransform view;
    ViewLook look;
    float exposure;      /* stops */
    float view_exposure; /* more stops, which an EXR does not get */
    float gamma;
    LookupSettings view_curves;
    LookupSettings view_table;
    bool dither;
    PngDepth png_depth;
    PngDepth tiff_depth;
    ExrPrecision exr_precision;
    int32_t jpeg_quality;  /* 1 to 100 */
    int32_t video_quality; /* 1 to 100 */
    OutputPasses passes;
    OverlaySettings overlay;
    BurnInSettings burn_in;
    SoundSettings sound;
} OutputSettings;

#endif
