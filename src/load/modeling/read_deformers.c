/* Fills in what deformers leave unsaid, and applies those that never change once and for all. */
#include "load/cache/cache_data.h"
#include "load/modeling/modeling.h"
#include "mesh/deformers.h"
#include "mesh/normals.h"

static const Mesh *drawn_mesh(const SceneReader *reader, int32_t node)
{
    const Mesh *mesh = &reader->scene->meshes.items[modeling_node(reader, node)->mesh];
    return mesh->subdivision ? &mesh->subdivision->mesh : mesh;
}

/* An imported skin is placed by its joints. */
static Affine owner_from_mesh(const SceneReader *reader, int32_t owner, int32_t node)
{
    int32_t skin_index = modeling_node(reader, node)->skin;
    const Skin *skin = skin_index == NONE ? NULL : &reader->scene->skins.items[skin_index];
    if (!skin || skin->is_bound_in_parent || skin->joint_count == 0) {
        return modeling_rest_transform(reader, node, owner);
    }
    int32_t object = modeling_node(reader, node)->object;
    const Affine object_from_owner = modeling_rest_transform(reader, owner, object);
    const Affine owner_from_object = affine_inverse(&object_from_owner);
    const Affine object_from_joint = modeling_rest_transform(reader, skin->joints[0], object);
    const Affine object_from_mesh = affine_multiply(&object_from_joint, &skin->joint_from_mesh[0]);
    return affine_multiply(&owner_from_object, &object_from_mesh);
}

/* A cache is at rest in the first entry that has a mesh. */
static bool add_cache_bounds(SceneReader *reader, int32_t node, Bounds *bounds)
{
    MeshCacheEntries entries = modeling_node(reader, node)->cache;
    size_t first = 0;
    while (first < entries.count && entries.items[first].mesh.count == 0) {
        first++;
    }
    if (first < entries.count && reader->error_count == 0) {
        tw_error error;
        CacheData *data = cache_read_mesh(reader->scene, &entries.items[first], &error);
        for (uint32_t i = 0; data && i < data->mesh.vertex_count; i++) {
            *bounds = bounds_with(*bounds, data->mesh.positions[i]);
        }
        if (!data) {
            reader_add_failure(reader, reader_source(reader, PART_NODE, node), &error);
        }
        cache_release(data);
    }
    return entries.count > 0;
}

/* Of all that a node's deformers act on, at rest and in its space. False if that is no mesh. */
static bool find_bounds(SceneReader *reader, const int32_t *next, int32_t owner, Bounds *bounds)
{
    *bounds = bounds_empty();
    bool has_mesh = add_cache_bounds(reader, owner, bounds);
    for (int32_t node = owner; node != NONE && modeling_belongs_to(reader, node, owner); node = next[node]) {
        if (modeling_node(reader, node)->mesh != NONE) {
            const Mesh *mesh = drawn_mesh(reader, node);
            const Affine transform = owner_from_mesh(reader, owner, node);
            for (uint32_t i = 0; i < mesh->vertex_count; i++) {
                *bounds = bounds_with(*bounds, affine_point(&transform, mesh->positions[i]));
            }
            has_mesh = true;
        }
    }
    *bounds = bounds_is_empty(*bounds) ? (Bounds){{0, 0, 0}, {0, 0, 0}} : *bounds;
    return has_mesh || modeling_node(reader, owner)->letters != NONE;
}

static void read_lattice(SceneReader *reader, const Json *json, MeshDeformer *deformer, Bounds bounds)
{
    deformer->min = json_get(json, "min") ? deformer->min : bounds.low;
    deformer->max = json_get(json, "max") ? deformer->max : bounds.high;
    if (vec3_largest(vec3_sub(deformer->min, deformer->max)) > 0) {
        reader_add_error(reader, json, "its \"min\" must not be above its \"max\"");
    }
    const Json *resolution = json_get(json, "resolution");
    if (resolution && !read_counts(reader, resolution, 1, MOST_LATTICE_SIDE, deformer->resolution)) {
        return;
    }
    int32_t count = deformer->resolution[0] * deformer->resolution[1] * deformer->resolution[2];
    const Json *offsets = json_get(json, "offsets");
    if (offsets && deformer->offsets.count != count) {
        reader_add_error(reader, offsets, "has %d items, and the lattice has %d points",
                         deformer->offsets.count, count);
    } else if (!offsets) {
        deformer->offsets.first = (int32_t)reader->scene->parts.lattice_offsets.count;
        while (deformer->offsets.count < count &&
               reader_add_part(reader, PART_LATTICE_OFFSET, NULL) != NONE) {
            deformer->offsets.count++;
        }
    }
}

static void read_deformer(SceneReader *reader, const Json *json, MeshDeformer *deformer, Bounds bounds)
{
    DeformerType type = deformer->type;
    deformer->axis = type == DEFORMER_WAVE && !json_get(json, "axis") ? AXIS_X : deformer->axis;
    int axis = (int)deformer->axis % 3;
    deformer->toward = json_get(json, "toward") ? deformer->toward : axis == 0 ? AXIS_Y : AXIS_X;
    if (!json_get(json, "range")) {
        deformer->range = (Vec2){vec3_at(bounds.low, axis), vec3_at(bounds.high, axis)};
    }
    if (type == DEFORMER_LATTICE) {
        read_lattice(reader, json, deformer, bounds);
    } else if (type == DEFORMER_BEND && (int)deformer->toward % 3 == axis) {
        reader_add_error(reader, json_get(json, "toward"), "must be across the axis");
    } else if (type <= DEFORMER_TAPER && deformer->range.x > deformer->range.y) {
        reader_add_error(reader, json_get(json, "range"), "the least must come before the most");
    } else if (type <= DEFORMER_TAPER && deformer->range.x == deformer->range.y &&
               vec3_largest(bounds_size(bounds)) > 0) {
        reader_warn(reader, json, "has no effect, since %s has no length along %c",
                    json_get(json, "range") ? "its range" : "the mesh", 'x' + axis);
    }
}

void load_deformers(SceneReader *reader)
{
    Parts *parts = &reader->scene->parts;
    const int32_t *next = parts->deformers.count > 0 ? modeling_link_nodes(reader) : NULL;
    for (int32_t node = 0; next && (size_t)node < parts->nodes.count && !reader->stopped; node++) {
        Span span = parts->nodes.items[node].deformers;
        if (span.count == 0) {
            continue;
        }
        const Json *json = json_get(reader_source(reader, PART_NODE, node), "deformers");
        Bounds bounds;
        if (!find_bounds(reader, next, node, &bounds) && reader->error_count == 0) {
            reader_add_error(
                reader, json,
                "\"%s\" has no mesh, tube, cache or asset to deform; its children do not inherit this",
                parts->nodes.items[node].name);
        } else if (span.count > MOST_DEFORMERS) {
            reader_add_error(reader, json, "has more than the limit of %d", MOST_DEFORMERS);
        }
        for (int32_t i = span.first; i < span.first + span.count; i++) {
            read_deformer(reader, reader_source(reader, PART_DEFORMER, i), &parts->deformers.items[i],
                          bounds);
        }
    }
}

static bool is_constant(const Parts *parts, const KeyedParts *keyed, Span span)
{
    for (int32_t i = span.first; i < span.first + span.count; i++) {
        const MeshDeformer *deformer = &parts->deformers.items[i];
        bool changes = keyed->of_kind[PART_DEFORMER][i] || deformer->speed != 0;
        for (int32_t k = 0; k < deformer->offsets.count; k++) {
            changes = changes || keyed->of_kind[PART_LATTICE_OFFSET][deformer->offsets.first + k];
        }
        if (changes) {
            return false;
        }
    }
    return true;
}

static bool can_bake(const Parts *parts, const KeyedParts *keyed, const Node *node,
                     const DeformerChain *chain)
{
    return chain->count == 1 && node->deformers.count > 0 && is_constant(parts, keyed, node->deformers) &&
           node->skin == NONE && node->shape_weights.count == 0 && node->cloth == NONE &&
           (node->tube == NONE || !keyed->of_kind[PART_PATH_TUBE][node->tube]);
}

/* The mesh is then as still as any other: it can be an instance, and can shatter. */
static bool bake(SceneReader *reader, int32_t node, const DeformerChain *chain)
{
    Arena *arena = &reader->scene->arena;
    Mesh mesh = *drawn_mesh(reader, node);
    Vec3 *positions = arena_copy(arena, mesh.positions, mesh.vertex_count, sizeof(Vec3));
    Vec3 *normals = mesh.normals ? arena_copy(arena, mesh.normals, mesh.vertex_count, sizeof(Vec3)) : NULL;
    Vec3 *scratch = mesh.normal_rule ? NEW(Vec3, normals_scratch_size(&mesh, mesh.normal_rule)) : NULL;
    bool ok = positions && (normals || !mesh.normals) && (scratch || !mesh.normal_rule);
    if (ok) {
        deformers_apply(chain, mesh.vertex_count, positions, scratch ? NULL : normals, NULL);
    }
    if (ok && scratch) {
        normals_derive(&mesh, mesh.normal_rule, positions, scratch, normals, NULL);
    }
    free(scratch);
    mesh.positions = positions;
    mesh.normals = normals;
    mesh.shape = NULL;
    if (!ok || !ARRAY_PUSH(&reader->scene->meshes, mesh)) {
        return reader_fail_memory(reader);
    }
    modeling_node(reader, node)->mesh = (int32_t)reader->scene->meshes.count - 1;
    return true;
}

void finish_deformers(SceneReader *reader, const KeyedParts *keyed)
{
    const Parts *parts = &reader->scene->parts;
    for (int32_t i = 0; parts->deformers.count > 0 && (size_t)i < parts->nodes.count && !reader->stopped;
         i++) {
        Node *node = modeling_node(reader, i);
        const DeformerChain chain = deformer_chain(parts, i, parts->settings.frames.start);
        if (node->mesh != NONE && chain.count > 0) {
            node->has_live_deformers = !can_bake(parts, keyed, node, &chain) || !bake(reader, i, &chain);
        } else if (node->cache.count > 0) {
            node->has_live_deformers = !is_constant(parts, keyed, node->deformers);
        }
    }
}
