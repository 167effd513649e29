/* The measures of a built-in shape. */
#include "load/scene/read_shape.h"

#include "load/values/read_value.h"
#include "mesh/shapes.h"

enum {
    LEAST_SEGMENTS = 3,
    SEGMENTS_TO_DEFORM = 32
};

/* The value for each axis, from one for all, [x, y, z], or a plane's [x, z]. NULL where there is none. */
static bool split_by_axis(SceneReader *reader, const Json *json, ShapeKind kind, const Json *axes[3])
{
    if (!json || json->type != JSON_ARRAY) {
        axes[0] = axes[1] = axes[2] = json;
        return true;
    }
    if (json->count != 3 && (kind != MESH_PLANE || json->count != 2)) {
        return reader_fail(reader, json, "must be one number or %s",
                           kind == MESH_PLANE ? "[x, z]" : "[x, y, z]");
    }
    axes[0] = &json->items[0];
    axes[1] = kind == MESH_PLANE ? NULL : &json->items[1];
    axes[2] = &json->items[json->count - 1];
    return true;
}

static bool read_grid(SceneReader *reader, const Json *json, Shape *shape)
{
    static const Property LENGTH = {.type = PROPERTY_FLOAT, AT_LEAST(0)};
    const Json *sizes[3];
    const Json *cells[3];
    if (!split_by_axis(reader, json_get(json, "size"), shape->kind, sizes) ||
        !split_by_axis(reader, json_get(json, "segments"), shape->kind, cells)) {
        return false;
    }
    float *lengths[] = {&shape->size.x, &shape->size.y, &shape->size.z};
    for (int axis = 0; axis < 3; axis++) {
        if ((sizes[axis] && !read_property(reader, sizes[axis], &LENGTH, lengths[axis])) ||
            (cells[axis] && !read_int(reader, cells[axis], 1, MOST_SHAPE_SEGMENTS, &shape->cells[axis]))) {
            return false;
        }
    }
    return true;
}

static bool read_profile(SceneReader *reader, Arena *work, const Json *mesh, Shape *shape)
{
    const Json *json = json_get(mesh, "profile");
    if (!json || json->type != JSON_ARRAY || json->count < 2) {
        return reader_fail(reader, json ? json : mesh,
                           "a lathe needs a \"profile\" of two or more [radius, y]");
    }
    Vec2 *profile = ARENA_NEW(work, Vec2, json->count);
    if (!profile) {
        return reader_fail_memory(reader);
    }
    for (uint32_t i = 0; i < json->count; i++) {
        float values[2];
        if (!read_floats(reader, &json->items[i], 2, values)) {
            return false;
        }
        bool may_be_pole = i == 0 || (i == json->count - 1 && profile[i - 1].x > 0);
        if (values[0] < 0 || (values[0] == 0 && !may_be_pole)) {
            return reader_fail(reader, &json->items[i],
                               "the radius must be above 0, or 0 where it closes an end");
        }
        profile[i] = (Vec2){values[0], values[1]};
    }
    shape->profile = profile;
    shape->profile_count = json->count;
    return true;
}

static bool read_round(SceneReader *reader, Arena *work, const Json *json, Shape *shape)
{
    const Json *segments = json_get(json, "segments");
    if (segments && !read_int(reader, segments, LEAST_SEGMENTS, MOST_SHAPE_SEGMENTS, &shape->segments)) {
        return false;
    }
    bool is_looped = shape->kind == MESH_CAPSULE || shape->kind == MESH_TORUS;
    int least_rings = is_looped ? LEAST_SEGMENTS : shape->kind == MESH_SPHERE ? 2 : 1;
    if (shape->rings < least_rings) {
        return reader_fail(reader, json_get(json, "rings"), "must be at least %d for this shape",
                           least_rings);
    }
    if (shape->kind == MESH_CAPSULE && shape->height < 2 * shape->radius) {
        return reader_fail(
            reader, json_get(json, "height"),
            "must be at least twice the radius, since a capsule's height counts its round ends");
    }
    return shape->kind != MESH_LATHE || read_profile(reader, work, json, shape);
}

/* The table's defaults hold for most kinds; these are the ones that differ. */
static Shape with_defaults(const Json *json, const MeshRecipe *recipe)
{
    const Shape *written = &recipe->shape;
    Shape shape = shape_default(written->kind);
    if (recipe->is_deformed && recipe->subdivisions == 0) {
        shape.cells[0] = shape.cells[1] = shape.cells[2] = shape.rings = SEGMENTS_TO_DEFORM;
    }
    shape.bevel = shape.kind == MESH_BOX || shape.kind == MESH_CYLINDER ? written->bevel : 0;
    shape.bevel_segments = written->bevel_segments;
    shape.radius = written->radius;
    shape.tube_radius = written->tube_radius;
    shape.caps = written->caps;
    if (json_get(json, "rings")) {
        shape.rings = written->rings;
    }
    if (json_get(json, "height")) {
        shape.height = written->height;
    } else if (shape.kind == MESH_CAPSULE) {
        shape.height = CAPSULE_RADII * shape.radius;
    }
    return shape;
}

bool read_shape(SceneReader *reader, Arena *work, const Json *json, MeshRecipe *recipe, Polygons *polygons)
{
    Shape shape = with_defaults(json, recipe);
    bool is_grid = shape.kind == MESH_PLANE || shape.kind == MESH_BOX;
    if (!(is_grid ? read_grid(reader, json, &shape) : read_round(reader, work, json, &shape))) {
        return false;
    }
    if (shape.bevel > shape_largest_bevel(&shape)) {
        return reader_fail(reader, json_get(json, "bevel"),
                           "must be at most %g, which is half of the shape's thickness",
                           shape_largest_bevel(&shape));
    }
    if (shape_face_count(&shape) > MOST_MESH_FACES) {
        return reader_fail(reader, json, "would have %.0f faces; the most is %d", shape_face_count(&shape),
                           MOST_MESH_FACES);
    }
    if (!shape_polygons(work, &shape, polygons)) {
        return reader_fail_memory(reader);
    }
    for (uint32_t i = 0; i < polygons->point_count; i++) {
        if (!vec3_is_finite(polygons->points[i])) {
            return reader_fail(reader, json, "is too large");
        }
    }
    recipe->shape = shape;
    recipe->shape.profile = NULL;
    recipe->shape.profile_count = 0;
    return true;
}
