/* The keys of tracks, actions, clips, controls and drivers. */
#include "scene/animation_properties.h"

#include "scene/import_options.h"
#include "scene/node.h"
#include "scene/settings.h"

#define EASINGS(family) family "_in", family "_out", family "_in_out"

const char *const INTERPOLATION_WORDS[] = {"step",
                                           "linear",
                                           "hermite",
                                           "bezier",
                                           "catmull_rom",
                                           "natural",
                                           "bspline",
                                           EASINGS("sine"),
                                           EASINGS("quad"),
                                           EASINGS("cubic"),
                                           EASINGS("quart"),
                                           EASINGS("quint"),
                                           EASINGS("expo"),
                                           EASINGS("circ"),
                                           EASINGS("back"),
                                           EASINGS("bounce"),
                                           EASINGS("elastic"),
                                           NULL};
_Static_assert(COUNT_OF(INTERPOLATION_WORDS) == INTERPOLATION_COUNT + 1, "a word for each interpolation");

const char *const ROOT_MOTION_WORDS[] = {"keep", "relative", "in_place", NULL};
const char *const REST_POSE_WORDS[] = {"auto", "file", "motion", NULL};

static const char *const EXTRAPOLATION_WORDS[] = {"hold", "linear", "cycle", "cycle_offset", "mirror", NULL};

#define ANY_VALUE SCHEMA("'type': ['number', 'boolean', 'string', 'array', 'object']")
#define NUMBERS SCHEMA("'type': ['number', 'array'], 'items': {'type': 'number'}")
#define PAIR SCHEMA("'type': 'array', 'minItems': 2, 'maxItems': 2")
#define NAMES SCHEMA("'type': ['string', 'array'], 'items': {'type': 'string'}")

static const Property KEY_SHAPE_ROWS[] = {
    ROW_CUSTOM("value", ANY, "The property's value there, written as the property is", ANY_VALUE, REQUIRED),
    ROW_CUSTOM("interpolation", ENUM, "For the span after this key", .words = INTERPOLATION_WORDS,
               DEFAULT_IS("the track's")),
    ROW_CUSTOM("left", ANY, "The Bezier handle before the key, as [frame, value]", PAIR,
               DEFAULT_IS("automatic")),
    ROW_CUSTOM("right", ANY, "The Bezier handle after the key, as [frame, value]", PAIR,
               DEFAULT_IS("automatic")),
    ROW_CUSTOM("tangent", ANY, "The Hermite slope, in value per frame", NUMBERS, DEFAULT_IS("flat")),
    ROW_CUSTOM("left_tangent", ANY, "Replaces tangent before the key", NUMBERS),
    ROW_CUSTOM("right_tangent", ANY, "Replaces tangent after the key", NUMBERS),
};
static const Table KEY_SHAPE_TABLE = TABLE("key_shape", CurveOptions, KEY_SHAPE_ROWS);

static const Property KEY_ROWS[] = {
    ROW_CUSTOM("frame", DOUBLE, "When", FRAME_RANGE, REQUIRED),
    ROW_INCLUDE(KEY_SHAPE_TABLE),
};
const Table KEY_TABLE = TABLE("key", CurveOptions, KEY_ROWS);

static const Property DRIVER_KEY_ROWS[] = {
    ROW_CUSTOM("at", DOUBLE, "The value of the driver's source", FRAME_RANGE, REQUIRED),
    ROW_INCLUDE(KEY_SHAPE_TABLE),
};
const Table DRIVER_KEY_TABLE = TABLE("driver_key", CurveOptions, DRIVER_KEY_ROWS);

#define WAVES (BIT(MODIFIER_NOISE) | BIT(MODIFIER_OSCILLATE))
#define DURATION RANGE(SHORTEST_SPAN, FARTHEST_KEY_FRAME)

static const Property MODIFIER_ROWS[] = {
    ROW(ENUM, Modifier, type, "Adds noise, adds a sine wave, or holds each value for a while", REQUIRED,
        WORDS("noise", "oscillate", "step")),
    ROW_CUSTOM("amplitude", ANY, "The most that is added: one number, or one for each component", NUMBERS,
               DEFAULT_IS("1"), ONLY(WAVES)),
    ROW(DOUBLE, Modifier, period, "Frames: of a wave, of the noise's slowest swings, or of a step",
        DEFAULT(24), DEFAULT_IS("24, or 2 for a step"), DURATION),
    ROW(DOUBLE, Modifier, phase, "A frame at which a wave rises through zero, or a step begins", FRAME_RANGE,
        DEFAULT_IS("start, else 0 for a wave and 1 for a step")),
    ROW(DOUBLE, Modifier, half_life, "The frames in which the amplitude halves, from phase on", DURATION,
        DEFAULT(INFINITY), DEFAULT_IS("no decay"), ONLY(WAVES)),
    ROW(INT, Modifier, octaves, "Layers of noise, each twice as quick and half as strong", DEFAULT(2),
        RANGE(1, 12), ONLY(BIT(MODIFIER_NOISE))),
    ROW(INT, Modifier, seed, "Picks the noise", DEFAULT_IS("made from the track's object and property"),
        ONLY(BIT(MODIFIER_NOISE))),
    ROW(DOUBLE, Modifier, start, "The first frame on which it acts", DEFAULT(-INFINITY), DEFAULT_IS("always"),
        FRAME_RANGE),
    ROW(DOUBLE, Modifier, end, "The last frame on which it acts", DEFAULT(INFINITY), DEFAULT_IS("always"),
        FRAME_RANGE),
    ROW(DOUBLE, Modifier, fade, "The frames over which it comes in after start, and goes before end",
        RANGE(0, FARTHEST_KEY_FRAME), ONLY(WAVES)),
};
const Table MODIFIER_TABLE = TABLE_WITH_SHORTHAND("modifier", Modifier, MODIFIER_ROWS, "type");

static const Property SUBJECT_ROWS[] = {
    ROW_CUSTOM("object", NODE, "The object, bone or asset node that has the property"),
    ROW_CUSTOM("material", MATERIAL, "The material that has the property"),
};
static const Table SUBJECT_TABLE = TABLE("subject", CurveOptions, SUBJECT_ROWS);

static const Property CURVE_ROWS[] = {
    ROW_CUSTOM("property", TEXT, "A dotted path, such as translation, rotation.y or light.power", REQUIRED),
    ROW(ENUM, CurveOptions, interpolation, "How the value goes from key to key", .words = INTERPOLATION_WORDS,
        DEFAULT(INTERPOLATION_BEZIER)),
    ROW(ENUM, CurveOptions, extrapolation, "What it does beyond the keys", .words = EXTRAPOLATION_WORDS),
    ROW(ENUM, CurveOptions, before, "Before the first key", .words = EXTRAPOLATION_WORDS,
        DEFAULT_IS("as extrapolation")),
    ROW(ENUM, CurveOptions, after, "After the last key", .words = EXTRAPOLATION_WORDS,
        DEFAULT_IS("as extrapolation")),
    ROW(BOOL, CurveOptions, add, "Adds to the value that the property has anyway; a scale multiplies it"),
};
static const Table CURVE_TABLE = TABLE("curve", CurveOptions, CURVE_ROWS);

static const Property TIMED_ROWS[] = {
    ROW_INCLUDE(CURVE_TABLE),
    ROW_CUSTOM("keys", LIST, "Each is {frame, value}, or just [frame, value]", OF(KEY_TABLE), PAIRS),
    ROW_CUSTOM("modifiers", LIST, "Noise, waves and stepping; they need no keys", OF(MODIFIER_TABLE)),
};
static const Table TIMED_TABLE = TABLE("timed_curve", CurveOptions, TIMED_ROWS);

static const Property TRACK_ROWS[] = {
    ROW_INCLUDE(SUBJECT_TABLE),
    ROW_INCLUDE(TIMED_TABLE),
};
const Table TRACK_TABLE = TABLE("track", CurveOptions, TRACK_ROWS);

static const Property ACTION_TRACK_ROWS[] = {
    ROW_CUSTOM("bone", TEXT, "A bone or asset node of the object that plays it",
               DEFAULT_IS("the object itself")),
    ROW_INCLUDE(TIMED_TABLE),
};
const Table ACTION_TRACK_TABLE = TABLE("action_track", CurveOptions, ACTION_TRACK_ROWS);

static const Property ACTION_ROWS[] = {
    ROW_CUSTOM("tracks", LIST, "Its frame 0 plays at a clip's start", OF(ACTION_TRACK_TABLE), REQUIRED),
    ROW_CUSTOM("length", DOUBLE, "The frames after which a loop repeats", DURATION,
               DEFAULT_IS("the last key")),
};
const Table ACTION_TABLE = TABLE_WITH_SHORTHAND("action", CurveOptions, ACTION_ROWS, "tracks");

static const Property DRIVEN_ROWS[] = {
    ROW_INCLUDE(SUBJECT_TABLE),
    ROW_INCLUDE(CURVE_TABLE),
    ROW_CUSTOM("from", ANY, "For a linear map, the value at the start of the driver's range", ANY_VALUE),
    ROW_CUSTOM("to", ANY, "The value at the end of the range", ANY_VALUE),
    ROW_CUSTOM("keys", LIST, "A curve in place of from and to: each is {at, value}, or just [at, value]",
               OF(DRIVER_KEY_TABLE), PAIRS),
};
const Table DRIVEN_TABLE = TABLE("driven_property", CurveOptions, DRIVEN_ROWS);

static const Property DRIVER_ROWS[] = {
    ROW_INCLUDE(SUBJECT_TABLE),
    ROW_CUSTOM("property", TEXT, "The number that drives, such as controls.grip or rotation.z", REQUIRED),
    ROW_CUSTOM("range", VEC2, "The two values of that number at which from and to hold", DEFAULT(0, 1)),
    ROW_CUSTOM("drives", LIST, "The properties that follow it", OF(DRIVEN_TABLE), REQUIRED),
};
const Table DRIVER_TABLE = TABLE("driver", CurveOptions, DRIVER_ROWS);

static const Property SCENE_MOTION_ROWS[] = {
    ROW_CUSTOM("tracks", LIST, "Keys over time, each for one property", OF(TRACK_TABLE)),
    ROW_CUSTOM("actions", MAP, "Named sets of tracks, which any object can play as a clip", OF(ACTION_TABLE)),
    ROW_CUSTOM("drivers", LIST, "Numbers that set other properties", OF(DRIVER_TABLE)),
};
const Table SCENE_MOTION_TABLE = TABLE("scene_motion", Settings, SCENE_MOTION_ROWS);

#define FRAMES RANGE(0, FARTHEST_KEY_FRAME)

static const Property CLIP_ROWS[] = {
    ROW_OWNER(Clip, node),
    ROW(TEXT, Clip, name, "A clip of the asset or an action of the scene: its name or its index", CUSTOM,
        SCHEMA("'type': ['string', 'integer']"), DEFAULT_IS("the first")),
    ROW_CUSTOM("index", INT, "Which of the asset's clips, from 0, in place of name"),
    ROW(DOUBLE, Clip, start, "The frame at which the clip's time 0 plays", FRAME_RANGE),
    ROW(DOUBLE, Clip, end, "The frame from which it has no effect", DEFAULT(INFINITY), DEFAULT_IS("never"),
        FRAME_RANGE),
    ROW(FLOAT, Clip, offset, "Skips this many frames of the clip", FRAME_RANGE, KEYED),
    ROW(FLOAT, Clip, speed, "2 plays twice as fast, and -1 backwards", DEFAULT(1), RANGE(-1e6, 1e6)),
    ROW(BOOL, Clip, loop, "Repeats it"),
    ROW(BOOL, Clip, accumulate, "Each round of a loop goes on from the place where the last one ended"),
    ROW(FLOAT, Clip, weight, "Its share of the pose; earlier clips get what it leaves", DEFAULT(1),
        AT_LEAST(0), KEYED),
    ROW(FLOAT, Clip, fade_in, "The frames over which its weight rises after start", FRAMES),
    ROW(FLOAT, Clip, fade_out, "The frames over which its weight falls before end", FRAMES),
    ROW(BOOL, Clip, additive, "Adds its movement to that of the other clips"),
    ROW(FLOAT, Clip, step, "Holds each pose for this many frames; 2 is on twos", FRAMES),
    ROW(BOOL, Clip, follow_path,
        "Loops it by the distance along the object's path, so that a walk does not skate", ADDED),
    ROW(FLOAT, Clip, stride, "The distance that one round of it covers, in the object's own units",
        RANGE(1e-6, 1e9), DEFAULT_IS("measured from the clip"), ADDED),
    ROW_CUSTOM("mask", ANY, "Only these bones, and those below them, move", NAMES),
    ROW_CUSTOM("except", ANY, "These bones, and those below them, do not move", NAMES),
    ROW_CUSTOM("file", TEXT, "Takes the clip from another file, and retargets it to this object's skeleton"),
    ROW_CUSTOM("import", GROUP, "How that file is read", OF(IMPORT_TABLE)),
    ROW_CUSTOM("map", ANY, "For each bone of this object, the joint of the file that moves it, or null",
               SCHEMA("'type': 'object', 'additionalProperties': {'type': ['string', 'null']}"),
               DEFAULT_IS("by names, or else by structure")),
    ROW_CUSTOM("root_motion", ENUM,
               "A clip from another file travels as recorded, from where the object stands, or not at all",
               .words = ROOT_MOTION_WORDS),
    ROW_CUSTOM("rest_pose", ENUM,
               "That file's rest pose is trusted if it looks natural, always, or never; otherwise it is "
               "found from the motion",
               .words = REST_POSE_WORDS),
    ROW_CUSTOM("lock_feet", BOOL,
               "Keeps the planted feet of a clip from another file from sliding and sinking"),
};
const Table CLIP_TABLE = TABLE_WITH_SHORTHAND("clip", Clip, CLIP_ROWS, "name");

static const Property CONTROL_ROWS[] = {
    ROW_NAME(Control, name),
    ROW(FLOAT, Control, value, "Its value where no track sets it", KEYED),
};
const Table CONTROL_TABLE = TABLE_WITH_SHORTHAND("control", Control, CONTROL_ROWS, "value");

static const Property NODE_MOTION_ROWS[] = {
    ROW(LIST, Node, clips, "The clips and actions that it plays; later ones lie over earlier ones",
        PARTS(PART_CLIP), DEFAULT_IS("an asset's own")),
    ROW(LIST, Node, constraints, "Rules that move it, applied in order after its keys",
        PARTS(PART_CONSTRAINT)),
    ROW(PART, Node, path, "A spline that it travels along", PARTS(PART_MOTION_PATH)),
    ROW(MAP, Node, controls, "Named numbers for tracks to key and drivers to read", PARTS(PART_CONTROL)),
};
const Table NODE_MOTION_TABLE = TABLE("object_motion", Node, NODE_MOTION_ROWS);
