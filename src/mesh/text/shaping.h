/* From the characters of a paragraph to the glyphs of its lines. */
#ifndef MESH_TEXT_SHAPING_H
#define MESH_TEXT_SHAPING_H

#include "mesh/text/font.h"
#include "scene/modeling/text_style.h"

enum {
    TEXT_MOST_CHARACTERS = 20000,
    TEXT_MOST_FEATURES = 64
};

typedef struct {
    const FontSet *fonts; /* each character takes the first that has it */
    TextStyle style;
    const FontSetting *features;
    size_t feature_count;
    bool allows_missing; /* draws the font's box for a character that it lacks, in place of an error */
} TextSetting;

/* Lengths are in ems. */
typedef struct {
    const Font *font;
    uint32_t glyph;
    uint32_t cluster; /* the first of the characters that it shows, which all of their glyphs share */
    uint32_t line;
    Point2 at;
    double advance;
} PlacedGlyph;

typedef ARRAY(PlacedGlyph) PlacedGlyphs;

typedef struct Paragraph Paragraph;

/* Of the characters from `first` to before `end`. Both arguments must outlive it. */
Paragraph *paragraph_create(const TextSetting *setting, const uint32_t *characters, uint32_t first,
                            uint32_t end, tw_error *error);
void paragraph_destroy(Paragraph *paragraph);

/* Adds the glyphs of a part of it as one line, from left to right, starting at the origin. */
bool paragraph_shape(Paragraph *paragraph, uint32_t first, uint32_t end, PlacedGlyphs *glyphs, double *width,
                     tw_error *error);

/* Reports that a character has no glyph, by its code and its look. Always false. */
bool text_fail_missing(uint32_t character, const char *what, tw_error *error);

#endif
