/* Draws each glyph, joins those that overlap, and extrudes what they fill. */
#include "mesh/text/text_mesh.h"

#include "mesh/outline/regions.h"

#define TOLERANCE_IN_EMS 4e-4

bool text_outlines(const TextLayout *layout, double size, TextOutlines *outlines, tw_error *error)
{
    *outlines = (TextOutlines){.layout = layout,
                               .outline = {.tolerance = TOLERANCE_IN_EMS},
                               .starts = NEW(size_t, layout->glyphs.count + 1)};
    Outline *outline = &outlines->outline;
    if (!outlines->starts) {
        return fail_memory(error);
    }
    for (size_t i = 0; i < layout->glyphs.count; i++) {
        const PlacedGlyph *glyph = &layout->glyphs.items[i];
        if (!font_draw(glyph->font, glyph->glyph, glyph->at, outline, error)) {
            return false;
        }
        outlines->starts[i + 1] = outline->contours.count;
        uint32_t character = layout->characters.items[glyph->cluster];
        bool is_blank = outlines->starts[i + 1] == outlines->starts[i] && glyph->advance > 0;
        if (is_blank && font_has_pictures(glyph->font) && !text_is_space(character) && character != 0xA0) {
            return text_fail_missing(character, "outline, but only a coloured picture,", error);
        }
    }
    const Affine2 scaling = affine2_scaling(size, size, (Point2){0, 0});
    outline_transform(outline, 0, &scaling);
    outlines->bounds = outline_bounds(outline, 0);
    return true;
}

void text_outlines_free(TextOutlines *outlines)
{
    outline_free(&outlines->outline);
    free(outlines->starts);
}

Box2 text_bounds(const TextOutlines *outlines, const uint32_t *glyphs, size_t count)
{
    const Outline *outline = &outlines->outline;
    Box2 bounds = BOX2_EMPTY;
    for (size_t i = 0; i < count; i++) {
        for (size_t k = outlines->starts[glyphs[i]]; k < outlines->starts[glyphs[i] + 1]; k++) {
            for (uint32_t point = 0; point < outline->contours.items[k].count; point++) {
                bounds = box2_with(bounds, contour_point(outline, &outline->contours.items[k], point));
            }
        }
    }
    return bounds;
}

bool text_extrude(const TextOutlines *outlines, const uint32_t *glyphs, size_t count, Point2 origin,
                  Extrusion extrusion, ExtrudedFaces *faces, tw_error *error)
{
    Outline chosen = {0};
    for (size_t i = 0; i < count; i++, chosen.layer++) {
        size_t glyph = glyphs ? glyphs[i] : i;
        for (size_t k = outlines->starts[glyph]; k < outlines->starts[glyph + 1]; k++) {
            outline_add_contour(&chosen, &outlines->outline, &outlines->outline.contours.items[k]);
        }
    }
    const Affine2 shift = affine2_scaling(1, 1, point2_scale(origin, -1));
    outline_transform(&chosen, 0, &shift);
    extrusion.image =
        (Box2){point2_sub(outlines->bounds.min, origin), point2_sub(outlines->bounds.max, origin)};
    Outline borders = {0};
    bool ok =
        regions_find(&chosen, fill_rule_union(chosen.layer), &borders, error) &&
        extrude_region(&borders, borders.contours.items, borders.contours.count, &extrusion, faces, error);
    outline_free(&chosen);
    outline_free(&borders);
    return ok;
}
