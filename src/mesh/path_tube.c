/* Sets rings along a path by parallel transport, and mitres them at the corners of a straight one. */
#include "mesh/path_tube.h"

#include "math/elementary.h"
#include "math/rigid.h"

enum {
    ROUND_CAP_RINGS = 6
};

/* Limits how far the mitre of a hairpin reaches. */
#define LEAST_MITER_COSINE 0.25

typedef struct {
    double share; /* of the path's length; the two rings of a corner have the same */
    DVec3 center;
    DVec3 forward;
    DVec3 across;   /* unit, to its first vertex */
    DVec3 miter;    /* a point of the ring moves back along `forward` by its product with this */
    DVec3 blunting; /* and then back along this by its product with it, at a hairpin */
} TubeRing;

typedef struct TubeCourse {
    uint32_t ring_count;
    TubeRing *rings;
    Vec2 *circle; /* for each vertex of a ring, of which the last is the first again */
} TubeCourse;

static uint32_t span_count(ArcPoints points)
{
    return (uint32_t)points.count - !points.closed;
}

/* A straight path has as many in each span. */
static uint32_t rings_in_span(const PathTube *tube, ArcPoints points)
{
    return ((uint32_t)tube->rings + span_count(points) - 1) / span_count(points) + 1;
}

static uint32_t count_rings(const PathTube *tube, ArcPoints points)
{
    return points.spline == ARC_LINEAR ? span_count(points) * rings_in_span(tube, points)
                                       : (uint32_t)tube->rings + 1;
}

static uint32_t cap_rings(const PathTube *tube)
{
    return tube->caps == TUBE_CAPS_ROUND ? ROUND_CAP_RINGS : tube->caps == TUBE_CAPS_FLAT ? 2 : 0;
}

double path_tube_face_count(const PathTube *tube, ArcPoints points)
{
    return (double)tube->segments * (count_rings(tube, points) + 2 * cap_rings(tube));
}

static void set_miter(TubeRing *ring, DVec3 other)
{
    DVec3 halfway = dvec3_normalize(dvec3_add(ring->forward, other));
    double cosine = dvec3_dot(halfway, ring->forward);
    ring->miter = dvec3_scale(halfway, cosine > 1e-4 ? 1 / cosine : 0);
    ring->blunting = dvec3_scale(dvec3_normalize(dvec3_sub(ring->forward, other)),
                                 sqrt(max_double(1 - cosine / LEAST_MITER_COSINE, 0)));
}

static void follow_lines(const TubeCourse *course, ArcPoints points, uint32_t per_span)
{
    TubeRing *ring = course->rings;
    double distance = 0;
    for (uint32_t span = 0; span < span_count(points); span++) {
        DVec3 from = dvec3_from(points.points[span]);
        DVec3 way = dvec3_sub(dvec3_from(points.points[(span + 1) % points.count]), from);
        for (uint32_t i = 0; i < per_span; i++, ring++) {
            double share = (double)i / (per_span - 1);
            *ring = (TubeRing){.share = distance + dvec3_length(way) * share,
                               .center = dvec3_add_scaled(from, way, share),
                               .forward = dvec3_normalize(way)};
        }
        distance += dvec3_length(way);
    }
    for (uint32_t i = 0; i < course->ring_count; i++) {
        course->rings[i].share /= distance;
    }
    for (uint32_t span = points.closed ? 0 : 1; span < span_count(points); span++) {
        TubeRing *after = &course->rings[span * per_span];
        TubeRing *before = span > 0 ? after - 1 : &course->rings[course->ring_count - 1];
        set_miter(before, after->forward);
        set_miter(after, before->forward);
    }
}

static void follow_curve(const TubeCourse *course, const ArcPath *path, bool is_closed)
{
    for (uint32_t i = 0; i < course->ring_count; i++) {
        double share = (double)i / (course->ring_count - 1);
        ArcFrame frame = arc_path_at(path, is_closed && share == 1 ? 0 : share * arc_path_length(path));
        course->rings[i] = (TubeRing){.share = share,
                                      .center = dvec3_from(frame.position),
                                      .forward = dvec3_normalize(dvec3_from(frame.forward))};
    }
}

static DVec3 transported(const TubeRing *ring, DVec3 forward)
{
    return dvec3_normalize(
        dvec3_reject(dquat_rotate(dquat_between(ring->forward, forward), ring->across), forward));
}

/* A closed tube spreads out the turn with which it comes back, so that its ends meet. */
static void turn_rings(const TubeCourse *course, bool is_closed)
{
    TubeRing *rings = course->rings;
    rings[0].across = dvec3_perpendicular(rings[0].forward);
    for (uint32_t i = 1; i < course->ring_count; i++) {
        rings[i].across = transported(&rings[i - 1], rings[i].forward);
    }
    DVec3 back = transported(&rings[course->ring_count - 1], rings[0].forward);
    double turn = portable_atan2(dvec3_dot(dvec3_cross(back, rings[0].across), rings[0].forward),
                                 dvec3_dot(back, rings[0].across));
    for (uint32_t i = 1; is_closed && i < course->ring_count; i++) {
        rings[i].across = dvec3_add_scaled(dvec3_scale(rings[i].across, portable_cos(turn * rings[i].share)),
                                           dvec3_cross(rings[i].forward, rings[i].across),
                                           portable_sin(turn * rings[i].share));
    }
}

/* The ring at which the tube starts or ends. At a corner it belongs to the span that is shown. */
static TubeRing cut_at(const TubeCourse *course, double share, bool is_end)
{
    const TubeRing *before = course->rings;
    const TubeRing *after = course->rings + course->ring_count - 1;
    while (after - before > 1) {
        const TubeRing *middle = before + (after - before) / 2;
        *((is_end ? middle->share < share : middle->share <= share) ? &before : &after) = middle;
    }
    double part = after->share > before->share ? (share - before->share) / (after->share - before->share) : 0;
    DVec3 forward =
        dvec3_normalize(dvec3_add_scaled(before->forward, dvec3_sub(after->forward, before->forward), part));
    DVec3 across = dvec3_add_scaled(before->across, dvec3_sub(after->across, before->across), part);
    return (TubeRing){.share = share,
                      .center =
                          dvec3_add_scaled(before->center, dvec3_sub(after->center, before->center), part),
                      .forward = forward,
                      .across = dvec3_normalize(dvec3_reject(across, forward))};
}

typedef struct {
    const PathTube *tube;
    double radius;
    Vec3 *positions; /* of the next ring */
    Vec3 *normals;
} TubeWriter;

/* `place` is its radius and how far ahead it lies, in radii, and `slope` its normal in the same terms. */
static void write_ring(TubeWriter *writer, const TubeRing *ring, Vec2 place, Vec2 slope)
{
    DVec3 up = dvec3_cross(ring->forward, ring->across);
    for (int32_t i = 0; i <= writer->tube->segments; i++) {
        Vec2 on_circle = writer->tube->course->circle[i];
        DVec3 outward = dvec3_add_scaled(dvec3_scale(ring->across, on_circle.x), up, on_circle.y);
        DVec3 arm = dvec3_scale(outward, place.x);
        arm = dvec3_add_scaled(arm, ring->forward, place.y - dvec3_dot(arm, ring->miter));
        arm = dvec3_add_scaled(arm, ring->blunting, -dvec3_dot(arm, ring->blunting));
        *writer->positions++ = dvec3_round(dvec3_add_scaled(ring->center, arm, writer->radius));
        *writer->normals++ =
            dvec3_round(dvec3_add_scaled(dvec3_scale(outward, slope.x), ring->forward, slope.y));
    }
}

/* `way` is 1 at the end and -1 at the start. A cap that is not needed lies on the rim. */
static void write_cap(TubeWriter *writer, const TubeRing *ring, float way, bool is_needed)
{
    uint32_t count = cap_rings(writer->tube);
    for (uint32_t i = 0; i < count; i++) {
        uint32_t from_tip = way < 0 ? i : count - 1 - i;
        Vec2 place = {(float)from_tip, 0};
        Vec2 slope = {0, way};
        if (writer->tube->caps == TUBE_CAPS_ROUND) {
            double angle = PI / 2 * from_tip / count;
            place = slope = (Vec2){(float)portable_sin(angle), way * (float)portable_cos(angle)};
        }
        write_ring(writer, ring, is_needed ? place : (Vec2){1, 0}, slope);
    }
}

void path_tube_place(const PathTube *tube, Vec3 *positions, Vec3 *normals)
{
    const TubeCourse *course = tube->course;
    bool is_loop = tube->closed && tube->start == 0 && tube->end == 1;
    bool is_shown = tube->start < tube->end;
    const TubeRing start = is_loop ? course->rings[0] : cut_at(course, tube->start, false);
    const TubeRing end = is_loop    ? course->rings[course->ring_count - 1]
                         : is_shown ? cut_at(course, tube->end, true)
                                    : start;
    TubeWriter writer = {.tube = tube, .radius = is_shown ? tube->radius : 0};
    writer.positions = positions;
    writer.normals = normals;
    write_cap(&writer, &start, -1, !is_loop);
    for (const TubeRing *ring = course->rings; ring < course->rings + course->ring_count; ring++) {
        write_ring(&writer,
                   ring->share <= start.share ? &start
                   : ring->share >= end.share ? &end
                                              : ring,
                   (Vec2){1, 0}, (Vec2){1, 0});
    }
    write_cap(&writer, &end, 1, !is_loop);
}

/* Rings that always coincide have no faces between them, and those at a cap's tip have one triangle each. */
static uint32_t list_triangles(const PathTube *tube, uint32_t row_count, uint32_t *triangles, Vec2 *uvs)
{
    const TubeRing *rings = tube->course->rings;
    uint32_t width = (uint32_t)tube->segments + 1;
    uint32_t caps = cap_rings(tube);
    uint32_t count = 0;
    for (uint32_t row = 0; row < row_count; row++) {
        uint32_t ring = row < caps ? 0 : row + caps >= row_count ? tube->course->ring_count - 1 : row - caps;
        bool is_wall = row > caps && row + caps < row_count;
        bool is_rim = tube->caps == TUBE_CAPS_FLAT && (row == caps || row + caps == row_count);
        bool has_faces = row > 0 && !is_rim && (!is_wall || rings[ring].share > rings[ring - 1].share);
        for (uint32_t i = 0; i < width; i++) {
            uint32_t vertex = row * width + i;
            uvs[vertex] = (Vec2){(float)i / (float)tube->segments, (float)rings[ring].share};
            const uint32_t corners[] = {vertex - width - 1, vertex - width, vertex,
                                        vertex - width - 1, vertex,         vertex - 1};
            uint32_t end = caps > 0 && row + 1 == row_count ? 3 : 6;
            for (uint32_t k = caps > 0 && row == 1 ? 3 : 0; has_faces && i > 0 && k < end; k++) {
                triangles[count++] = corners[k];
            }
        }
    }
    return count / 3;
}

bool path_tube_mesh(Arena *arena, PathTube *tube, ArcPoints points, const ArcPath *path, Mesh *mesh)
{
    uint32_t width = (uint32_t)tube->segments + 1;
    uint32_t ring_count = count_rings(tube, points);
    uint32_t row_count = ring_count + 2 * cap_rings(tube);
    size_t vertex_count = (size_t)row_count * width;
    const TubeCourse course = {ring_count, ARENA_NEW(arena, TubeRing, ring_count),
                               ARENA_NEW(arena, Vec2, width)};
    Vec3 *positions = ARENA_NEW(arena, Vec3, vertex_count);
    Vec3 *normals = ARENA_NEW(arena, Vec3, vertex_count);
    Vec2 *uvs = ARENA_NEW(arena, Vec2, vertex_count);
    uint32_t *triangles = ARENA_NEW(arena, uint32_t, 6 * vertex_count);
    tube->course = arena_copy(arena, &course, 1, sizeof course);
    if (!tube->course || !course.rings || !course.circle || !positions || !normals || !uvs || !triangles) {
        return false;
    }
    for (int32_t i = 0; i <= tube->segments; i++) {
        double angle = 2 * PI * (i % tube->segments) / tube->segments;
        course.circle[i] = (Vec2){(float)portable_cos(angle), (float)portable_sin(angle)};
    }
    if (points.spline == ARC_LINEAR) {
        follow_lines(&course, points, rings_in_span(tube, points));
    } else {
        follow_curve(&course, path, points.closed);
    }
    turn_rings(&course, points.closed);
    PathTube whole = *tube;
    whole.start = 0;
    whole.end = 1;
    path_tube_place(&whole, positions, normals);
    *mesh = (Mesh){.vertex_count = (uint32_t)vertex_count,
                   .listed_count = (uint32_t)vertex_count,
                   .triangle_count = list_triangles(tube, row_count, triangles, uvs),
                   .triangles = triangles,
                   .positions = positions,
                   .normals = normals,
                   .uvs = {uvs},
                   .material = NONE};
    return true;
}
