/* Makes convex shapes, and finds their farthest points and faces. */
#include "collide/convex.h"

#define UP ((DVec3){0, 1, 0})

/* How far from square and from equal a shape's axes may be. */
#define AXIS_TOLERANCE 1e-4

/* A cap that is tilted less than this many radians keeps its corners where they are on the body. */
#define LEVEL_TILT 0.01

enum {
    CAP_CORNERS = 8
};

Convex convex_sphere(DVec3 center, double radius)
{
    return (Convex){
        .kind = CONVEX_SPHERE, .rounding = radius, .reach = radius, .origin = center, .axes = DMAT3_IDENTITY};
}

Convex convex_capsule(DVec3 from, DVec3 to, double radius)
{
    Convex convex = convex_sphere(dvec3_lerp(from, to, 0.5), radius);
    convex.half.y = dvec3_distance(from, to) / 2;
    if (convex.half.y > 0) {
        convex.kind = CONVEX_CAPSULE;
        convex.reach += convex.half.y;
        convex.axes = dquat_axes(dquat_between(UP, dvec3_normalize(dvec3_sub(to, from))));
    }
    return convex;
}

Convex convex_triangle(const DVec3 corners[3])
{
    Convex convex = {.kind = CONVEX_TRIANGLE,
                     .origin =
                         dvec3_scale(dvec3_add(corners[0], dvec3_add(corners[1], corners[2])), 1.0 / 3)};
    for (int i = 0; i < 3; i++) {
        convex.corners[i] = dvec3_sub(corners[i], convex.origin);
        convex.reach = max_double(convex.reach, dvec3_square(convex.corners[i]));
    }
    convex.reach = sqrt(convex.reach);
    return convex;
}

bool convex_of_hull(Arena *arena, const Hull *hull, const DMat3 *linear, DVec3 shift, Convex *convex)
{
    DVec3 middle = DVEC3_ZERO;
    for (uint32_t i = 0; i < hull->vertex_count; i++) {
        middle = dvec3_add_scaled(middle, dmat3_apply(linear, hull->vertices[i]), 1.0 / hull->vertex_count);
    }
    Hull *placed = ARENA_NEW(arena, Hull, 1);
    if (!placed || !hull_transform(arena, hull, linear, dvec3_negate(middle), placed)) {
        return false;
    }
    *convex = (Convex){
        .kind = CONVEX_HULL, .hull = placed, .origin = dvec3_add(middle, shift), .axes = DMAT3_IDENTITY};
    for (uint32_t i = 0; i < placed->vertex_count; i++) {
        convex->reach = max_double(convex->reach, dvec3_length(placed->vertices[i]));
    }
    return true;
}

static bool are_equal(double a, double b)
{
    return fabs(a - b) <= AXIS_TOLERANCE * a;
}

bool convex_of_shape(const Shape *shape, const DMat3 *linear, DVec3 shift, Convex *convex)
{
    DVec3 scale = {dvec3_length(linear->x), dvec3_length(linear->y), dvec3_length(linear->z)};
    DVec3 y = dvec3_normalize(linear->y);
    DVec3 x = dvec3_normalize(dvec3_reject(linear->x, y));
    *convex = (Convex){.origin = shift, .axes = {x, y, dvec3_cross(x, y)}};
    double volume = fabs(dmat3_determinant(linear));
    bool is_square = volume > (1 - AXIS_TOLERANCE * AXIS_TOLERANCE * 100) * scale.x * scale.y * scale.z;
    bool is_round = is_square && are_equal(scale.x, scale.z) && shape->radius > 0;
    double radius = shape->radius * scale.x;
    switch (shape->kind) {
    case MESH_BOX:
        convex->kind = CONVEX_BOX;
        convex->half =
            (DVec3){shape->size.x * scale.x / 2, shape->size.y * scale.y / 2, shape->size.z * scale.z / 2};
        convex->reach = dvec3_length(convex->half);
        return is_square && convex_inner_radius(convex) > 0;
    case MESH_SPHERE:
    case MESH_CAPSULE:
        convex->half.y = shape->kind == MESH_SPHERE ? 0 : max_double(shape->height * scale.x / 2 - radius, 0);
        convex->kind = convex->half.y > 0 ? CONVEX_CAPSULE : CONVEX_SPHERE;
        convex->rounding = radius;
        convex->reach = radius + convex->half.y;
        return is_round && are_equal(scale.x, scale.y);
    case MESH_CYLINDER:
    case MESH_CONE:
        convex->kind = shape->kind == MESH_CONE ? CONVEX_CONE : CONVEX_CYLINDER;
        convex->half = (DVec3){radius, shape->height * scale.y / 2, radius};
        convex->reach = sqrt(radius * radius + convex->half.y * convex->half.y);
        return is_round && shape->caps && shape->height > 0;
    default:
        return false;
    }
}

Convex convex_moved(const Convex *convex, const RigidTransform *transform)
{
    Convex moved = *convex;
    moved.origin = rigid_point(transform, convex->origin);
    moved.axes = dmat3_multiply(&transform->axes, &convex->axes);
    return moved;
}

Bounds convex_bounds(const Convex *convex)
{
    double ends[2][3];
    for (int i = 0; i < 6; i++) {
        double sign = i < 3 ? -1 : 1;
        DVec3 farthest = convex_support(convex, dvec3_scale(dmat3_column(&DMAT3_IDENTITY, i % 3), sign));
        ends[i / 3][i % 3] = dvec3_at(farthest, i % 3) + sign * convex->rounding;
    }
    return (Bounds){dvec3_round((DVec3){ends[0][0], ends[0][1], ends[0][2]}),
                    dvec3_round((DVec3){ends[1][0], ends[1][1], ends[1][2]})};
}

double convex_inner_radius(const Convex *convex)
{
    double radius = min_double(convex->half.x, min_double(convex->half.y, convex->half.z));
    if (convex->kind == CONVEX_HULL) {
        radius = convex->reach;
        for (uint32_t i = 0; i < convex->hull->face_count; i++) {
            radius = min_double(radius, convex->hull->faces[i].offset);
        }
    }
    return convex->rounding + (convex->kind == CONVEX_CONE ? 0.4 : 1) * radius;
}

/* The point of a circle about Y that is farthest along the direction. */
static DVec3 on_rim(DVec3 direction, double radius, double y)
{
    double across = sqrt(direction.x * direction.x + direction.z * direction.z);
    return across > 0 ? (DVec3){direction.x * radius / across, y, direction.z * radius / across}
                      : (DVec3){radius, y, 0};
}

static DVec3 own_support(const Convex *convex, DVec3 direction)
{
    DVec3 half = convex->half;
    switch (convex->kind) {
    case CONVEX_HULL:
        return convex->hull
            ->vertices[points_farthest(convex->hull->vertices, convex->hull->vertex_count, direction)];
    case CONVEX_CYLINDER:
        return on_rim(direction, half.x, copysign(half.y, direction.y));
    case CONVEX_CONE: {
        DVec3 rim = on_rim(direction, half.x, -half.y);
        return dvec3_dot(rim, direction) > half.y * direction.y ? rim : (DVec3){0, half.y, 0};
    }
    default:
        return (DVec3){copysign(half.x, direction.x), copysign(half.y, direction.y),
                       copysign(half.z, direction.z)};
    }
}

DVec3 convex_support(const Convex *convex, DVec3 direction)
{
    if (convex->kind == CONVEX_TRIANGLE) {
        return dvec3_add(convex->origin, convex->corners[points_farthest(convex->corners, 3, direction)]);
    }
    DVec3 own = own_support(convex, dmat3_unapply(&convex->axes, direction));
    return dvec3_add(convex->origin, dmat3_apply(&convex->axes, own));
}

static DVec3 box_face(DVec3 half, DVec3 direction, ClipPolygon *face)
{
    double most = dvec3_extent(direction);
    int axis = fabs(direction.x) == most ? 0 : fabs(direction.y) == most ? 1 : 2;
    DMat3 sides = {{half.x, 0, 0}, {0, half.y, 0}, {0, 0, half.z}};
    double sign = copysign(1, dvec3_at(direction, axis));
    DVec3 middle = dvec3_scale(dmat3_column(&sides, axis), sign);
    face->count = 4;
    for (int i = 0; i < 4; i++) {
        DVec3 edge = dvec3_add_scaled(middle, dmat3_column(&sides, (axis + 1) % 3), i < 2 ? 1 : -1);
        face->corners[i] =
            dvec3_add_scaled(edge, dmat3_column(&sides, (axis + 2) % 3), i == 1 || i == 2 ? 1 : -1);
    }
    return dvec3_scale(dmat3_column(&DMAT3_IDENTITY, axis), sign);
}

static DVec3 hull_face(const Hull *hull, DVec3 direction, ClipPolygon *face)
{
    const HullFace *best = hull->faces;
    for (const HullFace *other = best + 1; other < hull->faces + hull->face_count; other++) {
        best = dvec3_dot(other->normal, direction) > dvec3_dot(best->normal, direction) ? other : best;
    }
    face->count = best->corner_count;
    for (int i = 0; i < face->count; i++) {
        face->corners[i] = hull->vertices[best->corners[i]];
    }
    return best->normal;
}

/* A polygon within the circle, with a corner at its farthest point. */
static DVec3 cap_face(double radius, double y, DVec3 direction, ClipPolygon *face)
{
    bool is_level = direction.x * direction.x + direction.z * direction.z < LEVEL_TILT * LEVEL_TILT;
    DVec3 corner = on_rim(is_level ? UP : direction, radius, y);
    face->count = CAP_CORNERS;
    for (int i = 0; i < CAP_CORNERS; i++) {
        face->corners[i] = corner;
        corner = (DVec3){(corner.x - corner.z) * M_SQRT1_2, y, (corner.x + corner.z) * M_SQRT1_2};
    }
    return (DVec3){0, copysign(1, y), 0};
}

static DVec3 own_feature(const Convex *convex, DVec3 direction, ClipPolygon *feature)
{
    DVec3 half = convex->half;
    bool is_cone = convex->kind == CONVEX_CONE;
    if (convex->kind == CONVEX_BOX) {
        return box_face(half, direction, feature);
    }
    if (convex->kind == CONVEX_HULL) {
        return hull_face(convex->hull, direction, feature);
    }
    if (half.x > 0 && (is_cone ? -direction.y : fabs(direction.y)) > M_SQRT1_2) {
        return cap_face(half.x, copysign(half.y, direction.y), direction, feature);
    }
    feature->count = convex->kind == CONVEX_SPHERE ? 1 : 2;
    feature->corners[0] = on_rim(direction, half.x, -half.y);
    feature->corners[1] = on_rim(direction, is_cone ? 0 : half.x, half.y);
    return DVEC3_ZERO;
}

DVec3 convex_feature(const Convex *convex, DVec3 direction, ClipPolygon *feature)
{
    if (convex->kind == CONVEX_TRIANGLE) {
        const DVec3 *corners = convex->corners;
        DVec3 normal = dvec3_normalize(triangle_area_vector(corners[0], corners[1], corners[2]));
        feature->count = 3;
        for (int i = 0; i < 3; i++) {
            feature->corners[i] = dvec3_add(convex->origin, corners[i]);
        }
        return dvec3_dot(normal, direction) < 0 ? dvec3_negate(normal) : normal;
    }
    DVec3 normal = own_feature(convex, dmat3_unapply(&convex->axes, direction), feature);
    for (int i = 0; i < feature->count; i++) {
        feature->corners[i] = dvec3_add(convex->origin, dmat3_apply(&convex->axes, feature->corners[i]));
    }
    return dmat3_apply(&convex->axes, normal);
}

bool convex_face_normal(const Convex *convex, uint32_t index, DVec3 *normal)
{
    double sign = index % 2 ? -1 : 1;
    if (convex->kind == CONVEX_HULL) {
        bool exists = index < convex->hull->face_count;
        *normal = exists ? dmat3_apply(&convex->axes, convex->hull->faces[index].normal) : UP;
        return exists;
    }
    if (convex->kind == CONVEX_TRIANGLE) {
        const DVec3 *corners = convex->corners;
        *normal =
            dvec3_scale(dvec3_normalize(triangle_area_vector(corners[0], corners[1], corners[2])), sign);
        return index < 2 && dvec3_square(*normal) > 0;
    }
    *normal = dvec3_scale(dmat3_column(&convex->axes, (int)(index / 2)), sign);
    return index < 6 && convex->kind != CONVEX_SPHERE;
}
