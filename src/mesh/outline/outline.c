/* Cuts curves into lines, by halving them until each is near its chord and turns little. */
#include "mesh/outline/outline.h"

#include "math/elementary.h"

enum {
    MOST_HALVINGS = 9
};

/* The tangent of 5 degrees: the most between a line and its curve, so that the shading looks round. */
#define MOST_SLOPE 0.0875

void outline_move(Outline *outline, Point2 to)
{
    Contour contour = {.first = (uint32_t)outline->points.count, .count = 1, .layer = outline->layer};
    outline->failed = outline->failed || outline->points.count >= OUTLINE_MOST_POINTS ||
                      !ARRAY_PUSH(&outline->points, to) || !ARRAY_PUSH(&outline->contours, contour);
}

static Point2 last_point(const Outline *outline)
{
    return outline->failed ? (Point2){0, 0} : outline->points.items[outline->points.count - 1];
}

void outline_line(Outline *outline, Point2 to)
{
    if (outline->failed || point2_equal(last_point(outline), to)) {
        return;
    }
    outline->failed = outline->points.count >= OUTLINE_MOST_POINTS || !ARRAY_PUSH(&outline->points, to);
    outline->contours.items[outline->contours.count - 1].count += !outline->failed;
}

static bool is_straight_enough(const Point2 curve[4], double tolerance)
{
    Point2 chord = point2_sub(curve[3], curve[0]);
    const Point2 handles[] = {point2_sub(curve[1], curve[0]), point2_sub(curve[3], curve[2])};
    double length = point2_length(chord);
    if (!(length + point2_length(handles[0]) + point2_length(handles[1]) > 4 * tolerance)) {
        return true;
    }
    for (int i = 0; i < 2; i++) {
        double across = fabs(point2_cross(chord, handles[i]));
        if (across > MOST_SLOPE * point2_dot(chord, handles[i]) || 0.75 * across > tolerance * length) {
            return false;
        }
    }
    return length > 0;
}

static void add_curve(Outline *outline, const Point2 curve[4], int halvings)
{
    if (outline->failed || halvings == MOST_HALVINGS || is_straight_enough(curve, outline->tolerance)) {
        outline_line(outline, curve[3]);
        return;
    }
    Point2 between = point2_lerp(curve[1], curve[2], 0.5);
    Point2 halves[7] = {[0] = curve[0],
                        [1] = point2_lerp(curve[0], curve[1], 0.5),
                        [5] = point2_lerp(curve[2], curve[3], 0.5),
                        [6] = curve[3]};
    halves[2] = point2_lerp(halves[1], between, 0.5);
    halves[4] = point2_lerp(between, halves[5], 0.5);
    halves[3] = point2_lerp(halves[2], halves[4], 0.5);
    add_curve(outline, halves, halvings + 1);
    add_curve(outline, halves + 3, halvings + 1);
}

void outline_cubic(Outline *outline, Point2 first_control, Point2 second_control, Point2 to)
{
    if (outline->tolerance > 0) {
        add_curve(outline, (const Point2[]){last_point(outline), first_control, second_control, to}, 0);
        return;
    }
    outline_line(outline, first_control);
    outline_line(outline, second_control);
    outline_line(outline, to);
}

void outline_quadratic(Outline *outline, Point2 control, Point2 to)
{
    outline_cubic(outline, point2_lerp(last_point(outline), control, 2.0 / 3),
                  point2_lerp(to, control, 2.0 / 3), to);
}

void outline_arc(Outline *outline, const Affine2 *ellipse, double start, double sweep)
{
    /* A cubic is within 5e-6 of an eighth of a circle. */
    int count = fabs(sweep) <= 2 * PI + 1 ? (int)ceil(fabs(sweep) / (PI / 4) - 1e-6) : 0;
    Point2 from = {portable_cos(start), portable_sin(start)};
    for (int i = 1; i <= count; i++) {
        double handle = 4 * portable_tan(sweep / count / 4) / 3;
        Point2 to = {portable_cos(start + sweep * i / count), portable_sin(start + sweep * i / count)};
        outline_cubic(outline, affine2_point(ellipse, point2_add_scaled(from, point2_left(from), handle)),
                      affine2_point(ellipse, point2_add_scaled(to, point2_left(to), -handle)),
                      affine2_point(ellipse, to));
        from = to;
    }
}

void outline_close(Outline *outline)
{
    if (outline->failed) {
        return;
    }
    Contour *contour = &outline->contours.items[outline->contours.count - 1];
    Point2 gap = point2_sub(last_point(outline), outline->points.items[contour->first]);
    /* Files round their numbers, which leaves gaps that would be strokes of their own. */
    if (contour->count > 1 && point2_length(gap) <= outline->tolerance / 2) {
        contour->count--;
        outline->points.count--;
    }
    contour->is_closed = true;
}

void outline_add_contour(Outline *outline, const Outline *from, const Contour *contour)
{
    for (uint32_t i = 0; i < contour->count; i++) {
        (i == 0 ? outline_move : outline_line)(outline, contour_point(from, contour, i));
    }
}

void outline_append(Outline *outline, const Outline *from)
{
    for (size_t i = 0; i < from->contours.count; i++) {
        outline_add_contour(outline, from, &from->contours.items[i]);
    }
}

void outline_reverse(Outline *outline)
{
    for (size_t i = 0; i < outline->contours.count; i++) {
        Point2 *first = outline->points.items + outline->contours.items[i].first;
        for (Point2 *last = first + outline->contours.items[i].count - 1; first < last; first++, last--) {
            Point2 kept = *first;
            *first = *last;
            *last = kept;
        }
    }
}

void outline_transform(Outline *outline, size_t first, const Affine2 *transform)
{
    for (size_t i = first; i < outline->points.count; i++) {
        outline->points.items[i] = affine2_point(transform, outline->points.items[i]);
    }
}

Box2 outline_bounds(const Outline *outline, size_t first)
{
    Box2 bounds = BOX2_EMPTY;
    for (size_t i = first; i < outline->points.count; i++) {
        bounds = box2_with(bounds, outline->points.items[i]);
    }
    return bounds;
}

double contour_area(const Outline *outline, const Contour *contour)
{
    Point2 start = contour_point(outline, contour, 0);
    double area = 0;
    for (uint32_t i = 1; i + 1 < contour->count; i++) {
        area += point2_cross(point2_sub(contour_point(outline, contour, i), start),
                             point2_sub(contour_point(outline, contour, i + 1), start));
    }
    return area / 2;
}

bool outline_check(const Outline *outline, tw_error *error)
{
    if (outline->failed && outline->points.count >= OUTLINE_MOST_POINTS) {
        return fail_with(error, TW_BAD_INPUT, "the outlines have more than the limit of %d points",
                         OUTLINE_MOST_POINTS);
    }
    return !outline->failed || fail_memory(error);
}

void outline_clear(Outline *outline)
{
    if (!outline->failed) {
        outline->points.count = 0;
        outline->contours.count = 0;
    }
}

void outline_free(Outline *outline)
{
    free(outline->points.items);
    free(outline->contours.items);
    *outline = (Outline){0};
}
