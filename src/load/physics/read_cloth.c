/* An object's "cloth" and "rope": the fabric, the points that are simulated, and the pins. */
#include "load/phases.h"
#include "load/physics/read_physics.h"
#include "load/values/read_table.h"
#include "load/values/read_value.h"
#include "mesh/normals.h"
#include "mesh/solid/topology.h"
#include "mesh/tube.h"

#define RADII_PER_SEGMENT 3

enum {
    MOST_AUTOMATIC_SEGMENTS = 100
};

static const struct {
    float density, stretch, shear, bend;
} FABRICS[] = {
    [FABRIC_COTTON] = {0.15f, 5000, 10, 3e-5f},    [FABRIC_SILK] = {0.05f, 2000, 1.5f, 1.5e-6f},
    [FABRIC_WOOL] = {0.3f, 2000, 10, 1.5e-4f},     [FABRIC_DENIM] = {0.45f, 10000, 80, 6e-4f},
    [FABRIC_LEATHER] = {0.9f, 20000, 2000, 8e-3f}, [FABRIC_RUBBER] = {1, 300, 100, 1e-3f},
    [FABRIC_ROPE] = {3, 2e5f, 0, 5e-3f},
};

typedef struct {
    SceneReader *reader;
    const Cloth *cloth;
    const Mesh *mesh;
    ARRAY(ClothPin) pins;
} PinReader;

static void apply_preset(Cloth *cloth, const Json *json)
{
    if (cloth->rope_line && !json_get(json, "preset") && !(json && json->type == JSON_STRING)) {
        cloth->preset = FABRIC_ROPE;
    }
    if (cloth->rope_line && !json_get(json, "thickness")) {
        cloth->thickness = cloth->rope_radius;
    }
    cloth->density = json_get(json, "density") ? cloth->density : FABRICS[cloth->preset].density;
    cloth->stretch = json_get(json, "stretch") ? cloth->stretch : FABRICS[cloth->preset].stretch;
    cloth->shear = json_get(json, "shear") ? cloth->shear : FABRICS[cloth->preset].shear;
    cloth->bend = json_get(json, "bend") ? cloth->bend : FABRICS[cloth->preset].bend;
}

/* What a pin may name: a rope's points, or a sheet's listed vertices. */
static uint32_t pinnable_count(const PinReader *work)
{
    return work->cloth->rope_line ? work->cloth->point_count : work->mesh->listed_count;
}

static void add_pin(PinReader *work, uint32_t index, int32_t to)
{
    uint32_t point = work->cloth->rope_line ? index : work->cloth->vertex_points[index];
    if (!ARRAY_PUSH(&work->pins, (ClothPin){(int32_t)point, to})) {
        reader_set_out_of_memory(work->reader);
    }
}

static void read_numbered_pin(PinReader *work, const Json *json, int32_t to)
{
    int32_t count = (int32_t)pinnable_count(work);
    int32_t index = 0;
    if (read_int(work->reader, json, -count, count - 1, &index)) {
        add_pin(work, (uint32_t)(index < 0 ? index + count : index), to);
    }
}

static void read_box_pin(PinReader *work, const Json *json, int32_t to)
{
    Bounds box;
    if (!read_vec3(work->reader, json_get(json, "min"), &box.low) ||
        !read_vec3(work->reader, json_get(json, "max"), &box.high)) {
        return;
    }
    const Vec3 *points = work->cloth->rope_line ? work->cloth->rope_line : work->mesh->positions;
    size_t before = work->pins.count;
    Bounds all = bounds_empty();
    for (uint32_t i = 0; i < pinnable_count(work); i++) {
        all = bounds_with(all, points[i]);
        if (bounds_overlap(box, (Bounds){points[i], points[i]})) {
            add_pin(work, i, to);
        }
    }
    if (work->pins.count == before) {
        reader_warn(work->reader, json,
                    "holds no vertex; in its own space the mesh reaches from [%g, %g, %g] to [%g, %g, %g]",
                    all.low.x, all.low.y, all.low.z, all.high.x, all.high.y, all.high.z);
    }
}

static void read_pin(PinReader *work, const Json *json)
{
    ClothPin pin = {0, NONE};
    if (json->type != JSON_OBJECT) {
        read_numbered_pin(work, json, NONE);
        return;
    }
    if (!read_table(work->reader, json, &CLOTH_PIN_TABLE, &pin, work->cloth->node)) {
        return;
    }
    const Json *vertices = json_get(json, "vertices");
    int corner_count = (json_get(json, "min") != NULL) + (json_get(json, "max") != NULL);
    if (corner_count != (vertices ? 0 : 2)) {
        reader_add_error(work->reader, json, "needs either \"min\" and \"max\", or \"vertices\"");
    } else if (!vertices) {
        read_box_pin(work, json, pin.to);
    } else if (read_expect(work->reader, vertices, JSON_ARRAY)) {
        for (uint32_t i = 0; i < vertices->count; i++) {
            read_numbered_pin(work, &vertices->items[i], pin.to);
        }
    }
}

static void read_pins(SceneReader *reader, const Json *json, Cloth *cloth)
{
    Scene *scene = reader->scene;
    PinReader work = {.reader = reader,
                      .cloth = cloth,
                      .mesh = &scene->meshes.items[scene->parts.nodes.items[cloth->node].mesh]};
    bool is_list = json->type == JSON_ARRAY;
    for (uint32_t i = 0; i < (is_list ? json->count : 1) && !reader->stopped; i++) {
        read_pin(&work, is_list ? &json->items[i] : json);
    }
    if (work.pins.count > 0) {
        cloth->pins.items = arena_copy(&scene->arena, work.pins.items, work.pins.count, sizeof(ClothPin));
        cloth->pins.count = cloth->pins.items ? work.pins.count : 0;
    }
    if (cloth->pins.count < work.pins.count) {
        reader_set_out_of_memory(reader);
    }
    free(work.pins.items);
}

/* An imported mesh is joined where its vertices coincide, and gets its triangles as faces. */
static bool number_points(Arena *arena, Mesh *mesh, Cloth *cloth)
{
    if (mesh->faces.count > 0) {
        uint32_t *points = ARENA_NEW(arena, uint32_t, mesh->vertex_count);
        for (uint32_t i = 0; points && i < mesh->vertex_count; i++) {
            points[i] = mesh_listed_vertex(mesh, i);
        }
        cloth->point_count = mesh->listed_count;
        cloth->vertex_points = points;
        return points != NULL;
    }
    Numbering points;
    uint32_t *starts = ARENA_NEW(arena, uint32_t, mesh->triangle_count + 1);
    if (!starts || !topology_weld(arena, mesh, &points)) {
        return false;
    }
    for (uint32_t face = 0; face <= mesh->triangle_count; face++) {
        starts[face] = 3 * face;
    }
    mesh->faces = (Faces){mesh->triangle_count, starts, mesh->triangles};
    cloth->point_count = points.count;
    cloth->vertex_points = points.numbers;
    return true;
}

/* Makes the normals follow the faces, smoothly over every point. */
static bool smooth_normals(SceneReader *reader, Mesh *mesh, const Cloth *cloth)
{
    Arena *arena = &reader->scene->arena;
    const uint32_t *keys =
        faces_gather(&reader->scratch, &mesh->faces, cloth->vertex_points, sizeof(uint32_t));
    NormalRule *rule = ARENA_NEW(arena, NormalRule, 1);
    Vec3 *normals = ARENA_NEW(arena, Vec3, mesh->vertex_count);
    Numbering groups;
    if (!keys || !rule || !normals ||
        !numbering_of_keys(&reader->scratch, keys, sizeof *keys, faces_corner_count(&mesh->faces), &groups) ||
        !normals_make_rule(arena, mesh, &groups, rule)) {
        return false;
    }
    Vec3 *scratch = ARENA_NEW(&reader->scratch, Vec3, normals_scratch_size(mesh, rule));
    if (scratch) {
        normals_derive(mesh, rule, mesh->positions, scratch, normals, NULL);
        mesh->normals = normals;
        mesh->normal_rule = rule;
    }
    return scratch != NULL;
}

/* Cloth that is written on an asset belongs to the node with its mesh. */
static bool finish_sheet(SceneReader *reader, const Json *json, Cloth *cloth)
{
    Scene *scene = reader->scene;
    Node *nodes = scene->parts.nodes.items;
    int32_t node = physics_mesh_node(reader, json, cloth->node);
    if (node == NONE) {
        return false;
    }
    if (node != cloth->node && nodes[node].cloth != NONE) {
        return reader_fail(reader, json, "\"%s\" is cloth already", nodes[node].name);
    }
    Mesh mesh = scene->meshes.items[nodes[node].mesh];
    if (mesh.triangle_count == 0) {
        return reader_fail(reader, json, "\"%s\" has no faces", nodes[node].name);
    }
    nodes[node].cloth = nodes[cloth->node].cloth;
    cloth->node = node;
    const Json *recipe = json_get(reader_source(reader, PART_NODE, node), "mesh");
    bool is_chosen = (json_get(recipe, "shading") || json_get(recipe, "smooth_angle")) &&
                     (mesh.normal_rule || !mesh.normals);
    return ((number_points(&scene->arena, &mesh, cloth) &&
             (is_chosen || smooth_normals(reader, &mesh, cloth))) ||
            reader_fail_memory(reader)) &&
           physics_set_mesh(reader, node, &mesh);
}

/* Points at even distances along the written ones. */
static void lay_rope(const RopeRecipe *recipe, double length, uint32_t count, Vec3 *line)
{
    const Vec3 *points = recipe->points.items;
    size_t leg = 0;
    double passed = 0;
    for (uint32_t i = 0; i < count; i++) {
        double share = (double)i / (count - 1);
        double leg_length = vec3_distance(points[leg], points[leg + 1]);
        while (leg + 2 < recipe->points.count && passed + leg_length < share * length) {
            passed += leg_length;
            leg++;
            leg_length = vec3_distance(points[leg], points[leg + 1]);
        }
        line[i] = vec3_lerp(points[leg], points[leg + 1],
                            leg_length > 0 ? (float)((share * length - passed) / leg_length) : 0);
        line[i].y -= recipe->sag * (float)(4 * share * (1 - share));
    }
}

static bool make_rope(SceneReader *reader, const RopeRecipe *recipe, double length, Cloth *cloth)
{
    Arena *arena = &reader->scene->arena;
    double automatic =
        clamp_double(ceil(length / (RADII_PER_SEGMENT * (double)recipe->radius)), 2, MOST_AUTOMATIC_SEGMENTS);
    uint32_t count = 1 + (recipe->segments > 0 ? (uint32_t)recipe->segments : (uint32_t)automatic);
    Vec3 *line = ARENA_NEW(arena, Vec3, count);
    Mesh mesh;
    if (!line) {
        return false;
    }
    lay_rope(recipe, length, count, line);
    uint32_t *points = tube_mesh(arena, line, count, recipe->radius, &mesh)
                           ? ARENA_NEW(arena, uint32_t, mesh.vertex_count)
                           : NULL;
    for (uint32_t i = 0; points && i < mesh.vertex_count; i++) {
        points[i] = mesh_listed_vertex(&mesh, i) / TUBE_SIDES;
    }
    if (!points || !physics_set_mesh(reader, cloth->node, &mesh)) {
        return false;
    }
    cloth->point_count = count;
    cloth->vertex_points = points;
    cloth->rope_line = line;
    cloth->rope_radius = recipe->radius;
    return true;
}

static void read_rope(SceneReader *reader, const Json *json, int32_t node)
{
    Parts *parts = &reader->scene->parts;
    RopeRecipe recipe;
    table_set_defaults(&ROPE_TABLE, &recipe);
    if (!read_table(reader, json, &ROPE_TABLE, &recipe, node)) {
        return;
    }
    double length = 0;
    for (size_t i = 1; i < recipe.points.count; i++) {
        length += vec3_distance(recipe.points.items[i - 1], recipe.points.items[i]);
    }
    if (!(length > 0 && isfinite(length))) {
        reader_add_error(reader, json_get(json, "points"), "needs two or more different points");
        return;
    }
    int32_t *index = &parts->nodes.items[node].cloth;
    *index = *index == NONE ? reader_add_part(reader, PART_CLOTH, NULL) : *index;
    if (*index != NONE) {
        parts->cloths.items[*index].node = node;
        if (!make_rope(reader, &recipe, length, &parts->cloths.items[*index])) {
            reader_set_out_of_memory(reader);
        }
    }
}

void load_cloths(SceneReader *reader)
{
    Parts *parts = &reader->scene->parts;
    for (int32_t node = 0; node < (int32_t)parts->nodes.count && !reader->stopped; node++) {
        const Json *rope = json_get(reader_source(reader, PART_NODE, node), "rope");
        if (rope && parts->nodes.items[node].object == node) {
            read_rope(reader, rope, node);
        }
    }
    for (int32_t i = 0; i < (int32_t)parts->cloths.count && !reader->stopped; i++) {
        Cloth *cloth = &parts->cloths.items[i];
        const Json *json = reader_source(reader, PART_CLOTH, i);
        apply_preset(cloth, json);
        if ((cloth->rope_line || finish_sheet(reader, json, cloth)) && json_get(json, "pins")) {
            read_pins(reader, json_get(json, "pins"), cloth);
        }
    }
}
