/* Breaks a text into paragraphs and lines, and aligns them. */
#include "mesh/text/layout.h"

#include <string.h>

#include "base/utf8.h"

enum {
    TAB_SPACES = 4,
    REPLACEMENT_CHARACTER = 0xFFFD,
    ZERO_WIDTH_SPACE = 0x200B,
    LINE_SEPARATOR = 0x2028,
    PARAGRAPH_SEPARATOR = 0x2029,
    IDEOGRAPHIC_SPACE = 0x3000
};

static bool decode(const char *text, TextLayout *layout, tw_error *error)
{
    for (size_t left = strlen(text), length = 0; left > 0; text += length, left -= length) {
        length = utf8_length(text, left);
        uint32_t character = length ? utf8_decode(text, length) : REPLACEMENT_CHARACTER;
        length = length == 0 ? 1 : character == '\r' && text[1] == '\n' ? 2 : length;
        bool is_break = character == '\r' || character == LINE_SEPARATOR || character == PARAGRAPH_SEPARATOR;
        for (int i = 0; i < (character == '\t' ? TAB_SPACES : 1); i++) {
            if (!ARRAY_PUSH(&layout->characters, is_break ? '\n' : character == '\t' ? ' ' : character)) {
                return fail_memory(error);
            }
        }
        if (layout->characters.count > TEXT_MOST_CHARACTERS) {
            return fail_with(error, TW_BAD_INPUT, "the text has more than the limit of %d characters",
                             TEXT_MOST_CHARACTERS);
        }
    }
    return true;
}

bool text_is_space(uint32_t character)
{
    return character == ' ' || character == '\n' || character == IDEOGRAPHIC_SPACE ||
           (character >= 0x2000 && character <= ZERO_WIDTH_SPACE);
}

/* Kana and Han, which are written without spaces. */
static bool is_ideograph(uint32_t character)
{
    return (character >= 0x3041 && character <= 0x9FFF) || (character >= 0x20000 && character <= 0x3FFFF);
}

static bool may_break_before(const uint32_t *text, uint32_t at)
{
    return !text_is_space(text[at]) &&
           (text_is_space(text[at - 1]) || text[at - 1] == '-' || is_ideograph(text[at]));
}

static bool add_line(Paragraph *paragraph, TextAlign align, uint32_t first, uint32_t end, TextLayout *layout,
                     tw_error *error)
{
    static const double SHARES_LEFT_OF_ORIGIN[] = {0.5, 0, 1};
    size_t first_glyph = layout->glyphs.count;
    double width = 0;
    if (!paragraph_shape(paragraph, first, end, &layout->glyphs, &width, error)) {
        return false;
    }
    for (size_t i = first_glyph; i < layout->glyphs.count; i++) {
        layout->glyphs.items[i].line = layout->line_count;
        layout->glyphs.items[i].at.x -= width * SHARES_LEFT_OF_ORIGIN[align];
    }
    layout->width = max_double(layout->width, width);
    layout->line_count++;
    return true;
}

/* The advance of each character, as the paragraph is set in one line. Release with free(). */
static double *measure(Paragraph *paragraph, const TextStyle *style, uint32_t first, uint32_t end,
                       tw_error *error)
{
    PlacedGlyphs glyphs = {0};
    double width = 0;
    double *advances = NULL;
    if (paragraph_shape(paragraph, first, end, &glyphs, &width, error)) {
        advances = NEW(double, end - first);
        (void)(advances || fail_memory(error));
    }
    for (size_t i = 0; advances && i < glyphs.count; i++) {
        bool is_new = i == 0 || glyphs.items[i].cluster != glyphs.items[i - 1].cluster;
        advances[glyphs.items[i].cluster - first] +=
            glyphs.items[i].advance + (is_new ? style->letter_spacing : 0);
    }
    free(glyphs.items);
    return advances;
}

/* Each line takes all the words that fit, and at least one. */
static bool add_wrapped(Paragraph *paragraph, const TextStyle *style, uint32_t first, uint32_t end,
                        TextLayout *layout, tw_error *error)
{
    const uint32_t *text = layout->characters.items;
    double *advances = measure(paragraph, style, first, end, error);
    bool ok = advances != NULL;
    for (uint32_t start = first, next = end; ok && start < end; start = next) {
        double width = -style->letter_spacing;
        uint32_t last_break = start;
        next = end;
        for (uint32_t i = start; i < next; i++) {
            last_break = i > start && may_break_before(text, i) ? i : last_break;
            width += advances[i - first];
            next = width > style->width && !text_is_space(text[i]) && last_break > start ? last_break : next;
        }
        uint32_t shown_end = next;
        while (shown_end > start && text_is_space(text[shown_end - 1])) {
            shown_end--;
        }
        ok = add_line(paragraph, style->align, start, shown_end, layout, error);
    }
    free(advances);
    return ok;
}

static bool add_paragraph(const TextSetting *setting, uint32_t first, uint32_t end, TextLayout *layout,
                          tw_error *error)
{
    if (first == end) {
        layout->line_count++;
        return true;
    }
    const TextStyle *style = &setting->style;
    Paragraph *paragraph = paragraph_create(setting, layout->characters.items, first, end, error);
    bool ok = paragraph && (style->width > 0 ? add_wrapped(paragraph, style, first, end, layout, error)
                                             : add_line(paragraph, style->align, first, end, layout, error));
    paragraph_destroy(paragraph);
    return ok;
}

bool text_layout(const TextSetting *setting, const char *text, TextLayout *layout, tw_error *error)
{
    const Font *font = &setting->fonts->fonts[0];
    float spacing = setting->style.line_spacing;
    *layout = (TextLayout){.line_spacing = spacing > 0 ? spacing : font->line_height};
    bool ok = decode(text, layout, error);
    for (uint32_t first = 0, end = 0; ok && end <= layout->characters.count; end++) {
        if (end == layout->characters.count || layout->characters.items[end] == '\n') {
            ok = add_paragraph(setting, first, end, layout, error);
            first = end + 1;
        }
    }
    if (!ok) {
        return false;
    }
    double above = font_capital_height(font);
    double below = (layout->line_count - 1) * layout->line_spacing;
    const double baselines[] = {(below - above) / 2, -above, 0, below};
    layout->first_baseline = baselines[setting->style.anchor];
    for (size_t i = 0; i < layout->glyphs.count; i++) {
        PlacedGlyph *glyph = &layout->glyphs.items[i];
        glyph->at.y += layout->first_baseline - glyph->line * layout->line_spacing;
    }
    return true;
}

void text_layout_free(TextLayout *layout)
{
    free(layout->characters.items);
    free(layout->glyphs.items);
}
