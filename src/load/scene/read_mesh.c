/* An object's "mesh": a shape, polygons, a text or a drawing, with its blend shapes and subdivision. */
#include "load/scene/read_mesh.h"

#include <stdio.h>

#include "load/modeling/read_svg.h"
#include "load/modeling/read_text.h"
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

/* An object's deformers act on all of its nodes. */
static bool is_deformed(const SceneReader *reader, const Node *node)
{
    return node->deformers.count > 0 || reader->scene->parts.nodes.items[node->object].deformers.count > 0;
}

bool read_recipe(SceneReader *reader, const Json *json, const Node *node, MeshRecipe *recipe)
{
    table_set_defaults(&MESH_RECIPE_TABLE, recipe);
    recipe->shape.kind = json_get(json, "text")  ? MESH_TEXT
                         : json_get(json, "svg") ? MESH_SVG
                                                 : MESH_POLYGONS;
    recipe->fills = node->material == NONE;
    recipe->is_deformed = is_deformed(reader, node);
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

/* A bevel that would show as a gap makes it collide as its faces do. */
static bool is_plain_shape(const Shape *shape)
{
    const float most_share = 0.1f;
    return shape->kind != MESH_POLYGONS && shape->kind != MESH_TEXT && shape->kind != MESH_SVG &&
           shape->bevel <= most_share * shape_largest_bevel(shape);
}

bool finish_mesh(SceneReader *reader, Arena *work, const Json *json, const MeshRecipe *recipe,
                 Polygons *polygons, Mesh *mesh)
{
    if (!read_face_materials(reader, work, json_get(json, "materials"), polygons)) {
        return false;
    }
    bool is_cage = recipe->subdivisions > 0 && polygons->faces.count > 0;
    if (is_cage || recipe->shading != MESH_SHADING_AUTOMATIC) {
        polygons->corner_normals = NULL;
    }
    bool is_bent_grid =
        recipe->is_deformed && (recipe->shape.kind == MESH_BOX || recipe->shape.kind == MESH_PLANE);
    float angle = is_cage ? SHADE_FLAT
                          : chosen_angle(recipe, is_bent_grid ? USUAL_SMOOTH_ANGLE
                                                              : shape_smooth_angle(&recipe->shape));
    if (!mesh_from_polygons(&reader->scene->arena, polygons, angle, mesh)) {
        return reader_fail_memory(reader);
    }
    if (is_plain_shape(&recipe->shape)) {
        mesh->shape = arena_copy(&reader->scene->arena, &recipe->shape, 1, sizeof(Shape));
        if (!mesh->shape) {
            return reader_fail_memory(reader);
        }
    }
    return read_blend_shapes(reader, json_get(json, "shapes"), mesh) &&
           (!is_cage || subdivide(reader, json_get(json, "subdivisions"), mesh, recipe->subdivisions,
                                  chosen_angle(recipe, SHADE_SMOOTH)));
}

static bool make_polygons(SceneReader *reader, Arena *work, const Json *json, MeshRecipe *recipe,
                          Polygons *polygons)
{
    switch (recipe->shape.kind) {
    case MESH_POLYGONS:
        return read_polygons(reader, work, json, polygons);
    case MESH_TEXT:
        return read_text_polygons(reader, work, json, recipe, polygons);
    case MESH_SVG:
        return read_svg(reader, work, json, recipe, polygons);
    default:
        return read_shape(reader, work, json, recipe, polygons);
    }
}

/* Besides the keys: where the names of files were written, and what the node changes about the defaults. */
static Hash hash_recipe(const SceneReader *reader, const Json *json, const Node *node)
{
    Hash hash = {0};
    hash_json(&hash, json);
    const Json *file = json_get(json, "svg") ? json_get(json, "svg") : json_get(json, "font");
    hash_add_text(&hash, file && file->where.file ? file->where.file : "");
    const bool uses[] = {is_deformed(reader, node), json_get(json, "svg") && node->material != NONE};
    HASH_ADD(&hash, uses);
    return hash;
}

int32_t read_mesh(SceneReader *reader, MeshCache *cache, const Json *json, const Node *node)
{
    char key[HASH_TEXT_SIZE];
    hash_format(hash_recipe(reader, json, node), key);
    int32_t known = name_map_get(cache, key);
    if (known != NONE) {
        return known;
    }
    Arena work = {0};
    MeshRecipe recipe;
    Polygons polygons;
    Mesh mesh;
    bool built = read_recipe(reader, json, node, &recipe) &&
                 make_polygons(reader, &work, json, &recipe, &polygons) &&
                 finish_mesh(reader, &work, json, &recipe, &polygons, &mesh);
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
