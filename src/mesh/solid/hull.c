/* Grows a hull from a tetrahedron, always by the point that stands out farthest (Barber, Dobkin and Huhdanpaa
 * 1996), and then joins the triangles that share a plane. */
#include "mesh/solid/hull.h"

#include <string.h>

#include "math/elementary.h"

/* Shares of the hull's size. */
#define LEAST_THICKNESS 1e-5
#define THIN 0.05
#define LEAST_GROWTH 2e-4
#define ROUNDING 1e-9
#define FLATNESS 1e-5

enum {
    MOST_TRIANGLES = 2 * HULL_MOST_VERTICES
};

typedef struct {
    uint8_t corners[3];
    DVec3 normal;
    double offset;
    size_t farthest; /* the point that stands highest above it */
    double height;
} HullTriangle;

typedef struct {
    const DVec3 *points;
    size_t point_count;
    double size;
    DVec3 inside;
    uint32_t vertex_count;
    uint32_t triangle_count;
    DVec3 vertices[HULL_MOST_VERTICES];
    HullTriangle triangles[MOST_TRIANGLES];
} HullBuilder;

static void add_triangle(HullBuilder *builder, uint8_t a, uint8_t b, uint8_t c)
{
    const DVec3 *vertices = builder->vertices;
    DVec3 normal = dvec3_normalize(triangle_area_vector(vertices[a], vertices[b], vertices[c]));
    bool is_inverted = dvec3_dot(normal, dvec3_sub(vertices[a], builder->inside)) < 0;
    normal = is_inverted ? dvec3_negate(normal) : normal;
    HullTriangle triangle = {.corners = {a, is_inverted ? c : b, is_inverted ? b : c},
                             .normal = normal,
                             .offset = dvec3_dot(normal, vertices[a]),
                             .farthest = points_farthest(builder->points, builder->point_count, normal)};
    triangle.height = dvec3_dot(normal, builder->points[triangle.farthest]) - triangle.offset;
    builder->triangles[builder->triangle_count++] = triangle;
}

/* The point that is farthest from `origin`, not counting distance along `axes`. */
static DVec3 farthest_across(const HullBuilder *builder, DVec3 origin, const DVec3 *axes, int axis_count,
                             DVec3 *across)
{
    DVec3 best = origin;
    *across = DVEC3_ZERO;
    for (size_t i = 0; i < builder->point_count; i++) {
        DVec3 offset = dvec3_sub(builder->points[i], origin);
        for (int axis = 0; axis < axis_count; axis++) {
            offset = dvec3_reject(offset, axes[axis]);
        }
        if (dvec3_square(offset) > dvec3_square(*across)) {
            *across = offset;
            best = builder->points[i];
        }
    }
    return best;
}

/* Returns its three heights, each along its own direction. */
static DMat3 begin_tetrahedron(HullBuilder *builder)
{
    DVec3 *vertices = builder->vertices;
    DVec3 axes[3] = {{0, 0, 0}};
    DVec3 across;
    vertices[0] = farthest_across(builder, builder->points[0], axes, 0, &across);
    builder->size = max_double(dvec3_length(across), ROUNDING * (1 + dvec3_extent(vertices[0])));
    builder->inside = vertices[0];
    for (int i = 0; i < 3; i++) {
        vertices[i + 1] = farthest_across(builder, vertices[0], axes, i, &across);
        axes[i] = dvec3_normalize(across);
        if (dvec3_length(across) < LEAST_THICKNESS * builder->size) {
            axes[i] = i == 0   ? (DVec3){1, 0, 0}
                      : i == 1 ? dvec3_perpendicular(axes[0])
                               : dvec3_cross(axes[0], axes[1]);
            vertices[i + 1] = dvec3_add_scaled(builder->inside, axes[i], LEAST_THICKNESS * builder->size);
        }
        builder->inside = dvec3_lerp(builder->inside, vertices[i + 1], 1.0 / (i + 2));
    }
    builder->vertex_count = 4;
    builder->triangle_count = 0;
    add_triangle(builder, 0, 1, 2);
    add_triangle(builder, 0, 1, 3);
    add_triangle(builder, 0, 2, 3);
    add_triangle(builder, 1, 2, 3);
    for (int i = 0; i < 3; i++) {
        axes[i] = dvec3_scale(axes[i], dvec3_dot(axes[i], dvec3_sub(vertices[i + 1], vertices[0])));
    }
    return (DMat3){axes[0], axes[1], axes[2]};
}

static bool has_edge(const HullTriangle *triangle, uint8_t from, uint8_t to)
{
    const uint8_t *c = triangle->corners;
    return (c[0] == from && c[1] == to) || (c[1] == from && c[2] == to) || (c[2] == from && c[0] == to);
}

/* Lists the edges between the triangles that see the point and those that do not. */
static uint32_t find_horizon(const HullBuilder *builder, const bool *sees, uint8_t (*edges)[2])
{
    uint32_t count = 0;
    for (uint32_t i = 0; i < builder->triangle_count; i++) {
        for (int corner = 0; sees[i] && corner < 3; corner++) {
            uint8_t from = builder->triangles[i].corners[corner];
            uint8_t to = builder->triangles[i].corners[(corner + 1) % 3];
            bool is_inner = false;
            for (uint32_t j = 0; j < builder->triangle_count && !is_inner; j++) {
                is_inner = sees[j] && has_edge(&builder->triangles[j], to, from);
            }
            edges[count][0] = from;
            edges[count][1] = to;
            count += !is_inner;
        }
    }
    return count;
}

/* False once no point stands out, or there is no room. */
static bool grow(HullBuilder *builder)
{
    const HullTriangle *highest = builder->triangles;
    for (uint32_t i = 1; i < builder->triangle_count; i++) {
        highest = builder->triangles[i].height > highest->height ? &builder->triangles[i] : highest;
    }
    if (!(highest->height > LEAST_GROWTH * builder->size)) {
        return false;
    }
    DVec3 point = builder->points[highest->farthest];
    bool sees[MOST_TRIANGLES];
    uint32_t blind_count = 0;
    for (uint32_t i = 0; i < builder->triangle_count; i++) {
        const HullTriangle *triangle = &builder->triangles[i];
        sees[i] = dvec3_dot(triangle->normal, point) - triangle->offset > -ROUNDING * builder->size;
        blind_count += !sees[i];
    }
    uint8_t edges[3 * MOST_TRIANGLES + 1][2];
    uint32_t edge_count = find_horizon(builder, sees, edges);
    if (edge_count < 3 || blind_count + edge_count > MOST_TRIANGLES) {
        return false;
    }
    uint32_t kept = 0;
    for (uint32_t i = 0; i < builder->triangle_count; i++) {
        if (!sees[i]) {
            builder->triangles[kept++] = builder->triangles[i];
        }
    }
    builder->triangle_count = kept;
    builder->vertices[builder->vertex_count] = point;
    for (uint32_t i = 0; i < edge_count; i++) {
        add_triangle(builder, edges[i][0], edges[i][1], (uint8_t)builder->vertex_count);
    }
    builder->vertex_count++;
    return true;
}

/* Drops the vertices that later ones have swallowed. */
static void drop_inner_vertices(HullBuilder *builder)
{
    bool is_used[HULL_MOST_VERTICES] = {false};
    uint8_t numbers[HULL_MOST_VERTICES] = {0};
    for (uint32_t i = 0; i < 3 * builder->triangle_count; i++) {
        is_used[builder->triangles[i / 3].corners[i % 3]] = true;
    }
    uint32_t kept = 0;
    for (uint32_t i = 0; i < builder->vertex_count; i++) {
        numbers[i] = (uint8_t)kept;
        builder->vertices[kept] = builder->vertices[i];
        kept += is_used[i];
    }
    builder->vertex_count = kept;
    for (uint32_t i = 0; i < 3 * builder->triangle_count; i++) {
        uint8_t *corner = &builder->triangles[i / 3].corners[i % 3];
        *corner = numbers[*corner];
    }
}

static bool lies_in(const HullBuilder *builder, uint32_t vertex, DVec3 normal, double offset)
{
    return dvec3_dot(normal, builder->vertices[vertex]) > offset - FLATNESS * builder->size;
}

/* All the vertices in a triangle's plane, in order round their middle; an even choice of them if they are
 * many. */
static HullFace face_of(const HullBuilder *builder, const HullTriangle *triangle)
{
    const DVec3 *vertices = builder->vertices;
    const uint8_t *own = triangle->corners;
    DVec3 middle =
        dvec3_scale(dvec3_add(vertices[own[0]], dvec3_add(vertices[own[1]], vertices[own[2]])), 1.0 / 3);
    DVec3 u = dvec3_perpendicular(triangle->normal);
    DVec3 v = dvec3_cross(triangle->normal, u);
    uint8_t corners[HULL_MOST_VERTICES] = {0};
    double angles[HULL_MOST_VERTICES];
    uint32_t count = 0;
    for (uint32_t i = 0; i < builder->vertex_count; i++) {
        if (!lies_in(builder, i, triangle->normal, triangle->offset)) {
            continue;
        }
        DVec3 offset = dvec3_sub(vertices[i], middle);
        double angle = portable_atan2(dvec3_dot(offset, v), dvec3_dot(offset, u));
        uint32_t place = count++;
        for (; place > 0 && angles[place - 1] > angle; place--) {
            angles[place] = angles[place - 1];
            corners[place] = corners[place - 1];
        }
        angles[place] = angle;
        corners[place] = (uint8_t)i;
    }
    HullFace face = {.normal = triangle->normal, .offset = triangle->offset};
    face.corner_count = (uint8_t)(count < HULL_MOST_FACE_CORNERS ? count : HULL_MOST_FACE_CORNERS);
    for (uint32_t i = 0; i < face.corner_count; i++) {
        face.corners[i] = corners[i * count / face.corner_count];
    }
    return face;
}

static bool finish(Arena *arena, const HullBuilder *builder, Hull *hull)
{
    HullFace faces[MOST_TRIANGLES] = {0};
    *hull = (Hull){.vertex_count = builder->vertex_count};
    for (uint32_t i = 0; i < builder->triangle_count; i++) {
        const HullTriangle *triangle = &builder->triangles[i];
        const uint8_t *c = triangle->corners;
        DVec3 area =
            triangle_area_vector(builder->vertices[c[0]], builder->vertices[c[1]], builder->vertices[c[2]]);
        hull->volume += dvec3_dot(area, dvec3_sub(builder->vertices[c[0]], builder->inside)) / 6;
        bool is_covered = dvec3_square(triangle->normal) == 0;
        for (const HullFace *face = faces; face < faces + hull->face_count && !is_covered; face++) {
            is_covered = lies_in(builder, c[0], face->normal, face->offset) &&
                         lies_in(builder, c[1], face->normal, face->offset) &&
                         lies_in(builder, c[2], face->normal, face->offset);
        }
        if (!is_covered) {
            faces[hull->face_count++] = face_of(builder, triangle);
        }
    }
    hull->vertices = arena_copy(arena, builder->vertices, hull->vertex_count, sizeof(DVec3));
    hull->faces = arena_copy(arena, faces, hull->face_count, sizeof(HullFace));
    return hull->vertices && hull->faces;
}

static bool complete(Arena *arena, HullBuilder *builder, uint32_t most_vertices, Hull *hull)
{
    for (uint32_t round = 0;
         round < 2 * most_vertices && builder->vertex_count < most_vertices && grow(builder); round++) {
        drop_inner_vertices(builder);
    }
    return finish(arena, builder, hull);
}

/* Thin points are first stretched to a like size in all directions, or their outline would hardly count. */
bool hull_build(Arena *arena, const DVec3 *points, size_t count, uint32_t most_vertices, Hull *hull)
{
    HullBuilder builder = {.points = points, .point_count = count};
    DMat3 heights = begin_tetrahedron(&builder);
    if (dvec3_length(heights.z) >= THIN * builder.size) {
        return complete(arena, &builder, most_vertices, hull);
    }
    Arena work = {0};
    DVec3 origin = builder.vertices[0];
    DMat3 inverse = dmat3_inverse(&heights);
    DVec3 *stretched = ARENA_NEW(&work, DVec3, count + 4);
    for (size_t i = 0; stretched && i < count + 4; i++) {
        stretched[i] =
            dmat3_apply(&inverse, dvec3_sub(i < count ? points[i] : builder.vertices[i - count], origin));
    }
    Hull round;
    bool ok = stretched != NULL;
    if (ok) {
        builder.points = stretched;
        builder.point_count = count + 4;
        begin_tetrahedron(&builder);
        ok = complete(&work, &builder, most_vertices, &round) &&
             hull_transform(arena, &round, &heights, origin, hull);
    }
    arena_free(&work);
    return ok;
}

bool hull_transform(Arena *arena, const Hull *hull, const DMat3 *linear, DVec3 shift, Hull *result)
{
    DVec3 *vertices = ARENA_NEW(arena, DVec3, hull->vertex_count);
    HullFace *faces = arena_copy(arena, hull->faces, hull->face_count, sizeof(HullFace));
    if (!vertices || !faces) {
        return false;
    }
    for (uint32_t i = 0; i < hull->vertex_count; i++) {
        vertices[i] = dvec3_add(dmat3_apply(linear, hull->vertices[i]), shift);
    }
    DMat3 inverse = dmat3_inverse(linear);
    for (HullFace *face = faces; face < faces + hull->face_count; face++) {
        face->normal = dvec3_normalize(dmat3_unapply(&inverse, face->normal));
        face->offset = dvec3_dot(face->normal, vertices[face->corners[0]]);
    }
    *result = (Hull){hull->vertex_count, hull->face_count, vertices, faces,
                     hull->volume * fabs(dmat3_determinant(linear))};
    return true;
}
