/* Snap rounding (Hobby 1999): a cell of the grid is hot if it holds an end or a crossing, and each line is
 * led through the middle of every hot cell that it passes. */
#include "mesh/outline/snap.h"

#include "mesh/numbering.h"

enum {
    LEAST_EFFORT = 50000000,
    EFFORT_PER_POINT = 2000,
    EFFORT_OF_A_STOP = 10
};

#define FARTHEST_COORDINATE 1e30

typedef struct {
    SnappedPoint from, to;
    uint32_t layer;
    uint32_t number;
} SnapLine;

typedef struct {
    SnappedPoint min, max;
} SnapBox;

/* A hot cell on a line. */
typedef struct {
    int64_t along;
    uint32_t line;
    uint32_t point;
} SnapStop;

typedef struct {
    SnappedOutline *snapped;
    ARRAY(SnapLine) lines;
    /* A binary tree over the sorted lines, with the children of box i at 2i and 2i + 1. */
    SnapBox *boxes;
    size_t first_leaf;
    ARRAY(SnapStop) stops;
} Snapper;

static bool choose_grid(const Outline *outline, SnappedOutline *snapped, tw_error *error)
{
    for (size_t i = 0; i < outline->points.count; i++) {
        if (!(point2_length(outline->points.items[i]) < FARTHEST_COORDINATE)) {
            return fail_with(error, TW_BAD_INPUT, "a shape is too large or too far away");
        }
    }
    Box2 bounds = outline->points.count ? outline_bounds(outline, 0) : (Box2){{0, 0}, {0, 0}};
    int exponent = 0;
    (void)frexp(fmax(box2_larger_side(bounds), 1 / FARTHEST_COORDINATE), &exponent);
    /* With a power of two, what was snapped before stays where it is. */
    double step = snapped->step = ldexp(1, exponent - SNAP_REACH_BITS);
    Point2 center = box2_center(bounds);
    snapped->origin = (Point2){floor(center.x / step) * step, floor(center.y / step) * step};
    return true;
}

static SnappedPoint round_point(const SnappedOutline *snapped, Point2 point)
{
    const double reach = 1 << SNAP_REACH_BITS;
    Point2 steps = point2_scale(point2_sub(point, snapped->origin), 1 / snapped->step);
    return (SnappedPoint){(int32_t)floor(min_double(max_double(steps.x, -reach), reach) + 0.5),
                          (int32_t)floor(min_double(max_double(steps.y, -reach), reach) + 0.5)};
}

static bool list_lines(Snapper *snapper, const Outline *outline)
{
    for (size_t i = 0; i < outline->contours.count; i++) {
        const Contour *contour = &outline->contours.items[i];
        for (uint32_t k = 0; contour->count > 2 && k < contour->count; k++) {
            SnapLine line = {round_point(snapper->snapped, contour_point(outline, contour, k)),
                             round_point(snapper->snapped, contour_point(outline, contour, k + 1)),
                             contour->layer, (uint32_t)snapper->lines.count};
            if ((line.from.x != line.to.x || line.from.y != line.to.y) &&
                !(ARRAY_PUSH(&snapper->lines, line) && ARRAY_PUSH(&snapper->snapped->points, line.from))) {
                return false;
            }
        }
    }
    return true;
}

static SnapBox join_boxes(SnapBox a, SnapBox b)
{
    return (SnapBox){{a.min.x < b.min.x ? a.min.x : b.min.x, a.min.y < b.min.y ? a.min.y : b.min.y},
                     {a.max.x > b.max.x ? a.max.x : b.max.x, a.max.y > b.max.y ? a.max.y : b.max.y}};
}

static bool boxes_meet(SnapBox a, SnapBox b)
{
    return a.min.x <= b.max.x && b.min.x <= a.max.x && a.min.y <= b.max.y && b.min.y <= a.max.y;
}

static uint32_t middle_of(int32_t from, int32_t to)
{
    return (uint32_t)(from + to + (2 << SNAP_REACH_BITS));
}

/* In Morton order, which the axis with the highest differing bit decides. */
static int compare_lines(const void *first, const void *second)
{
    const SnapLine *a = first;
    const SnapLine *b = second;
    const uint32_t xs[] = {middle_of(a->from.x, a->to.x), middle_of(b->from.x, b->to.x)};
    const uint32_t ys[] = {middle_of(a->from.y, a->to.y), middle_of(b->from.y, b->to.y)};
    uint32_t x = xs[0] ^ xs[1];
    uint32_t y = ys[0] ^ ys[1];
    const uint32_t *keys = x < y && x < (x ^ y) ? ys : x != 0 ? xs : (const uint32_t[]){a->number, b->number};
    return (keys[0] > keys[1]) - (keys[0] < keys[1]);
}

static bool build_tree(Snapper *snapper)
{
    qsort(snapper->lines.items, snapper->lines.count, sizeof(SnapLine), compare_lines);
    size_t leaves = 1;
    while (leaves < snapper->lines.count) {
        leaves *= 2;
    }
    SnapBox *boxes = snapper->boxes = NEW(SnapBox, 2 * leaves);
    snapper->first_leaf = leaves;
    for (size_t i = 0; boxes && i < leaves; i++) {
        const SnapLine *line = i < snapper->lines.count ? &snapper->lines.items[i] : NULL;
        boxes[leaves + i] = line
                                ? join_boxes((SnapBox){line->from, line->from}, (SnapBox){line->to, line->to})
                                : (SnapBox){{INT32_MAX, INT32_MAX}, {INT32_MIN, INT32_MIN}};
    }
    for (size_t i = leaves - 1; boxes && i > 0; i--) {
        boxes[i] = join_boxes(boxes[2 * i], boxes[2 * i + 1]);
    }
    return boxes != NULL;
}

/* The whole number nearest to from + (to - from) · part / whole, with halves rounded up. `whole` is positive.
 */
static int32_t round_between(int32_t from, int32_t to, int64_t part, int64_t whole)
{
    __int128 numerator = 2 * (__int128)(to - from) * part + whole;
    __int128 denominator = 2 * (__int128)whole;
    return from + (int32_t)(numerator / denominator - (numerator % denominator < 0));
}

static bool add_crossing(SnappedOutline *snapped, const SnapLine *a, const SnapLine *b)
{
    int64_t before = snapped_area(b->from, b->to, a->from);
    int64_t after = snapped_area(b->from, b->to, a->to);
    if (!signs_differ(before, after) ||
        !signs_differ(snapped_area(a->from, a->to, b->from), snapped_area(a->from, a->to, b->to))) {
        return true;
    }
    int64_t part = llabs(before);
    int64_t whole = part + llabs(after);
    SnappedPoint point = {round_between(a->from.x, a->to.x, part, whole),
                          round_between(a->from.y, a->to.y, part, whole)};
    snapped->effort -= EFFORT_OF_A_STOP;
    return snapped->points.count < OUTLINE_MOST_POINTS && ARRAY_PUSH(&snapped->points, point);
}

/* Between the lines under two boxes of one depth, which may be the same box. */
static bool find_crossings(Snapper *snapper, size_t a, size_t b)
{
    if (--snapper->snapped->effort < 0) {
        return false;
    }
    if (!boxes_meet(snapper->boxes[a], snapper->boxes[b])) {
        return true;
    }
    if (a >= snapper->first_leaf) {
        const SnapLine *lines = snapper->lines.items;
        return a == b || add_crossing(snapper->snapped, &lines[a - snapper->first_leaf],
                                      &lines[b - snapper->first_leaf]);
    }
    return find_crossings(snapper, 2 * a, 2 * b) && find_crossings(snapper, 2 * a, 2 * b + 1) &&
           (a == b || find_crossings(snapper, 2 * a + 1, 2 * b)) &&
           find_crossings(snapper, 2 * a + 1, 2 * b + 1);
}

static bool merge_points(SnappedOutline *snapped)
{
    Arena work = {0};
    Numbering numbering;
    bool ok = numbering_of_keys(&work, snapped->points.items, sizeof(SnappedPoint),
                                (uint32_t)snapped->points.count, &numbering);
    for (uint32_t i = 0; ok && i < numbering.count; i++) {
        snapped->points.items[i] = snapped->points.items[numbering.firsts[i]];
    }
    snapped->points.count = ok ? numbering.count : 0;
    arena_free(&work);
    return ok;
}

/* For a cell within the line's box. Cells count as moved a little to the left and far less downwards, so that
 * a line through a corner passes the cell into which a crossing there is rounded. */
static bool passes_cell(const SnapLine *line, SnappedPoint cell)
{
    int64_t dx = (int64_t)line->to.x - line->from.x;
    int64_t dy = (int64_t)line->to.y - line->from.y;
    int64_t side = 2 * snapped_area(line->from, line->to, cell);
    int64_t reach = llabs(dx) + llabs(dy);
    return llabs(side) < reach || (llabs(side) == reach && signs_differ(side, dy != 0 ? dy : -dx));
}

static bool find_stops(Snapper *snapper, size_t box, uint32_t point)
{
    SnappedPoint cell = snapper->snapped->points.items[point];
    if (--snapper->snapped->effort < 0) {
        return false;
    }
    if (!boxes_meet(snapper->boxes[box], (SnapBox){cell, cell})) {
        return true;
    }
    if (box < snapper->first_leaf) {
        return find_stops(snapper, 2 * box, point) && find_stops(snapper, 2 * box + 1, point);
    }
    const SnapLine *line = &snapper->lines.items[box - snapper->first_leaf];
    if (!passes_cell(line, cell)) {
        return true;
    }
    int64_t along =
        ((int64_t)line->to.x - line->from.x) * cell.x + ((int64_t)line->to.y - line->from.y) * cell.y;
    snapper->snapped->effort -=
        snapper->stops.count < 4 * (size_t)OUTLINE_MOST_POINTS ? EFFORT_OF_A_STOP : INT32_MAX;
    return ARRAY_PUSH(&snapper->stops, (SnapStop){along, (uint32_t)(box - snapper->first_leaf), point});
}

static int compare_stops(const void *first, const void *second)
{
    const SnapStop *a = first;
    const SnapStop *b = second;
    return a->line != b->line ? (a->line < b->line ? -1 : 1) : (a->along > b->along) - (a->along < b->along);
}

static bool lead_lines(Snapper *snapper)
{
    bool ok = true;
    for (uint32_t point = 0; ok && point < snapper->snapped->points.count; point++) {
        ok = find_stops(snapper, 1, point);
    }
    const SnapStop *stops = snapper->stops.items;
    if (ok && stops) {
        qsort(snapper->stops.items, snapper->stops.count, sizeof *stops, compare_stops);
    }
    for (size_t i = 1; ok && stops && i < snapper->stops.count; i++) {
        SnappedEdge edge = {stops[i - 1].point, stops[i].point, snapper->lines.items[stops[i].line].layer};
        ok = stops[i - 1].line != stops[i].line || ARRAY_PUSH(&snapper->snapped->edges, edge);
    }
    return ok;
}

bool snap_outline(const Outline *outline, SnappedOutline *snapped, tw_error *error)
{
    *snapped = (SnappedOutline){.effort = LEAST_EFFORT + EFFORT_PER_POINT * (int64_t)outline->points.count};
    if (!outline_check(outline, error) || !choose_grid(outline, snapped, error)) {
        return false;
    }
    Snapper snapper = {.snapped = snapped};
    bool ok = list_lines(&snapper, outline) &&
              (snapper.lines.count == 0 || (build_tree(&snapper) && find_crossings(&snapper, 1, 1) &&
                                            merge_points(snapped) && lead_lines(&snapper)));
    free(snapper.lines.items);
    free(snapper.boxes);
    free(snapper.stops.items);
    return ok || snapped_fail(snapped, error);
}

bool snapped_fail(const SnappedOutline *snapped, tw_error *error)
{
    if (snapped->points.count >= OUTLINE_MOST_POINTS) {
        return fail_with(error, TW_BAD_INPUT, "the outlines have more than the limit of %d points",
                         OUTLINE_MOST_POINTS);
    }
    return snapped->effort < 0
               ? fail_with(error, TW_BAD_INPUT, "the outlines cross each other too often to be filled")
               : fail_memory(error);
}

void snapped_free(SnappedOutline *snapped)
{
    free(snapped->points.items);
    free(snapped->edges.items);
}
