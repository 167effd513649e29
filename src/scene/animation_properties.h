/* The tables of tracks, actions and drivers, and the records that their plain keys are read into. */
#ifndef SCENE_ANIMATION_PROPERTIES_H
#define SCENE_ANIMATION_PROPERTIES_H

#include "scene/animation.h"
#include "scene/tables.h"

/* The furthest from 0 that a key, or any other frame of an animation, may lie. */
#define FARTHEST_KEY_FRAME 1e9
#define FRAME_RANGE RANGE(-FARTHEST_KEY_FRAME, FARTHEST_KEY_FRAME)

/* The least time between two keys, and the shortest period, in frames. */
#define SHORTEST_SPAN 1e-6

typedef struct {
    Interpolation interpolation;
    Extrapolation extrapolation;
    Extrapolation before;
    Extrapolation after;
    bool add;
} CurveOptions;

typedef enum {
    ROOT_MOTION_KEEP,
    ROOT_MOTION_RELATIVE, /* it starts where the object stands, facing as the object does */
    ROOT_MOTION_IN_PLACE
} RootMotion;

typedef enum {
    REST_POSE_AUTO,
    REST_POSE_FILE,
    REST_POSE_MOTION
} RestPoseSource;

extern const Table TRACK_TABLE; /* CurveOptions, as are the next three */
extern const Table ACTION_TRACK_TABLE;
extern const Table DRIVEN_TABLE;
extern const Table DRIVER_TABLE;
extern const Table ACTION_TABLE;
extern const Table KEY_TABLE;
extern const Table DRIVER_KEY_TABLE;
extern const Table MODIFIER_TABLE;

extern const char *const INTERPOLATION_WORDS[];
extern const char *const ROOT_MOTION_WORDS[];
extern const char *const REST_POSE_WORDS[];

#endif
