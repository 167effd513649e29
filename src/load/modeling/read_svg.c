/* Centres a drawing, and extrudes the region of each paint as a solid of its own. */
#include "load/modeling/read_svg.h"

#include "load/files/files.h"
#include "load/modeling/read_extrusion.h"
#include "load/svg/svg.h"
#include "load/values/read_value.h"

/* How many edges the larger side is cut into. Colours are kept at the vertices. */
enum {
    PIECES_TO_DEFORM = 32,
    PIECES_FOR_A_GRADIENT = 64
};

typedef struct {
    const SvgDrawing *drawing;
    Affine2 page_from_mesh;
    ExtrudedFaces faces;
    ARRAY(Vec4) colors; /* for each corner */
} SvgSolid;

static bool paint_corners(SvgSolid *solid, const SvgPaint *paint)
{
    const ExtrudedFaces *faces = &solid->faces;
    if (!ARRAY_RESERVE(&solid->colors, faces->corners.count)) {
        return false;
    }
    Vec3 color = svg_paint_at(paint, (Point2){0, 0});
    for (size_t i = solid->colors.count; i < faces->corners.count; i++) {
        Vec3 at = faces->points.items[faces->corners.items[i]];
        if (paint->stop_count > 1) {
            color = svg_paint_at(paint, affine2_point(&solid->page_from_mesh, (Point2){at.x, at.y}));
        }
        solid->colors.items[solid->colors.count++] = (Vec4){color.x, color.y, color.z, 1};
    }
    return true;
}

static bool extrude_paints(SvgSolid *solid, const Extrusion *plain, double gradient_edge, bool has_fills,
                           tw_error *error)
{
    const Outline *borders = &solid->drawing->borders;
    const Contour *contours = borders->contours.items;
    for (size_t first = 0, end = 0; first < borders->contours.count; first = end) {
        while (end < borders->contours.count && contours[end].layer == contours[first].layer) {
            end++;
        }
        const SvgPaint *paint = &solid->drawing->paints.items[contours[first].layer - 1];
        Extrusion extrusion = *plain;
        extrusion.longest_edge = has_fills && paint->stop_count > 1 ? gradient_edge : plain->longest_edge;
        if (!extrude_region(borders, contours + first, end - first, &extrusion, &solid->faces, error)) {
            return false;
        }
        if (has_fills && !paint_corners(solid, paint)) {
            return fail_memory(error);
        }
    }
    return true;
}

static bool build(SceneReader *reader, Arena *work, const Json *json, const MeshRecipe *recipe,
                  SvgDrawing *drawing, Polygons *polygons)
{
    double size = 1;
    Extrusion extrusion;
    if (!read_extrusion(reader, json, recipe, recipe->is_deformed ? PIECES_TO_DEFORM : 0, &size,
                        &extrusion)) {
        return false;
    }
    Box2 page = outline_bounds(&drawing->borders, 0);
    double scale = box2_larger_side(page) / size;
    SvgSolid solid = {.drawing = drawing,
                      .page_from_mesh = affine2_scaling(scale, -scale, box2_center(page))};
    const Affine2 mesh_from_page = affine2_inverse(solid.page_from_mesh);
    outline_transform(&drawing->borders, 0, &mesh_from_page);
    outline_reverse(&drawing->borders);
    extrusion.image = outline_bounds(&drawing->borders, 0);
    double gradient_edge =
        json_get(json, "edge_length") ? extrusion.longest_edge : size / PIECES_FOR_A_GRADIENT;
    tw_error error;
    bool ok = (extrude_paints(&solid, &extrusion, gradient_edge, recipe->fills, &error) ||
               reader_fail_with(reader, json_get(json, "svg"), &error)) &&
              take_extruded(reader, work, &solid.faces, polygons);
    if (ok && solid.colors.count > 0) {
        polygons->corner_colors = arena_copy(work, solid.colors.items, solid.colors.count, sizeof(Vec4));
        ok = polygons->corner_colors || reader_fail_memory(reader);
    }
    extruded_free(&solid.faces);
    free(solid.colors.items);
    return ok;
}

bool read_svg(SceneReader *reader, Arena *work, const Json *json, const MeshRecipe *recipe,
              Polygons *polygons)
{
    const Json *source = json_get(json, "svg");
    const char *name = NULL;
    if (!read_text(reader, source, &name)) {
        return source ? false : reader_fail(reader, json, "needs the name of a file in \"svg\"");
    }
    tw_error error;
    const LoadedFile *file = files_read(reader, source->where.file, name, FIND_STALE, &error);
    if (!file) {
        return reader_fail_with(reader, source, &error);
    }
    SvgDrawing drawing;
    bool ok = svg_read((DataText){file->path, (const char *)file->data, file->size}, &drawing, &error);
    for (int i = 0; i < drawing.document.warning_count; i++) {
        reader_warn_at(reader, drawing.document.warnings[i].where, "%s", drawing.document.warnings[i].text);
    }
    ok = (ok || reader_fail_with(reader, source, &error)) &&
         (drawing.borders.contours.count > 0 ||
          reader_fail(reader, source, "\"%s\" shows no filled or stroked shape", name)) &&
         build(reader, work, json, recipe, &drawing, polygons);
    svg_drawing_free(&drawing);
    return ok;
}
