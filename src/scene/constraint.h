/* What moves a node besides its keys: constraints and motion paths. */
#ifndef SCENE_CONSTRAINT_H
#define SCENE_CONSTRAINT_H

#include "math/arc_path.h"
#include "math/curve.h"
#include "scene/value.h"

typedef enum {
    CONSTRAINT_LOOK_AT,
    CONSTRAINT_AIM,
    CONSTRAINT_COPY_LOCATION,
    CONSTRAINT_COPY_ROTATION,
    CONSTRAINT_COPY_SCALE,
    CONSTRAINT_COPY_TRANSFORM,
    CONSTRAINT_CHILD_OF,
    CONSTRAINT_LIMIT_LOCATION,
    CONSTRAINT_LIMIT_ROTATION,
    CONSTRAINT_LIMIT_SCALE,
    CONSTRAINT_LIMIT_DISTANCE,
    CONSTRAINT_STRETCH_TO,
    CONSTRAINT_KEEP_VOLUME
} ConstraintType;

typedef enum {
    SPACE_WORLD,
    SPACE_LOCAL /* from the node's rest, in its parent's space */
} ConstraintSpace;

typedef enum {
    AXIS_X,
    AXIS_Y,
    AXIS_Z,
    AXIS_MINUS_X,
    AXIS_MINUS_Y,
    AXIS_MINUS_Z
} SignedAxis;

static inline Vec3 axis_vector(SignedAxis axis)
{
    static const Vec3 VECTORS[] = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {-1, 0, 0}, {0, -1, 0}, {0, 0, -1}};
    return VECTORS[axis];
}

typedef enum {
    AXES_XYZ,
    AXES_X,
    AXES_Y,
    AXES_Z,
    AXES_XY,
    AXES_XZ,
    AXES_YZ
} AxisSet;

/* Each type reads only some of the fields; see CONSTRAINT_TABLE. */
typedef struct {
    int32_t node;
    const char *name;
    ConstraintType type;
    float influence;
    Place target;
    ConstraintSpace space;

    SignedAxis axis;
    SignedAxis up_axis;
    Vec3 up;

    AxisSet axes;
    Vec3 factor;
    bool add;

    Vec2 limits[3]; /* the least and the most, for x, y and z */
    Vec2 distance;

    float length;
    float volume;

    double start; /* frames; infinite where they are not given */
    double end;

    /* Found at load. */
    Vec3 direction; /* `axis` or the bone's own direction, in the node's space; unit */
    Trs rest;       /* where local space starts, for the node and its target */
    Trs target_rest;
} Constraint;

/* What says how far along its path a node is, besides `progress`. */
typedef enum {
    PACE_NONE,
    PACE_WHOLE, /* the whole length from `start` to `end`, unless `progress` is keyed */
    PACE_SPEED
} PathPace;

/* The points are in the space of the node's parent. */
typedef struct {
    int32_t node;
    ITEMS(Vec3) points;
    ArcSpline interpolation;
    bool closed;
    int32_t along; /* a node whose path has the points instead */

    double start; /* frames; infinite for the ends of the scene's range */
    double end;
    float speed;
    float progress;

    bool follow;
    SignedAxis forward;
    Vec3 up;
    float bank;
    float roll;

    /* Found at load. */
    const ArcPath *shape;
    PathPace pace;
    Curve speed_curve; /* has no keys where the speed is constant */
    const double *speed_areas;
} MotionPath;

#endif
