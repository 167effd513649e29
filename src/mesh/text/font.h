/* The fonts of one text, and the outlines of their glyphs. */
#ifndef MESH_TEXT_FONT_H
#define MESH_TEXT_FONT_H

#include "mesh/outline/outline.h"

enum {
    TEXT_MOST_FONTS = 16,
    FONT_MOST_AXES = 64
};

/* An OpenType feature, or an axis of a variable font. */
typedef struct {
    char tag[5];
    float value;
} FontSetting;

typedef struct {
    const uint8_t *data; /* must outlive the set */
    size_t size;
    int32_t index; /* in a collection */
} FontFile;

/* Lengths are in ems. */
typedef struct {
    const struct TextLibraries *libraries;
    struct FT_FaceRec_ *face;
    struct hb_font_t *shaper;
    double unit; /* of its coordinates */
    double ascent;
    double descent; /* below the baseline */
    double line_height;
} Font;

/* Empty when zeroed. For one thread at a time. */
typedef struct {
    struct TextLibraries *libraries;
    struct FT_LibraryRec_ *freetype;
    int count;
    Font fonts[TEXT_MOST_FONTS];
} FontSet;

FontFile font_default_file(void);

/* There must be room for it. */
bool font_set_add(FontSet *set, FontFile file, tw_error *error);

/* Sets the axes in each font that has them. Some font must have each, and reach its value. */
bool font_set_vary(FontSet *set, const FontSetting *axes, size_t count, tw_error *error);
void font_set_free(FontSet *set);

/* Adds a glyph's contours, in ems, with its origin at `at`. They are filled by the nonzero rule. */
bool font_draw(const Font *font, uint32_t glyph, Point2 at, Outline *outline, tw_error *error);

bool font_has(const Font *font, uint32_t character);

/* Are some of its glyphs pictures, which have no outline of their own? */
bool font_has_pictures(const Font *font);
double font_capital_height(const Font *font);

#endif
