/* Style sheets with selectors of names, classes and ids, which may be chained by spaces and ">". */
#include "load/svg/styles.h"

#include "base/word.h"

#define BLANKS " \t\r\n"

enum {
    MOST_VALUE_BYTES = 600,
    MOST_SELECTOR_BYTES = 600,
    CLASS_WEIGHT = 1000,
    ID_WEIGHT = 1000000
};

static const char *const PROPERTY_NAMES[SVG_PROPERTY_COUNT] = {"fill",
                                                               "fill-rule",
                                                               "fill-opacity",
                                                               "stroke",
                                                               "stroke-opacity",
                                                               "stroke-width",
                                                               "stroke-linecap",
                                                               "stroke-linejoin",
                                                               "stroke-miterlimit",
                                                               "stroke-dasharray",
                                                               "stroke-dashoffset",
                                                               "clip-rule",
                                                               "color",
                                                               "visibility",
                                                               "paint-order",
                                                               "marker",
                                                               "marker-start",
                                                               "marker-mid",
                                                               "marker-end",
                                                               "display",
                                                               "opacity",
                                                               "transform",
                                                               "clip-path",
                                                               "mask",
                                                               "mask-type",
                                                               "filter",
                                                               "overflow",
                                                               "stop-color",
                                                               "stop-opacity"};

/* Part of a text. */
typedef struct {
    const char *start;
    const char *end;
} CssSpan;

typedef struct {
    SvgStyle style;
    uint32_t important; /* a bit for each property */
} CssBlock;

typedef struct {
    CssSpan selector;
    const CssBlock *block;
    int specificity;
    size_t order;
} CssRule;

typedef ARRAY(CssRule) CssRules;

static bool is_among(char letter, const char *letters)
{
    return letter && strchr(letters, letter);
}

static CssSpan trimmed(const char *start, const char *end)
{
    while (start < end && is_among(*start, BLANKS)) {
        start++;
    }
    while (start < end && is_among(end[-1], BLANKS)) {
        end--;
    }
    return (CssSpan){start, end};
}

static size_t length_of(CssSpan span)
{
    return (size_t)(span.end - span.start);
}

/* The first of the letters, or else the end. */
static const char *find_any(const char *start, const char *end, const char *letters)
{
    while (start < end && !is_among(*start, letters)) {
        start++;
    }
    return start;
}

static bool declare(Arena *arena, CssSpan name, CssSpan value, CssBlock *block)
{
    for (int i = 0; i < SVG_PROPERTY_COUNT; i++) {
        if (!word_is(name.start, length_of(name), PROPERTY_NAMES[i])) {
            continue;
        }
        const char *mark = find_any(value.start, value.end, "!");
        block->important |= (uint32_t)(mark < value.end) << i;
        value = trimmed(value.start, mark);
        size_t length =
            length_of(value) < MOST_VALUE_BYTES || i == SVG_TRANSFORM ? length_of(value) : MOST_VALUE_BYTES;
        char *text = ARENA_NEW(arena, char, length + 1);
        if (text && length > 0) {
            block->style.values[i] = memcpy(text, value.start, length);
        }
        return text != NULL;
    }
    return true;
}

static bool read_block(Arena *arena, CssSpan text, CssBlock *block)
{
    bool ok = true;
    for (const char *start = text.start; ok && start < text.end;) {
        const char *end = find_any(start, text.end, ";");
        const char *colon = find_any(start, end, ":");
        ok = colon == end || declare(arena, trimmed(start, colon), (CssSpan){colon + 1, end}, block);
        start = end + (end < text.end);
    }
    return ok;
}

/* A copy with blanks in place of its comments. */
static const char *without_comments(Arena *arena, const char *text)
{
    char *copy = arena_text(arena, text);
    for (char *at = copy; at && *at; at++) {
        if (at[0] == '/' && at[1] == '*') {
            char *end = at + 2;
            while (*end && !(end[0] == '*' && end[1] == '/')) {
                end++;
            }
            memset(at, ' ', (size_t)(end - at) + (*end ? 2 : 0));
        }
    }
    return copy;
}

static bool add_rules(SvgDocument *document, const SvgElement *sheet, CssSpan selectors, CssSpan body,
                      CssRules *rules)
{
    CssBlock *block = ARENA_NEW(&document->arena, CssBlock, 1);
    bool ok = block && read_block(&document->arena, body, block);
    for (const char *start = selectors.start; ok && start < selectors.end;) {
        const char *end = find_any(start, selectors.end, ",");
        CssRule rule = {trimmed(start, end), block, 0, rules->count};
        start = end + (end < selectors.end);
        if (find_any(rule.selector.start, end, "@:[+~\\") < end ||
            length_of(rule.selector) > MOST_SELECTOR_BYTES) {
            if (!word_after(rule.selector.start, "@font-face")) {
                svg_warn(document, sheet, "a style is skipped, since only names, classes and ids can select");
            }
            continue;
        }
        for (const char *at = rule.selector.start; at < rule.selector.end; at++) {
            bool starts_name =
                !is_among(*at, BLANKS ">*") && (at == rule.selector.start || is_among(at[-1], BLANKS ">"));
            rule.specificity += *at == '#' ? ID_WEIGHT : *at == '.' ? CLASS_WEIGHT : starts_name;
        }
        ok = length_of(rule.selector) == 0 || ARRAY_PUSH(rules, rule);
    }
    return ok;
}

static bool read_sheet(SvgDocument *document, const SvgElement *sheet, CssRules *rules)
{
    const char *start = without_comments(&document->arena, sheet->text);
    const char *end = start ? start + strlen(start) : NULL;
    bool ok = start != NULL;
    while (ok && start < end) {
        const char *open = find_any(start, end, "{;");
        const char *close = open;
        for (int depth = *open == '{'; depth > 0 && *++close;) {
            depth += (*close == '{') - (*close == '}');
        }
        ok = *open != '{' ||
             add_rules(document, sheet, trimmed(start, open), (CssSpan){open + 1, close}, rules);
        start = close + (close < end);
    }
    return ok;
}

static bool has_word(const char *words, CssSpan word)
{
    for (size_t length = 0; words && *words; words += length + strspn(words + length, BLANKS)) {
        length = strcspn(words, BLANKS);
        if (length == length_of(word) && memcmp(words, word.start, length) == 0) {
            return true;
        }
    }
    return false;
}

/* Such as "path.a.b". */
static bool matches_compound(const SvgElement *element, CssSpan compound)
{
    for (const char *start = compound.start, *end = NULL; start < compound.end; start = end) {
        end = find_any(start + 1, compound.end, ".#");
        bool is_match = *start == '.'   ? has_word(svg_attribute(element, "class"), (CssSpan){start + 1, end})
                        : *start == '#' ? has_word(svg_attribute(element, "id"), (CssSpan){start + 1, end})
                                        : *start == '*' || has_word(element->name, (CssSpan){start, end});
        if (!is_match) {
            return false;
        }
    }
    return true;
}

static bool matches(SvgDocument *document, const SvgElement *element, CssSpan selector)
{
    const char *start = selector.end;
    while (start > selector.start && !is_among(start[-1], BLANKS ">")) {
        start--;
    }
    document->effort -= selector.end - start + 1;
    if (document->effort < 0 || !matches_compound(element, (CssSpan){start, selector.end})) {
        return false;
    }
    CssSpan rest = trimmed(selector.start, start);
    if (length_of(rest) == 0) {
        return true;
    }
    if (rest.end[-1] == '>') {
        return element->parent && matches(document, element->parent, trimmed(rest.start, rest.end - 1));
    }
    const SvgElement *above = element->parent;
    while (above && !matches(document, above, rest)) {
        above = above->parent;
    }
    return above != NULL;
}

static void lay_over(CssBlock *below, const CssBlock *above)
{
    for (int i = 0; i < SVG_PROPERTY_COUNT; i++) {
        if (above->style.values[i] && (above->important >> i & 1) >= (below->important >> i & 1)) {
            below->style.values[i] = above->style.values[i];
        }
    }
    below->important |= above->important;
}

static bool style_element(SvgDocument *document, const CssRules *rules, SvgElement *element)
{
    CssBlock block = {0};
    for (const char **pair = element->attributes; *pair; pair += 2) {
        if (!declare(&document->arena, (CssSpan){pair[0], strchr(pair[0], 0)},
                     (CssSpan){pair[1], strchr(pair[1], 0)}, &block)) {
            return false;
        }
    }
    for (size_t i = 0; i < rules->count; i++) {
        if (matches(document, element, rules->items[i].selector)) {
            lay_over(&block, rules->items[i].block);
        }
    }
    const char *written = svg_attribute(element, "style");
    const char *text = written ? without_comments(&document->arena, written) : "";
    CssBlock own = {0};
    if (!text || !read_block(&document->arena, (CssSpan){text, strchr(text, 0)}, &own)) {
        return false;
    }
    lay_over(&block, &own);
    element->style = block.style;
    return true;
}

static int compare_rules(const void *first, const void *second)
{
    const CssRule *a = first;
    const CssRule *b = second;
    return a->specificity != b->specificity ? a->specificity - b->specificity
                                            : (a->order > b->order) - (a->order < b->order);
}

bool svg_apply_styles(SvgDocument *document, tw_error *error)
{
    CssRules rules = {0};
    bool ok = true;
    for (size_t i = 0; ok && i < document->elements.count; i++) {
        const SvgElement *element = document->elements.items[i];
        ok = !element->text || read_sheet(document, element, &rules) || fail_memory(error);
    }
    if (rules.count > 1) {
        qsort(rules.items, rules.count, sizeof(CssRule), compare_rules);
    }
    for (size_t i = 0; ok && i < document->elements.count; i++) {
        SvgElement *element = document->elements.items[i];
        const char *classes = svg_attribute(element, "class");
        ok = svg_spend(document, classes ? rules.count * strlen(classes) : 0, element, error) &&
             (style_element(document, &rules, element) || fail_memory(error)) &&
             svg_spend(document, 0, element, error);
    }
    free(rules.items);
    return ok;
}

bool svg_style_is(const SvgStyle *style, SvgProperty property, const char *word)
{
    return style->values[property] && word_equal(style->values[property], word);
}

bool svg_style_has(const SvgStyle *style, SvgProperty property)
{
    return style->values[property] && !svg_style_is(style, property, "none");
}

SvgStyle svg_style_within(const SvgStyle *around, const SvgElement *element)
{
    SvgStyle style = element->style;
    for (SvgProperty i = 0; i < SVG_PROPERTY_COUNT; i++) {
        if (style.values[i] ? svg_style_is(&style, i, "inherit") : i < SVG_FIRST_NOT_INHERITED) {
            style.values[i] = around->values[i];
        }
    }
    return style;
}
