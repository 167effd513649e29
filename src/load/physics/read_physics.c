/* Finds and replaces the meshes that are simulated. */
#include "load/physics/read_physics.h"

int32_t physics_mesh_node(SceneReader *reader, const Json *json, int32_t node)
{
    const Parts *parts = &reader->scene->parts;
    const Node *nodes = parts->nodes.items;
    if (nodes[node].mesh != NONE) {
        return node;
    }
    int32_t found = NONE;
    int count = 0;
    for (int32_t i = 0; i < (int32_t)parts->nodes.count; i++) {
        if (nodes[i].object == node && nodes[i].mesh != NONE && count++ == 0) {
            found = i;
        }
    }
    if (count == 0 && reader->error_count == 0) {
        reader_add_error(reader, json, "\"%s\" has no mesh", nodes[node].name);
    } else if (count > 1) {
        reader_add_error(reader, json, "\"%s\" has %d meshes; write this on one of its nodes, such as \"%s\"",
                         nodes[node].name, count, nodes[found].name);
    }
    return count == 1 ? found : NONE;
}

Mesh *physics_set_mesh(SceneReader *reader, int32_t node, const Mesh *mesh)
{
    Scene *scene = reader->scene;
    if (!ARRAY_PUSH(&scene->meshes, *mesh)) {
        reader_set_out_of_memory(reader);
        return NULL;
    }
    scene->parts.nodes.items[node].mesh = (int32_t)scene->meshes.count - 1;
    return &scene->meshes.items[scene->meshes.count - 1];
}
