/* An object's "shatter": breaks its mesh as the scene loads, into nodes that stay hidden until it breaks. */
#include <stdio.h>

#include "load/phases.h"
#include "load/physics/read_physics.h"
#include "mesh/solid/fracture.h"
#include "mesh/solid/topology.h"

#define USUAL_IMPACT_SPEED 2.0f

static bool check_mesh(SceneReader *reader, const Json *json, const Shatter *shatter, const Mesh *mesh,
                       bool *is_inside_out)
{
    const Node *node = &reader->scene->parts.nodes.items[shatter->mesh_node];
    if (node->skin != NONE || node->shape_weights.count > 0 || node->cloth != NONE) {
        return reader_fail(reader, json, "\"%s\" deforms, so it cannot shatter", node->name);
    }
    MeshTopology topology;
    if (!topology_build(&reader->scratch, mesh, &topology)) {
        return reader_fail_memory(reader);
    }
    *is_inside_out = topology.is_inside_out;
    if (topology.open_edge_count == 0) {
        return mesh->triangle_count > 0 ||
               reader_fail(reader, json, "\"%s\" has no faces to shatter", node->name);
    }
    Vec3 at = mesh->positions[topology.open_vertex];
    char when[sizeof " at frame " + 32] = "";
    if (isfinite(shatter->frame)) {
        (void)snprintf(when, sizeof when, " at frame %.0f", shatter->frame);
    }
    return reader_fail(reader, json,
                       "\"%s\" cannot shatter%s, since its mesh is open: %u edges have a face on one side "
                       "only, one of them at "
                       "[%g, %g, %g]",
                       node->name, when, topology.open_edge_count, at.x, at.y, at.z);
}

static void add_piece(SceneReader *reader, Shatter *shatter, const Shard *shard)
{
    Parts *parts = &reader->scene->parts;
    char name[sizeof "piece." + 16];
    (void)snprintf(name, sizeof name, "piece.%d", shatter->piece_nodes.count);
    int32_t index = reader_add_node(reader, parts->nodes.items[shatter->mesh_node].object, name, NULL);
    if (index == NONE || !physics_set_mesh(reader, index, &shard->mesh)) {
        return;
    }
    const Node *whole = &parts->nodes.items[shatter->mesh_node];
    Node *piece = &parts->nodes.items[index];
    piece->where = whole->where;
    piece->parent = shatter->mesh_node;
    piece->translation = shard->origin;
    piece->is_shard = true;
    shatter->piece_nodes.first = shatter->piece_nodes.count++ == 0 ? index : shatter->piece_nodes.first;
}

static void break_mesh(SceneReader *reader, const Json *json, Shatter *shatter)
{
    Scene *scene = reader->scene;
    const Node *node = &scene->parts.nodes.items[shatter->mesh_node];
    const Mesh *mesh = &scene->meshes.items[node->mesh];
    mesh = mesh->subdivision ? &mesh->subdivision->mesh : mesh;
    FractureRequest request = {.cell_count = (uint32_t)shatter->pieces,
                               .seed = (uint64_t)shatter->seed,
                               .materials = {node->material, shatter->material}};
    if (!check_mesh(reader, json, shatter, mesh, &request.is_inside_out)) {
        return;
    }
    Shards shards = {0};
    if (!mesh_fracture(&scene->arena, mesh, &request, &shards)) {
        reader_set_out_of_memory(reader);
    } else if (shards.count == 0) {
        reader_add_error(reader, json, "\"%s\" cannot shatter, since its mesh has no volume", node->name);
    }
    for (size_t i = 0; i < shards.count && !reader->stopped; i++) {
        add_piece(reader, shatter, &shards.items[i]);
    }
    free(shards.items);
}

/* One with no "rigid_body" follows its keys until it breaks. */
static void ensure_body(SceneReader *reader, const Json *json, int32_t node)
{
    Parts *parts = &reader->scene->parts;
    int32_t body =
        parts->nodes.items[node].rigid_body == NONE ? reader_add_part(reader, PART_RIGID_BODY, json) : NONE;
    if (body != NONE) {
        parts->nodes.items[node].rigid_body = body;
        parts->rigid_bodies.items[body].node = node;
        parts->rigid_bodies.items[body].start = INFINITY;
    }
}

void load_shatters(SceneReader *reader)
{
    Parts *parts = &reader->scene->parts;
    for (int32_t i = 0; i < (int32_t)parts->shatters.count && !reader->stopped; i++) {
        Shatter *shatter = &parts->shatters.items[i];
        const Json *json = reader_source(reader, PART_SHATTER, i);
        if (!json_get(json, "frame") && !json_get(json, "impact_speed")) {
            shatter->impact_speed = USUAL_IMPACT_SPEED;
        }
        ensure_body(reader, json, shatter->node);
        shatter->mesh_node = physics_mesh_node(reader, json, shatter->node);
        if (shatter->mesh_node != NONE) {
            break_mesh(reader, json, shatter);
        }
    }
}
