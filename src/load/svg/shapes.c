/* Follows path data, and draws rectangles, ellipses and polygons. */
#include "load/svg/shapes.h"

#include "base/word.h"
#include "load/svg/values.h"
#include "math/elementary.h"

typedef struct {
    Outline *outline;
    Point2 at;
    Point2 start;   /* of the subpath */
    Point2 control; /* the last one */
    int last;       /* command, in lower case */
    bool is_drawing;
} PathPen;

/* From the arc's ends to its centre, by appendix B.2 of SVG 2. `v` is the radii, the turn and the two flags.
 */
static void add_arc(PathPen *pen, const double *v, Point2 to)
{
    Point2 axis = {portable_cos(v[2] * PI / 180), portable_sin(v[2] * PI / 180)};
    Affine2 ellipse = {point2_scale(axis, fabs(v[0])), point2_scale(point2_left(axis), fabs(v[1])), {0, 0}};
    const Affine2 circle_from_user = affine2_inverse(ellipse);
    Point2 half = affine2_vector(&circle_from_user, point2_scale(point2_sub(to, pen->at), 0.5));
    double length = point2_length(half);
    if (length > 0 && isfinite(length)) {
        double growth = fmax(length, 1);
        half = point2_scale(half, 1 / growth);
        ellipse.x = point2_scale(ellipse.x, growth);
        ellipse.y = point2_scale(ellipse.y, growth);
        length /= growth;
        double height = sqrt(1 - length * length);
        Point2 center = point2_scale(point2_left(half), (v[3] != v[4] ? height : -height) / length);
        ellipse.origin = point2_add(point2_lerp(pen->at, to, 0.5), affine2_vector(&ellipse, center));
        double sweep = 2 * portable_atan2(length, v[3] != 0 ? -height : height);
        outline_arc(pen->outline, &ellipse, portable_atan2(-half.y - center.y, -half.x - center.x),
                    v[4] != 0 ? sweep : -sweep);
    }
    Outline *outline = pen->outline;
    Point2 *last = outline->failed ? NULL : &outline->points.items[outline->points.count - 1];
    if (last && !point2_equal(*last, pen->at)) {
        *last = to;
    } else {
        outline_line(outline, to);
    }
}

/* `v` has the command's numbers, which are `count`. */
static void follow_command(PathPen *pen, char command, const double *v, int count)
{
    int kind = word_lower(command);
    Point2 base = kind == command ? pen->at : (Point2){0, 0};
    Point2 to = kind == 'z'   ? pen->start
                : kind == 'h' ? (Point2){base.x + v[0], pen->at.y}
                : kind == 'v' ? (Point2){pen->at.x, base.y + v[0]}
                              : point2_add(base, (Point2){v[count - 2], v[count - 1]});
    if (kind != 'm' && !pen->is_drawing) {
        outline_move(pen->outline, pen->at);
    }
    bool is_smooth =
        kind == 's' ? pen->last == 'c' || pen->last == 's' : pen->last == 'q' || pen->last == 't';
    Point2 first = kind == 'c' || kind == 'q' ? point2_add(base, (Point2){v[0], v[1]})
                   : is_smooth                ? point2_lerp(pen->control, pen->at, 2)
                                              : pen->at;
    if (kind == 'm') {
        pen->start = to;
    } else if (kind == 'z') {
        outline_close(pen->outline);
    } else if (kind == 'c' || kind == 's') {
        pen->control = point2_add(base, (Point2){v[count - 4], v[count - 3]});
        outline_cubic(pen->outline, first, pen->control, to);
    } else if (kind == 'q' || kind == 't') {
        pen->control = first;
        outline_quadratic(pen->outline, first, to);
    } else if (kind == 'a') {
        add_arc(pen, v, to);
    } else {
        outline_line(pen->outline, to);
    }
    pen->is_drawing = kind != 'm' && kind != 'z';
    pen->at = to;
    pen->last = kind;
}

/* An arc's flags are one digit each, and need nothing between them. */
static bool scan_arguments(const char **text, bool is_arc, int count, double *v)
{
    for (int i = 0; i < count; i++) {
        if (is_arc && (i == 3 || i == 4)) {
            const char *flag = svg_skip(*text);
            if (*flag != '0' && *flag != '1') {
                return false;
            }
            v[i] = *flag - '0';
            *text = flag + 1;
        } else if (!svg_scan_numbers(text, 1, &v[i])) {
            return false;
        }
    }
    return true;
}

/* `command` is the one that numbers at the start belong to, or 0. */
static bool trace_path(const char *text, char command, Outline *outline)
{
    static const char COMMANDS[] = "zhvmltsqca";
    static const int COUNTS[] = {0, 1, 1, 2, 2, 2, 4, 4, 6, 7};
    PathPen pen = {.outline = outline};
    for (text = svg_skip(text && !word_equal(text, "none") ? text : ""); *text; text = svg_skip(text)) {
        if (strchr(COMMANDS, word_lower(*text))) {
            command = *text++;
        } else if (!command || word_lower(command) == 'z') {
            return false;
        }
        int kind = word_lower(command);
        int count = COUNTS[strchr(COMMANDS, kind) - COMMANDS];
        double numbers[7] = {0};
        if ((!pen.last && kind != 'm') || !scan_arguments(&text, kind == 'a', count, numbers)) {
            return false;
        }
        follow_command(&pen, command, numbers, count);
        command = (char)(kind == 'm' ? command - 'm' + 'l' : command);
    }
    return true;
}

static Point2 point_of(const SvgElement *element, const char *x, const char *y, Point2 viewport)
{
    return (Point2){svg_length(svg_attribute(element, x), viewport.x, 0),
                    svg_length(svg_attribute(element, y), viewport.y, 0)};
}

/* Where only one is given, it stands for both. */
static Point2 radii_of(const SvgElement *element, Point2 viewport)
{
    double x = svg_length(svg_attribute(element, "rx"), viewport.x, -1);
    double y = svg_length(svg_attribute(element, "ry"), viewport.y, x);
    return (Point2){fmax(x < 0 ? y : x, 0), fmax(y, 0)};
}

void svg_trace_box(Box2 box, Outline *outline)
{
    outline_move(outline, box.min);
    outline_line(outline, (Point2){box.max.x, box.min.y});
    outline_line(outline, box.max);
    outline_line(outline, (Point2){box.min.x, box.max.y});
    outline_close(outline);
}

static void trace_rectangle(const SvgElement *element, Point2 viewport, Outline *outline)
{
    Point2 corner = point_of(element, "x", "y", viewport);
    Point2 size = point_of(element, "width", "height", viewport);
    Point2 radii = radii_of(element, viewport);
    radii = (Point2){fmin(radii.x, size.x / 2), fmin(radii.y, size.y / 2)};
    if (!(size.x > 0 && size.y > 0)) {
        return;
    }
    if (radii.x == 0 || radii.y == 0) {
        svg_trace_box((Box2){corner, point2_add(corner, size)}, outline);
        return;
    }
    Point2 straight = point2_add_scaled(size, radii, -2);
    PathPen pen = {.outline = outline};
    follow_command(&pen, 'M', (const double[]){corner.x + radii.x, corner.y}, 2);
    for (int i = 0; i < 4; i++) {
        double sign = i < 2 ? 1 : -1;
        follow_command(&pen, i % 2 ? 'v' : 'h', (const double[]){sign * (i % 2 ? straight.y : straight.x), 0},
                       1);
        follow_command(
            &pen, 'a',
            (const double[]){radii.x, radii.y, 0, 0, 1, (i % 2 ? -sign : sign) * radii.x, sign * radii.y}, 7);
    }
    outline_close(outline);
}

static void trace_ellipse(Point2 center, Point2 radii, Outline *outline)
{
    if (radii.x > 0 && radii.y > 0) {
        const Affine2 ellipse = affine2_scaling(radii.x, radii.y, center);
        outline_move(outline, point2_add(center, ellipse.x));
        outline_arc(outline, &ellipse, 0, 2 * PI);
        outline_close(outline);
    }
}

bool svg_is_shape(const SvgElement *element)
{
    static const char *const NAMES[] = {"path", "rect", "circle", "ellipse", "line", "polyline", "polygon"};
    bool is_shape = false;
    for (size_t i = 0; i < COUNT_OF(NAMES); i++) {
        is_shape = is_shape || svg_is(element, NAMES[i]);
    }
    return is_shape;
}

double svg_diagonal(Point2 viewport)
{
    return point2_length(viewport) / sqrt(2);
}

bool svg_trace_shape(const SvgElement *element, Point2 viewport, Outline *outline)
{
    if (svg_is(element, "path")) {
        return trace_path(svg_attribute(element, "d"), 0, outline);
    }
    if (svg_is(element, "rect")) {
        trace_rectangle(element, viewport, outline);
    } else if (svg_is(element, "circle")) {
        double radius = svg_length(svg_attribute(element, "r"), svg_diagonal(viewport), 0);
        trace_ellipse(point_of(element, "cx", "cy", viewport), (Point2){radius, radius}, outline);
    } else if (svg_is(element, "ellipse")) {
        trace_ellipse(point_of(element, "cx", "cy", viewport), radii_of(element, viewport), outline);
    } else if (svg_is(element, "line")) {
        outline_move(outline, point_of(element, "x1", "y1", viewport));
        outline_line(outline, point_of(element, "x2", "y2", viewport));
    } else {
        size_t before = outline->contours.count;
        bool is_sound = trace_path(svg_attribute(element, "points"), 'M', outline);
        if (svg_is(element, "polygon") && outline->contours.count > before) {
            outline_close(outline);
        }
        return is_sound;
    }
    return true;
}
