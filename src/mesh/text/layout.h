/* Sets a text in lines. */
#ifndef MESH_TEXT_LAYOUT_H
#define MESH_TEXT_LAYOUT_H

#include "mesh/text/shaping.h"

/* Lengths are in ems, and y points up. */
typedef struct {
    ARRAY(uint32_t) characters;
    PlacedGlyphs glyphs; /* line by line, from left to right */
    uint32_t line_count;
    double first_baseline;
    double line_spacing;
    double width; /* of the longest line */
} TextLayout;

/* `text` is UTF-8. Call text_layout_free() after a failure too. */
bool text_layout(const TextSetting *setting, const char *text, TextLayout *layout, tw_error *error);
void text_layout_free(TextLayout *layout);

/* Does it leave a gap between words? */
bool text_is_space(uint32_t character);

#endif
