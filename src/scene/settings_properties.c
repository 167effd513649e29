/* The rows of a scene's top level: its frames and render settings. */
#include "scene/limits.h"
#include "scene/settings.h"
#include "scene/shader/group_properties.h"
#include "scene/tables.h"

#define FRAME RANGE(-SCENE_FARTHEST_FRAME, SCENE_FARTHEST_FRAME)

static const Property FRAMES_ROWS[] = {
    ROW(DOUBLE, FrameRange, start, "The first frame", DEFAULT(1), FRAME),
    ROW(DOUBLE, FrameRange, end, "The last frame", DEFAULT(1), DEFAULT_IS("the last key or clip end"), FRAME),
    ROW(DOUBLE, FrameRange, fps, "Frames per second, such as 24 or \"30000/1001\"", DEFAULT(24),
        RANGE(0.001, SCENE_MOST_FPS),
        SCHEMA("'type': ['number', 'string'], 'pattern': '^[0-9.]+(/[0-9.]+)?$'")),
    ROW(TEXT, FrameRange, exported,
        "The frames that Blender exported, such as \"1..10,15\"; any other is an error"),
};
const Table FRAMES_TABLE = TABLE("frames", FrameRange, FRAMES_ROWS);

#define SIDE RANGE(1, SCENE_MOST_PICTURE_SIDE)

#define BOUNCES RANGE(0, SCENE_MOST_BOUNCES), KEYED
#define KIND_LIMIT DEFAULT(SCENE_MOST_BOUNCES), BOUNCES

static const Property RENDER_ROWS[] = {
    ROW(ENUM, RenderSettings, quality, "A preset of samples, bounces and denoise",
        WORDS("custom", "draft", "preview", "final")),
    ROW(INT, RenderSettings, width, "Pixels", DEFAULT(960), SIDE),
    ROW(INT, RenderSettings, height, "Pixels", DEFAULT(540), SIDE),
    ROW(FLOAT, RenderSettings, percentage, "Scales width and height", DEFAULT(100), ABOVE(0, 10000)),
    ROW(FLOAT, RenderSettings, pixel_aspect, "A pixel's width over its height", DEFAULT(1),
        RANGE(0.001, 1000)),
    ROW(INT, RenderSettings, samples, "Paths for each pixel; any count", DEFAULT(32),
        RANGE(1, SCENE_MOST_SAMPLES)),
    ROW(INT, RenderSettings, bounces, "Counted as in Cycles: 0 is direct light only", DEFAULT(6),
        RANGE(0, SCENE_MOST_BOUNCES)),
    ROW(INT, RenderSettings, diffuse_bounces, "The most of those that are diffuse reflections", KIND_LIMIT),
    ROW(INT, RenderSettings, glossy_bounces, "The most of those that are glossy reflections", KIND_LIMIT),
    ROW(INT, RenderSettings, transmission_bounces,
        "The most of those that pass through glass or a translucent surface", KIND_LIMIT),
    ROW(INT, RenderSettings, volume_bounces,
        "The most of those that scatter in volumes; 0 is single scattering", KIND_LIMIT, ADDED),
    ROW(INT, RenderSettings, transparent_bounces,
        "The most transparent surfaces that a path passes; these are not bounces",
        DEFAULT(USUAL_TRANSPARENT_BOUNCES), BOUNCES),
    ROW(INT, RenderSettings, seed, "Another seed gives independent noise"),
    ROW(BOOL, RenderSettings, animated_seed, "Each frame has its own noise; if false, all have the same",
        DEFAULT(true), ADDED),
    ROW(ENUM, RenderSettings, filter, "The pixel filter; box is one pixel wide",
        WORDS("blackman_harris", "box")),
    ROW(FLOAT, RenderSettings, filter_width,
        "The width of blackman_harris in pixels, as in Cycles; wider is softer", DEFAULT(USUAL_FILTER_WIDTH),
        RANGE(0, 10)),
    ROW(ENUM, RenderSettings, shading, "Flat has no shadows or bounces, for checking motion",
        WORDS("full", "flat")),
    ROW(FLOAT, RenderSettings, shutter, "Motion blur: the open time in frames", RANGE(0, 100), KEYED),
    ROW(ENUM, RenderSettings, shutter_position,
        "The shutter is open around the frame, from it on, or up to it", WORDS("center", "start", "end")),
    ROW(FLOAT, RenderSettings, clamp, "The most that one bounced path may add; 0 is off", AT_LEAST(0)),
    ROW(FLOAT, RenderSettings, clamp_direct,
        "As in Cycles: the most that a sample of direct light may add, as the mean of its colours; 0 is off",
        AT_LEAST(0), KEYED),
    ROW(FLOAT, RenderSettings, clamp_indirect, "The same for light that has bounced more than once",
        AT_LEAST(0), KEYED),
    ROW(FLOAT, RenderSettings, filter_glossy,
        "Blurs the glossy surfaces that a path meets after a rough bounce, which softens caustics; 0 is off",
        AT_LEAST(0), KEYED),
    ROW(BOOL, RenderSettings, reflective_caustics, "Glossy reflections light diffuse surfaces", DEFAULT(true),
        KEYED),
    ROW(BOOL, RenderSettings, refractive_caustics, "Light that passes through glass lights diffuse surfaces",
        DEFAULT(true), KEYED),
    ROW(BOOL, RenderSettings, consistent_shadows,
        "Only visible_to.shadow decides what blocks the sky and the lamps; if false, as in Cycles, whatever "
        "a bounce ray meets blocks them too",
        DEFAULT(true)),
    ROW(FLOAT, RenderSettings, noise_threshold,
        "A pixel stops once its standard error in display values is below; 0 is off", RANGE(0, 1)),
    ROW(BOOL, RenderSettings, guiding, "Aims bounce rays at small bright places, where that lowers the noise",
        DEFAULT(true), ADDED),
    ROW(BOOL, RenderSettings, denoise, "Smooths the noise away, and keeps edges and texture"),
    ROW(BOOL, RenderSettings, guide_rays,
        "With denoise, more camera rays sharpen the pixels with fine detail", DEFAULT(true)),
    ROW(BOOL, RenderSettings, steady,
        "With denoise, a frame draws on the frames beside it, so that it does not flicker", ADDED),
    ROW(BOOL, RenderSettings, transparent, "The world is left out, and the picture has alpha"),
    ROW(VEC4, RenderSettings, border, "Left, top, right and bottom of the part that is rendered",
        DEFAULT(0, 0, 1, 1), RANGE(0, 1)),
    ROW(NODE, RenderSettings, camera, "The camera's name; keys on it are cuts",
        DEFAULT_IS("the first, else one that frames the action"), KEYED),
    ROW_INLINE(RenderSettings, output, OUTPUT_TABLE),
};
const Table RENDER_TABLE = TABLE("render", RenderSettings, RENDER_ROWS);

static const Property SETTINGS_ROWS[] = {
    ROW_CUSTOM("version", INT, "The version of the format", DEFAULT(SCENE_VERSION), RANGE(1, SCENE_VERSION)),
    ROW_CUSTOM("include", ANY, "One scene file or a list of them, which this one adds to and overrides",
               SCHEMA("'type': ['string', 'array'], 'items': {'type': 'string'}")),
    ROW(GROUP, Settings, frames, "The range and the rate", OF(FRAMES_TABLE), CUSTOM),
    ROW(GROUP, Settings, render, "The picture and its quality", OF(RENDER_TABLE)),
    ROW(GROUP, Settings, world, "The sky, which also lights the scene", OF(WORLD_TABLE)),
    ROW(VEC3, Settings, gravity, "The pull on all that is simulated, in m/s²", DEFAULT(0, -9.81, 0), KEYED),
    ROW_CUSTOM("materials", MAP, "Materials by name", OF(MATERIAL_TABLE)),
    ROW_CUSTOM("node_groups", MAP, "Groups of shader nodes by name", OF(NODE_GROUP_TABLE)),
    ROW_CUSTOM("objects", MAP, "Objects by name", OF(NODE_TABLE)),
    ROW(MAP, Settings, joints, "Joints between rigid bodies, by name", PARTS(PART_JOINT)),
    ROW(GROUP, Settings, physics, "The time steps of bodies and cloth", OF(PHYSICS_SETTINGS_TABLE)),
    ROW_INCLUDE(SCENE_MOTION_TABLE),
    ROW(GROUP, Settings, golden, "How golden images guard the scene", OF(GOLDEN_TABLE)),
};
const Table SETTINGS_TABLE = TABLE("scene", Settings, SETTINGS_ROWS);
