/* Fonts through FreeType. Outlines and advances are read in the font's own whole units, with no scaling or
 * hinting, so that they do not depend on the libraries' versions. */
#include "mesh/text/font.h"

#include <string.h>

#include "base/text.h"
#include "mesh/text/libraries.h"

enum {
    FIXED_ONE = 1 << 16,
    OUTLINE_SHIFT = 1 /* keeps the points that TrueType implies halfway between two others exact */
};

#define USUAL_CAPITAL_HEIGHT 0.7

/* HarfBuzz reads the tables through FreeType, which unpacks web fonts. */
static hb_blob_t *read_table(hb_face_t *face, hb_tag_t tag, void *context)
{
    (void)face;
    const Font *font = context;
    FT_ULong size = 0;
    if (font->libraries->FT_Load_Sfnt_Table(font->face, tag, 0, NULL, &size) || size > INT32_MAX) {
        return NULL;
    }
    FT_Byte *bytes = NEW(FT_Byte, size);
    if (!bytes || font->libraries->FT_Load_Sfnt_Table(font->face, tag, 0, bytes, &size)) {
        free(bytes);
        return NULL;
    }
    return font->libraries->hb_blob_create((const char *)bytes, (unsigned)size, HB_MEMORY_MODE_WRITABLE,
                                           bytes, free);
}

static bool start(FontSet *set, tw_error *error)
{
    set->libraries = set->libraries ? set->libraries : NEW(TextLibraries, 1);
    if (!set->libraries) {
        return fail_memory(error);
    }
    return text_libraries_open(set->libraries, error) &&
           (set->libraries->FT_Init_FreeType(&set->freetype) == 0 || fail_memory(error));
}

bool font_set_add(FontSet *set, FontFile file, tw_error *error)
{
    if (!set->freetype && !start(set, error)) {
        return false;
    }
    const TextLibraries *libraries = set->libraries;
    FT_Face face = NULL;
    if (libraries->FT_New_Memory_Face(set->freetype, file.data, (FT_Long)file.size, 0, &face) ||
        !FT_IS_SFNT(face)) {
        return fail_with(error, TW_BAD_INPUT, "it is no TrueType or OpenType font, or is damaged");
    }
    long face_count = face->num_faces;
    if (face_count > 1 && file.index > 0 &&
        libraries->FT_New_Memory_Face(set->freetype, file.data, (FT_Long)file.size, file.index, &face)) {
        return fail_with(error, TW_BAD_INPUT, "it has no font number %d; it has %ld, counted from 0",
                         file.index, face_count);
    }
    if (!FT_IS_SCALABLE(face) || face->units_per_EM == 0) {
        return fail_with(error, TW_BAD_INPUT,
                         "the font has only pictures, and no outlines to make a mesh of");
    }
    Font *font = &set->fonts[set->count++];
    double unit = 1.0 / face->units_per_EM;
    *font = (Font){libraries,          face, NULL, unit, face->ascender * unit, -face->descender * unit,
                   face->height * unit};
    hb_face_t *tables = libraries->hb_face_create_for_tables(read_table, font, NULL);
    font->shaper = libraries->hb_font_create(tables);
    libraries->hb_face_destroy(tables);
    return true;
}

/* `is_met` has an entry for each setting. `names` gets the font's axes and their ranges. */
static bool vary_font(const FontSet *set, const Font *font, const FontSetting *axes, size_t count,
                      bool *is_met, Text *names)
{
    const TextLibraries *libraries = set->libraries;
    FT_MM_Var *variable = NULL;
    if (libraries->FT_Get_MM_Var(font->face, &variable)) {
        return true;
    }
    FT_Fixed fixed[FONT_MOST_AXES];
    float design[FONT_MOST_AXES];
    unsigned axis_count = variable->num_axis < FONT_MOST_AXES ? variable->num_axis : FONT_MOST_AXES;
    for (unsigned i = 0; i < axis_count; i++) {
        const FT_Var_Axis *axis = &variable->axis[i];
        const char tag[] = {(char)(axis->tag >> 24), (char)(axis->tag >> 16), (char)(axis->tag >> 8),
                            (char)axis->tag, 0};
        double least = (double)axis->minimum / FIXED_ONE;
        double most = (double)axis->maximum / FIXED_ONE;
        text_format(names, "%s\"%s\" from %g to %g", names->size ? ", " : "", tag, least, most);
        fixed[i] = axis->def;
        for (size_t k = 0; k < count; k++) {
            if (strcmp(axes[k].tag, tag) == 0) {
                is_met[k] |= axes[k].value >= least && axes[k].value <= most;
                fixed[i] = (FT_Fixed)(fmin(fmax(axes[k].value, least), most) * FIXED_ONE);
            }
        }
        design[i] = (float)((double)fixed[i] / FIXED_ONE);
    }
    libraries->FT_Done_MM_Var(set->freetype, variable);
    libraries->hb_font_set_var_coords_design(font->shaper, design, axis_count);
    return libraries->FT_Set_Var_Design_Coordinates(font->face, axis_count, fixed) == 0;
}

bool font_set_vary(FontSet *set, const FontSetting *axes, size_t count, tw_error *error)
{
    bool is_met[FONT_MOST_AXES] = {0};
    Text names = {0};
    bool ok = true;
    for (int i = 0; ok && count > 0 && i < set->count; i++) {
        ok = vary_font(set, &set->fonts[i], axes, count, is_met, &names) ||
             fail_with(error, TW_BAD_INPUT, "the font's variations are damaged");
    }
    for (size_t i = 0; ok && i < count; i++) {
        ok = is_met[i] || fail_with(error, TW_BAD_INPUT, "the font cannot set \"%s\" to %g; it has %s",
                                    axes[i].tag, axes[i].value, names.data ? names.data : "no axes");
    }
    free(names.data);
    return ok;
}

void font_set_free(FontSet *set)
{
    for (int i = 0; i < set->count; i++) {
        set->libraries->hb_font_destroy(set->fonts[i].shaper);
    }
    if (set->freetype) {
        set->libraries->FT_Done_FreeType(set->freetype);
    }
    free(set->libraries);
    *set = (FontSet){0};
}

typedef struct {
    Outline *outline;
    Point2 origin;
    double unit;
} GlyphPen;

static Point2 pen_point(const GlyphPen *pen, const FT_Vector *point)
{
    return point2_add_scaled(pen->origin, (Point2){(double)point->x, (double)point->y}, pen->unit);
}

static int pen_move(const FT_Vector *to, void *context)
{
    const GlyphPen *pen = context;
    outline_move(pen->outline, pen_point(pen, to));
    return 0;
}

static int pen_line(const FT_Vector *to, void *context)
{
    const GlyphPen *pen = context;
    outline_line(pen->outline, pen_point(pen, to));
    return 0;
}

static int pen_quadratic(const FT_Vector *control, const FT_Vector *to, void *context)
{
    const GlyphPen *pen = context;
    outline_quadratic(pen->outline, pen_point(pen, control), pen_point(pen, to));
    return 0;
}

static int pen_cubic(const FT_Vector *first, const FT_Vector *second, const FT_Vector *to, void *context)
{
    const GlyphPen *pen = context;
    outline_cubic(pen->outline, pen_point(pen, first), pen_point(pen, second), pen_point(pen, to));
    return 0;
}

bool font_draw(const Font *font, uint32_t glyph, Point2 at, Outline *outline, tw_error *error)
{
    const FT_Outline_Funcs strokes = {pen_move, pen_line, pen_quadratic, pen_cubic, OUTLINE_SHIFT, 0};
    GlyphPen pen = {outline, at, font->unit / (1 << OUTLINE_SHIFT)};
    if (font->libraries->FT_Load_Glyph(font->face, glyph, FT_LOAD_NO_SCALE) ||
        font->face->glyph->format != FT_GLYPH_FORMAT_OUTLINE ||
        font->libraries->FT_Outline_Decompose(&font->face->glyph->outline, &strokes, &pen)) {
        return fail_with(error, TW_BAD_INPUT, "glyph number %u of the font is damaged", glyph);
    }
    return outline_check(outline, error);
}

bool font_has(const Font *font, uint32_t character)
{
    hb_codepoint_t glyph = 0;
    return font->libraries->hb_font_get_nominal_glyph(font->shaper, character, &glyph) && glyph != 0;
}

bool font_has_pictures(const Font *font)
{
    return FT_HAS_COLOR(font->face);
}

double font_capital_height(const Font *font)
{
    hb_codepoint_t glyph = 0;
    if (!font->libraries->hb_font_get_nominal_glyph(font->shaper, 'H', &glyph) ||
        font->libraries->FT_Load_Glyph(font->face, glyph, FT_LOAD_NO_SCALE)) {
        return USUAL_CAPITAL_HEIGHT;
    }
    return (double)font->face->glyph->metrics.horiBearingY * font->unit;
}
