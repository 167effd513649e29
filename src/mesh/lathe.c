/* Surfaces of revolution about Y. The UV seam is at the back, so that an image's middle faces +Z. */
#include "mesh/lathe.h"

#include "math/elementary.h"

typedef struct {
    const Lathe *lathe;
    Vec2 *directions;      /* x and z of each segment's start */
    uint32_t *ring_starts; /* the first point of each ring */
    uint32_t point_count;
    uint32_t face_count;
    uint32_t corner_count;
    Vec3 *points;
    uint32_t *starts;
    uint32_t *corners;
    Vec3 *normals;
    Vec2 *uvs;
} LatheBuilder;

static bool is_pole(const LathePoint *point)
{
    return point->at.x == 0;
}

static Vec3 revolve(Vec2 in_outline, Vec2 direction)
{
    return vec3(in_outline.x * direction.x, in_outline.y, in_outline.x * direction.y);
}

static void add_ring(LatheBuilder *turning, uint32_t ring)
{
    const LathePoint *point = &turning->lathe->points[ring];
    turning->ring_starts[ring] = turning->point_count;
    if (is_pole(point)) {
        turning->points[turning->point_count++] = vec3(0, point->at.y, 0);
        return;
    }
    for (uint32_t segment = 0; segment < turning->lathe->segments; segment++) {
        turning->points[turning->point_count++] = revolve(point->at, turning->directions[segment]);
    }
}

static void add_corner(LatheBuilder *turning, uint32_t point, Vec3 normal, Vec2 uv)
{
    turning->corners[turning->corner_count] = point;
    turning->normals[turning->corner_count] = normal;
    turning->uvs[turning->corner_count++] = uv;
}

static void end_face(LatheBuilder *turning)
{
    turning->starts[++turning->face_count] = turning->corner_count;
}

/* The side of a face that lies in a ring: two corners, from segment to segment, or one at a pole. */
static void add_ring_corners(LatheBuilder *turning, uint32_t ring, uint32_t from, uint32_t to)
{
    const LathePoint *point = &turning->lathe->points[ring];
    uint32_t segments = turning->lathe->segments;
    uint32_t ends[2] = {from, to};
    Vec3 normals[2];
    for (int end = 0; end < 2; end++) {
        normals[end] = revolve(point->normal, turning->directions[ends[end] % segments]);
    }
    if (is_pole(point)) {
        Vec3 normal = point->normal.x == 0 ? vec3(0, point->normal.y, 0)
                                           : vec3_normalize(vec3_add(normals[0], normals[1]));
        add_corner(turning, turning->ring_starts[ring], normal,
                   (Vec2){(float)(from + to) / (float)(2 * segments), point->v});
        return;
    }
    for (int end = 0; end < 2; end++) {
        add_corner(turning, turning->ring_starts[ring] + ends[end] % segments, normals[end],
                   (Vec2){(float)ends[end] / (float)segments, point->v});
    }
}

/* A disc that shows the whole image. `facing` is 1 for up and -1 for down. */
static void add_cap(LatheBuilder *turning, uint32_t ring, float facing)
{
    const LathePoint *rim = &turning->lathe->points[ring];
    if (is_pole(rim)) {
        return;
    }
    uint32_t segments = turning->lathe->segments;
    uint32_t centre = turning->point_count++;
    Vec3 normal = vec3(0, facing, 0);
    turning->points[centre] = vec3(0, rim->at.y, 0);
    for (uint32_t segment = 0; segment < segments; segment++) {
        add_corner(turning, centre, normal, (Vec2){0.5f, 0.5f});
        for (uint32_t end = 0; end < 2; end++) {
            uint32_t at = (segment + (facing > 0 ? end : 1 - end)) % segments;
            Vec2 direction = turning->directions[at];
            add_corner(turning, turning->ring_starts[ring] + at, normal,
                       (Vec2){(1 + direction.x) / 2, (1 + facing * direction.y) / 2});
        }
        end_face(turning);
    }
}

static void turn_outline(LatheBuilder *turning)
{
    const Lathe *lathe = turning->lathe;
    uint32_t last = lathe->point_count - 1;
    for (uint32_t segment = 0; segment < lathe->segments; segment++) {
        double angle = 2 * PI * segment / lathe->segments;
        turning->directions[segment] = (Vec2){(float)-portable_sin(angle), (float)-portable_cos(angle)};
    }
    /* A loop's last ring keeps its start of 0, and so is the first ring. */
    for (uint32_t ring = 0; ring < (lathe->is_loop ? last : lathe->point_count); ring++) {
        add_ring(turning, ring);
    }
    for (uint32_t ring = 0; ring < last; ring++) {
        bool has_area = !is_pole(&lathe->points[ring]) || !is_pole(&lathe->points[ring + 1]);
        for (uint32_t segment = 0; has_area && segment < lathe->segments; segment++) {
            add_ring_corners(turning, ring, segment, segment + 1);
            add_ring_corners(turning, ring + 1, segment + 1, segment);
            end_face(turning);
        }
    }
    if (lathe->has_caps) {
        add_cap(turning, 0, -1);
        add_cap(turning, last, 1);
    }
}

bool lathe_polygons(Arena *arena, const Lathe *lathe, Polygons *polygons)
{
    size_t most_faces = ((size_t)lathe->point_count + 1) * lathe->segments;
    LatheBuilder turning = {
        .lathe = lathe,
        .directions = ARENA_NEW(arena, Vec2, lathe->segments),
        .ring_starts = ARENA_NEW(arena, uint32_t, lathe->point_count),
        .points = ARENA_NEW(arena, Vec3, most_faces),
        .starts = ARENA_NEW(arena, uint32_t, most_faces + 1),
        .corners = ARENA_NEW(arena, uint32_t, 4 * most_faces),
        .normals = ARENA_NEW(arena, Vec3, 4 * most_faces),
        .uvs = ARENA_NEW(arena, Vec2, 4 * most_faces),
    };
    if (!turning.directions || !turning.ring_starts || !turning.points || !turning.starts ||
        !turning.corners || !turning.normals || !turning.uvs) {
        return false;
    }
    turn_outline(&turning);
    *polygons = (Polygons){.point_count = turning.point_count,
                           .points = turning.points,
                           .faces = {turning.face_count, turning.starts, turning.corners},
                           .corner_normals = lathe->has_normals ? turning.normals : NULL,
                           .corner_uvs = {turning.uvs}};
    return true;
}
