/* Fills glyphs by the signed area that each edge leaves to its right, which is exact but where contours
 * overlap within a pixel. */
#include "mesh/text/coverage.h"

#include "mesh/text/layout.h"

#define TOLERANCE_PIXELS 0.05
#define MOST_PIXELS 0x1p28

/* A piece of an edge that lies in one row, and rises by `rise`. Each pixel gets its change from the last. */
static void add_in_row(float *row, int width, double left, double right, double rise)
{
    left = fmin(fmax(left, 0), width);
    right = fmin(fmax(right, 0), width);
    for (int x = (int)left; x < width && x <= (int)right; x++) {
        double from = fmax(left, x);
        double to = fmin(right, x + 1);
        double share = right > left ? rise * (to - from) / (right - left) : rise;
        double beyond = share * ((from + to) / 2 - x);
        row[x] += (float)(share - beyond);
        if (x + 1 < width) {
            row[x + 1] += (float)beyond;
        }
    }
}

static void add_edge(const TextCoverage *coverage, Point2 from, Point2 to)
{
    double top = fmax(fmin(from.y, to.y), 0);
    double bottom = fmin(fmax(from.y, to.y), coverage->height);
    for (int y = top < bottom ? (int)top : coverage->height; y < bottom; y++) {
        double upper = fmax(top, y);
        double lower = fmin(bottom, y + 1);
        double a = from.x + (to.x - from.x) * (upper - from.y) / (to.y - from.y);
        double b = from.x + (to.x - from.x) * (lower - from.y) / (to.y - from.y);
        add_in_row(coverage->values + (size_t)y * (size_t)coverage->width, coverage->width, fmin(a, b),
                   fmax(a, b), to.y > from.y ? lower - upper : upper - lower);
    }
}

static void fill(const TextCoverage *coverage, const Outline *outline)
{
    for (size_t i = 0; i < outline->contours.count; i++) {
        const Contour *contour = &outline->contours.items[i];
        for (uint32_t k = 0; k < contour->count; k++) {
            add_edge(coverage, contour_point(outline, contour, k), contour_point(outline, contour, k + 1));
        }
    }
    float *value = coverage->values;
    for (int y = 0; y < coverage->height; y++) {
        double sum = 0;
        for (int x = 0; x < coverage->width; x++, value++) {
            sum += *value;
            *value = fabs(sum) < 1e-4 ? 0 : (float)fmin(fabs(sum), 1);
        }
    }
}

static bool draw(const Font *font, const TextLayout *layout, double em, TextCoverage *coverage,
                 tw_error *error)
{
    Outline outline = {.tolerance = TOLERANCE_PIXELS / em};
    bool ok = true;
    for (size_t i = 0; ok && i < layout->glyphs.count; i++) {
        ok = font_draw(font, layout->glyphs.items[i].glyph, layout->glyphs.items[i].at, &outline, error);
    }
    Box2 bounds =
        box2_with(box2_with(outline_bounds(&outline, 0), (Point2){0, 0}), (Point2){layout->width, 0});
    double left = floor(bounds.min.x * em);
    double width = fmax(ceil(bounds.max.x * em) - left, 1);
    double baseline = ceil(font->ascent * em);
    double height = baseline + ceil((font->descent + (layout->line_count - 1) * layout->line_spacing) * em);
    ok = ok && ((em > 0 && width * height <= MOST_PIXELS) ||
                fail_with(error, TW_BAD_INPUT, "the text cannot be drawn at %g pixels to the em", em));
    if (ok) {
        *coverage =
            (TextCoverage){(int)width, (int)height, (int)baseline, NEW(float, (size_t)(width * height))};
        ok = coverage->values || fail_memory(error);
    }
    if (ok) {
        const Affine2 pixel_from_em = affine2_scaling(em, -em, (Point2){-left, baseline});
        outline_transform(&outline, 0, &pixel_from_em);
        fill(coverage, &outline);
    }
    outline_free(&outline);
    return ok;
}

bool text_coverage(const char *text, float em_pixels, TextCoverage *coverage, tw_error *error)
{
    *coverage = (TextCoverage){0};
    FontSet fonts = {0};
    TextLayout layout = {0};
    const TextSetting setting = {.fonts = &fonts,
                                 .style = {.align = TEXT_ALIGN_LEFT, .anchor = TEXT_ANCHOR_BASELINE},
                                 .allows_missing = true};
    bool ok = font_set_add(&fonts, font_default_file(), error) &&
              text_layout(&setting, text, &layout, error) &&
              draw(&fonts.fonts[0], &layout, em_pixels, coverage, error);
    text_layout_free(&layout);
    font_set_free(&fonts);
    return ok;
}
