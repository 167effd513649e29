/* Boxes and planes, cut into grids. A plane is the top of a box with no height. A bevel gives each side more
 * cells at its rim, which are pulled in to the bevel's radius from an inner box. */
#include "mesh/box.h"

#include "math/elementary.h"
#include "math/vector_double.h"
#include "mesh/numbering.h"

/* An axis, and whether it is run along backwards. */
typedef struct {
    int axis;
    bool is_reversed;
} DirectedAxis;

/* A side, by the ways that its image runs and the way that it faces. */
typedef struct {
    DirectedAxis right, down, out;
} BoxSide;

static const BoxSide SIDES[] = {
    {{0, false}, {2, false}, {1, false}}, {{0, false}, {2, true}, {1, true}},
    {{0, false}, {1, true}, {2, false}},  {{0, true}, {1, true}, {2, true}},
    {{2, true}, {1, true}, {0, false}},   {{2, false}, {1, true}, {0, true}},
};

/* A point by its whole steps along each axis, so that the sides meet exactly. */
typedef struct {
    int32_t steps[3];
} GridPoint;

static size_t side_count(const Shape *shape)
{
    return shape->kind == MESH_PLANE ? 1 : COUNT_OF(SIDES);
}

/* Each side has half of the bevel between it and the next. */
static int32_t rim_cells(const Shape *shape)
{
    return shape->bevel > 0 ? (shape->bevel_segments + 1) / 2 : 0;
}

static double inner_length(const Shape *shape, int axis)
{
    return vec3_at(shape->size, axis) - 2.0 * shape->bevel;
}

static int32_t cell_count(const Shape *shape, int axis)
{
    return 2 * rim_cells(shape) +
           (shape->bevel > 0 && inner_length(shape, axis) <= 0 ? 0 : shape->cells[axis]);
}

/* Where a step lies along an axis: on the inner box, and how many bevels beyond it before it is pulled in. */
typedef struct {
    double inner;
    double beyond;
} GridPlace;

static GridPlace place_of(const Shape *shape, int axis, int32_t step)
{
    int32_t rim = rim_cells(shape);
    int32_t cells = cell_count(shape, axis) - 2 * rim;
    int32_t within = step < rim ? 0 : step - rim > cells ? cells : step - rim;
    int32_t past = step - rim - within;
    return (GridPlace){cells > 0 ? inner_length(shape, axis) * ((double)within / cells - 0.5) : 0,
                       past != 0 ? portable_tan(PI / 4 * past / rim) : 0};
}

static float image_share(const Shape *shape, int axis, int32_t step)
{
    if (!(shape->bevel > 0)) {
        return (float)step / (float)shape->cells[axis];
    }
    GridPlace place = place_of(shape, axis, step);
    return (float)((place.inner + place.beyond * shape->bevel) / vec3_at(shape->size, axis) + 0.5);
}

double box_face_count(const Shape *shape)
{
    double count = 0;
    for (size_t i = 0; i < side_count(shape); i++) {
        count += (double)cell_count(shape, SIDES[i].right.axis) * cell_count(shape, SIDES[i].down.axis);
    }
    return count;
}

static void step_along(GridPoint *point, const Shape *shape, DirectedAxis heading, int32_t steps)
{
    point->steps[heading.axis] = heading.is_reversed ? cell_count(shape, heading.axis) - steps : steps;
}

/* Returns how many corners it wrote. */
static size_t write_side(const Shape *shape, const BoxSide *side, GridPoint *corners, Vec2 *uvs)
{
    static const int32_t AROUND[4][2] = {{0, 0}, {0, 1}, {1, 1}, {1, 0}};
    int32_t columns = cell_count(shape, side->right.axis);
    int32_t rows = cell_count(shape, side->down.axis);
    size_t count = 0;
    for (int32_t cell = 0; cell < rows * columns; cell++) {
        for (size_t i = 0; i < COUNT_OF(AROUND); i++) {
            int32_t column = cell % columns + AROUND[i][0];
            int32_t row = cell / columns + AROUND[i][1];
            step_along(&corners[count], shape, side->right, column);
            step_along(&corners[count], shape, side->down, row);
            step_along(&corners[count], shape, side->out, cell_count(shape, side->out.axis));
            uvs[count++] = (Vec2){image_share(shape, side->right.axis, column),
                                  image_share(shape, side->down.axis, row)};
        }
    }
    return count;
}

/* The normal is zero without a bevel. */
static Vec3 locate(const Shape *shape, const GridPoint *point, Vec3 *normal)
{
    GridPlace x = place_of(shape, 0, point->steps[0]);
    GridPlace y = shape->kind == MESH_PLANE ? (GridPlace){0, 0} : place_of(shape, 1, point->steps[1]);
    GridPlace z = place_of(shape, 2, point->steps[2]);
    DVec3 inner = {x.inner, y.inner, z.inner};
    DVec3 outward = dvec3_normalize((DVec3){x.beyond, y.beyond, z.beyond});
    *normal = dvec3_round(outward);
    return dvec3_round(shape->bevel > 0 ? dvec3_add_scaled(inner, outward, shape->bevel) : inner);
}

bool box_polygons(Arena *arena, const Shape *shape, Polygons *polygons)
{
    uint32_t face_count = (uint32_t)box_face_count(shape);
    GridPoint *corners = ARENA_NEW(arena, GridPoint, 4 * face_count);
    Vec2 *uvs = ARENA_NEW(arena, Vec2, 4 * face_count);
    uint32_t *starts = ARENA_NEW(arena, uint32_t, face_count + 1);
    if (!corners || !uvs || !starts) {
        return false;
    }
    size_t written = 0;
    for (size_t i = 0; i < side_count(shape); i++) {
        written += write_side(shape, &SIDES[i], corners + written, uvs + written);
    }
    for (uint32_t face = 0; face <= face_count; face++) {
        starts[face] = 4 * face;
    }
    Numbering welded;
    if (!numbering_of_keys(arena, corners, sizeof *corners, 4 * face_count, &welded)) {
        return false;
    }
    Vec3 *points = ARENA_NEW(arena, Vec3, welded.count);
    Vec3 *normals = ARENA_NEW(arena, Vec3, welded.count);
    if (!points || !normals) {
        return false;
    }
    for (uint32_t i = 0; i < welded.count; i++) {
        points[i] = locate(shape, &corners[welded.firsts[i]], &normals[i]);
    }
    *polygons = (Polygons){.point_count = welded.count,
                           .points = points,
                           .faces = {face_count, starts, welded.numbers},
                           .corner_uvs = {uvs}};
    if (shape->bevel > 0) {
        polygons->corner_normals = faces_gather(arena, &polygons->faces, normals, sizeof *normals);
        return polygons->corner_normals != NULL;
    }
    return true;
}
