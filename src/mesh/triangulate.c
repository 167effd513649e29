/* Cutting polygons into triangles by clipping ears (Meisters 1975), in time that is quadratic at worst. */
#include "mesh/triangulate.h"

Vec3 polygon_area_vector(const Vec3 *positions, const uint32_t *corners, uint32_t corner_count)
{
    Vec3 origin = positions[corners[0]];
    Vec3 last = vec3_sub(positions[corners[1]], origin);
    Vec3 sum = {0};
    for (uint32_t i = 2; i < corner_count; i++) {
        Vec3 next = vec3_sub(positions[corners[i]], origin);
        sum = vec3_add(sum, vec3_cross(last, next));
        last = next;
    }
    return sum;
}

/* A corner of what is left of the polygon, seen along its normal so that it runs anticlockwise. */
typedef struct {
    Vec2 at;
    uint16_t previous;
    uint16_t next;
    bool is_ear;
} PolygonCorner;

static void flatten(const Vec3 *positions, const uint32_t *corners, uint32_t count, PolygonCorner *outline)
{
    Vec3 normal = polygon_area_vector(positions, corners, count);
    Vec3 size = {fabsf(normal.x), fabsf(normal.y), fabsf(normal.z)};
    int axis = size.x >= size.y && size.x >= size.z ? 0 : size.y >= size.z ? 1 : 2;
    bool is_facing = vec3_at(normal, axis) >= 0;
    int across = (axis + (is_facing ? 1 : 2)) % 3;
    int up = (axis + (is_facing ? 2 : 1)) % 3;
    for (uint32_t i = 0; i < count; i++) {
        Vec3 point = positions[corners[i]];
        outline[i] = (PolygonCorner){{vec3_at(point, across), vec3_at(point, up)},
                                     (uint16_t)((i + count - 1) % count),
                                     (uint16_t)((i + 1) % count),
                                     false};
    }
}

/* Positive if the way from a through b to c turns left. */
static double turn(Vec2 a, Vec2 b, Vec2 c)
{
    return ((double)b.x - a.x) * ((double)c.y - a.y) - ((double)b.y - a.y) * ((double)c.x - a.x);
}

static bool is_convex(const PolygonCorner *outline, uint32_t corner)
{
    return turn(outline[outline[corner].previous].at, outline[corner].at, outline[outline[corner].next].at) >
           0;
}

static bool is_same_place(Vec2 a, Vec2 b)
{
    return a.x == b.x && a.y == b.y;
}

/* Corners that lie on the ear's own don't spoil it, so that an outline may run in to a hole and out again. */
static bool is_ear(const PolygonCorner *outline, uint32_t corner)
{
    if (!is_convex(outline, corner)) {
        return false;
    }
    const PolygonCorner *tip = &outline[corner];
    Vec2 a = outline[tip->previous].at;
    Vec2 b = tip->at;
    Vec2 c = outline[tip->next].at;
    for (uint32_t other = outline[tip->next].next; other != tip->previous; other = outline[other].next) {
        Vec2 point = outline[other].at;
        if (turn(c, a, point) >= 0 && turn(a, b, point) >= 0 && turn(b, c, point) >= 0 &&
            !is_same_place(point, a) && !is_same_place(point, b) && !is_same_place(point, c)) {
            return false;
        }
    }
    return true;
}

/* An outline that crosses itself or has no area may have no ear, and then loses any corner. */
static uint32_t next_ear(const PolygonCorner *outline, uint32_t start)
{
    uint32_t corner = start;
    while (!outline[corner].is_ear && outline[corner].next != start) {
        corner = outline[corner].next;
    }
    return corner;
}

void polygon_triangulate(const Vec3 *positions, const uint32_t *corners, uint32_t corner_count,
                         uint32_t *triangles)
{
    if (corner_count < 3) {
        return;
    }
    PolygonCorner outline[MOST_FACE_CORNERS];
    flatten(positions, corners, corner_count, outline);
    bool is_all_convex = true;
    for (uint32_t i = 0; i < corner_count; i++) {
        is_all_convex = is_all_convex && is_convex(outline, i);
    }
    for (uint32_t i = 0; i < corner_count; i++) {
        outline[i].is_ear = is_all_convex || is_ear(outline, i);
    }
    uint32_t corner = 1;
    for (uint32_t left = corner_count; left >= 3; left--) {
        corner = next_ear(outline, corner);
        uint16_t previous = outline[corner].previous;
        uint16_t next = outline[corner].next;
        *triangles++ = corners[previous];
        *triangles++ = corners[corner];
        *triangles++ = corners[next];
        outline[previous].next = next;
        outline[next].previous = previous;
        if (!is_all_convex && left > 3) {
            outline[previous].is_ear = is_ear(outline, previous);
            outline[next].is_ear = is_ear(outline, next);
        }
        corner = next;
    }
}
