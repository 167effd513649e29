/* How a text is set. */
#ifndef SCENE_MODELING_TEXT_STYLE_H
#define SCENE_MODELING_TEXT_STYLE_H

typedef enum {
    TEXT_ALIGN_CENTER,
    TEXT_ALIGN_LEFT,
    TEXT_ALIGN_RIGHT
} TextAlign;

typedef enum {
    TEXT_ANCHOR_MIDDLE,
    TEXT_ANCHOR_TOP,      /* of the first line's capitals */
    TEXT_ANCHOR_BASELINE, /* of the first line */
    TEXT_ANCHOR_BOTTOM    /* the last line's baseline */
} TextAnchor;

typedef enum {
    TEXT_DIRECTION_AUTOMATIC,
    TEXT_LEFT_TO_RIGHT,
    TEXT_RIGHT_TO_LEFT
} TextDirection;

/* Lengths are in ems. */
typedef struct {
    TextAlign align;
    TextAnchor anchor;
    TextDirection direction;
    float line_spacing; /* 0 is the font's own */
    float letter_spacing;
    float width;          /* at which lines wrap; 0 is none. A recipe has it in the mesh's units */
    const char *language; /* may be NULL */
} TextStyle;

#endif
