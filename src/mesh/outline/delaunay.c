/* Inserts the points one by one and flips edges (Lawson 1977), then flips away all that cross each edge of
 * the outline (Sloan 1993). Whole numbers make every test exact. */
#include "mesh/outline/delaunay.h"

enum {
    SQUARE_REACH = 2 << SNAP_REACH_BITS
};

static SnappedPoint start_of(const Delaunay *delaunay, int32_t edge)
{
    return delaunay->outline.points.items[delaunay->edges.items[edge].origin];
}

static SnappedPoint apex_of(const Delaunay *delaunay, int32_t edge)
{
    return start_of(delaunay, delaunay_previous(delaunay, edge));
}

/* Positive where the point is to its left. */
static int64_t side_of(const Delaunay *delaunay, int32_t edge, SnappedPoint point)
{
    return snapped_area(start_of(delaunay, edge), start_of(delaunay, edge ^ 1), point);
}

static bool is_free(const Delaunay *delaunay, int32_t edge)
{
    const HalfEdge *a = &delaunay->edges.items[edge];
    const HalfEdge *b = &delaunay->edges.items[edge ^ 1];
    return a->drawn == NONE && b->drawn == NONE && a->next != NONE && b->next != NONE;
}

/* There must be room for it. */
static int32_t add_edge(Delaunay *delaunay, uint32_t from, uint32_t to, uint32_t label)
{
    int32_t edge = (int32_t)delaunay->edges.count;
    delaunay->edges.items[delaunay->edges.count++] = (HalfEdge){from, NONE, NONE, label};
    delaunay->edges.items[delaunay->edges.count++] = (HalfEdge){to, NONE, NONE, label};
    return edge;
}

static void link_triangle(Delaunay *delaunay, int32_t a, int32_t b, int32_t c)
{
    const int32_t ring[] = {a, b, c, a};
    for (int i = 0; i < 3; i++) {
        delaunay->edges.items[ring[i]].next = ring[i + 1];
        delaunay->leaving.items[delaunay->edges.items[ring[i]].origin] = ring[i];
    }
}

static bool can_flip(const Delaunay *delaunay, int32_t edge)
{
    SnappedPoint left = apex_of(delaunay, edge);
    SnappedPoint right = apex_of(delaunay, edge ^ 1);
    return signs_differ(snapped_area(left, right, start_of(delaunay, edge)),
                        snapped_area(left, right, start_of(delaunay, edge ^ 1)));
}

/* Makes it the other diagonal of its two triangles, and casts doubt on their other edges. */
static bool flip(Delaunay *delaunay, int32_t edge)
{
    const int32_t ring[] = {delaunay_next(delaunay, edge), delaunay_previous(delaunay, edge),
                            delaunay_next(delaunay, edge ^ 1), delaunay_previous(delaunay, edge ^ 1)};
    HalfEdge *edges = delaunay->edges.items;
    edges[edge].origin = edges[ring[3]].origin;
    edges[edge ^ 1].origin = edges[ring[1]].origin;
    link_triangle(delaunay, edge, ring[1], ring[2]);
    link_triangle(delaunay, edge ^ 1, ring[3], ring[0]);
    bool ok = --delaunay->outline.effort >= 0;
    for (size_t i = 0; ok && i < COUNT_OF(ring); i++) {
        ok = ARRAY_PUSH(&delaunay->doubtful, ring[i]);
    }
    return ok;
}

/* Is the far corner of its other triangle inside the circle round its own? */
static bool is_encroached(const Delaunay *delaunay, int32_t edge)
{
    const SnappedPoint corners[] = {start_of(delaunay, edge), start_of(delaunay, edge ^ 1),
                                    apex_of(delaunay, edge)};
    SnappedPoint far = apex_of(delaunay, edge ^ 1);
    __int128 determinant = 0;
    for (int i = 0; i < 3; i++) {
        int64_t x = (int64_t)corners[i].x - far.x;
        int64_t y = (int64_t)corners[i].y - far.y;
        determinant +=
            (__int128)(x * x + y * y) * snapped_area(far, corners[(i + 1) % 3], corners[(i + 2) % 3]);
    }
    return determinant > 0;
}

static bool settle(Delaunay *delaunay)
{
    while (delaunay->doubtful.count > 0) {
        int32_t edge = delaunay->doubtful.items[--delaunay->doubtful.count];
        if (is_free(delaunay, edge) && is_encroached(delaunay, edge) && !flip(delaunay, edge)) {
            return false;
        }
    }
    return true;
}

/* Joins a point to the corners of the edge's triangle, in which or on whose side it lies. */
static bool split_triangle(Delaunay *delaunay, int32_t edge, uint32_t point)
{
    if (!ARRAY_RESERVE(&delaunay->edges, delaunay->edges.count + 6)) {
        return false;
    }
    const int32_t ring[] = {edge, delaunay_next(delaunay, edge), delaunay_previous(delaunay, edge)};
    int32_t spokes[3];
    for (int i = 0; i < 3; i++) {
        spokes[i] =
            add_edge(delaunay, point, delaunay->edges.items[ring[i]].origin, delaunay_label(delaunay, edge));
    }
    for (int i = 0; i < 3; i++) {
        link_triangle(delaunay, ring[i], spokes[(i + 1) % 3] ^ 1, spokes[i]);
    }
    bool ok = true;
    for (int i = 0; ok && i < 3; i++) {
        bool is_on_it = side_of(delaunay, ring[i], delaunay->outline.points.items[point]) == 0;
        ok = is_on_it ? flip(delaunay, ring[i]) : ARRAY_PUSH(&delaunay->doubtful, ring[i]);
    }
    return ok;
}

/* Walks from an edge to the triangle that holds the point. NONE when the effort runs out. */
static int32_t locate(Delaunay *delaunay, int32_t edge, SnappedPoint point)
{
    for (int passed = 0; passed < 3;) {
        bool is_beyond = side_of(delaunay, edge, point) < 0;
        edge = delaunay_next(delaunay, is_beyond ? edge ^ 1 : edge);
        passed = is_beyond ? 1 : passed + 1;
        if (--delaunay->outline.effort < 0) {
            return NONE;
        }
    }
    return edge;
}

static bool start_square(Delaunay *delaunay)
{
    SnappedOutline *outline = &delaunay->outline;
    uint32_t first = (uint32_t)outline->points.count;
    if (!ARRAY_RESERVE(&outline->points, first + 4) || !ARRAY_RESERVE(&delaunay->leaving, first + 4) ||
        !ARRAY_RESERVE(&delaunay->edges, 6 * (size_t)first + 10)) {
        return false;
    }
    int32_t sides[4];
    for (uint32_t i = 0; i < 4; i++) {
        outline->points.items[first + i] = (SnappedPoint){i == 1 || i == 2 ? SQUARE_REACH : -SQUARE_REACH,
                                                          i >= 2 ? SQUARE_REACH : -SQUARE_REACH};
        sides[i] = add_edge(delaunay, first + i, first + (i + 1) % 4, 0);
    }
    delaunay->leaving.count = outline->points.count = first + 4;
    int32_t diagonal = add_edge(delaunay, first + 2, first, 0);
    link_triangle(delaunay, sides[0], sides[1], diagonal);
    link_triangle(delaunay, sides[2], sides[3], diagonal ^ 1);
    return true;
}

/* Each round halves the gaps along the contours, which keeps both the flips and the walks short. */
static bool insert_points(Delaunay *delaunay, uint32_t count)
{
    for (uint32_t stride = OUTLINE_MOST_POINTS; stride > 0; stride /= 2) {
        for (uint32_t point = stride - 1; point < count; point += 2 * stride) {
            int32_t near = point >= stride ? delaunay->leaving.items[point - stride] : 0;
            int32_t edge = locate(delaunay, near, delaunay->outline.points.items[point]);
            if (edge == NONE || !split_triangle(delaunay, edge, point) || !settle(delaunay)) {
                return false;
            }
        }
    }
    return true;
}

/* The edge from one point that runs to the other, or else that has the way there in its triangle. */
static int32_t edge_toward(Delaunay *delaunay, SnappedEdge wanted)
{
    SnappedPoint to = delaunay->outline.points.items[wanted.to];
    int32_t edge = delaunay->leaving.items[wanted.from];
    while (delaunay->edges.items[edge ^ 1].origin != wanted.to) {
        int32_t back = delaunay_previous(delaunay, edge);
        if (side_of(delaunay, edge, to) > 0 && side_of(delaunay, back, to) > 0) {
            break;
        }
        edge = back ^ 1;
        if (--delaunay->outline.effort < 0) {
            return NONE;
        }
    }
    return edge;
}

typedef ARRAY(int32_t) EdgeQueue;

static bool clear_way(Delaunay *delaunay, SnappedEdge wanted, int32_t first_crossed, EdgeQueue *queue)
{
    SnappedPoint from = delaunay->outline.points.items[wanted.from];
    SnappedPoint to = delaunay->outline.points.items[wanted.to];
    queue->count = 0;
    for (int32_t edge = first_crossed; edge != NONE;) {
        if (!ARRAY_PUSH(queue, edge)) {
            return false;
        }
        int64_t side = snapped_area(from, to, apex_of(delaunay, edge ^ 1));
        edge = side > 0   ? delaunay_next(delaunay, edge ^ 1)
               : side < 0 ? delaunay_previous(delaunay, edge ^ 1)
                          : NONE;
    }
    while (queue->count > 0) {
        size_t kept = 0;
        for (size_t i = 0; i < queue->count; i++) {
            int32_t edge = queue->items[i];
            if (--delaunay->outline.effort < 0 ||
                (can_flip(delaunay, edge) &&
                 !(flip(delaunay, edge) && ARRAY_PUSH(&delaunay->doubtful, edge)))) {
                return false;
            }
            queue->items[kept] = edge;
            kept += signs_differ(snapped_area(from, to, start_of(delaunay, edge)),
                                 snapped_area(from, to, start_of(delaunay, edge ^ 1)));
        }
        queue->count = kept;
    }
    return true;
}

static bool insert_edge(Delaunay *delaunay, int32_t index, EdgeQueue *queue)
{
    SnappedEdge wanted = delaunay->outline.edges.items[index];
    int32_t edge = edge_toward(delaunay, wanted);
    if (edge != NONE && delaunay->edges.items[edge ^ 1].origin != wanted.to) {
        edge = clear_way(delaunay, wanted, delaunay_next(delaunay, edge), queue)
                   ? edge_toward(delaunay, wanted)
                   : NONE;
    }
    if (edge == NONE) {
        return false;
    }
    delaunay->drawn_before[index] = delaunay->edges.items[edge].drawn;
    delaunay->edges.items[edge].drawn = index;
    return settle(delaunay);
}

bool delaunay_build(const Outline *outline, Delaunay *delaunay, tw_error *error)
{
    *delaunay = (Delaunay){0};
    if (!snap_outline(outline, &delaunay->outline, error)) {
        return false;
    }
    uint32_t point_count = (uint32_t)delaunay->outline.points.count;
    delaunay->drawn_before = NEW(int32_t, delaunay->outline.edges.count);
    bool ok = delaunay->drawn_before && start_square(delaunay) && insert_points(delaunay, point_count);
    EdgeQueue queue = {0};
    for (size_t i = 0; ok && i < delaunay->outline.edges.count; i++) {
        ok = insert_edge(delaunay, (int32_t)i, &queue);
    }
    free(queue.items);
    return ok || snapped_fail(&delaunay->outline, error);
}

/* Does nothing where rounding takes the edge's middle out of its two triangles. */
static bool halve_edge(Delaunay *delaunay, int32_t edge)
{
    SnappedPoint from = start_of(delaunay, edge);
    SnappedPoint to = start_of(delaunay, edge ^ 1);
    SnappedPoint middle = {(from.x + to.x) / 2, (from.y + to.y) / 2};
    for (int32_t side = edge & ~1; side <= (edge | 1); side++) {
        if (side_of(delaunay, delaunay_next(delaunay, side), middle) <= 0 ||
            side_of(delaunay, delaunay_previous(delaunay, side), middle) <= 0) {
            return true;
        }
    }
    int64_t side = side_of(delaunay, edge, middle);
    uint32_t point = (uint32_t)delaunay->outline.points.count;
    return point < OUTLINE_MOST_POINTS && ARRAY_PUSH(&delaunay->outline.points, middle) &&
           ARRAY_PUSH(&delaunay->leaving, NONE) &&
           split_triangle(delaunay, side < 0 ? edge ^ 1 : edge, point) &&
           (side == 0 || flip(delaunay, edge)) && settle(delaunay);
}

bool delaunay_refine(Delaunay *delaunay, uint32_t label, double longest, tw_error *error)
{
    delaunay->outline.effort = INT32_MAX;
    for (size_t before = 0; before < delaunay->edges.count;) {
        before = delaunay->edges.count;
        for (int32_t edge = 0; (size_t)edge < before; edge += 2) {
            if (delaunay_label(delaunay, edge) == label && is_free(delaunay, edge) &&
                point2_length(delaunay_vector(delaunay, edge)) > longest && !halve_edge(delaunay, edge)) {
                return snapped_fail(&delaunay->outline, error);
            }
        }
    }
    return true;
}

void delaunay_free(Delaunay *delaunay)
{
    snapped_free(&delaunay->outline);
    free(delaunay->edges.items);
    free(delaunay->leaving.items);
    free(delaunay->drawn_before);
    free(delaunay->doubtful.items);
}
