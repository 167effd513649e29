/* An object's "mesh": a built-in shape or a list of polygons, with its blend shapes and subdivision. */
#include "load/scene/read_mesh.h"

#include <stdio.h>

#include "load/scene/read_blend_shapes.h"
#include "load/scene/read_polygons.h"
#include "load/scene/read_shape.h"
#include "load/values/read_table.h"
#include "mesh/shapes.h"
#include "mesh/subdivide.h"

static void hash_json(Hash *hash, const Json *json)
{
    uint32_t header[] = {json->type, json->count, json->type == JSON_BOOL && json->boolean};
    HASH_ADD(hash, header);
    if (json->type == JSON_NUMBER) {
        HASH_ADD(hash, json->number);
    } else if (json->type == JSON_STRING) {
        hash_add_text(hash, json->string);
    }
    for (uint32_t i = 0; i < json->count; i++) {
        if (json->type == JSON_OBJECT) {
            hash_add_text(hash, json->items[i].key);
        }
        hash_json(hash, &json->items[i]);
    }
}

static int32_t add_mesh(SceneReader *reader, MeshCache *cache, const char *key, const Mesh *mesh)
{
    int32_t index = (int32_t)reader->scene->meshes.count;
    const char *kept_key = arena_text(&reader->scratch, key);
    if (!kept_key || !ARRAY_PUSH(&reader->scene->meshes, *mesh) || !name_map_put(cache, kept_key, index)) {
        reader_set_out_of_memory(reader);
        return NONE;
    }
    return index;
}

static bool subdivide(SceneReader *reader, const Json *json, Mesh *mesh, int32_t levels, float smooth_angle)
{
    double face_count = subdivided_face_count(mesh, levels);
    if (face_count > MOST_MESH_FACES) {
        return reader_fail(reader, json, "would make %.0f faces; the most is %d", face_count,
                           MOST_MESH_FACES);
    }
    return mesh_subdivide(&reader->scene->arena, mesh, levels, smooth_angle) || reader_fail_memory(reader);
}

static float chosen_angle(const MeshRecipe *recipe, float automatic)
{
    switch (recipe->shading) {
    case MESH_SHADING_FLAT:
        return SHADE_FLAT;
    case MESH_SHADING_SMOOTH:
        return SHADE_SMOOTH;
    case MESH_SHADING_ANGLE:
        return recipe->smooth_angle;
    default:
        return automatic;
    }
}

static bool read_recipe(SceneReader *reader, const Json *json, MeshRecipe *recipe)
{
    table_set_defaults(&MESH_RECIPE_TABLE, recipe);
    if (!read_table(reader, json, &MESH_RECIPE_TABLE, recipe, NONE)) {
        return false;
    }
    const Json *angle = json_get(json, "smooth_angle");
    if (angle && recipe->shading == MESH_SHADING_AUTOMATIC) {
        recipe->shading = MESH_SHADING_ANGLE;
    } else if (angle && recipe->shading != MESH_SHADING_ANGLE) {
        reader_warn(reader, angle, "has no effect unless the shading is \"angle\"");
    }
    const Json *normals = json_get(json, "normals");
    if (normals && (recipe->shading != MESH_SHADING_AUTOMATIC || recipe->subdivisions > 0)) {
        reader_warn(reader, normals, "are not used: a chosen shading or subdivision makes its own");
    }
    return true;
}

static bool build_mesh(SceneReader *reader, Arena *work, const Json *json, Mesh *mesh)
{
    MeshRecipe recipe;
    Polygons polygons;
    if (!read_recipe(reader, json, &recipe) ||
        !(recipe.shape.kind == MESH_POLYGONS ? read_polygons(reader, work, json, &polygons)
                                             : read_shape(reader, work, json, &recipe.shape, &polygons)) ||
        !read_face_materials(reader, work, json_get(json, "materials"), &polygons)) {
        return false;
    }
    bool is_cage = recipe.subdivisions > 0;
    if (is_cage || recipe.shading != MESH_SHADING_AUTOMATIC) {
        polygons.corner_normals = NULL;
    }
    float angle = is_cage ? SHADE_FLAT : chosen_angle(&recipe, shape_smooth_angle(&recipe.shape));
    if (!mesh_from_polygons(&reader->scene->arena, &polygons, angle, mesh)) {
        return reader_fail_memory(reader);
    }
    if (recipe.shape.kind != MESH_POLYGONS) {
        mesh->shape = arena_copy(&reader->scene->arena, &recipe.shape, 1, sizeof(Shape));
        if (!mesh->shape) {
            return reader_fail_memory(reader);
        }
    }
    return read_blend_shapes(reader, json_get(json, "shapes"), mesh) &&
           (!is_cage || subdivide(reader, json_get(json, "subdivisions"), mesh, recipe.subdivisions,
                                  chosen_angle(&recipe, SHADE_SMOOTH)));
}

int32_t read_mesh(SceneReader *reader, MeshCache *cache, const Json *json)
{
    Hash hash = {0};
    char key[HASH_TEXT_SIZE];
    hash_json(&hash, json);
    hash_format(hash, key);
    int32_t known = name_map_get(cache, key);
    if (known != NONE) {
        return known;
    }
    Arena work = {0};
    Mesh mesh;
    bool built = build_mesh(reader, &work, json, &mesh);
    arena_free(&work);
    return built ? add_mesh(reader, cache, key, &mesh) : NONE;
}

int32_t read_subdivided_mesh(SceneReader *reader, MeshCache *cache, const Json *json, int32_t mesh,
                             int32_t levels)
{
    Mesh copy = reader->scene->meshes.items[mesh];
    if ((levels == 0 && !copy.subdivision) || copy.triangle_count == 0) {
        return mesh;
    }
    char key[HASH_TEXT_SIZE];
    (void)snprintf(key, sizeof key, "%d/%d", mesh, levels);
    int32_t known = name_map_get(cache, key);
    if (known != NONE) {
        return known;
    }
    copy.subdivision = NULL;
    return levels == 0 || subdivide(reader, json, &copy, levels, SHADE_SMOOTH)
               ? add_mesh(reader, cache, key, &copy)
               : NONE;
}
