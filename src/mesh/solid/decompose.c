/* Again and again, cuts the part whose hull lies farthest from its surface, by the plane that leaves the
 * smallest hulls. */
#include "mesh/solid/decompose.h"

#include "math/clip.h"
#include "math/nearest.h"

/* The gap between a hull and the surface that is left alone, as a share of the mesh's diagonal. */
#define ALLOWED_GAP 0.01

enum {
    PART_VERTICES = 32,
    TRIAL_VERTICES = 24,
    MOST_TRIAL_TRIANGLES = 200,
    TRIAL_PLANES = 12
};

/* Three corners for each triangle. */
typedef ARRAY(DVec3) TriangleSoup;

typedef struct {
    TriangleSoup soup;
    Hull hull;
    double gap;    /* the widest between its surface and its hull */
    DVec3 deepest; /* where that is */
} MeshPart;

/* Keeps what the plane keeps of every `stride`th triangle. One that lies in the plane goes with the solid
 * behind it. */
static bool clip_soup(const TriangleSoup *soup, size_t stride, ClipPlane plane, double rounding,
                      TriangleSoup *result)
{
    result->count = 0;
    for (size_t i = 0; i < soup->count; i += 3 * stride) {
        const DVec3 *corners = &soup->items[i];
        ClipPolygon polygon;
        polygon.count = 3;
        double lowest = INFINITY;
        double highest = -INFINITY;
        for (int j = 0; j < 3; j++) {
            polygon.corners[j] = corners[j];
            lowest = min_double(lowest, clip_height(plane, corners[j]));
            highest = max_double(highest, clip_height(plane, corners[j]));
        }
        bool faces_out =
            dvec3_dot(triangle_area_vector(corners[0], corners[1], corners[2]), plane.normal) > 0;
        if (lowest > -rounding && (highest > rounding || !faces_out)) {
            continue;
        }
        if (highest > rounding) {
            clip_polygon(&polygon, plane);
        }
        for (int j = 2; j < polygon.count; j++) {
            if (!ARRAY_PUSH(result, polygon.corners[0]) || !ARRAY_PUSH(result, polygon.corners[j - 1]) ||
                !ARRAY_PUSH(result, polygon.corners[j])) {
                return false;
            }
        }
    }
    return true;
}

/* How far a ray from inside runs before it leaves the hull. */
static double exit_distance(const Hull *hull, DVec3 origin, DVec3 direction)
{
    const double grazing = 1e-6;
    double nearest = INFINITY;
    for (const HullFace *face = hull->faces; face < hull->faces + hull->face_count; face++) {
        double rate = dvec3_dot(face->normal, direction);
        if (rate > grazing) {
            nearest = min_double(nearest, (face->offset - dvec3_dot(face->normal, origin)) / rate);
        }
    }
    return isfinite(nearest) ? nearest : 0;
}

/* How far a point lies in front of the nearest triangle. At an edge, the neighbour that it is farther in
 * front of counts. */
static double height_over(const TriangleSoup *soup, DVec3 point)
{
    const double tie = 1.001;
    double least = INFINITY;
    double height = 0;
    for (const DVec3 *c = soup->items; c < soup->items + soup->count; c += 3) {
        DVec3 offset = dvec3_sub(
            point, triangle_point(c[0], c[1], c[2], triangle_nearest_weights(c[0], c[1], c[2], point)));
        double square = dvec3_square(offset);
        if (square <= least * tie) {
            double own = dvec3_dot(offset, dvec3_normalize(triangle_area_vector(c[0], c[1], c[2])));
            height = square * tie < least ? own : max_double(own, height);
            least = min_double(square, least);
        }
    }
    return height;
}

static double face_area(const Hull *hull, const HullFace *face, DVec3 *middle)
{
    double area = 0;
    *middle = DVEC3_ZERO;
    for (int i = 0; i < face->corner_count; i++) {
        const DVec3 *v = hull->vertices;
        area += i < 2 ? 0
                      : dvec3_length(triangle_area_vector(v[face->corners[0]], v[face->corners[i - 1]],
                                                          v[face->corners[i]]));
        *middle = dvec3_add_scaled(*middle, v[face->corners[i]], 1.0 / face->corner_count);
    }
    return area;
}

/* A large face of the hull may span a hole, such as a thin ring's, that no normal of the surface looks along.
 */
static void measure_spans(MeshPart *part)
{
    const double large_share = 0.04;
    const Hull *hull = &part->hull;
    DVec3 middle;
    double total = 0;
    for (uint32_t i = 0; i < hull->face_count; i++) {
        total += face_area(hull, &hull->faces[i], &middle);
    }
    for (uint32_t i = 0; i < hull->face_count; i++) {
        double gap = face_area(hull, &hull->faces[i], &middle) > large_share * total
                         ? height_over(&part->soup, middle)
                         : 0;
        part->deepest = gap > part->gap ? middle : part->deepest;
        part->gap = max_double(gap, part->gap);
    }
}

static bool measure_part(Arena *work, MeshPart *part, uint32_t most_vertices)
{
    if (!hull_build(work, part->soup.items, part->soup.count, most_vertices, &part->hull)) {
        return false;
    }
    part->gap = 0;
    for (const DVec3 *c = part->soup.items; c < part->soup.items + part->soup.count; c += 3) {
        DVec3 middle = dvec3_scale(dvec3_add(c[0], dvec3_add(c[1], c[2])), 1.0 / 3);
        double gap =
            exit_distance(&part->hull, middle, dvec3_normalize(triangle_area_vector(c[0], c[1], c[2])));
        if (gap > part->gap) {
            part->gap = gap;
            part->deepest = middle;
        }
    }
    measure_spans(part);
    return true;
}

/* Along each axis: through the deepest point, and at each quarter. */
static ClipPlane trial_plane(const MeshPart *part, int index)
{
    const Hull *hull = &part->hull;
    DVec3 axis = dmat3_column(&DMAT3_IDENTITY, index % 3);
    double high = dvec3_dot(axis, hull->vertices[points_farthest(hull->vertices, hull->vertex_count, axis)]);
    double low = dvec3_dot(
        axis, hull->vertices[points_farthest(hull->vertices, hull->vertex_count, dvec3_negate(axis))]);
    int quarter = index / 3;
    return (ClipPlane){axis,
                       quarter == 0 ? dvec3_dot(axis, part->deepest) : low + (high - low) * quarter / 4};
}

static ClipPlane flipped(ClipPlane plane)
{
    return (ClipPlane){dvec3_negate(plane.normal), -plane.offset};
}

/* The volume of the two hulls, and something for the gaps that are left; infinite if the plane cuts nothing
 * off. */
static bool cost_of_cut(const MeshPart *part, ClipPlane plane, double rounding, double *cost)
{
    size_t stride = part->soup.count / 3 / MOST_TRIAL_TRIANGLES + 1;
    MeshPart half = {0};
    Arena work = {0};
    bool ok = true;
    *cost = 0;
    for (int side = 0; ok && side < 2; side++) {
        ok = clip_soup(&part->soup, stride, side ? flipped(plane) : plane, rounding, &half.soup) &&
             (half.soup.count == 0 || measure_part(&work, &half, TRIAL_VERTICES));
        *cost += half.soup.count == 0 ? INFINITY
                                      : half.hull.volume / part->hull.volume + 0.25 * half.gap / part->gap;
    }
    free(half.soup.items);
    arena_free(&work);
    return ok;
}

/* Leaves `other` empty, and the part without a gap, if no plane cuts it. */
static bool split_part(Arena *work, MeshPart *part, double rounding, MeshPart *other)
{
    ClipPlane best = {DVEC3_ZERO, 0};
    double least = INFINITY;
    for (int i = 0; i < TRIAL_PLANES; i++) {
        double cost = 0;
        if (!cost_of_cut(part, trial_plane(part, i), rounding, &cost)) {
            return false;
        }
        best = cost < least ? trial_plane(part, i) : best;
        least = cost < least ? cost : least;
    }
    part->gap = 0;
    if (isinf(least)) {
        return true;
    }
    TriangleSoup whole = part->soup;
    part->soup = (TriangleSoup){0};
    bool ok = clip_soup(&whole, 1, best, rounding, &part->soup) &&
              clip_soup(&whole, 1, flipped(best), rounding, &other->soup) &&
              measure_part(work, part, PART_VERTICES) && measure_part(work, other, PART_VERTICES);
    free(whole.items);
    return ok;
}

/* The mesh's triangles, wound anticlockwise from outside. */
static bool gather_soup(const Mesh *mesh, const Vec3 *positions, TriangleSoup *soup, double *diagonal)
{
    size_t count = 3 * (size_t)mesh->triangle_count;
    if (!ARRAY_RESERVE(soup, count)) {
        return false;
    }
    Bounds box = bounds_empty();
    for (size_t i = 0; i < count; i++) {
        box = bounds_with(box, positions[mesh->triangles[i]]);
        soup->items[soup->count++] = dvec3_from(positions[mesh->triangles[i]]);
    }
    double volume = 0;
    for (const DVec3 *c = soup->items; c < soup->items + count; c += 3) {
        volume += dvec3_dot(dvec3_sub(c[0], dvec3_from(bounds_center(box))),
                            triangle_area_vector(c[0], c[1], c[2]));
    }
    for (DVec3 *c = soup->items; volume < 0 && c < soup->items + count; c += 3) {
        DVec3 held = c[1];
        c[1] = c[2];
        c[2] = held;
    }
    *diagonal = dvec3_length(dvec3_from(bounds_size(box)));
    return true;
}

/* An open sheet, such as a bowl of one wall, is hollow on whichever side its normals do not face. */
static bool add_back_faces(TriangleSoup *soup)
{
    DVec3 sum = DVEC3_ZERO;
    double area = 0;
    size_t count = soup->count;
    for (const DVec3 *c = soup->items; c < soup->items + count; c += 3) {
        DVec3 vector = triangle_area_vector(c[0], c[1], c[2]);
        sum = dvec3_add(sum, vector);
        area += dvec3_length(vector);
    }
    const double least_opening = 0.1;
    if (dvec3_length(sum) < least_opening * area) {
        return true;
    }
    if (!ARRAY_RESERVE(soup, 2 * count)) {
        return false;
    }
    for (size_t i = count; i-- > 0;) {
        soup->items[soup->count++] = soup->items[i];
    }
    return true;
}

bool mesh_decompose(Arena *arena, const Mesh *mesh, const Vec3 *positions, HullList *hulls)
{
    const double rounding_share = 1e-6;
    MeshPart parts[DECOMPOSE_MOST_HULLS] = {0};
    size_t count = 1;
    double diagonal = 0;
    Arena work = {0};
    bool ok = gather_soup(mesh, positions, &parts[0].soup, &diagonal) && add_back_faces(&parts[0].soup) &&
              measure_part(&work, &parts[0], HULL_MOST_VERTICES);
    while (ok && count < DECOMPOSE_MOST_HULLS) {
        MeshPart *worst = parts;
        for (size_t i = 1; i < count; i++) {
            worst = parts[i].gap > worst->gap ? &parts[i] : worst;
        }
        if (worst->gap <= ALLOWED_GAP * diagonal) {
            break;
        }
        ok = split_part(&work, worst, rounding_share * diagonal, &parts[count]);
        count += parts[count].soup.count > 0;
    }
    Hull *kept = ok ? ARENA_NEW(arena, Hull, count) : NULL;
    ok = kept != NULL;
    for (size_t i = 0; i < DECOMPOSE_MOST_HULLS; i++) {
        ok = ok &&
             (i >= count || hull_transform(arena, &parts[i].hull, &DMAT3_IDENTITY, DVEC3_ZERO, &kept[i]));
        free(parts[i].soup.items);
    }
    arena_free(&work);
    *hulls = (HullList){kept, count};
    return ok;
}
