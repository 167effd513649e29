/* The keys of constraints and motion paths. */
#include <float.h>

#include "scene/animation_properties.h"
#include "scene/constraint.h"

#define AXIS_WORDS WORDS("x", "y", "z", "-x", "-y", "-z")

#define COPIES_PART                                                                                          \
    (BIT(CONSTRAINT_COPY_LOCATION) | BIT(CONSTRAINT_COPY_ROTATION) | BIT(CONSTRAINT_COPY_SCALE))
#define COPIES (COPIES_PART | BIT(CONSTRAINT_COPY_TRANSFORM))
#define LIMITS (BIT(CONSTRAINT_LIMIT_LOCATION) | BIT(CONSTRAINT_LIMIT_ROTATION) | BIT(CONSTRAINT_LIMIT_SCALE))
#define AIMS (BIT(CONSTRAINT_LOOK_AT) | BIT(CONSTRAINT_AIM) | BIT(CONSTRAINT_STRETCH_TO))

#define ROW_LIMIT(key, field, text, types)                                                                   \
    ROW_AS(key, VEC2, Constraint, field, text, DEFAULT(-FLT_MAX, FLT_MAX), DEFAULT_IS("no limit"), KEYED,    \
           ONLY(types))

static const Property CONSTRAINT_ROWS[] = {
    ROW_OWNER(Constraint, node),
    ROW(ENUM, Constraint, type, "What it does", REQUIRED,
        WORDS("look_at", "aim", "copy_location", "copy_rotation", "copy_scale", "copy_transform", "child_of",
              "limit_location", "limit_rotation", "limit_scale", "limit_distance", "stretch_to",
              "keep_volume")),
    ROW(TEXT, Constraint, name, "Lets tracks name it, as in constraints.NAME.influence"),
    ROW(FLOAT, Constraint, influence, "How much of its effect is applied", DEFAULT(1), RANGE(0, 1), KEYED),
    ROW(PLACE, Constraint, target, "The object or bone that it follows, or a world point", KEYED,
        ONLY(AIMS | COPIES | BIT(CONSTRAINT_CHILD_OF) | BIT(CONSTRAINT_LIMIT_DISTANCE))),
    ROW(ENUM, Constraint, space, "Whether it works in the world, or in the parent's space from the rest pose",
        WORDS("world", "local"), DEFAULT_IS("world for copies, local for limits"), ONLY(COPIES | LIMITS)),
    ROW(ENUM, Constraint, axis, "The object's own axis that aims or stretches", AXIS_WORDS,
        DEFAULT(AXIS_MINUS_Z), DEFAULT_IS("-z for look_at; else along a bone, -z to aim and y to stretch"),
        ONLY(AIMS | BIT(CONSTRAINT_KEEP_VOLUME))),
    ROW(ENUM, Constraint, up_axis, "The object's own axis that stays up", AXIS_WORDS, DEFAULT(AXIS_Y),
        DEFAULT_IS("y, or z if y aims"), ONLY(BIT(CONSTRAINT_LOOK_AT))),
    ROW(VEC3, Constraint, up, "Which way is up in the world", DEFAULT(0, 1, 0), KEYED,
        ONLY(BIT(CONSTRAINT_LOOK_AT))),
    ROW(ENUM, Constraint, axes, "The axes that are copied", WORDS("xyz", "x", "y", "z", "xy", "xz", "yz"),
        ONLY(COPIES_PART)),
    ROW(VEC3, Constraint, factor, "Multiplies a copied location or angle, and is the power of a copied scale",
        DEFAULT(1, 1, 1), UNIFORM, KEYED, ONLY(COPIES_PART)),
    ROW(BOOL, Constraint, add, "Adds the copy to the object's own value", ONLY(COPIES_PART)),
    ROW_LIMIT("x", limits[0], "The least and the most along or about x", LIMITS),
    ROW_LIMIT("y", limits[1], "The least and the most along or about y", LIMITS),
    ROW_LIMIT("z", limits[2], "The least and the most along or about z", LIMITS),
    ROW_LIMIT("distance", distance, "The least and the most distance from the target",
              BIT(CONSTRAINT_LIMIT_DISTANCE)),
    ROW(FLOAT, Constraint, length, "The object's length when it is not stretched, in its own units",
        DEFAULT(1), DEFAULT_IS("a bone's length, or 1"), POSITIVE, KEYED, ONLY(BIT(CONSTRAINT_STRETCH_TO))),
    ROW(FLOAT, Constraint, volume, "1 keeps the volume, and 0 keeps the thickness", DEFAULT(1), RANGE(0, 4),
        KEYED, ONLY(BIT(CONSTRAINT_STRETCH_TO) | BIT(CONSTRAINT_KEEP_VOLUME))),
    ROW(DOUBLE, Constraint, start, "The frame at which the object is picked up", DEFAULT(-INFINITY),
        DEFAULT_IS("where the keyed influence leaves 0, or the first frame"), FRAME_RANGE,
        ONLY(BIT(CONSTRAINT_CHILD_OF))),
    ROW(DOUBLE, Constraint, end, "The frame at which it is put down", DEFAULT(INFINITY),
        DEFAULT_IS("where the keyed influence reaches 0, or never"), FRAME_RANGE,
        ONLY(BIT(CONSTRAINT_CHILD_OF))),
};
const Table CONSTRAINT_TABLE = TABLE("constraint", Constraint, CONSTRAINT_ROWS);

static const Property MOTION_PATH_ROWS[] = {
    ROW_OWNER(MotionPath, node),
    ROW(ARRAY, MotionPath, points, "The points of the path, in the parent's space", EACH(VEC3)),
    ROW(NODE, MotionPath, along, "In place of points: an object whose points, spline and up it shares"),
    ROW(ENUM, MotionPath, interpolation, "The spline; bezier has two handles between each point and the next",
        WORDS("natural", "catmull_rom", "bspline", "linear", "bezier")),
    ROW(BOOL, MotionPath, closed,
        "Joins the last point to the first, so that the object goes round and round"),
    ROW(DOUBLE, MotionPath, start, "The frame at which the object is at the first point", DEFAULT(-INFINITY),
        DEFAULT_IS("the first frame"), FRAME_RANGE),
    ROW(DOUBLE, MotionPath, end, "The frame at which it has gone the whole way, at constant speed",
        DEFAULT(INFINITY), DEFAULT_IS("the last frame"), FRAME_RANGE),
    ROW(FLOAT, MotionPath, speed, "Metres per second, in place of end", DEFAULT_IS("set by start and end"),
        KEYED),
    ROW(FLOAT, MotionPath, progress, "The share of the length that is behind it; adds to start, end or speed",
        KEYED),
    ROW(BOOL, MotionPath, follow, "Turns the object to face along the path", DEFAULT(1)),
    ROW(ENUM, MotionPath, forward, "The object's own axis that leads", AXIS_WORDS, DEFAULT(AXIS_MINUS_Z)),
    ROW(VEC3, MotionPath, up, "Which way is up in the parent's space", DEFAULT(0, 1, 0)),
    ROW(FLOAT, MotionPath, bank, "Leans into turns; at 1, as far as a bicycle would", RANGE(-100, 100),
        KEYED),
    ROW(FLOAT, MotionPath, roll, "A further lean to the right, in degrees", KEYED),
};
const Table MOTION_PATH_TABLE = TABLE_WITH_SHORTHAND("path", MotionPath, MOTION_PATH_ROWS, "points");
