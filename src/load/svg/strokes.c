/* Cuts a path into dashes, and follows them with a pen. */
#include "load/svg/strokes.h"

#include "load/svg/shapes.h"
#include "load/svg/styles.h"
#include "load/svg/values.h"
#include "mesh/outline/offset.h"

enum {
    MOST_DASH_LENGTHS = 32
};

#define USUAL_MITER_LIMIT 4

/* Those at even places are drawn. */
typedef struct {
    double lengths[2 * MOST_DASH_LENGTHS];
    int count; /* 0 for a solid line */
    double offset;
} DashPattern;

static DashPattern read_pattern(const SvgStyle *style, double whole)
{
    DashPattern pattern = {0};
    const char *text = style->values[SVG_STROKE_DASHARRAY];
    double period = 0;
    int count = 0;
    for (double length = 0; count < MOST_DASH_LENGTHS && svg_scan_length(&text, whole, &length); count++) {
        pattern.lengths[count] = length;
        period += length < 0 ? NAN : 2 * length;
    }
    for (int i = 0; period > 0 && i < count; i++) {
        pattern.lengths[count + i] = pattern.lengths[i];
    }
    if (period > 0) {
        pattern.count = 2 * count;
        pattern.offset = fmod(svg_length(style->values[SVG_STROKE_DASHOFFSET], whole, 0), period);
        pattern.offset += pattern.offset < 0 ? period : 0;
    }
    return pattern;
}

static void cut_dashes(const Outline *path, const Contour *contour, const DashPattern *pattern,
                       Outline *dashes)
{
    int dash = 0;
    double left = pattern->lengths[0] - pattern->offset;
    while (left < 0) {
        dash = (dash + 1) % pattern->count;
        left += pattern->lengths[dash];
    }
    if (dash % 2 == 0) {
        outline_move(dashes, contour_point(path, contour, 0));
    }
    for (uint32_t i = 0; i + !contour->is_closed < contour->count; i++) {
        Point2 from = contour_point(path, contour, i);
        Point2 to = contour_point(path, contour, i + 1);
        double length = point2_length(point2_sub(to, from));
        while (left < length && !dashes->failed) {
            (dash % 2 ? outline_move : outline_line)(dashes, point2_lerp(from, to, left / length));
            dash = (dash + 1) % pattern->count;
            left += pattern->lengths[dash];
        }
        left -= length;
        if (dash % 2 == 0) {
            outline_line(dashes, to);
        }
    }
}

void svg_trace_stroke(const Outline *path, const SvgStyle *style, Point2 viewport, Outline *outline)
{
    double whole = svg_diagonal(viewport);
    OffsetPen pen = {.distance = svg_length(style->values[SVG_STROKE_WIDTH], whole, 1) / 2,
                     .rounds_corners = svg_style_is(style, SVG_STROKE_LINEJOIN, "round"),
                     .cap = svg_style_is(style, SVG_STROKE_LINECAP, "round")    ? LINE_CAP_ROUND
                            : svg_style_is(style, SVG_STROKE_LINECAP, "square") ? LINE_CAP_SQUARE
                                                                                : LINE_CAP_BUTT};
    if (!pen.rounds_corners && !svg_style_is(style, SVG_STROKE_LINEJOIN, "bevel")) {
        pen.miter_limit = svg_length(style->values[SVG_STROKE_MITERLIMIT], 1, USUAL_MITER_LIMIT);
    }
    if (!(pen.distance > 0)) {
        return;
    }
    const DashPattern pattern = read_pattern(style, whole);
    Outline dashes = {0};
    for (size_t i = 0; pattern.count > 0 && i < path->contours.count; i++) {
        cut_dashes(path, &path->contours.items[i], &pattern, &dashes);
    }
    const Outline *lines = pattern.count > 0 ? &dashes : path;
    outline->tolerance = fmax(path->tolerance / 4, pen.distance / 1000);
    for (size_t i = 0; i < lines->contours.count && !outline->failed; i++) {
        offset_stroke(lines, &lines->contours.items[i], &pen, outline);
    }
    outline->failed |= dashes.failed;
    outline_free(&dashes);
}
