/* Boxes and planes, cut into grids. A plane is the top of a box with no height. */
#include "mesh/box.h"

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

double box_face_count(const Shape *shape)
{
    double count = 0;
    for (size_t i = 0; i < side_count(shape); i++) {
        count += (double)shape->cells[SIDES[i].right.axis] * shape->cells[SIDES[i].down.axis];
    }
    return count;
}

static void step_along(GridPoint *point, const Shape *shape, DirectedAxis heading, int32_t steps)
{
    point->steps[heading.axis] = heading.is_reversed ? shape->cells[heading.axis] - steps : steps;
}

/* Returns how many corners it wrote. */
static size_t write_side(const Shape *shape, const BoxSide *side, GridPoint *corners, Vec2 *uvs)
{
    static const int32_t AROUND[4][2] = {{0, 0}, {0, 1}, {1, 1}, {1, 0}};
    int32_t columns = shape->cells[side->right.axis];
    int32_t rows = shape->cells[side->down.axis];
    size_t count = 0;
    for (int32_t cell = 0; cell < rows * columns; cell++) {
        for (size_t i = 0; i < COUNT_OF(AROUND); i++) {
            int32_t column = cell % columns + AROUND[i][0];
            int32_t row = cell / columns + AROUND[i][1];
            step_along(&corners[count], shape, side->right, column);
            step_along(&corners[count], shape, side->down, row);
            step_along(&corners[count], shape, side->out, shape->cells[side->out.axis]);
            uvs[count++] = (Vec2){(float)column / (float)columns, (float)row / (float)rows};
        }
    }
    return count;
}

static float coordinate(const Shape *shape, const GridPoint *point, int axis)
{
    if (shape->kind == MESH_PLANE && axis == 1) {
        return 0;
    }
    return (float)(vec3_at(shape->size, axis) * ((double)point->steps[axis] / shape->cells[axis] - 0.5));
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
    if (!points) {
        return false;
    }
    for (uint32_t i = 0; i < welded.count; i++) {
        const GridPoint *point = &corners[welded.firsts[i]];
        points[i] =
            vec3(coordinate(shape, point, 0), coordinate(shape, point, 1), coordinate(shape, point, 2));
    }
    *polygons = (Polygons){.point_count = welded.count,
                           .points = points,
                           .faces = {face_count, starts, welded.numbers},
                           .corner_uvs = {uvs}};
    return true;
}
