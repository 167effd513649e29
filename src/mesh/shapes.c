/* The built-in shapes: their defaults, and the outlines of the round ones. */
#include "mesh/shapes.h"

#include "math/elementary.h"
#include "mesh/box.h"
#include "mesh/lathe.h"

enum {
    USUAL_SEGMENTS = 64,
    USUAL_SIZE = 2,
    LIMB_SEGMENTS = 24,
    LIMB_RINGS = 13
};

static bool is_boxy(const Shape *shape)
{
    return shape->kind == MESH_PLANE || shape->kind == MESH_BOX;
}

static bool is_straight(const Shape *shape)
{
    return shape->kind == MESH_CYLINDER || shape->kind == MESH_CONE;
}

Shape shape_default(ShapeKind kind)
{
    MeshRecipe recipe;
    table_set_defaults(&MESH_RECIPE_TABLE, &recipe);
    Shape shape = recipe.shape;
    shape.kind = kind;
    shape.size = vec3(USUAL_SIZE, USUAL_SIZE, USUAL_SIZE);
    shape.cells[0] = shape.cells[1] = shape.cells[2] = 1;
    shape.segments = USUAL_SEGMENTS;
    if (is_straight(&shape)) {
        shape.rings = 1;
    }
    if (kind == MESH_CAPSULE) {
        shape.height = CAPSULE_RADII * shape.radius;
    }
    return shape;
}

float shape_smooth_angle(const Shape *shape)
{
    return shape->kind == MESH_LATHE ? USUAL_SMOOTH_ANGLE : SHADE_FLAT;
}

float shape_largest_bevel(const Shape *shape)
{
    if (shape->kind == MESH_BOX) {
        return min_float(min_float(shape->size.x, shape->size.y), shape->size.z) / 2;
    }
    return shape->kind == MESH_CYLINDER ? min_float(shape->radius, shape->height / 2) : 0;
}

/* Of a bevelled cylinder. */
static int32_t wall_rings(const Shape *shape)
{
    return shape->height / 2 > shape->bevel ? shape->rings : 0;
}

static uint32_t outline_size(const Shape *shape)
{
    if (shape->bevel > 0) {
        return (uint32_t)(wall_rings(shape) + 2 * shape->bevel_segments + 1);
    }
    return shape->kind == MESH_LATHE ? shape->profile_count : (uint32_t)shape->rings + 1;
}

double shape_face_count(const Shape *shape)
{
    if (is_boxy(shape)) {
        return box_face_count(shape);
    }
    uint32_t caps = !is_straight(shape) || !shape->caps ? 0 : shape->kind == MESH_CONE ? 1 : 2;
    return (double)shape->segments * (outline_size(shape) - 1 + caps);
}

/* On a circle, `half_turns` anticlockwise from its bottom. Its top and bottom are exact. */
static LathePoint on_circle(Vec2 centre, float radius, double half_turns)
{
    Vec2 normal = {half_turns == floor(half_turns) ? 0 : (float)portable_sin(PI * half_turns),
                   (float)-portable_cos(PI * half_turns)};
    return (LathePoint){.at = {centre.x + radius * normal.x, centre.y + radius * normal.y}, .normal = normal};
}

/* Each round end takes a quarter of the rings, and the shaft the rest, so that it can bend. */
static LathePoint on_capsule(const Shape *shape, int32_t ring)
{
    float half_shaft = shape->height / 2 - shape->radius;
    if (!(half_shaft > 0)) {
        return on_circle((Vec2){0, 0}, shape->radius, (double)ring / shape->rings);
    }
    int32_t end_rings = (shape->rings + 1) / 4;
    int32_t shaft_rings = shape->rings - 2 * end_rings;
    int32_t along_shaft = ring < end_rings                 ? 0
                          : ring - end_rings > shaft_rings ? shaft_rings
                                                           : ring - end_rings;
    Vec2 centre = {0, half_shaft * ((float)(2 * along_shaft) / (float)shaft_rings - 1)};
    return on_circle(centre, shape->radius, (double)(ring - along_shaft) / (2 * end_rings));
}

static LathePoint on_straight_side(const Shape *shape, float share)
{
    float narrowing = shape->kind == MESH_CONE ? shape->radius : 0;
    Vec3 normal = vec3_normalize(vec3(shape->height, narrowing, 0));
    return (LathePoint){.at = {shape->radius - narrowing * share, shape->height * (share - 0.5f)},
                        .normal = {normal.x, normal.y}};
}

static LathePoint on_bevelled_cylinder(const Shape *shape, int32_t ring)
{
    int32_t rings = wall_rings(shape);
    int32_t past_bevel = ring - shape->bevel_segments;
    int32_t along_wall = past_bevel < 0 ? 0 : past_bevel > rings ? rings : past_bevel;
    float share = rings > 0 ? (float)(2 * along_wall) / (float)rings - 1 : 0;
    Vec2 centre = {shape->radius - shape->bevel, (shape->height / 2 - shape->bevel) * share};
    return on_circle(centre, shape->bevel, (double)(ring - along_wall) / (2 * shape->bevel_segments));
}

static LathePoint outline_point(const Shape *shape, int32_t ring)
{
    if (shape->bevel > 0) {
        return on_bevelled_cylinder(shape, ring);
    }
    double share = (double)ring / (outline_size(shape) - 1);
    switch (shape->kind) {
    case MESH_SPHERE:
        return on_circle((Vec2){0, 0}, shape->radius, share);
    case MESH_CAPSULE:
        return on_capsule(shape, ring);
    case MESH_TORUS:
        /* It starts and ends inside the hole, where the seam shows least. */
        return on_circle((Vec2){shape->radius, 0}, shape->tube_radius,
                         2.0 * (ring % shape->rings) / shape->rings - 0.5);
    case MESH_LATHE:
        return (LathePoint){.at = shape->profile[ring]};
    default:
        return on_straight_side(shape, (float)share);
    }
}

/* V runs from 1 at the start to 0 at the end, evenly by length. */
static void spread_texture(LathePoint *points, uint32_t count)
{
    double length = 0;
    for (uint32_t i = 1; i < count; i++) {
        length +=
            vec3_length(vec3(points[i].at.x - points[i - 1].at.x, points[i].at.y - points[i - 1].at.y, 0));
        points[i].v = (float)length;
    }
    for (uint32_t i = 0; i < count; i++) {
        points[i].v = clamp_float(1 - points[i].v / (float)length, 0, 1);
    }
}

bool shape_polygons(Arena *arena, const Shape *shape, Polygons *polygons)
{
    if (is_boxy(shape)) {
        return box_polygons(arena, shape, polygons);
    }
    uint32_t count = outline_size(shape);
    LathePoint *points = ARENA_NEW(arena, LathePoint, count);
    if (!points) {
        return false;
    }
    for (uint32_t i = 0; i < count; i++) {
        points[i] = outline_point(shape, (int32_t)i);
    }
    spread_texture(points, count);
    Lathe lathe = {.segments = (uint32_t)shape->segments,
                   .point_count = count,
                   .points = points,
                   .has_normals = shape->kind != MESH_LATHE,
                   .is_loop = shape->kind == MESH_TORUS,
                   .has_caps = is_straight(shape) && shape->caps};
    return lathe_polygons(arena, &lathe, polygons);
}

static bool shape_mesh(Arena *arena, const Shape *shape, Mesh *mesh)
{
    Arena work = {0};
    Polygons polygons;
    bool done = shape_polygons(&work, shape, &polygons) &&
                mesh_from_polygons(arena, &polygons, shape_smooth_angle(shape), mesh);
    arena_free(&work);
    return done;
}

bool shape_limb(Arena *arena, Vec3 tail, float radius, Mesh *mesh)
{
    Shape capsule = {.kind = MESH_CAPSULE,
                     .radius = radius,
                     .height = vec3_length(tail) + 2 * radius,
                     .segments = LIMB_SEGMENTS,
                     .rings = LIMB_RINGS};
    if (!shape_mesh(arena, &capsule, mesh)) {
        return false;
    }
    /* The arrays were made just now, so nothing else sees them change. */
    Vec3 *positions = (Vec3 *)mesh->positions;
    Vec3 *normals = (Vec3 *)mesh->normals;
    Quat turn = quat_between(vec3(0, 1, 0), tail);
    for (uint32_t vertex = 0; vertex < mesh->vertex_count; vertex++) {
        positions[vertex] = vec3_add_scaled(quat_rotate(turn, positions[vertex]), tail, 0.5f);
        normals[vertex] = quat_rotate(turn, normals[vertex]);
    }
    return true;
}
