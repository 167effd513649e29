/* The limits of a scene as a whole; docs/limits.md lists them with those of each subject. */
#ifndef SCENE_LIMITS_H
#define SCENE_LIMITS_H

enum {
    SCENE_VERSION = 1,
    SCENE_MOST_PICTURE_SIDE = 32768,
    SCENE_MOST_PICTURE_PIXELS = 1 << 28,
    SCENE_MOST_SAMPLES = 1 << 20,
    SCENE_MOST_BOUNCES = 1024,
    SCENE_FARTHEST_FRAME = 10000000,
    SCENE_MOST_FPS = 1000000,
    SCENE_MOST_PARTS = 4000000, /* of each kind */
    SCENE_MOST_NAME_BYTES = 1024,
    SCENE_MOST_INCLUDES = 10000,
    SCENE_MOST_INCLUDE_DEPTH = 64
};

/* Of any length, angle or colour. The product of three still fits a float. */
#define SCENE_MOST_MAGNITUDE 1e12

#endif
