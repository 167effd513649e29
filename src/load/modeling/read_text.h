/* A mesh's "text", with its fonts. */
#ifndef LOAD_MODELING_READ_TEXT_H
#define LOAD_MODELING_READ_TEXT_H

#include "load/reader.h"
#include "mesh/text/text_mesh.h"
#include "scene/shape.h"

/* It must stay where it was read. */
typedef struct {
    const Json *source;
    FontSet fonts;
    TextLayout layout;
    TextOutlines outlines;
    double size;
    Extrusion extrusion;
} SetText;

/* `json` is the mesh. Call set_text_free() after a failure too. */
bool read_set_text(SceneReader *reader, const Json *json, const MeshRecipe *recipe, SetText *text);
void set_text_free(SetText *text);

/* As text_extrude(). The arrays are made in `work`. */
bool set_text_polygons(SceneReader *reader, Arena *work, const SetText *text, const uint32_t *glyphs,
                       size_t count, Point2 origin, Polygons *polygons);

/* The whole text as one solid. */
bool read_text_polygons(SceneReader *reader, Arena *work, const Json *json, const MeshRecipe *recipe,
                        Polygons *polygons);

#endif
