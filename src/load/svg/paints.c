/* Reads colours and gradients, and finds their colour at a point. */
#include "load/svg/paints.h"

#include "base/word.h"
#include "image/srgb.h"
#include "load/svg/colors.h"
#include "load/svg/shapes.h"
#include "load/svg/styles.h"
#include "load/svg/values.h"

enum {
    MOST_TEMPLATES = 8,
    EFFORT_OF_A_STOP = 100
};

#define FARTHEST_FOCUS 0.999

static bool is_gradient(const SvgElement *element)
{
    return svg_is(element, "linearGradient") || svg_is(element, "radialGradient");
}

/* A gradient takes what it lacks from the one that it links to. */
static const SvgElement *template_of(const SvgDocument *document, const SvgElement *gradient)
{
    const SvgElement *linked = svg_follow(document, svg_attribute(gradient, "href"));
    return is_gradient(linked) ? linked : NULL;
}

static const char *setting_of(const SvgDocument *document, const SvgElement *gradient, const char *name)
{
    const char *value = NULL;
    for (int i = 0; i < MOST_TEMPLATES && gradient && !value;
         i++, gradient = template_of(document, gradient)) {
        value = svg_attribute(gradient, name);
    }
    return value;
}

static Vec4 color_of(SvgDocument *document, const SvgElement *element, const SvgStyle *style,
                     const char *text)
{
    Vec4 color;
    text = text && word_equal(text, "currentColor") ? style->values[SVG_COLOR] : text;
    if (!svg_color(text ? text : "black", &color)) {
        svg_warn(document, element, "the colour \"%.60s\" is unknown, and is drawn black", text);
    }
    return color;
}

/* Sets `gradient` to the one that has them. */
static bool read_stops(SvgDocument *document, const SvgElement **gradient, SvgPaint *paint, tw_error *error)
{
    size_t count = 0;
    for (int i = 0; i < MOST_TEMPLATES && *gradient; i++, *gradient = template_of(document, *gradient)) {
        size_t effort = (*gradient)->size;
        for (const SvgElement *child = (*gradient)->first_child; child; child = child->next) {
            count += svg_is(child, "stop");
            effort += EFFORT_OF_A_STOP + child->size;
        }
        if (!svg_spend(document, effort, *gradient, error)) {
            return false;
        }
        if (count > 0) {
            break;
        }
    }
    SvgStop *stops = ARENA_NEW(&document->arena, SvgStop, count);
    paint->stops = stops;
    double offset = 0;
    for (const SvgElement *child = stops && count ? (*gradient)->first_child : NULL; child;
         child = child->next) {
        if (svg_is(child, "stop")) {
            const SvgStyle style = svg_style_within(&(*gradient)->style, child);
            Vec4 color = color_of(document, child, &style, style.values[SVG_STOP_COLOR]);
            offset = fmin(fmax(svg_length(svg_attribute(child, "offset"), 1, 0), offset), 1);
            stops[paint->stop_count++] = (SvgStop){offset, vec3(color.x, color.y, color.z)};
            paint->opacity += color.w * svg_length(style.values[SVG_STOP_OPACITY], 1, 1);
        }
    }
    paint->opacity /= count ? (double)count : 1;
    return stops || fail_memory(error);
}

/* From where a gradient runs from 0 to 1, to its own coordinates, in which 100% is `whole`. */
static Affine2 read_geometry(const SvgDocument *document, const SvgElement *gradient, Point2 whole,
                             SvgPaint *paint)
{
#define LENGTH(name, of, usual) svg_length(setting_of(document, gradient, name), of, usual)
    if (!paint->is_radial) {
        Point2 from = {LENGTH("x1", whole.x, 0), LENGTH("y1", whole.y, 0)};
        Point2 along = point2_sub((Point2){LENGTH("x2", whole.x, whole.x), LENGTH("y2", whole.y, 0)}, from);
        return (Affine2){along, point2_left(along), from};
    }
    Point2 center = {LENGTH("cx", whole.x, whole.x / 2), LENGTH("cy", whole.y, whole.y / 2)};
    double radius = LENGTH("r", svg_diagonal(whole), svg_diagonal(whole) / 2);
    Point2 focus =
        point2_sub((Point2){LENGTH("fx", whole.x, center.x), LENGTH("fy", whole.y, center.y)}, center);
#undef LENGTH
    paint->focus = radius > 0 ? point2_scale(focus, 1 / fmax(radius, point2_length(focus) / FARTHEST_FOCUS))
                              : (Point2){0, 0};
    return affine2_scaling(radius, radius, center);
}

static bool read_gradient(SvgDocument *document, const PaintedShape *shape, const SvgElement *gradient,
                          SvgPaint *paint, tw_error *error)
{
    const SvgElement *with_stops = gradient;
    if (!read_stops(document, &with_stops, paint, error)) {
        return false;
    }
    const char *units = setting_of(document, gradient, "gradientUnits");
    const char *spread = setting_of(document, gradient, "spreadMethod");
    paint->is_radial = svg_is(gradient, "radialGradient");
    paint->spread = word_after(spread, "reflect")  ? SPREAD_REFLECT
                    : word_after(spread, "repeat") ? SPREAD_REPEAT
                                                   : SPREAD_PAD;
    Affine2 page = shape->page_from_user;
    Point2 whole = shape->viewport;
    if (!word_after(units, "userSpaceOnUse")) {
        Point2 size = point2_sub(shape->bounds.max, shape->bounds.min);
        page = affine2_multiply(page, affine2_scaling(size.x, size.y, shape->bounds.min));
        whole = (Point2){1, 1};
    }
    Affine2 transform;
    (void)svg_transform(setting_of(document, gradient, "gradientTransform"), &transform);
    page =
        affine2_multiply(affine2_multiply(page, transform), read_geometry(document, gradient, whole, paint));
    paint->gradient_from_page = affine2_inverse(page);
    if (paint->stop_count > 1 && point2_cross(page.x, page.y) == 0) {
        paint->stops += paint->stop_count - 1;
        paint->stop_count = 1;
    }
    paint->key = arena_format(&document->arena, "%d:%d %a %a %a %a %a %a", gradient->where.line,
                              gradient->where.column, page.x.x, page.x.y, page.y.x, page.y.y, page.origin.x,
                              page.origin.y);
    return paint->key || fail_memory(error);
}

bool svg_read_paint(SvgDocument *document, const PaintedShape *shape, const char *text, SvgPaint *paint,
                    tw_error *error)
{
    *paint = (SvgPaint){0};
    if (word_after(text, "url(")) {
        const SvgElement *server = svg_follow(document, text);
        if (is_gradient(server)) {
            return read_gradient(document, shape, server, paint, error);
        }
        const char *close = strchr(text, ')');
        text = close ? svg_skip(close + 1) : "";
        if (!*text) {
            svg_warn(document, shape->element, "a shape is skipped, since its paint is %s",
                     server ? "a pattern" : "not in the file");
        }
    }
    if (!*text || word_equal(text, "none")) {
        return true;
    }
    Vec4 color = color_of(document, shape->element, shape->style, text);
    *paint = (SvgPaint){.key = arena_format(&document->arena, "%.4f %.4f %.4f", color.x, color.y, color.z),
                        .stops = arena_copy(&document->arena, &(SvgStop){0, vec3(color.x, color.y, color.z)},
                                            1, sizeof(SvgStop)),
                        .stop_count = 1,
                        .opacity = color.w};
    return (paint->key && paint->stops) || fail_memory(error);
}

static double offset_at(const SvgPaint *paint, Point2 on_page)
{
    Point2 point = affine2_point(&paint->gradient_from_page, on_page);
    double offset = point.x;
    if (paint->is_radial) {
        Point2 way = point2_sub(point, paint->focus);
        double along = point2_dot(way, paint->focus);
        double room = 1 - point2_dot(paint->focus, paint->focus);
        offset = (along + sqrt(along * along + room * point2_dot(way, way))) / room;
    }
    if (paint->spread == SPREAD_REFLECT) {
        return fabs(offset - 2 * floor(offset / 2 + 0.5));
    }
    return paint->spread == SPREAD_REPEAT ? offset - floor(offset) : offset;
}

Vec3 svg_paint_at(const SvgPaint *paint, Point2 on_page)
{
    double offset = offset_at(paint, on_page);
    const SvgStop *below = paint->stops;
    const SvgStop *above = paint->stops + paint->stop_count - 1;
    while (above - below > 1) {
        const SvgStop *middle = below + (above - below) / 2;
        *(middle->offset <= offset ? &below : &above) = middle;
    }
    Vec3 color = offset >= above->offset ? above->color : below->color;
    if (offset > below->offset && offset < above->offset) {
        color = vec3_lerp(below->color, above->color,
                          (float)((offset - below->offset) / (above->offset - below->offset)));
    }
    return vec3(srgb_to_linear(color.x), srgb_to_linear(color.y), srgb_to_linear(color.z));
}
