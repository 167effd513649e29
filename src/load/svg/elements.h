/* An SVG file as a tree of elements. */
#ifndef LOAD_SVG_ELEMENTS_H
#define LOAD_SVG_ELEMENTS_H

#include "base/name_map.h"
#include "scene/data/data_file.h"

enum {
    SVG_MOST_BYTES = 32 << 20, /* once it is unpacked and its entities are replaced */
    SVG_MOST_ELEMENTS = 200000,
    SVG_MOST_DEPTH = 200,
    SVG_MOST_WARNINGS = 20
};

/* Those before the first that is not inherited pass from an element to its children. */
typedef enum {
    SVG_FILL,
    SVG_FILL_RULE,
    SVG_FILL_OPACITY,
    SVG_STROKE,
    SVG_STROKE_OPACITY,
    SVG_STROKE_WIDTH,
    SVG_STROKE_LINECAP,
    SVG_STROKE_LINEJOIN,
    SVG_STROKE_MITERLIMIT,
    SVG_STROKE_DASHARRAY,
    SVG_STROKE_DASHOFFSET,
    SVG_CLIP_RULE,
    SVG_COLOR,
    SVG_VISIBILITY,
    SVG_PAINT_ORDER,
    SVG_MARKER,
    SVG_MARKER_START,
    SVG_MARKER_MID,
    SVG_MARKER_END,
    SVG_FIRST_NOT_INHERITED,
    SVG_DISPLAY = SVG_FIRST_NOT_INHERITED,
    SVG_OPACITY,
    SVG_TRANSFORM,
    SVG_CLIP_PATH,
    SVG_MASK,
    SVG_MASK_TYPE,
    SVG_FILTER,
    SVG_OVERFLOW,
    SVG_STOP_COLOR,
    SVG_STOP_OPACITY,
    SVG_PROPERTY_COUNT
} SvgProperty;

/* Each is NULL where it is not set. */
typedef struct {
    const char *values[SVG_PROPERTY_COUNT];
} SvgStyle;

typedef struct SvgElement {
    const char *name;
    const char **attributes; /* names and values in turn, and then NULL */
    const char *text;        /* of a style element */
    size_t size;             /* of its attributes, in bytes */
    Location where;
    struct SvgElement *parent;
    struct SvgElement *first_child;
    struct SvgElement *next;
    SvgStyle style; /* its own, from svg_apply_styles() */
} SvgElement;

typedef struct {
    Location where;
    const char *text;
} SvgWarning;

typedef struct {
    Arena arena;
    ARRAY(SvgElement *) elements; /* in the order of the file */
    NameMap ids;
    int64_t effort; /* the bytes that may still be looked at, since elements can be used again and again */
    int warning_count;
    SvgWarning warnings[SVG_MOST_WARNINGS];
} SvgDocument;

/* Reads nothing but these bytes, which may be packed with gzip. Call svg_document_free() after a failure too.
 */
bool svg_parse(DataText file, SvgDocument *document, tw_error *error);
void svg_document_free(SvgDocument *document);

/* Each text is kept once, with its first place. */
void svg_warn(SvgDocument *document, const SvgElement *element, const char *format, ...) PRINTF_LIKE(3, 4);

/* False once the effort has run out. */
bool svg_spend(SvgDocument *document, size_t bytes, const SvgElement *element, tw_error *error);

bool svg_is(const SvgElement *element, const char *name);

/* NULL if it is absent. */
const char *svg_attribute(const SvgElement *element, const char *name);

/* The element that "#id" or "url(#id)" names; NULL for anything else, another file included. */
const SvgElement *svg_follow(const SvgDocument *document, const char *reference);

#endif
