/* What changes a scene over time: tracks, actions played as clips, and drivers. */
#ifndef SCENE_ANIMATION_H
#define SCENE_ANIMATION_H

#include "base/error.h"
#include "base/memory.h"
#include "math/curve.h"
#include "scene/part_kind.h"
#include "scene/value.h"

typedef enum {
    TARGET_FLOATS,     /* `width` floats in a row; shape weights run on into the following parts */
    TARGET_QUATERNION, /* a Rotation, set as a quaternion */
    TARGET_EULER,      /* a Rotation, set angle by angle */
    TARGET_BOOL,
    TARGET_INTEGER, /* an int32_t: a count, a choice or an index */
    TARGET_POINT    /* a Place, set to a point */
} TargetType;

/* A property of one part. */
typedef struct {
    PartKind kind;
    int32_t index;
    uint32_t offset; /* of the whole property, in bytes into the part */
    TargetType type;
    uint32_t component; /* the property's first number that is meant */
    float lowest;       /* values are kept between these two, unless they are equal */
    float highest;
} Target;

typedef enum {
    MODIFIER_NOISE,
    MODIFIER_OSCILLATE,
    MODIFIER_STEP
} ModifierType;

/* A procedural change to a curve. Times are in frames. */
typedef struct {
    ModifierType type;
    float amplitude[4]; /* for each of the curve's numbers; for a quaternion, degrees about its own axes */
    double period;      /* of a wave, of the noise's largest features, or of a step */
    double phase;       /* the frame at which a wave rises through zero, or a step begins */
    double half_life;
    int32_t octaves;
    int32_t seed;
    double start; /* it acts from `start` to `end`, which may be infinite */
    double end;
    double fade; /* the time in which it comes and goes */
} Modifier;

/* A curve that sets a property. With no keys, its modifiers act on the value that the property has anyway. */
typedef struct {
    Target target;
    Curve curve;
    bool is_additive; /* it adds to the value that the property has anyway; scales and rotations multiply */
    uint32_t modifier_count;
    const Modifier *modifiers;
} Channel;

/* A channel of the scene file, whose times are frames. */
typedef struct {
    Channel channel;
    const char *name; /* "ball.translation.x" */
    Location where;
} Track;

/* A channel that runs on another number of the scene in place of time. */
typedef struct {
    Track track;
    Target source;
    const char *source_name;
} Driver;

/* Channels that play together. Many objects may share one. */
typedef struct {
    const char *name;
    double duration;
    bool is_written; /* in a scene file, with times in frames; an asset's are in seconds */
    uint32_t channel_count;
    const Channel *channels;
} Action;

/* An action as one object plays it. Times are in frames. Later clips lie over earlier ones. */
typedef struct {
    int32_t node;
    const char *name; /* of its action, so that tracks can name it */
    int32_t action;
    const int32_t *bindings; /* for each channel, the part that replaces its target's index; NONE mutes it */
    double start;            /* the frame at which the action's time 0 plays */
    double end;              /* the frame from which it has no effect; may be infinite */
    float offset;            /* added to the action's time */
    float speed;
    float weight;
    float fade_in;
    float fade_out;
    float step; /* the frames for which each pose is held; 0 is smooth */
    bool loop;
    bool accumulate; /* each round of a loop goes on from where the last one ended */
    bool additive;
    bool follow_path; /* it plays by the distance along a path, and not by time */
    float stride;     /* the distance of one round, in the object's own units */

    /* Found at load, where it follows a path. */
    int32_t path;
    double frames_per_metre; /* of the action, for each unit of the path's length */
} Clip;

/* A named number that drivers read. */
typedef struct {
    const char *name;
    float value;
} Control;

/* Everything that changes a scene over time, but for the clips. The scene frees the two arrays. */
typedef struct {
    ARRAY(Track) tracks;
    ARRAY(Driver) drivers;
} Animation;

#endif
