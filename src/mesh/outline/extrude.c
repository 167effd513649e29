/* A bevelled face is a height field over its region. Its contour lines are insets of the border, which are
 * triangulated together with it, so strokes that are too thin for the bevel just stay lower and nothing
 * folds. Level 0 is the border. A triangle's label is the number of levels that it lies inside. */
#include "mesh/outline/extrude.h"

#include "math/elementary.h"
#include "mesh/outline/offset.h"
#include "mesh/outline/regions.h"
#include "scene/shape.h"

/* The cosine of 20 degrees: walls that meet at more keep a sharp edge. */
#define SHARP_COSINE 0.94

/* Inner corners are sharp up to a little beyond a right angle. */
#define INSET_MITER_LIMIT 1.6

/* The cosine of 25 degrees: the most that a tight curve turns at a point that is left out of it. */
#define THINNED_COSINE 0.9

/* In bevels. Edges shorter than the first have no direction to speak of, and would dent the insets. */
#define SHORTEST_EDGE 0.02
#define INSET_TOLERANCE 0.02

/* A place on the bevel's quarter circle. */
typedef struct {
    double inset;
    double height;
    double outward; /* the normal's two parts */
    double upward;
} BevelLevel;

typedef struct {
    uint32_t level;
    uint32_t first; /* its points in the solid run from the front to the back; 0 before it has any, else one
                       more */
} ExtrudedVertex;

typedef struct {
    const Extrusion *extrusion;
    ExtrudedFaces *faces;
    Delaunay delaunay;
    ExtrudedVertex *vertices;
    uint32_t top_level;
    uint32_t wall_rows;
    BevelLevel levels[MOST_BEVEL_SEGMENTS + 1];
    bool failed;
} Extruder;

/* How many pieces a length is cut into. */
static uint32_t piece_count(const Extrusion *extrusion, double length)
{
    double count = extrusion->longest_edge > 0 ? ceil(length / extrusion->longest_edge) : 1;
    return (uint32_t)fmin(fmax(count, 1), OUTLINE_MOST_POINTS);
}

static void find_levels(Extruder *extruder)
{
    const Extrusion *extrusion = extruder->extrusion;
    uint32_t top = extruder->top_level = extrusion->bevel > 0 ? (uint32_t)extrusion->bevel_segments : 0;
    double wall = extrusion->depth - 2 * extrusion->bevel;
    extruder->wall_rows = wall > 1e-6 * extrusion->depth ? piece_count(extrusion, wall) : 0;
    for (uint32_t i = 0; i <= top; i++) {
        double outward = i == top ? 0 : portable_cos(PI / 2 * i / top);
        double upward = i == top ? 1 : portable_sin(PI / 2 * i / top);
        extruder->levels[i] = (BevelLevel){extrusion->bevel * (1 - outward),
                                           wall / 2 + extrusion->bevel * upward, outward, upward};
    }
}

static void add_border(const Extrusion *extrusion, const Outline *borders, const Contour *contour,
                       Outline *to)
{
    double shortest = SHORTEST_EDGE * extrusion->bevel;
    Point2 start = contour_point(borders, contour, 0);
    Point2 kept = start;
    outline_move(to, start);
    for (uint32_t i = 1; i <= contour->count; i++) {
        Point2 point = contour_point(borders, contour, i);
        double length = point2_length(point2_sub(point, kept));
        if (i < contour->count &&
            (length < shortest ||
             (i + 1 == contour->count && point2_length(point2_sub(point, start)) < shortest))) {
            continue;
        }
        uint32_t pieces = piece_count(extrusion, length);
        for (uint32_t k = 1; k <= pieces && !to->failed; k++) {
            outline_line(to, k == pieces ? point : point2_lerp(kept, point, (double)k / pieces));
        }
        kept = point;
    }
    outline_close(to);
}

static uint32_t count_levels(const void *context, const Windings *windings)
{
    uint32_t count = 0;
    while (count <= ((const Extruder *)context)->top_level && windings->of_layer[count] > 0) {
        count++;
    }
    return count;
}

static uint32_t label_positive(const void *context, const Windings *windings)
{
    (void)context;
    return windings->of_layer[0] > 0;
}

/* Is it the outside of a part that the inset leaves nothing of? */
static bool vanishes(const Outline *border, const Contour *contour, double inset)
{
    Box2 bounds = BOX2_EMPTY;
    for (uint32_t i = 0; i < contour->count; i++) {
        bounds = box2_with(bounds, contour_point(border, contour, i));
    }
    return min_double(bounds.max.x - bounds.min.x, bounds.max.y - bounds.min.y) < 2 * inset &&
           contour_area(border, contour) > 0;
}

/* A curve that is tighter than the inset leaves only a corner in it, and its loops would all cross each
 * other. So it keeps few of its points. */
static void thin_out(const Outline *border, const Contour *contour, double inset, Outline *to)
{
    Point2 kept = contour_point(border, contour, 0);
    outline_move(to, kept);
    for (uint32_t i = 1; i < contour->count; i++) {
        Point2 point = contour_point(border, contour, i);
        Point2 in = point2_sub(point, kept);
        Point2 out = point2_sub(contour_point(border, contour, i + 1), point);
        double lengths = point2_length(in) * point2_length(out);
        double longer = max_double(point2_length(in), point2_length(out));
        if (point2_dot(in, out) < THINNED_COSINE * lengths ||
            inset * point2_cross(in, out) < longer * lengths) {
            outline_line(to, point);
            kept = point;
        }
    }
    outline_close(to);
}

static bool add_inset(const Extruder *extruder, const Outline *border, uint32_t level, Outline *levels,
                      tw_error *error)
{
    const OffsetPen pen = {extruder->levels[level].inset, INSET_MITER_LIMIT, .rounds_corners = true};
    Outline looped = {.tolerance = INSET_TOLERANCE * extruder->extrusion->bevel};
    Outline inset = {0};
    Outline thinned = {0};
    for (size_t i = 0; i < border->contours.count; i++) {
        if (!vanishes(border, &border->contours.items[i], pen.distance)) {
            thin_out(border, &border->contours.items[i], pen.distance, &thinned);
        }
    }
    for (size_t i = 0; i < thinned.contours.count && !thinned.failed; i++) {
        if (thinned.contours.items[i].count > 2) {
            offset_inset(&thinned, &thinned.contours.items[i], &pen, &looped);
        }
    }
    bool ok = outline_check(&thinned, error) &&
              regions_find(&looped, (FillRule){label_positive, NULL, 1, .keeps_points = true}, &inset, error);
    levels->layer = level;
    outline_append(levels, &inset);
    outline_free(&thinned);
    outline_free(&looped);
    outline_free(&inset);
    return ok;
}

static bool triangulate(Extruder *extruder, const Outline *borders, const Contour *contours, size_t count,
                        tw_error *error)
{
    const Extrusion *extrusion = extruder->extrusion;
    Outline border = {0};
    Outline levels = {0};
    for (size_t i = 0; i < count; i++) {
        add_border(extrusion, borders, &contours[i], &border);
    }
    outline_append(&levels, &border);
    bool ok = outline_check(&border, error);
    for (uint32_t level = 1; ok && level <= extruder->top_level; level++) {
        ok = add_inset(extruder, &border, level, &levels, error);
    }
    FillRule rule = {.label = count_levels, .context = extruder, .layer_count = extruder->top_level + 1};
    ok = ok && regions_triangulate(&levels, rule, &extruder->delaunay, error) &&
         (extrusion->longest_edge == 0 || delaunay_refine(&extruder->delaunay, extruder->top_level + 1,
                                                          1.5 * extrusion->longest_edge, error));
    outline_free(&border);
    outline_free(&levels);
    return ok;
}

static ExtrudedVertex *vertex_of(const Extruder *extruder, int32_t edge)
{
    return &extruder->vertices[extruder->delaunay.edges.items[edge].origin];
}

static void find_vertex_levels(const Extruder *extruder)
{
    const Delaunay *delaunay = &extruder->delaunay;
    for (size_t i = 0; i < delaunay->outline.points.count; i++) {
        extruder->vertices[i].level = extruder->top_level;
    }
    for (int32_t edge = 0; (size_t)edge < delaunay->edges.count; edge++) {
        ExtrudedVertex *vertex = vertex_of(extruder, edge);
        uint32_t label = delaunay_label(delaunay, edge);
        vertex->level = label < vertex->level ? label : vertex->level;
    }
}

/* The steps from a vertex's point on the front to that on the back. */
static uint32_t row_count(const Extruder *extruder, const ExtrudedVertex *vertex)
{
    return vertex->level == 0 ? extruder->wall_rows : 1;
}

static void add_corner(Extruder *extruder, int32_t edge, uint32_t row, Vec3 normal)
{
    ExtrudedFaces *faces = extruder->faces;
    ExtrudedVertex *vertex = vertex_of(extruder, edge);
    Point2 at = delaunay_start(&extruder->delaunay, edge);
    if (vertex->first == 0) {
        uint32_t rows = row_count(extruder, vertex);
        vertex->first = (uint32_t)faces->points.count + 1;
        for (uint32_t i = 0; i <= rows && !extruder->failed; i++) {
            double z = rows > 0 ? extruder->levels[vertex->level].height * (1 - 2.0 * i / rows) : 0;
            extruder->failed = !ARRAY_PUSH(&faces->points, vec3((float)at.x, (float)at.y, (float)z));
        }
    }
    const Box2 *image = &extruder->extrusion->image;
    Vec2 uv = {(float)((at.x - image->min.x) / (image->max.x - image->min.x)),
               (float)((image->max.y - at.y) / (image->max.y - image->min.y))};
    extruder->failed = extruder->failed || !ARRAY_PUSH(&faces->corners, vertex->first - 1 + row) ||
                       !ARRAY_PUSH(&faces->normals, normal) || !ARRAY_PUSH(&faces->uvs, uv);
}

static void end_face(Extruder *extruder)
{
    ExtrudedFaces *faces = extruder->faces;
    extruder->failed = extruder->failed || faces->starts.count > MOST_MESH_FACES ||
                       !ARRAY_PUSH(&faces->starts, (uint32_t)faces->corners.count);
}

/* The way out of the contour line through an edge's start, for the side of a corner that `heading` points to.
 * The longer of two edges counts for more, so that a flat wall stays flat beside a curve. */
static Point2 outward_at(const Extruder *extruder, int32_t edge, Point2 heading)
{
    const Delaunay *delaunay = &extruder->delaunay;
    uint32_t level = vertex_of(extruder, edge)->level;
    bool is_inside = delaunay_label(delaunay, edge) > level;
    int32_t right = edge;
    while ((delaunay_label(delaunay, right ^ 1) > level) == is_inside) {
        right = delaunay_next(delaunay, right ^ 1);
        if (right == edge) {
            return point2_normalize(point2_scale(heading, -1)); /* rounding has closed the contour up */
        }
    }
    int32_t left = delaunay_previous(delaunay, edge) ^ 1;
    while ((delaunay_label(delaunay, left) > level) == is_inside) {
        left = delaunay_previous(delaunay, left) ^ 1;
    }
    Point2 ways[] = {delaunay_vector(delaunay, right), delaunay_vector(delaunay, left)};
    Point2 units[] = {point2_normalize(ways[0]), point2_normalize(ways[1])};
    Point2 along = point2_sub(ways[0], ways[1]);
    if (-point2_dot(units[0], units[1]) < SHARP_COSINE) {
        along = point2_dot(units[0], heading) >= point2_dot(units[1], heading) ? ways[0]
                                                                               : point2_scale(ways[1], -1);
    }
    return point2_scale(point2_left(point2_normalize(along)), is_inside ? -1 : 1);
}

static Vec3 tilted(Point2 outward, double across, double upward)
{
    return vec3((float)(outward.x * across), (float)(outward.y * across), (float)upward);
}

/* On the front, at the start of an edge of a triangle. */
static Vec3 front_normal(const Extruder *extruder, int32_t edge)
{
    const Delaunay *delaunay = &extruder->delaunay;
    int32_t back = delaunay_previous(delaunay, edge);
    uint32_t level = vertex_of(extruder, edge)->level;
    bool is_flat = vertex_of(extruder, edge ^ 1)->level == level && vertex_of(extruder, back)->level == level;
    bool is_chamfer = extruder->top_level == 1 && !is_flat;
    if (delaunay_label(delaunay, edge) > extruder->top_level ||
        (level + is_flat >= extruder->top_level && !is_chamfer)) {
        return vec3(0, 0, 1);
    }
    Point2 outward = outward_at(extruder, edge,
                                point2_sub(delaunay_vector(delaunay, edge), delaunay_vector(delaunay, back)));
    const BevelLevel *slope = &extruder->levels[level + is_flat];
    return is_chamfer ? tilted(outward, sqrt(0.5), sqrt(0.5))
                      : tilted(outward, slope->outward, slope->upward);
}

static void add_triangle(Extruder *extruder, int32_t edge)
{
    const int32_t ring[] = {edge, delaunay_next(&extruder->delaunay, edge),
                            delaunay_previous(&extruder->delaunay, edge)};
    Vec3 normals[3];
    for (int i = 0; i < 3; i++) {
        normals[i] = front_normal(extruder, ring[i]);
        add_corner(extruder, ring[i], 0, normals[i]);
    }
    end_face(extruder);
    if (extruder->extrusion->depth > 0) {
        for (int i = 2; i >= 0; i--) {
            add_corner(extruder, ring[i], row_count(extruder, vertex_of(extruder, ring[i])),
                       vec3(normals[i].x, normals[i].y, -normals[i].z));
        }
        end_face(extruder);
    }
}

static void add_wall(Extruder *extruder, int32_t edge)
{
    int32_t next = delaunay_next(&extruder->delaunay, edge);
    Point2 along = delaunay_vector(&extruder->delaunay, edge);
    Vec3 at_start = tilted(outward_at(extruder, edge, along), 1, 0);
    Vec3 at_end = tilted(outward_at(extruder, next, point2_scale(along, -1)), 1, 0);
    for (uint32_t row = 0; row < extruder->wall_rows && !extruder->failed; row++) {
        add_corner(extruder, edge, row, at_start);
        add_corner(extruder, edge, row + 1, at_start);
        add_corner(extruder, next, row + 1, at_end);
        add_corner(extruder, next, row, at_end);
        end_face(extruder);
    }
}

static bool add_faces(Extruder *extruder, tw_error *error)
{
    const Delaunay *delaunay = &extruder->delaunay;
    extruder->vertices = NEW(ExtrudedVertex, delaunay->outline.points.count);
    if (!extruder->vertices ||
        (extruder->faces->starts.count == 0 && !ARRAY_PUSH(&extruder->faces->starts, 0))) {
        return fail_memory(error);
    }
    find_vertex_levels(extruder);
    for (int32_t edge = 0; (size_t)edge < delaunay->edges.count && !extruder->failed; edge++) {
        if (delaunay_label(delaunay, edge) == 0) {
            continue;
        }
        if (edge < delaunay_next(delaunay, edge) && edge < delaunay_previous(delaunay, edge)) {
            add_triangle(extruder, edge);
        }
        if (delaunay_label(delaunay, edge ^ 1) == 0) {
            add_wall(extruder, edge);
        }
    }
    if (extruder->failed && extruder->faces->starts.count > MOST_MESH_FACES) {
        return fail_with(error, TW_BAD_INPUT, "the mesh would have more than the limit of %d faces",
                         MOST_MESH_FACES);
    }
    return !extruder->failed || fail_memory(error);
}

bool extrude_region(const Outline *borders, const Contour *contours, size_t count, const Extrusion *extrusion,
                    ExtrudedFaces *faces, tw_error *error)
{
    Extruder extruder = {.extrusion = extrusion, .faces = faces};
    find_levels(&extruder);
    bool ok = triangulate(&extruder, borders, contours, count, error) && add_faces(&extruder, error);
    delaunay_free(&extruder.delaunay);
    free(extruder.vertices);
    return ok;
}

void extruded_free(ExtrudedFaces *faces)
{
    free(faces->points.items);
    free(faces->starts.items);
    free(faces->corners.items);
    free(faces->normals.items);
    free(faces->uvs.items);
    *faces = (ExtrudedFaces){0};
}
