/* Blend shapes: a mesh's "shapes", and an object's "shape_weights". */
#include "load/scene/read_blend_shapes.h"

#include "base/suggest.h"
#include "load/values/read_value.h"
#include "mesh/normals.h"

static bool read_all_positions(SceneReader *reader, const Json *json, const Mesh *mesh, Vec3 *offsets)
{
    if (!read_expect(reader, json, JSON_ARRAY)) {
        return false;
    }
    if (json->count != mesh->listed_count) {
        return reader_fail(reader, json, "has %u positions, and the mesh has %u vertices", json->count,
                           mesh->listed_count);
    }
    for (uint32_t vertex = 0; vertex < json->count; vertex++) {
        if (!read_vec3(reader, &json->items[vertex], &offsets[vertex])) {
            return false;
        }
        offsets[vertex] = vec3_sub(offsets[vertex], mesh->positions[vertex]);
    }
    return true;
}

static bool read_some_offsets(SceneReader *reader, const Json *json, const Mesh *mesh, Vec3 *offsets)
{
    for (const Json *item = json->items; item < json->items + json->count; item++) {
        char *end = NULL;
        long vertex = strtol(item->key, &end, 10);
        if (end == item->key || *end || vertex < 0 || vertex >= mesh->listed_count) {
            return reader_fail(reader, item, "must be the number of a vertex, from 0 to %u",
                               mesh->listed_count - 1);
        }
        if (!read_vec3(reader, item, &offsets[vertex])) {
            return false;
        }
    }
    return true;
}

static bool read_blend_shape(SceneReader *reader, const Json *json, const Mesh *mesh, BlendShape *shape)
{
    Vec3 *offsets = ARENA_NEW(&reader->scene->arena, Vec3, mesh->vertex_count);
    *shape = (BlendShape){.name = arena_text(&reader->scene->arena, json->key), .position_offsets = offsets};
    if (!offsets || !shape->name) {
        return reader_fail_memory(reader);
    }
    if (!(json->type == JSON_OBJECT ? read_some_offsets : read_all_positions)(reader, json, mesh, offsets)) {
        return false;
    }
    for (uint32_t vertex = mesh->listed_count; vertex < mesh->vertex_count; vertex++) {
        offsets[vertex] = offsets[mesh_listed_vertex(mesh, vertex)];
    }
    return true;
}

bool read_blend_shapes(SceneReader *reader, const Json *json, Mesh *mesh)
{
    if (!json) {
        return true;
    }
    if (!read_expect(reader, json, JSON_OBJECT)) {
        return false;
    }
    if ((uint64_t)json->count * mesh->vertex_count > MOST_SHAPE_OFFSETS) {
        return reader_fail(reader, json,
                           "%u shapes of %u vertices are more than the %d offsets that a mesh may have",
                           json->count, mesh->vertex_count, MOST_SHAPE_OFFSETS);
    }
    BlendShape *shapes = ARENA_NEW(&reader->scene->arena, BlendShape, json->count);
    if (!shapes) {
        return reader_fail_memory(reader);
    }
    for (uint32_t i = 0; i < json->count; i++) {
        if (!read_blend_shape(reader, &json->items[i], mesh, &shapes[i])) {
            return false;
        }
    }
    mesh->shapes = shapes;
    mesh->shape_count = json->count;
    bool has_given_normals = mesh->normals && !mesh->normal_rule;
    return !has_given_normals || normals_for_blend_shapes(&reader->scene->arena, mesh, shapes, json->count) ||
           reader_fail_memory(reader);
}

void add_shape_weights(SceneReader *reader, int32_t node)
{
    Parts *parts = &reader->scene->parts;
    Node *owner = &parts->nodes.items[node];
    owner->shape_weights = (Span){(int32_t)parts->shape_weights.count, 0};
    while ((uint32_t)owner->shape_weights.count < reader->scene->meshes.items[owner->mesh].shape_count &&
           reader_add_part(reader, PART_SHAPE_WEIGHT, NULL) != NONE) {
        owner->shape_weights.count++;
    }
}

static const char *shape_name(const Scene *scene, const Node *node, int32_t shape)
{
    return scene->meshes.items[node->mesh].shapes[shape].name;
}

static void report_unknown_shape(SceneReader *reader, const Json *json, const int32_t *nodes,
                                 size_t node_count)
{
    Suggestion suggestion = {.word = json->key};
    for (size_t i = 0; i < node_count; i++) {
        const Node *node = &reader->scene->parts.nodes.items[nodes[i]];
        for (int32_t shape = 0; shape < node->shape_weights.count; shape++) {
            suggestion_offer(&suggestion, shape_name(reader->scene, node, shape));
        }
    }
    reader_add_error(reader, json, "there is no blend shape \"%s\"%s", json->key,
                     suggestion_text(&suggestion));
}

static bool index_keys(SceneReader *reader, const Json *json, NameMap *keys)
{
    bool done = read_expect(reader, json, JSON_OBJECT);
    for (uint32_t i = 0; done && i < json->count; i++) {
        done = name_map_put(keys, json->items[i].key, (int32_t)i) || reader_fail_memory(reader);
    }
    return done;
}

void read_shape_weights(SceneReader *reader, const Json *json, const int32_t *nodes, size_t node_count)
{
    NameMap written = {0};
    bool *is_used = ARENA_NEW(&reader->scratch, bool, json->count);
    bool done = (is_used || reader_fail_memory(reader)) && index_keys(reader, json, &written);
    Parts *parts = &reader->scene->parts;
    for (size_t i = 0; done && i < node_count; i++) {
        const Node *node = &parts->nodes.items[nodes[i]];
        for (int32_t shape = 0; shape < node->shape_weights.count; shape++) {
            const char *name = shape_name(reader->scene, node, shape);
            int32_t item = name ? name_map_get(&written, name) : NONE;
            if (item != NONE) {
                is_used[item] = true;
                read_float(reader, &json->items[item],
                           &parts->shape_weights.items[node->shape_weights.first + shape].value);
            }
        }
    }
    for (uint32_t item = 0; done && item < json->count && !reader->stopped; item++) {
        if (!is_used[item]) {
            report_unknown_shape(reader, &json->items[item], nodes, node_count);
        }
    }
    name_map_free(&written);
}
