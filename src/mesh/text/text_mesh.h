/* Solid letters from a text that is set. */
#ifndef MESH_TEXT_TEXT_MESH_H
#define MESH_TEXT_TEXT_MESH_H

#include "mesh/outline/extrude.h"
#include "mesh/text/layout.h"

/* Lengths are in the mesh's units. */
typedef struct {
    const TextLayout *layout;
    Outline outline; /* with each glyph as a layer */
    size_t *starts;  /* for each glyph and one more, its first contour */
    Box2 bounds;
} TextOutlines;

/* `size` is the em. Call text_outlines_free() after a failure too. */
bool text_outlines(const TextLayout *layout, double size, TextOutlines *outlines, tw_error *error);
void text_outlines_free(TextOutlines *outlines);

/* Empty where the glyphs draw nothing. */
Box2 text_bounds(const TextOutlines *outlines, const uint32_t *glyphs, size_t count);

/* Adds one solid for these glyphs, or for all if `glyphs` is NULL, with `origin` moved to the origin. */
bool text_extrude(const TextOutlines *outlines, const uint32_t *glyphs, size_t count, Point2 origin,
                  Extrusion extrusion, ExtrudedFaces *faces, tw_error *error);

#endif
