/* How the light on the film becomes a stored picture. */
#ifndef SCENE_OUTPUT_SETTINGS_H
#define SCENE_OUTPUT_SETTINGS_H

#include <stdbool.h>
#include <stdint.h>

typedef enum {
    VIEW_STANDARD,   /* the sRGB curve, clipped */
    VIEW_FILMIC,     /* rolls highlights off towards white */
    VIEW_PBR_NEUTRAL /* Khronos PBR Neutral */
} ViewTransform;

typedef enum {
    PNG_DEPTH_8,
    PNG_DEPTH_16
} PngDepth;

typedef enum {
    EXR_PRECISION_HALF,
    EXR_PRECISION_FLOAT
} ExrPrecision;

/* The layers that an EXR file holds beside the colour. */
typedef struct {
    bool depth;
    bool normal;
    bool albedo;
    bool motion;
    bool object;
} OutputPasses;

/* Aids for judging motion, drawn over the picture. */
typedef struct {
    bool bones;
    bool trails;
    int32_t trail_frames; /* on each side of the frame */
} OverlaySettings;

typedef struct {
    ViewTransform view;
    float exposure; /* stops */
    bool dither;
    PngDepth png_depth;
    ExrPrecision exr_precision;
    int32_t jpeg_quality;  /* 1 to 100 */
    int32_t video_quality; /* 1 to 100 */
    OutputPasses passes;
    OverlaySettings overlay;
} OutputSettings;

#endif
