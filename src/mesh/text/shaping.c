/* Splits a paragraph into runs of one direction, script and font, orders them by Unicode's bidirectional
 * algorithm (UAX #9), and shapes each with HarfBuzz. */
#include "mesh/text/shaping.h"

#include "base/utf8.h"
#include "mesh/text/libraries.h"

typedef struct {
    hb_script_t script;
    int16_t font;
    int16_t level; /* odd runs from right to left */
} RunKind;

typedef struct {
    uint32_t first;
    uint32_t end;
    RunKind kind;
} TextRun;

struct Paragraph {
    const TextSetting *setting;
    const TextLibraries *libraries;
    const uint32_t *characters; /* of the whole text */
    uint32_t first;
    uint32_t count;
    Arena arena;
    RunKind *kinds; /* for each of its own characters */
    TextRun *runs;  /* room for a line's */
    hb_buffer_t *buffer;
    unsigned feature_count;
    hb_feature_t features[TEXT_MOST_FEATURES + 2];
};

static bool find_levels(Paragraph *paragraph)
{
    static const FriBidiParType BASES[] = {FRIBIDI_PAR_ON, FRIBIDI_PAR_LTR, FRIBIDI_PAR_RTL};
    const TextLibraries *libraries = paragraph->libraries;
    const uint32_t *text = paragraph->characters + paragraph->first;
    FriBidiStrIndex count = (FriBidiStrIndex)paragraph->count;
    FriBidiCharType *types = ARENA_NEW(&paragraph->arena, FriBidiCharType, paragraph->count);
    FriBidiBracketType *brackets = ARENA_NEW(&paragraph->arena, FriBidiBracketType, paragraph->count);
    FriBidiLevel *levels = ARENA_NEW(&paragraph->arena, FriBidiLevel, paragraph->count);
    if (!types || !brackets || !levels) {
        return false;
    }
    FriBidiParType base = BASES[paragraph->setting->style.direction];
    libraries->fribidi_get_bidi_types(text, count, types);
    libraries->fribidi_get_bracket_types(text, count, types, brackets);
    if (!libraries->fribidi_get_par_embedding_levels_ex(types, brackets, count, &base, levels)) {
        return false;
    }
    for (uint32_t i = 0; i < paragraph->count; i++) {
        paragraph->kinds[i].level = (uint8_t)levels[i];
    }
    return true;
}

/* Spaces, digits and marks take the script before them, or at the start the first one that follows. */
static void find_scripts(Paragraph *paragraph)
{
    hb_unicode_funcs_t *unicode = paragraph->libraries->hb_unicode_funcs_get_default();
    hb_script_t current = HB_SCRIPT_COMMON;
    for (uint32_t i = 0; i < paragraph->count; i++) {
        hb_script_t script =
            paragraph->libraries->hb_unicode_script(unicode, paragraph->characters[paragraph->first + i]);
        if (script != HB_SCRIPT_COMMON && script != HB_SCRIPT_INHERITED && script != HB_SCRIPT_UNKNOWN) {
            for (uint32_t k = 0; current == HB_SCRIPT_COMMON && k < i; k++) {
                paragraph->kinds[k].script = script;
            }
            current = script;
        }
        paragraph->kinds[i].script = current;
    }
}

static hb_unicode_general_category_t category_of(const Paragraph *paragraph, uint32_t character)
{
    const TextLibraries *libraries = paragraph->libraries;
    return libraries->hb_unicode_general_category(libraries->hb_unicode_funcs_get_default(), character);
}

/* Joiners and variation selectors need no glyph. */
static bool is_ignorable(const Paragraph *paragraph, uint32_t character)
{
    return category_of(paragraph, character) == HB_UNICODE_GENERAL_CATEGORY_FORMAT ||
           (character >= 0xFE00 && character <= 0xFE0F) || (character >= 0xE0100 && character <= 0xE01EF);
}

static bool is_attached(const Paragraph *paragraph, uint32_t character)
{
    hb_unicode_general_category_t category = category_of(paragraph, character);
    return category == HB_UNICODE_GENERAL_CATEGORY_NON_SPACING_MARK ||
           category == HB_UNICODE_GENERAL_CATEGORY_SPACING_MARK ||
           category == HB_UNICODE_GENERAL_CATEGORY_ENCLOSING_MARK || is_ignorable(paragraph, character);
}

/* How many of the characters a font has, up to the first that it lacks. */
static uint32_t count_held(const Paragraph *paragraph, const Font *font, const uint32_t *text, uint32_t count)
{
    uint32_t held = 0;
    while (held < count && (is_ignorable(paragraph, text[held]) || font_has(font, text[held]))) {
        held++;
    }
    return held;
}

/* A letter and its marks share a font. */
static void find_fonts(Paragraph *paragraph)
{
    const FontSet *set = paragraph->setting->fonts;
    const uint32_t *text = paragraph->characters + paragraph->first;
    for (uint32_t first = 0, end = 0; set->count > 1 && first < paragraph->count; first = end) {
        end = first + 1;
        while (end < paragraph->count && is_attached(paragraph, text[end])) {
            end++;
        }
        int best = 0;
        uint32_t most = 0;
        for (int font = 0; font < set->count; font++) {
            uint32_t held = count_held(paragraph, &set->fonts[font], text + first, end - first);
            best = held > most ? font : best;
            most = held > most ? held : most;
        }
        for (uint32_t i = first; i < end; i++) {
            paragraph->kinds[i].font = (int16_t)best;
        }
    }
}

static void add_feature(Paragraph *paragraph, const char *tag, uint32_t value)
{
    paragraph->features[paragraph->feature_count++] = (hb_feature_t){
        HB_TAG(tag[0], tag[1], tag[2], tag[3]), value, HB_FEATURE_GLOBAL_START, HB_FEATURE_GLOBAL_END};
}

Paragraph *paragraph_create(const TextSetting *setting, const uint32_t *characters, uint32_t first,
                            uint32_t end, tw_error *error)
{
    Paragraph *paragraph = NEW(Paragraph, 1);
    if (paragraph) {
        *paragraph = (Paragraph){.setting = setting,
                                 .libraries = setting->fonts->libraries,
                                 .characters = characters,
                                 .first = first,
                                 .count = end - first,
                                 .buffer = setting->fonts->libraries->hb_buffer_create()};
        paragraph->kinds = ARENA_NEW(&paragraph->arena, RunKind, paragraph->count);
        paragraph->runs = ARENA_NEW(&paragraph->arena, TextRun, paragraph->count);
    }
    if (!paragraph || !paragraph->kinds || !paragraph->runs || !find_levels(paragraph)) {
        paragraph_destroy(paragraph);
        (void)fail_memory(error);
        return NULL;
    }
    find_scripts(paragraph);
    find_fonts(paragraph);
    /* A ligature would stay tight among spaced letters. */
    if (setting->style.letter_spacing != 0) {
        add_feature(paragraph, "liga", 0);
        add_feature(paragraph, "clig", 0);
    }
    for (size_t i = 0; i < setting->feature_count; i++) {
        add_feature(paragraph, setting->features[i].tag, (uint32_t)setting->features[i].value);
    }
    return paragraph;
}

void paragraph_destroy(Paragraph *paragraph)
{
    if (paragraph) {
        paragraph->libraries->hb_buffer_destroy(paragraph->buffer);
        arena_free(&paragraph->arena);
        free(paragraph);
    }
}

/* Rule L2: from the highest level down, each stretch at that level or above is reversed. */
static void order_runs(TextRun *runs, uint32_t count)
{
    int highest = 0;
    for (uint32_t i = 0; i < count; i++) {
        highest = runs[i].kind.level > highest ? runs[i].kind.level : highest;
    }
    for (int level = highest; level > 0; level--) {
        for (uint32_t first = 0, end = 0; first < count; first = end + 1) {
            end = first;
            while (end < count && runs[end].kind.level >= level) {
                end++;
            }
            for (uint32_t i = 0; i < (end - first) / 2; i++) {
                TextRun left = runs[first + i];
                runs[first + i] = runs[end - 1 - i];
                runs[end - 1 - i] = left;
            }
        }
    }
}

static uint32_t list_runs(Paragraph *paragraph, uint32_t first, uint32_t end)
{
    uint32_t count = 0;
    for (uint32_t i = first; i < end; i++) {
        RunKind kind = paragraph->kinds[i - paragraph->first];
        const RunKind *last = count > 0 ? &paragraph->runs[count - 1].kind : NULL;
        if (!last || last->script != kind.script || last->font != kind.font || last->level != kind.level) {
            paragraph->runs[count++] = (TextRun){i, i, kind};
        }
        paragraph->runs[count - 1].end++;
    }
    order_runs(paragraph->runs, count);
    return count;
}

bool text_fail_missing(uint32_t character, const char *what, tw_error *error)
{
    char look[sizeof " \"1234\""] = " \"";
    look[2 + utf8_encode(character, look + 2)] = '"';
    bool is_control = character < ' ' || (character >= 0x7F && character < 0xA0);
    return fail_with(error, TW_BAD_INPUT, "the font has no %s for U+%04X%s; add a \"font\" that has", what,
                     character, is_control ? "" : look);
}

static bool fail_cluster(const Paragraph *paragraph, const Font *font, uint32_t cluster, uint32_t end,
                         tw_error *error)
{
    const uint32_t *text = paragraph->characters + cluster;
    uint32_t held = count_held(paragraph, font, text, end - cluster);
    return text_fail_missing(text[held < end - cluster ? held : 0], "glyph", error);
}

static bool shape_run(const Paragraph *paragraph, const TextRun *run, uint32_t line_first, uint32_t line_end)
{
    const TextLibraries *libraries = paragraph->libraries;
    const char *language = paragraph->setting->style.language;
    hb_segment_properties_t properties = {
        .direction = run->kind.level % 2 ? HB_DIRECTION_RTL : HB_DIRECTION_LTR,
        .script = run->kind.script,
        .language = libraries->hb_language_from_string(language ? language : "und", -1)};
    libraries->hb_buffer_clear_contents(paragraph->buffer);
    libraries->hb_buffer_set_flags(paragraph->buffer, HB_BUFFER_FLAG_REMOVE_DEFAULT_IGNORABLES);
    libraries->hb_buffer_add_codepoints(paragraph->buffer, paragraph->characters + line_first,
                                        (int)(line_end - line_first), run->first - line_first,
                                        (int)(run->end - run->first));
    libraries->hb_buffer_set_segment_properties(paragraph->buffer, &properties);
    libraries->hb_shape(paragraph->setting->fonts->fonts[run->kind.font].shaper, paragraph->buffer,
                        paragraph->features, paragraph->feature_count);
    return libraries->hb_buffer_allocation_successful(paragraph->buffer);
}

bool paragraph_shape(Paragraph *paragraph, uint32_t first, uint32_t end, PlacedGlyphs *glyphs, double *width,
                     tw_error *error)
{
    const TextSetting *setting = paragraph->setting;
    uint32_t run_count = list_runs(paragraph, first, end);
    size_t first_glyph = glyphs->count;
    double pen = 0;
    for (const TextRun *run = paragraph->runs; run < paragraph->runs + run_count; run++) {
        if (!shape_run(paragraph, run, first, end)) {
            return fail_memory(error);
        }
        unsigned count = 0;
        const hb_glyph_info_t *infos =
            paragraph->libraries->hb_buffer_get_glyph_infos(paragraph->buffer, &count);
        const hb_glyph_position_t *places =
            paragraph->libraries->hb_buffer_get_glyph_positions(paragraph->buffer, NULL);
        const Font *font = &setting->fonts->fonts[run->kind.font];
        for (unsigned i = 0; i < count; i++) {
            PlacedGlyph glyph = {
                .font = font, .glyph = infos[i].codepoint, .cluster = first + infos[i].cluster};
            if (glyph.glyph == 0 && !setting->allows_missing) {
                return fail_cluster(paragraph, font, glyph.cluster, run->end, error);
            }
            if (glyphs->count > first_glyph && glyphs->items[glyphs->count - 1].cluster != glyph.cluster) {
                pen += setting->style.letter_spacing;
            }
            glyph.at = (Point2){pen + places[i].x_offset * font->unit, places[i].y_offset * font->unit};
            glyph.advance = places[i].x_advance * font->unit;
            pen += glyph.advance;
            if (!ARRAY_PUSH(glyphs, glyph)) {
                return fail_memory(error);
            }
        }
    }
    *width = pen;
    return true;
}
