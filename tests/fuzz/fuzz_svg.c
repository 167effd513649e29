/* Fuzzes the SVG reader, and the filling and bevelling of what it draws. */
#include "load/svg/svg.h"
#include "mesh/outline/extrude.h"

#include "parse_data.h"

enum {
    MOST_BEVELLED_POINTS = 2000
};

static const void *read_and_extrude(DataText file, Arena *arena, tw_error *error)
{
    (void)arena;
    SvgDrawing drawing;
    const Outline *borders = &drawing.borders;
    if (svg_read(file, &drawing, error) && borders->points.count > 0 &&
        borders->points.count < MOST_BEVELLED_POINTS) {
        Box2 page = outline_bounds(borders, 0);
        double size = box2_larger_side(page);
        const Extrusion extrusion = {size / 10, size / 30, 2, file.size % 2 ? size / 8 : 0, page};
        ExtrudedFaces faces = {0};
        (void)extrude_region(borders, borders->contours.items, borders->contours.count, &extrusion, &faces,
                             error);
        (void)svg_paint_at(&drawing.paints.items[borders->contours.items[0].layer - 1], page.max);
        extruded_free(&faces);
    }
    svg_drawing_free(&drawing);
    return NULL;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    parse_data(read_and_extrude, data, size);
    return 0;
}
