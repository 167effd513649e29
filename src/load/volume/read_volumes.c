/* Notes which materials have a volume, and checks that their meshes can hold one. */
#include "load/phases.h"
#include "mesh/solid/topology.h"
#include "scene/shader/node_types.h"

static bool has_volume_nodes(const ShaderGraph *graph)
{
    bool has = false;
    for (int32_t i = 0; i < graph->node_count; i++) {
        int32_t type = graph->nodes[i].type;
        has |= type == SHADER_VOLUME_ABSORPTION || type == SHADER_VOLUME_SCATTER ||
               type == SHADER_PRINCIPLED_VOLUME;
    }
    return has;
}

static void finish_volume(SceneReader *reader, const Json *owner, Volume *volume, const ShaderGraph *graph)
{
    volume->is_set = json_get(owner, "volume") != NULL;
    if (has_volume_nodes(graph) && !graph_gives(graph, ROOT_VOLUME)) {
        reader_warn(reader, owner, "its volume nodes have no effect unless \"volume.shader\" leads to them");
    }
}

/* NULL if none of its materials has a volume. */
static const Material *volume_material_of(const Scene *scene, const Node *node)
{
    const Mesh *mesh = &scene->meshes.items[node->mesh];
    bool is_mixed = node->material == NONE && mesh->triangle_materials;
    int32_t whole = node->material != NONE ? node->material : mesh->material;
    for (uint32_t i = 0; i < (is_mixed ? mesh->triangle_count : 1); i++) {
        int32_t index = is_mixed ? mesh->triangle_materials[i] : whole;
        if (index != NONE && scene->parts.materials.items[index].volume.is_set) {
            return &scene->parts.materials.items[index];
        }
    }
    return NULL;
}

static void check_closed(SceneReader *reader, const Node *node, const Material *material)
{
    const Mesh *mesh = &reader->scene->meshes.items[node->mesh];
    MeshTopology topology;
    if (!topology_build(&reader->scratch, mesh, &topology)) {
        reader_set_out_of_memory(reader);
    } else if (topology.open_edge_count > 0) {
        Vec3 point = mesh->positions[topology.open_vertex];
        reader_add_error(
            reader, reader_source(reader, PART_NODE, node->object),
            "the volume of the material \"%s\" needs a closed mesh, but that of \"%s\" is open along %u "
            "edges, such as one at [%g, %g, %g]",
            material->name, node->name, topology.open_edge_count, point.x, point.y, point.z);
    }
}

void load_volumes(SceneReader *reader)
{
    Parts *parts = &reader->scene->parts;
    World *world = &parts->settings.world;
    finish_volume(reader, json_get(reader->document, "world"), &world->volume, &world->graph);
    bool has_any = false;
    for (int32_t i = 0; (size_t)i < parts->materials.count; i++) {
        Material *material = &parts->materials.items[i];
        finish_volume(reader, reader_source(reader, PART_MATERIAL, i), &material->volume, &material->graph);
        has_any |= material->volume.is_set;
    }
    bool *is_checked = has_any ? ARENA_NEW(&reader->scratch, bool, reader->scene->meshes.count) : NULL;
    for (size_t i = 0; is_checked && i < parts->nodes.count && !reader->stopped; i++) {
        const Node *node = &parts->nodes.items[i];
        const Material *material =
            node->mesh == NONE || is_checked[node->mesh] ? NULL : volume_material_of(reader->scene, node);
        if (material) {
            is_checked[node->mesh] = true;
            check_closed(reader, node, material);
        }
    }
    if (has_any && !is_checked) {
        reader_set_out_of_memory(reader);
    }
}
