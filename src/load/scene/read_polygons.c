/* A mesh that is written out as vertices and faces. */
#include "load/scene/read_polygons.h"

#include "load/values/read_value.h"

typedef bool ItemReader(SceneReader *reader, const Json *json, void *item);

static bool read_point(SceneReader *reader, const Json *json, void *item)
{
    return read_vec3(reader, json, item);
}

static bool read_normal(SceneReader *reader, const Json *json, void *item)
{
    Vec3 *normal = item;
    if (!read_vec3(reader, json, normal)) {
        return false;
    }
    *normal = vec3_normalize(*normal);
    return true;
}

static bool read_uv(SceneReader *reader, const Json *json, void *item)
{
    float values[2] = {0};
    bool done = read_floats(reader, json, 2, values);
    *(Vec2 *)item = (Vec2){values[0], values[1]};
    return done;
}

static bool read_tint(SceneReader *reader, const Json *json, void *item)
{
    Vec3 color = {0};
    bool done = read_color(reader, json, &color);
    *(Vec4 *)item = (Vec4){color.x, color.y, color.z, 1};
    return done;
}

static bool read_material_name(SceneReader *reader, const Json *json, void *item)
{
    return read_material(reader, json, item);
}

/* NULL once it has reported why. */
static const void *read_list(SceneReader *reader, Arena *work, const Json *json, ItemReader *read_item,
                             size_t size)
{
    if (!read_expect(reader, json, JSON_ARRAY)) {
        return NULL;
    }
    char *items = arena_new(work, json->count, size);
    if (!items) {
        reader_set_out_of_memory(reader);
        return NULL;
    }
    for (uint32_t i = 0; i < json->count; i++) {
        if (!read_item(reader, &json->items[i], items + i * size)) {
            return NULL;
        }
    }
    return items;
}

static bool count_corners(SceneReader *reader, const Json *json, uint32_t *starts)
{
    for (uint32_t face = 0; face < json->count; face++) {
        const Json *corners = &json->items[face];
        if (!read_expect(reader, corners, JSON_ARRAY)) {
            return false;
        }
        if (corners->count < 3 || corners->count > MOST_FACE_CORNERS) {
            return reader_fail(reader, corners, "a face has 3 to %d vertices, not %u", MOST_FACE_CORNERS,
                               corners->count);
        }
        starts[face + 1] = starts[face] + corners->count;
        if (starts[face + 1] > 4 * MOST_MESH_FACES) {
            return reader_fail(reader, json, "has more corners than the %d quads that a mesh may have",
                               MOST_MESH_FACES);
        }
    }
    return true;
}

static bool read_faces(SceneReader *reader, Arena *work, const Json *json, Polygons *polygons)
{
    if (!read_expect(reader, json, JSON_ARRAY)) {
        return false;
    }
    if (json->count == 0 || json->count > MOST_MESH_FACES) {
        return reader_fail(reader, json, "a mesh has 1 to %d faces, not %u", MOST_MESH_FACES, json->count);
    }
    uint32_t *starts = ARENA_NEW(work, uint32_t, json->count + 1);
    if (!starts) {
        return reader_fail_memory(reader);
    }
    if (!count_corners(reader, json, starts)) {
        return false;
    }
    uint32_t *corners = ARENA_NEW(work, uint32_t, starts[json->count]);
    if (!corners) {
        return reader_fail_memory(reader);
    }
    for (uint32_t face = 0; face < json->count; face++) {
        for (uint32_t i = 0; i < json->items[face].count; i++) {
            const Json *item = &json->items[face].items[i];
            int32_t vertex = 0;
            if (!read_int(reader, item, 0, INT32_MAX, &vertex)) {
                return false;
            }
            if ((uint32_t)vertex >= polygons->point_count) {
                return reader_fail(reader, item, "there is no vertex %d: the mesh has %u, counted from 0",
                                   vertex, polygons->point_count);
            }
            corners[starts[face] + i] = (uint32_t)vertex;
        }
    }
    polygons->faces = (Faces){json->count, starts, corners};
    return true;
}

/* A value for each corner, from a list by vertex or by corner. NULL if it is absent or wrong. */
static const void *read_attribute(SceneReader *reader, Arena *work, const Json *json,
                                  const Polygons *polygons, ItemReader *read_item, size_t size)
{
    const void *items = read_list(reader, work, json, read_item, size);
    if (!items) {
        return NULL;
    }
    if (json->count == polygons->point_count) {
        const void *gathered = faces_gather(work, &polygons->faces, items, size);
        if (!gathered) {
            reader_set_out_of_memory(reader);
        }
        return gathered;
    }
    if (json->count != faces_corner_count(&polygons->faces)) {
        reader_add_error(reader, json,
                         "has %u items, and needs one for each of the %u vertices or of the %u corners",
                         json->count, polygons->point_count, faces_corner_count(&polygons->faces));
        return NULL;
    }
    return items;
}

bool read_polygons(SceneReader *reader, Arena *work, const Json *json, Polygons *polygons)
{
    const Json *vertices = json_get(json, "vertices");
    const Json *faces = json_get(json, "faces");
    if (!vertices || !faces) {
        return reader_fail(reader, json, "needs a \"shape\", or \"vertices\" and \"faces\"");
    }
    *polygons = (Polygons){.point_count = vertices->count,
                           .points = read_list(reader, work, vertices, read_point, sizeof(Vec3))};
    if (!polygons->points || !read_faces(reader, work, faces, polygons)) {
        return false;
    }
    size_t errors_before = reader->error_count;
    polygons->corner_normals =
        read_attribute(reader, work, json_get(json, "normals"), polygons, read_normal, sizeof(Vec3));
    polygons->corner_uvs[0] =
        read_attribute(reader, work, json_get(json, "uvs"), polygons, read_uv, sizeof(Vec2));
    polygons->corner_colors =
        read_attribute(reader, work, json_get(json, "colors"), polygons, read_tint, sizeof(Vec4));
    return reader->error_count == errors_before;
}

bool read_face_materials(SceneReader *reader, Arena *work, const Json *json, Polygons *polygons)
{
    if (!json) {
        return true;
    }
    polygons->face_materials = read_list(reader, work, json, read_material_name, sizeof(int32_t));
    return polygons->face_materials && (json->count == polygons->faces.count ||
                                        reader_fail(reader, json, "has %u names, and the mesh has %u faces",
                                                    json->count, polygons->faces.count));
}
