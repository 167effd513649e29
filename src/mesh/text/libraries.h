/* FreeType, HarfBuzz and FriBidi, which are opened by the first text that needs them. */
#ifndef MESH_TEXT_LIBRARIES_H
#define MESH_TEXT_LIBRARIES_H

#include <fribidi.h>
#include <ft2build.h>
#include <hb.h>
#include FT_FREETYPE_H
#include FT_MULTIPLE_MASTERS_H
#include FT_OUTLINE_H
#include FT_TRUETYPE_TABLES_H

#include "base/error.h"

#define FREETYPE_FUNCTIONS(X)                                                                                \
    X(FT_Init_FreeType);                                                                                     \
    X(FT_Done_FreeType);                                                                                     \
    X(FT_New_Memory_Face);                                                                                   \
    X(FT_Load_Sfnt_Table);                                                                                   \
    X(FT_Get_MM_Var);                                                                                        \
    X(FT_Done_MM_Var);                                                                                       \
    X(FT_Set_Var_Design_Coordinates);                                                                        \
    X(FT_Load_Glyph);                                                                                        \
    X(FT_Outline_Decompose)

#define HARFBUZZ_FUNCTIONS(X)                                                                                \
    X(hb_blob_create);                                                                                       \
    X(hb_face_create_for_tables);                                                                            \
    X(hb_face_destroy);                                                                                      \
    X(hb_font_create);                                                                                       \
    X(hb_font_destroy);                                                                                      \
    X(hb_font_set_var_coords_design);                                                                        \
    X(hb_font_get_nominal_glyph);                                                                            \
    X(hb_buffer_create);                                                                                     \
    X(hb_buffer_destroy);                                                                                    \
    X(hb_buffer_clear_contents);                                                                             \
    X(hb_buffer_set_flags);                                                                                  \
    X(hb_buffer_add_codepoints);                                                                             \
    X(hb_buffer_set_segment_properties);                                                                     \
    X(hb_buffer_allocation_successful);                                                                      \
    X(hb_buffer_get_glyph_infos);                                                                            \
    X(hb_buffer_get_glyph_positions);                                                                        \
    X(hb_language_from_string);                                                                              \
    X(hb_unicode_funcs_get_default);                                                                         \
    X(hb_unicode_script);                                                                                    \
    X(hb_unicode_general_category);                                                                          \
    X(hb_shape)

#define FRIBIDI_FUNCTIONS(X)                                                                                 \
    X(fribidi_get_bidi_types);                                                                               \
    X(fribidi_get_bracket_types);                                                                            \
    X(fribidi_get_par_embedding_levels_ex)

typedef struct TextLibraries {
#define DECLARE(name) __typeof__(name) *(name) /* NOLINT(bugprone-macro-parentheses): a declaration */
    FREETYPE_FUNCTIONS(DECLARE);
    HARFBUZZ_FUNCTIONS(DECLARE);
    FRIBIDI_FUNCTIONS(DECLARE);
#undef DECLARE
} TextLibraries;

bool text_libraries_open(TextLibraries *libraries, tw_error *error);

#endif
