/* Carries a frame along a line by parallel transport, and sets a ring round each point. */
#include "mesh/tube.h"

#include "math/elementary.h"

#define CAP_EDGE_ANGLE 80.0f

void tube_place(const Vec3 *line, uint32_t line_count, double radius, DVec3 rest_direction, Vec3 *points)
{
    double cosines[TUBE_SIDES];
    double sines[TUBE_SIDES];
    for (int side = 0; side < TUBE_SIDES; side++) {
        cosines[side] = radius * portable_cos(2 * PI * side / TUBE_SIDES);
        sines[side] = radius * portable_sin(2 * PI * side / TUBE_SIDES);
    }
    DVec3 direction = rest_direction;
    DVec3 u = dvec3_perpendicular(direction);
    for (uint32_t i = 0; i < line_count; i++) {
        DVec3 next = dvec3_normalize(dvec3_from(vec3_sub(line[i + (i + 1 < line_count)], line[i - (i > 0)])));
        next = dvec3_square(next) > 0 ? next : direction;
        u = dquat_rotate(dquat_between(direction, next), u);
        direction = next;
        DVec3 v = dvec3_cross(direction, u);
        for (int side = 0; side < TUBE_SIDES; side++) {
            *points++ = dvec3_round(
                dvec3_add_scaled(dvec3_add_scaled(dvec3_from(line[i]), u, cosines[side]), v, sines[side]));
        }
    }
}

static void list_faces(uint32_t line_count, uint32_t *starts, uint32_t *corners, Vec2 *uvs)
{
    uint32_t count = 0;
    for (uint32_t face = 0; face < TUBE_SIDES * (line_count - 1); face++) {
        for (uint32_t i = 0; i < 4; i++) {
            uint32_t ring = face / TUBE_SIDES + (i >= 2);
            uint32_t side = face % TUBE_SIDES + (i == 1 || i == 2);
            uvs[count] = (Vec2){(float)side / TUBE_SIDES, (float)ring / (float)(line_count - 1)};
            corners[count++] = TUBE_SIDES * ring + side % TUBE_SIDES;
        }
        *++starts = count;
    }
    for (uint32_t end = 0; end < 2; end++) {
        for (uint32_t side = 0; side < TUBE_SIDES; side++) {
            uvs[count] = (Vec2){0, (float)end};
            corners[count++] = end ? TUBE_SIDES * (line_count - 1) + side : TUBE_SIDES - 1 - side;
        }
        *++starts = count;
    }
}

bool tube_mesh(Arena *arena, const Vec3 *line, uint32_t line_count, double radius, Mesh *mesh)
{
    Arena work = {0};
    uint32_t face_count = TUBE_SIDES * (line_count - 1) + 2;
    size_t corner_count = 4 * (size_t)tube_point_count(line_count);
    Vec3 *points = ARENA_NEW(&work, Vec3, tube_point_count(line_count));
    uint32_t *starts = ARENA_NEW(&work, uint32_t, face_count + 1);
    uint32_t *corners = ARENA_NEW(&work, uint32_t, corner_count);
    Vec2 *uvs = ARENA_NEW(&work, Vec2, corner_count);
    bool ok = points && starts && corners && uvs;
    if (ok) {
        tube_place(line, line_count, radius, dvec3_normalize(dvec3_from(vec3_sub(line[1], line[0]))), points);
        list_faces(line_count, starts, corners, uvs);
        Polygons polygons = {.point_count = tube_point_count(line_count),
                             .points = points,
                             .faces = {face_count, starts, corners},
                             .corner_uvs = {uvs}};
        ok = mesh_from_polygons(arena, &polygons, CAP_EDGE_ANGLE, mesh);
    }
    arena_free(&work);
    return ok;
}
