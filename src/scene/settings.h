/* What a scene has once: its frame range, render settings, world and gravity. */
#ifndef SCENE_SETTINGS_H
#define SCENE_SETTINGS_H

#include "scene/golden_settings.h"
#include "scene/light.h"
#include "scene/output_settings.h"
#include "scene/physics.h"
#include "scene/shader/graph.h"
#include "scene/value.h"
#include "scene/volume/volume.h"

typedef struct {
    double start;
    double end;
    double fps;
    const char *exported; /* a list such as "1..10,15"; NULL unless Blender exported the scene */
} FrameRange;

typedef enum {
    FILTER_BLACKMAN_HARRIS,
    FILTER_BOX
} PixelFilter;

typedef enum {
    SHUTTER_CENTER,
    SHUTTER_START, /* it opens at the frame */
    SHUTTER_END
} ShutterPosition;

#define USUAL_FILTER_WIDTH 1.5f

typedef enum {
    SHADING_FULL,
    SHADING_FLAT /* base colours lit from the camera, with no shadows or bounces */
} Shading;

typedef enum {
    QUALITY_CUSTOM,
    QUALITY_DRAFT,
    QUALITY_PREVIEW,
    QUALITY_FINAL
} Quality;

enum {
    USUAL_TRANSPARENT_BOUNCES = 256
};

typedef struct {
    Quality quality; /* once loaded, the preset is already applied */
    int32_t width;   /* once loaded, `percentage` is already applied to both */
    int32_t height;
    float percentage;
    int32_t samples;
    int32_t bounces;
    int32_t diffuse_bounces;
    int32_t glossy_bounces;
    int32_t transmission_bounces;
    int32_t transparent_bounces;
    int32_t volume_bounces;
    int32_t seed;
    bool animated_seed;
    float pixel_aspect; /* a pixel's width over its height */
    PixelFilter filter;
    float filter_width; /* pixels, as Cycles counts them */
    Shading shading;
    float shutter; /* frames */
    ShutterPosition shutter_position;
    float clamp;        /* the most that one bounced path may add; 0 is off */
    float clamp_direct; /* as in Cycles: on the mean of the three colours */
    float clamp_indirect;
    float filter_glossy;
    bool reflective_caustics;
    bool refractive_caustics;
    bool consistent_shadows;
    float noise_threshold; /* a pixel stops when its standard error in display values is below; 0 is off */
    bool guiding;
    bool denoise;
    bool guide_rays;
    bool steady;
    bool transparent;
    Vec4 border;           /* left, top, right, bottom, from 0 to 1; the picture is empty outside */
    int32_t camera;        /* a node with a camera; keyable, for cuts */
    OutputSettings output; /* its keys stand directly in "render" */
} RenderSettings;

enum {
    STEADY_FRAMES = 3 /* that one steady picture is made of */
};

static inline bool render_is_steady(const RenderSettings *settings)
{
    return settings->denoise && settings->steady;
}

/* A sky that blends from the horizon up to the zenith, and down to the ground. */
typedef struct {
    bool is_set;
    Vec3 zenith;
    Vec3 horizon;
    Vec3 ground;
} SkyGradient;

/* The image if there is one, else the gradient, else the colour; times the strength. */
typedef struct {
    Vec3 color;
    int32_t image;
    SkyGradient gradient;
    float strength;
    Rotation rotation; /* in XYZ order; a single number turns about +Y */
    ShaderGraph graph;
    bool has_backdrop;
    Vec3 backdrop;
    LightVisibility visible_to;
    Volume volume;
} World;

static inline bool world_has_color_graph(const World *world)
{
    return graph_gives(&world->graph, ROOT_COLOR) || graph_gives(&world->graph, ROOT_SURFACE);
}

static inline bool world_shows_image(const World *world)
{
    return world->image != NONE && !world_has_color_graph(world);
}

typedef struct {
    FrameRange frames;
    RenderSettings render;
    World world;
    Vec3 gravity;
    PhysicsSettings physics;
    Span joints;
    GoldenSettings golden;
} Settings;

#endif
