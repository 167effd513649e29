/* What fills an SVG shape: a colour or a gradient. */
#ifndef LOAD_SVG_PAINTS_H
#define LOAD_SVG_PAINTS_H

#include "load/svg/elements.h"
#include "mesh/outline/plane.h"

typedef enum {
    SPREAD_PAD,
    SPREAD_REFLECT,
    SPREAD_REPEAT
} GradientSpread;

typedef struct {
    double offset;
    Vec3 color; /* sRGB */
} SvgStop;

/* A colour is a gradient of one stop. */
typedef struct {
    const char *key; /* the same for paints that look the same */
    const SvgStop *stops;
    uint32_t stop_count;
    bool is_radial;
    GradientSpread spread;
    Affine2 gradient_from_page; /* where the offset is x, or the way from the focus to the unit circle */
    Point2 focus;
    double opacity; /* its mean; 0 for no paint */
} SvgPaint;

/* The shape that a paint is for. */
typedef struct {
    const SvgElement *element;
    const SvgStyle *style;
    Box2 bounds;
    Point2 viewport;
    Affine2 page_from_user;
} PaintedShape;

/* `text` is a fill or a stroke. The paint lives as long as the document. */
bool svg_read_paint(SvgDocument *document, const PaintedShape *shape, const char *text, SvgPaint *paint,
                    tw_error *error);

/* Linear. */
Vec3 svg_paint_at(const SvgPaint *paint, Point2 on_page);

#endif
