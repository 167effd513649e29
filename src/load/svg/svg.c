/* Walks the elements of an SVG file, and makes a layer of each fill and stroke. */
#include "load/svg/svg.h"

#include "base/word.h"
#include "load/svg/layers.h"
#include "load/svg/shapes.h"
#include "load/svg/strokes.h"
#include "load/svg/styles.h"
#include "load/svg/values.h"

/* The larger of these shares of a shape's size and of the page's. */
#define SHAPE_TOLERANCE 4e-4
#define PAGE_TOLERANCE 5e-5

#define LEAST_OPACITY 0.5
#define LEAST_MASK_LUMINANCE 0.2f /* linear, and about half way in sRGB */

enum {
    EFFORT_OF_AN_ELEMENT = 50
};

/* What shapes are drawn into. */
typedef enum {
    SVG_INTO_PICTURE,
    SVG_INTO_CLIP, /* only their geometry counts */
    SVG_INTO_ALPHA_MASK,
    SVG_INTO_LUMINANCE_MASK
} SvgTarget;

/* What an element takes from those around it. */
typedef struct {
    SvgStyle style;
    Affine2 page_from_user;
    Point2 viewport;
    double opacity;
    uint32_t clip;
    uint32_t owner;
    SvgTarget target;
    int depth;
} SvgContext;

typedef struct {
    SvgDrawing *drawing;
    SvgDocument *document;
    SvgLayers layers;
    NameMap paint_keys;
    Outline shape;    /* the one being drawn, in its own space */
    double page_size; /* 0 if the file gives none */
    tw_error *error;
} SvgWalk;

static bool draw_element(SvgWalk *walk, const SvgContext *around, const SvgElement *element,
                         const SvgElement *user);

/* Makes a layer of the outline's points from `first` on, which are in the context's space. */
static bool end_layer(SvgWalk *walk, const SvgContext *context, size_t first, uint32_t paint,
                      bool is_even_odd)
{
    SvgLayers *layers = &walk->layers;
    outline_transform(&layers->outline, first, &context->page_from_user);
    layers->outline.layer++;
    return outline_check(&layers->outline, walk->error) &&
           (ARRAY_PUSH(&layers->layers, (SvgLayer){paint, context->clip, context->owner, is_even_odd}) ||
            fail_memory(walk->error));
}

/* What a layer with this paint holds. */
static bool number_paint(SvgWalk *walk, const SvgContext *context, const SvgPaint *paint, Point2 middle,
                         uint32_t *number)
{
    if (context->target != SVG_INTO_PICTURE) {
        *number = context->target != SVG_INTO_LUMINANCE_MASK ||
                  luminance(svg_paint_at(paint, affine2_point(&context->page_from_user, middle))) >
                      LEAST_MASK_LUMINANCE;
        return true;
    }
    int32_t known = name_map_get(&walk->paint_keys, paint->key);
    int32_t index = known == NONE ? (int32_t)walk->drawing->paints.count : known;
    *number = (uint32_t)index + 1;
    return known != NONE ||
           (ARRAY_PUSH(&walk->drawing->paints, *paint) &&
            name_map_put(&walk->paint_keys, paint->key, index)) ||
           fail_memory(walk->error);
}

static bool paint_shape(SvgWalk *walk, const SvgContext *context, const SvgElement *element, bool is_stroke)
{
    const SvgStyle *style = &context->style;
    const char *text = style->values[is_stroke ? SVG_STROKE : SVG_FILL];
    const PaintedShape shape = {element, style, outline_bounds(&walk->shape, 0), context->viewport,
                                context->page_from_user};
    SvgPaint paint;
    if (!svg_read_paint(walk->document, &shape,
                        text        ? text
                        : is_stroke ? "none"
                                    : "black",
                        &paint, walk->error)) {
        return false;
    }
    double opacity = paint.opacity * context->opacity *
                     svg_length(style->values[is_stroke ? SVG_STROKE_OPACITY : SVG_FILL_OPACITY], 1, 1);
    if (opacity > 0 && opacity < 0.99) {
        svg_warn(walk->document, element,
                 opacity < LEAST_OPACITY ? "a shape is skipped, since it is less than half opaque"
                                         : "a shape that is partly clear is drawn solid");
    }
    uint32_t number = 0;
    if (!(opacity >= LEAST_OPACITY) || paint.stop_count == 0) {
        return true;
    }
    Outline *outline = &walk->layers.outline;
    size_t first = outline->points.count;
    if (is_stroke) {
        svg_trace_stroke(&walk->shape, style, context->viewport, outline);
    } else {
        outline_append(outline, &walk->shape);
    }
    return number_paint(walk, context, &paint, box2_center(shape.bounds), &number) &&
           end_layer(walk, context, first, number,
                     !is_stroke && svg_style_is(style, SVG_FILL_RULE, "evenodd"));
}

static double choose_tolerance(const SvgWalk *walk, const SvgContext *context)
{
    double size = fmax(box2_larger_side(outline_bounds(&walk->shape, 0)), 0);
    double scale = fmax(point2_length(context->page_from_user.x), point2_length(context->page_from_user.y));
    return fmax(SHAPE_TOLERANCE * size, fmin(PAGE_TOLERANCE * walk->page_size / scale, size / 100));
}

static bool draw_shape(SvgWalk *walk, const SvgContext *context, const SvgElement *element)
{
    const SvgStyle *style = &context->style;
    if (svg_style_is(style, SVG_VISIBILITY, "hidden") || svg_style_is(style, SVG_VISIBILITY, "collapse")) {
        return true;
    }
    /* The first pass only finds its size. */
    for (int pass = 0; pass < 2; pass++) {
        walk->shape.tolerance = pass == 0 ? 0 : choose_tolerance(walk, context);
        outline_clear(&walk->shape);
        if (!svg_trace_shape(element, context->viewport, &walk->shape)) {
            svg_warn(walk->document, element, "a <%s> is drawn only up to a fault in its data",
                     element->name);
        }
    }
    if (!outline_check(&walk->shape, walk->error) ||
        !svg_spend(walk->document, walk->shape.points.count, element, walk->error)) {
        return false;
    }
    if (context->target == SVG_INTO_CLIP) {
        size_t first = walk->layers.outline.points.count;
        outline_append(&walk->layers.outline, &walk->shape);
        return end_layer(walk, context, first, 1, svg_style_is(style, SVG_CLIP_RULE, "evenodd"));
    }
    for (SvgProperty marker = SVG_MARKER; marker <= SVG_MARKER_END; marker++) {
        if (svg_style_has(style, marker)) {
            svg_warn(walk->document, element, "markers are skipped; turn the stroke into a path");
        }
    }
    const char *order = style->values[SVG_PAINT_ORDER];
    const char *stroke = order ? strstr(order, "stroke") : NULL;
    bool strokes_first = stroke && !(strstr(order, "fill") && strstr(order, "fill") < stroke);
    return walk->shape.points.count == 0 || (paint_shape(walk, context, element, strokes_first) &&
                                             paint_shape(walk, context, element, !strokes_first));
}

static bool draw_children(SvgWalk *walk, const SvgContext *context, const SvgElement *element)
{
    bool ok = true;
    for (const SvgElement *child = element->first_child; ok && child; child = child->next) {
        ok = draw_element(walk, context, child, NULL);
    }
    return ok;
}

static void apply_transform(SvgWalk *walk, SvgContext *context, const SvgElement *element)
{
    Affine2 transform;
    const char *text = context->style.values[SVG_TRANSFORM];
    walk->document->effort -= text ? (int64_t)strlen(text) : 0;
    if (!svg_transform(text, &transform)) {
        svg_warn(walk->document, element, "the transform \"%.60s\" is skipped, since it has a fault", text);
    }
    context->page_from_user = affine2_multiply(context->page_from_user, transform);
}

static SvgStyle style_in_place(const SvgElement *element)
{
    const SvgStyle around = element->parent ? style_in_place(element->parent) : (SvgStyle){0};
    return svg_style_within(&around, element);
}

static bool check_depth(SvgWalk *walk, const SvgContext *context, const SvgElement *element)
{
    return svg_spend(walk->document, EFFORT_OF_AN_ELEMENT + element->size, element, walk->error) &&
           (context->depth <= SVG_MOST_DEPTH ||
            fail_at(walk->error, element->where, "an element uses itself, or is nested past the limit of %d",
                    SVG_MOST_DEPTH));
}

/* Narrows the context's clip by a "clip-path" or a "mask". */
static bool apply_clip(SvgWalk *walk, SvgContext *context, const SvgElement *element, SvgProperty property)
{
    if (!svg_style_has(&context->style, property)) {
        return true;
    }
    bool is_mask = property == SVG_MASK;
    const SvgElement *source = svg_follow(walk->document, context->style.values[property]);
    if (!svg_is(source, is_mask ? "mask" : "clipPath") ||
        word_after(svg_attribute(source, is_mask ? "maskContentUnits" : "clipPathUnits"),
                   "objectBoundingBox")) {
        svg_warn(walk->document, element, "a %s is skipped, since it is not in the file or not in user units",
                 is_mask ? "mask" : "clip path");
        return true;
    }
    SvgContext inside = *context;
    inside.style = style_in_place(source);
    inside.opacity = 1;
    inside.depth++;
    inside.owner = ++walk->layers.clip_count;
    inside.target = !is_mask                                              ? SVG_INTO_CLIP
                    : svg_style_is(&inside.style, SVG_MASK_TYPE, "alpha") ? SVG_INTO_ALPHA_MASK
                                                                          : SVG_INTO_LUMINANCE_MASK;
    context->clip = inside.owner;
    if (!check_depth(walk, &inside, source) || !apply_clip(walk, &inside, source, property)) {
        return false;
    }
    apply_transform(walk, &inside, source);
    return draw_children(walk, &inside, source);
}

/* An "svg" or a "symbol". `user` may be NULL, or else may give its size. A size that is not given is that of
 * the viewport around it, and for the outermost one that of its view box. */
static bool draw_viewport(SvgWalk *walk, SvgContext *context, const SvgElement *element,
                          const SvgElement *user)
{
    double box[4];
    const char *text = svg_attribute(element, "viewBox");
    bool has_view = svg_scan_numbers(&text, 4, box) == 4 && box[2] > 0 && box[3] > 0;
    Point2 whole = !element->parent && has_view ? (Point2){box[2], box[3]} : context->viewport;
    Point2 size = {svg_length(svg_attribute(element, "width"), whole.x, -1),
                   svg_length(svg_attribute(element, "height"), whole.y, -1)};
    if (!element->parent && has_view && (size.x < 0 || size.y < 0)) {
        size = whole;
    }
    size.x = svg_length(user ? svg_attribute(user, "width") : NULL, whole.x, size.x < 0 ? whole.x : size.x);
    size.y = svg_length(user ? svg_attribute(user, "height") : NULL, whole.y, size.y < 0 ? whole.y : size.y);
    Point2 corner = {svg_length(svg_attribute(element, "x"), whole.x, 0),
                     svg_length(svg_attribute(element, "y"), whole.y, 0)};
    const Box2 viewport = {corner, point2_add(corner, size)};
    walk->page_size = element->parent ? walk->page_size : box2_larger_side(viewport);
    if (size.x > 0 && size.y > 0 && !svg_style_is(&context->style, SVG_OVERFLOW, "visible")) {
        SvgContext inside = *context;
        size_t first = walk->layers.outline.points.count;
        context->clip = inside.owner = ++walk->layers.clip_count;
        svg_trace_box(viewport, &walk->layers.outline);
        if (!end_layer(walk, &inside, first, 1, false)) {
            return false;
        }
    }
    Affine2 fit = affine2_scaling(1, 1, corner);
    if (has_view && size.x > 0 && size.y > 0) {
        fit = svg_fit((Box2){{box[0], box[1]}, {box[0] + box[2], box[1] + box[3]}}, viewport,
                      svg_attribute(element, "preserveAspectRatio"));
    }
    context->page_from_user = affine2_multiply(context->page_from_user, fit);
    context->viewport = has_view ? (Point2){box[2], box[3]} : size;
    return draw_children(walk, context, element);
}

/* The first child that needs no extension, such as Illustrator's own data does. */
static const SvgElement *chosen_child(SvgWalk *walk, const SvgElement *element)
{
    const SvgElement *child = element->first_child;
    while (child && (svg_attribute(child, "requiredExtensions") || svg_is(child, "foreignObject") ||
                     strchr(child->name, ':'))) {
        walk->document->effort -= EFFORT_OF_AN_ELEMENT + (int64_t)child->size;
        child = child->next;
    }
    return child;
}

/* Does it draw nothing where it stands? Names with a prefix are editors' notes. */
static bool is_definition(const SvgElement *element)
{
    static const char *const NAMES[] = {"defs",           "title",          "desc",     "metadata",
                                        "style",          "symbol",         "clipPath", "mask",
                                        "linearGradient", "radialGradient", "pattern",  "marker",
                                        "filter",         "font",           "view",     "color-profile"};
    bool is_listed = strchr(element->name, ':') != NULL;
    for (size_t i = 0; i < COUNT_OF(NAMES); i++) {
        is_listed = is_listed || svg_is(element, NAMES[i]);
    }
    return is_listed;
}

static bool draw_contents(SvgWalk *walk, SvgContext *context, const SvgElement *element,
                          const SvgElement *user)
{
    if (svg_is_shape(element)) {
        return draw_shape(walk, context, element);
    }
    if (svg_is(element, "g") || svg_is(element, "a")) {
        return draw_children(walk, context, element);
    }
    if (svg_is(element, "svg") || svg_is(element, "symbol")) {
        return draw_viewport(walk, context, element, user);
    }
    if (svg_is(element, "switch")) {
        const SvgElement *child = chosen_child(walk, element);
        return !child || draw_element(walk, context, child, NULL);
    }
    const SvgElement *used =
        svg_is(element, "use") ? svg_follow(walk->document, svg_attribute(element, "href")) : NULL;
    if (used) {
        return draw_element(walk, context, used, element);
    }
    svg_warn(walk->document, element, "<%.40s> is skipped%s", element->name,
             svg_is(element, "use") ? ", since what it names is not in the file"
             : svg_is(element, "text") || svg_is(element, "flowRoot")
                 ? "; turn it into paths, or use a \"text\" mesh"
                 : "");
    return true;
}

/* `user` is the "use" that shows it, or NULL. */
static bool draw_element(SvgWalk *walk, const SvgContext *around, const SvgElement *element,
                         const SvgElement *user)
{
    SvgContext context = *around;
    context.style = svg_style_within(&around->style, element);
    context.opacity *= fmin(svg_length(context.style.values[SVG_OPACITY], 1, 1), 1);
    context.depth++;
    if (!check_depth(walk, &context, element)) {
        return false;
    }
    if ((is_definition(element) && !(user && svg_is(element, "symbol"))) ||
        svg_style_is(&context.style, SVG_DISPLAY, "none")) {
        return true;
    }
    if (svg_style_has(&context.style, SVG_FILTER)) {
        svg_warn(walk->document, element, "a filter, such as a blur or a shadow, is skipped");
    }
    apply_transform(walk, &context, element);
    if (svg_is(element, "use")) {
        Point2 shift = {svg_length(svg_attribute(element, "x"), context.viewport.x, 0),
                        svg_length(svg_attribute(element, "y"), context.viewport.y, 0)};
        context.page_from_user = affine2_multiply(context.page_from_user, affine2_scaling(1, 1, shift));
    }
    return apply_clip(walk, &context, element, SVG_CLIP_PATH) &&
           apply_clip(walk, &context, element, SVG_MASK) && draw_contents(walk, &context, element, user);
}

bool svg_read(DataText file, SvgDrawing *drawing, tw_error *error)
{
    *drawing = (SvgDrawing){0};
    SvgWalk walk = {.drawing = drawing, .document = &drawing->document, .error = error};
    const SvgContext page = {.page_from_user = AFFINE2_IDENTITY, .opacity = 1};
    bool ok = svg_parse(file, walk.document, error) && svg_apply_styles(walk.document, error) &&
              draw_element(&walk, &page, walk.document->elements.items[0], NULL) &&
              svg_find_regions(&walk.layers, &drawing->borders, error);
    outline_free(&walk.layers.outline);
    outline_free(&walk.shape);
    free(walk.layers.layers.items);
    name_map_free(&walk.paint_keys);
    return ok;
}

void svg_drawing_free(SvgDrawing *drawing)
{
    svg_document_free(&drawing->document);
    free(drawing->paints.items);
    outline_free(&drawing->borders);
}
