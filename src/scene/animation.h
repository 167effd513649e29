/* Keys over time: curves, the properties that they drive, actions and clips. */
#ifndef SCENE_ANIMATION_H
#define SCENE_ANIMATION_H

#include "scene/part_kind.h"
#include "scene/value.h"

typedef enum {
    INTERPOLATION_STEP,
    INTERPOLATION_LINEAR, /* slerp for quaternions */
    INTERPOLATION_HERMITE /* quaternions by component, then normalised, as in glTF */
} Interpolation;

typedef struct {
    uint32_t key_count;
    uint32_t width; /* numbers in a key */
    Interpolation interpolation;
    const double *times;      /* seconds, never falling; curves may share them */
    const float *values;      /* quaternions are x, y, z, w */
    const float *in_tangents; /* per second, for INTERPOLATION_HERMITE */
    const float *out_tangents;
} Curve;

typedef enum {
    TARGET_FLOATS,     /* `width` floats in a row; shape weights run on into the following parts */
    TARGET_QUATERNION, /* a Rotation, set as a quaternion */
    TARGET_EULER,      /* a Rotation, set as three angles */
    TARGET_BOOL
} TargetType;

/* A property of one part. */
typedef struct {
    PartKind kind;
    int32_t index;
    uint32_t offset; /* bytes into the part */
    TargetType type;
} Target;

typedef struct {
    Target target;
    Curve curve;
} Channel;

/* Channels that play together. Many objects may share one. */
typedef struct {
    const char *name;
    double duration; /* seconds */
    uint32_t channel_count;
    const Channel *channels;
} Action;

/* An action as one object plays it. */
typedef struct {
    int32_t node;
    int32_t action;
    const int32_t *bindings; /* for each channel, the part that replaces its target's index; NONE mutes it */
    double start;            /* the frame at which the action's time 0 plays */
    float speed;
    float weight;
    bool loop;
} Clip;

/* A named number that drivers read. */
typedef struct {
    const char *name;
    float value;
} Control;

/* Everything that changes a scene over time, but for the clips. */
typedef struct {
    uint32_t track_count;
    const Channel *tracks;
} Animation;

#endif
