/* Checks constraints and motion paths once their tables are read, and works out what they leave unsaid. */
#include "load/motion/read_constraints.h"

#include "load/asset/library.h"
#include "scene/animation_properties.h"

enum {
    MOST_PATH_POINTS = 100000
};

/* An imported node rests as its file has it. A written one rests unmoved, whatever pose it is given. */
static Trs rest_of(SceneReader *reader, int32_t index)
{
    const Node *node = &reader->scene->parts.nodes.items[index];
    const PlacedAsset *placed = asset_placed_at(reader, node->object);
    int32_t own = placed ? index - placed->first[PART_NODE] : NONE;
    if (own >= 0 && (size_t)own < placed->asset->nodes.count) {
        return placed->asset->nodes.items[own].rest;
    }
    return (Trs){node->offset, QUAT_IDENTITY, vec3(1, 1, 1)};
}

static bool check_target(SceneReader *reader, const Json *json, const Constraint *constraint)
{
    ConstraintType type = constraint->type;
    const Json *target = json_get(json, "target");
    if (!(table_find(&CONSTRAINT_TABLE, "target", NULL)->only & BIT(type))) {
        return true;
    }
    if (!target) {
        return reader_fail(reader, json, "needs a \"target\"");
    }
    bool needs_object = type == CONSTRAINT_COPY_ROTATION || type == CONSTRAINT_COPY_SCALE ||
                        type == CONSTRAINT_COPY_TRANSFORM || type == CONSTRAINT_CHILD_OF;
    return !needs_object || !constraint->target.is_set || constraint->target.node != NONE ||
           reader_fail(reader, target, "must be the name of an object or bone");
}

static void find_direction(const Scene *scene, const Json *json, Constraint *constraint)
{
    const Node *node = &scene->parts.nodes.items[constraint->node];
    Vec3 tail = node->bone != NONE ? scene->parts.bones.items[node->bone].tail : vec3(0, 0, 0);
    bool has_tail = vec3_length(tail) > 0;
    bool stretches = constraint->type == CONSTRAINT_STRETCH_TO || constraint->type == CONSTRAINT_KEEP_VOLUME;
    constraint->direction = axis_vector(constraint->axis);
    if (!json_get(json, "axis") && constraint->type != CONSTRAINT_LOOK_AT) {
        constraint->direction =
            has_tail ? vec3_normalize(tail) : axis_vector(stretches ? AXIS_Y : AXIS_MINUS_Z);
    }
    if (has_tail && !json_get(json, "length")) {
        constraint->length = vec3_length(tail);
    }
    if (!json_get(json, "up_axis") && (constraint->axis == AXIS_Y || constraint->axis == AXIS_MINUS_Y)) {
        constraint->up_axis = AXIS_Z;
    }
}

static bool finish_constraint(SceneReader *reader, const Json *json, Constraint *constraint)
{
    if (!json_get(json, "type") || !check_target(reader, json, constraint)) {
        return false;
    }
    find_direction(reader->scene, json, constraint);
    if (!json_get(json, "space") && constraint->type >= CONSTRAINT_LIMIT_LOCATION &&
        constraint->type <= CONSTRAINT_LIMIT_SCALE) {
        constraint->space = SPACE_LOCAL;
    }
    constraint->rest = rest_of(reader, constraint->node);
    if (constraint->target.is_set && constraint->target.node != NONE) {
        constraint->target_rest = rest_of(reader, constraint->target.node);
    }
    const Vec2 ranges[] = {constraint->limits[0], constraint->limits[1], constraint->limits[2],
                           constraint->distance};
    const char *const names[] = {"x", "y", "z", "distance"};
    for (size_t i = 0; i < COUNT_OF(ranges); i++) {
        if (ranges[i].x > ranges[i].y) {
            return reader_fail(reader, json_get(json, names[i]), "the least must come first");
        }
    }
    if (constraint->type == CONSTRAINT_LOOK_AT &&
        vec3_dot(constraint->direction, axis_vector(constraint->up_axis)) != 0) {
        return reader_fail(reader, json, "\"up_axis\" must lie across \"axis\"");
    }
    if (isfinite(constraint->end)) {
        reader_note_frame(reader, constraint->end);
    }
    return constraint->start < constraint->end ||
           reader_fail(reader, json, "\"end\" must come after \"start\"");
}

void finish_constraints(SceneReader *reader)
{
    for (size_t i = 0; i < reader->scene->parts.constraints.count && !reader->stopped; i++) {
        finish_constraint(reader, reader_source(reader, PART_CONSTRAINT, (int32_t)i),
                          &reader->scene->parts.constraints.items[i]);
    }
}

/* A point that repeats its neighbour says nothing about the shape, unless it is a Bezier handle. */
static ArcPoints distinct_points(SceneReader *reader, const MotionPath *path)
{
    Vec3 *points = ARENA_NEW(&reader->scratch, Vec3, path->points.count);
    bool keeps_all = path->interpolation == ARC_BEZIER;
    size_t count = 0;
    for (size_t i = 0; points && i < path->points.count; i++) {
        if (keeps_all || count == 0 || vec3_distance(path->points.items[i], points[count - 1]) > 0) {
            points[count++] = path->points.items[i];
        }
    }
    if (path->closed && count > 1 && vec3_distance(points[0], points[count - 1]) == 0 &&
        (!keeps_all || count % 3 == 1)) {
        count--;
    }
    return (ArcPoints){points, count, path->interpolation, path->closed, vec3_normalize(path->up)};
}

bool build_path_shape(SceneReader *reader, const Json *json, MotionPath *path, ArcPoints *used)
{
    ArcPoints points = *used = distinct_points(reader, path);
    if (!points.points) {
        return reader_fail_memory(reader);
    }
    if (points.count < 2 || points.count > MOST_PATH_POINTS) {
        return reader_fail(reader, json, "a path needs from 2 to %d different points", MOST_PATH_POINTS);
    }
    if (points.spline == ARC_BEZIER && points.count % 3 != (points.closed ? 0 : 1)) {
        return reader_fail(reader, json,
                           "a Bezier path has two handles after each point, so %s points and not %zu",
                           points.closed ? "3, 6, 9 or more" : "4, 7, 10 or more", points.count);
    }
    if (!(vec3_length(points.up) > 0)) {
        return reader_fail(reader, json_get(json, "up"), "must not be zero");
    }
    path->shape = arc_path_build(&reader->scene->arena, points);
    if (!path->shape) {
        return reader_fail_memory(reader);
    }
    return isfinite(arc_path_length(path->shape)) ||
           reader_fail(reader, json, "the path is too long to measure");
}

static bool find_pace(SceneReader *reader, const Json *json, MotionPath *path)
{
    FrameRange frames = reader->scene->parts.settings.frames;
    double start = isfinite(path->start) ? path->start : frames.start;
    if (json_get(json, "speed") || path->speed_areas) {
        path->pace = PACE_SPEED;
        if (!path->speed_areas && path->speed > 0) {
            double arrival = start + arc_path_length(path->shape) / path->speed * frames.fps;
            reader_note_frame(reader, fmin(arrival, FARTHEST_KEY_FRAME));
        }
        return !isfinite(path->end) ||
               reader_fail(reader, json_get(json, "end"), "give either an end or a speed");
    }
    bool is_timed = isfinite(path->start) || isfinite(path->end);
    path->pace = json_get(json, "progress") && !is_timed ? PACE_NONE : PACE_WHOLE;
    if (isfinite(path->end)) {
        reader_note_frame(reader, path->end);
    }
    return start < path->end ||
           reader_fail(reader, json_get(json, "end"), "must come after the start, %g", start);
}

const MotionPath *find_shared_path(SceneReader *reader, const Json *json, int32_t along)
{
    static const char *const SHAPE_KEYS[] = {"points", "interpolation", "closed", "up"};
    for (size_t i = 0; i < COUNT_OF(SHAPE_KEYS); i++) {
        if (json_get(json, SHAPE_KEYS[i])) {
            reader_add_error(reader, json_get(json, SHAPE_KEYS[i]), "is taken from the path in \"along\"");
            return NULL;
        }
    }
    const Parts *parts = &reader->scene->parts;
    const Node *owner = &parts->nodes.items[along];
    if (owner->path == NONE || parts->motion_paths.items[owner->path].along != NONE) {
        reader_add_error(reader, json_get(json, "along"), "\"%s\" has no path with points of its own",
                         owner->name);
        return NULL;
    }
    return &parts->motion_paths.items[owner->path];
}

static bool find_shape(SceneReader *reader, const Json *json, MotionPath *path)
{
    if (path->along == NONE) {
        return build_path_shape(reader, json, path, &(ArcPoints){0});
    }
    const MotionPath *shared = find_shared_path(reader, json, path->along);
    path->shape = shared ? shared->shape : NULL;
    return path->shape != NULL;
}

/* Shapes are built in a first round, so that any path can share one in the second. */
void finish_motion_paths(SceneReader *reader)
{
    for (int round = 0; round < 2; round++) {
        for (size_t i = 0; i < reader->scene->parts.motion_paths.count && !reader->stopped; i++) {
            MotionPath *path = &reader->scene->parts.motion_paths.items[i];
            const Json *json = reader_source(reader, PART_MOTION_PATH, (int32_t)i);
            bool shares = path->along != NONE;
            if (shares == (round == 1) && find_shape(reader, json, path)) {
                find_pace(reader, json, path);
            }
        }
    }
}
