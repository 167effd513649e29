/* The size, depth and bevel of text and SVG. */
#include "load/modeling/read_extrusion.h"

#include "load/values/read_value.h"

/* As a share of the size. */
#define SHORTEST_EDGE_LENGTH 0.002

bool read_extrusion(SceneReader *reader, const Json *json, const MeshRecipe *recipe, int pieces, double *size,
                    Extrusion *extrusion)
{
    static const Property SIZE = {.type = PROPERTY_FLOAT, AT_LEAST(1e-9)};
    float written = 1;
    if (json_get(json, "size") && !read_property(reader, json_get(json, "size"), &SIZE, &written)) {
        return false;
    }
    *size = written;
    double bevel = recipe->shape.bevel;
    *extrusion = (Extrusion){.depth = json_get(json, "depth") ? recipe->depth : 2 * bevel,
                             .bevel = bevel,
                             .bevel_segments = recipe->shape.bevel_segments,
                             .longest_edge = json_get(json, "edge_length") ? recipe->edge_length
                                             : pieces > 0                  ? *size / pieces
                                                                           : 0};
    if (2 * bevel > extrusion->depth || bevel > *size) {
        return reader_fail(reader, json_get(json, "bevel"),
                           "must be at most %g: half of the depth, and no more than the size",
                           fmin(extrusion->depth / 2, *size));
    }
    return extrusion->longest_edge == 0 || extrusion->longest_edge >= SHORTEST_EDGE_LENGTH * *size ||
           reader_fail(reader, json_get(json, "edge_length"), "must be 0, or at least %g at this size",
                       SHORTEST_EDGE_LENGTH * *size);
}

bool take_extruded(SceneReader *reader, Arena *work, ExtrudedFaces *faces, Polygons *polygons)
{
    static const uint32_t NO_FACES[] = {0};
    size_t corner_count = faces->corners.count;
    *polygons = (Polygons){.faces = {0, NO_FACES, NO_FACES}};
    if (corner_count > 0) {
        *polygons =
            (Polygons){.point_count = (uint32_t)faces->points.count,
                       .points = arena_copy(work, faces->points.items, faces->points.count, sizeof(Vec3)),
                       .faces = {(uint32_t)faces->starts.count - 1,
                                 arena_copy(work, faces->starts.items, faces->starts.count, sizeof(uint32_t)),
                                 arena_copy(work, faces->corners.items, corner_count, sizeof(uint32_t))},
                       .corner_normals = arena_copy(work, faces->normals.items, corner_count, sizeof(Vec3)),
                       .corner_uvs = {arena_copy(work, faces->uvs.items, corner_count, sizeof(Vec2))}};
    }
    extruded_free(faces);
    return corner_count == 0 ||
           (polygons->points && polygons->faces.starts && polygons->faces.corners &&
            polygons->corner_normals && polygons->corner_uvs[0]) ||
           reader_fail_memory(reader);
}
