/* Follows a contour on its left, and joins the lines at each corner. */
#include "mesh/outline/offset.h"

#include "math/elementary.h"

/* The cosine of 15 degrees. A smaller turn is part of a curve, and needs no join of its own. */
#define SMOOTH_COSINE 0.966

typedef struct {
    const OffsetPen *pen;
    Outline *outline;
    bool has_begun;
} OffsetTracer;

static void go_to(OffsetTracer *tracer, Point2 point)
{
    (tracer->has_begun ? outline_line : outline_move)(tracer->outline, point);
    tracer->has_begun = true;
}

/* Clockwise about `center`, from where the pen is. */
static void swing(OffsetTracer *tracer, Point2 center, Point2 arm, double angle)
{
    outline_arc(tracer->outline, &(Affine2){arm, point2_left(arm), center}, 0, -angle);
}

static void add_corner(OffsetTracer *tracer, Point2 before, Point2 at, Point2 after)
{
    const OffsetPen *pen = tracer->pen;
    Point2 in = point2_normalize(point2_sub(at, before));
    Point2 out = point2_normalize(point2_sub(after, at));
    Point2 first_arm = point2_scale(point2_left(in), pen->distance);
    Point2 second_arm = point2_scale(point2_left(out), pen->distance);
    double sine = point2_cross(in, out);
    double cosine = point2_dot(in, out);
    double room = min_double(point2_length(point2_sub(at, before)), point2_length(point2_sub(after, at))) / 2;
    bool has_miter = sine > 0
                         ? pen->distance * sine <= room * (1 + cosine)
                         : cosine > SMOOTH_COSINE || pen->miter_limit * pen->miter_limit * (1 + cosine) >= 2;
    if (has_miter && cosine > -1) {
        go_to(tracer, point2_add_scaled(at, point2_add(first_arm, second_arm), 1 / (1 + cosine)));
        return;
    }
    go_to(tracer, point2_add(at, first_arm));
    if (sine <= 0 && pen->rounds_corners) {
        swing(tracer, at, first_arm, portable_atan2(fabs(sine), cosine));
        return;
    }
    if (sine > 0) {
        go_to(tracer, at);
    }
    go_to(tracer, point2_add(at, second_arm));
}

/* Turns back at the end of a line that came along the unit vector `heading`. */
static void add_cap(OffsetTracer *tracer, Point2 at, Point2 heading)
{
    Point2 arm = point2_scale(point2_left(heading), tracer->pen->distance);
    Point2 end =
        tracer->pen->cap == LINE_CAP_SQUARE ? point2_add_scaled(at, heading, tracer->pen->distance) : at;
    go_to(tracer, point2_add(end, arm));
    if (tracer->pen->cap == LINE_CAP_ROUND) {
        swing(tracer, at, arm, PI);
    } else {
        go_to(tracer, point2_sub(end, arm));
    }
}

static void follow(OffsetTracer *tracer, const Outline *from, const Contour *contour, bool is_backwards)
{
    uint32_t count = contour->count;
    for (uint32_t i = contour->is_closed ? 0 : 1; i < count; i++) {
        Point2 points[3];
        for (uint32_t k = 0; k < 3; k++) {
            points[k] = contour_point(from, contour, is_backwards ? 2 * count - i - k : count + i + k - 1);
        }
        if (contour->is_closed || i + 1 < count) {
            add_corner(tracer, points[0], points[1], points[2]);
        } else {
            add_cap(tracer, points[1], point2_normalize(point2_sub(points[1], points[0])));
        }
    }
}

void offset_inset(const Outline *from, const Contour *contour, const OffsetPen *pen, Outline *to)
{
    follow(&(OffsetTracer){pen, to, false}, from, contour, false);
}

void offset_stroke(const Outline *from, const Contour *contour, const OffsetPen *pen, Outline *to)
{
    OffsetTracer tracer = {pen, to, false};
    if (contour->count == 1) {
        add_cap(&tracer, contour_point(from, contour, 0), (Point2){1, 0});
        add_cap(&tracer, contour_point(from, contour, 0), (Point2){-1, 0});
        return;
    }
    follow(&tracer, from, contour, false);
    tracer.has_begun = !contour->is_closed;
    follow(&tracer, from, contour, true);
}
