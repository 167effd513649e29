/* Merges the primitives of a glTF mesh into one Mesh. */
#include "load/gltf/draco.h"
#include "load/gltf/primitive.h"

enum {
    MODE_TRIANGLES = 4, /* the modes below are points and lines */
    MODE_STRIP = 5,
    MODE_FAN = 6
};

#define VARIANT_MAPPINGS "extensions/KHR_materials_variants/mappings"

typedef struct {
    Gltf *gltf;
    Primitive *primitives;
    size_t count;
    MeshPlan plan;
    NameMap by_vertices; /* primitives, by a hash of the accessors that their vertices come from */
} PrimitiveMerge;

static void hash_accessors(Hash *hash, GltfItem attributes)
{
    for (const cJSON *each = attributes.json ? attributes.json->child : NULL; each; each = each->next) {
        hash_add_text(hash, each->string);
        HASH_ADD(hash, each->valuedouble);
    }
    hash_add_text(hash, "");
}

/* Some exporters give each material its own indices into one set of vertices, which is then kept once. */
static bool plan_vertices(PrimitiveMerge *merge, Primitive *primitive)
{
    Import *import = merge->gltf->import;
    Hash hash = hash_bytes(&primitive->uvs, sizeof primitive->uvs);
    hash_accessors(&hash, item_object(primitive->item, "attributes"));
    hash_accessors(&hash, item_object(primitive->item, DRACO_EXTENSION));
    for (GltfItem target = item_first(primitive->item, "targets"); target.json; target = item_next(target)) {
        hash_accessors(&hash, item_object(target, NULL));
    }
    char *key = IMPORT_SCRATCH(import, char, HASH_TEXT_SIZE);
    if (!key) {
        return false;
    }
    hash_format(hash, key);
    int32_t twin = name_map_get(&merge->by_vertices, key);
    primitive->shares_vertices = twin != NONE;
    if (twin != NONE) {
        primitive->first_vertex = merge->primitives[twin].first_vertex;
        return true;
    }
    primitive->first_vertex = merge->plan.vertex_count;
    primitive_plan_vertices(primitive, &merge->plan);
    return name_map_put(&merge->by_vertices, key, (int32_t)merge->count) || import_fail_memory(import);
}

/* Draco gives a strip back as a list of triangles. */
static size_t mode_of(const Gltf *gltf, GltfItem item)
{
    size_t mode = item_size(item, "mode", MODE_TRIANGLES);
    return mode == MODE_STRIP && draco_is_needed(gltf, item) ? MODE_TRIANGLES : mode;
}

static size_t count_triangles(Gltf *gltf, GltfItem item, size_t vertex_count)
{
    size_t mode = mode_of(gltf, item);
    Accessor indices;
    size_t corners = primitive_open(gltf, item, "indices", 1, 1, &indices) ? indices.count : vertex_count;
    if (mode > MODE_FAN) {
        item_set_error(item, "%zu is no \"mode\" of a primitive", mode);
    } else if (mode < MODE_TRIANGLES) {
        gltf->import->loose_count++;
    } else if (mode != MODE_TRIANGLES) {
        return corners > 2 ? corners - 2 : 0;
    } else if (corners % 3 != 0) {
        import_warn(gltf->import, "meshes[%d]: the last triangle lacks a corner, and is skipped", item.index);
    }
    return mode == MODE_TRIANGLES ? corners / 3 : 0;
}

static bool plan_primitive(PrimitiveMerge *merge, GltfItem item)
{
    Gltf *gltf = merge->gltf;
    Accessor positions;
    if (!item_has(item, "attributes")) {
        return item_fail(item, "a primitive has no \"attributes\"");
    }
    if (draco_is_needed(gltf, item) && mode_of(gltf, item) < MODE_TRIANGLES) {
        gltf->import->loose_count++;
        return true;
    }
    if (!primitive_open(gltf, item, "attributes/POSITION", 3, 3, &positions)) {
        return !gltf->import->failed;
    }
    Primitive *primitive = &merge->primitives[merge->count];
    *primitive = (Primitive){.item = item,
                             .uvs = {{0, 1}},
                             .vertex_count = positions.count,
                             .first_triangle = merge->plan.triangle_count,
                             .triangle_count = count_triangles(gltf, item, positions.count)};
    if (primitive->triangle_count == 0 || gltf->import->failed) {
        return !gltf->import->failed;
    }
    int32_t material = item_index(item, "material", &gltf->lists[GLTF_MATERIALS]);
    primitive->material = gltf_material(gltf, material);
    primitive->uvs = material == NONE ? primitive->uvs : gltf->uv_choices[material];
    if (primitive->material == NONE || !plan_vertices(merge, primitive)) {
        return false;
    }
    merge->plan.triangle_count += primitive->triangle_count;
    merge->plan.has_triangle_materials |=
        primitive->material != merge->primitives[0].material || item_has(item, VARIANT_MAPPINGS);
    merge->count++;
    return true;
}

/* Which of the listed corners is corner `corner` of triangle `triangle`. */
static size_t listed_corner(size_t mode, size_t triangle, size_t corner)
{
    if (mode == MODE_STRIP) {
        return triangle + (triangle % 2 == 1 && corner > 0 ? 3 - corner : corner);
    }
    if (mode == MODE_FAN) {
        return corner == 2 ? 0 : triangle + corner + 1;
    }
    return 3 * triangle + corner;
}

static bool read_triangles(Gltf *gltf, const Primitive *primitive, MeshDraft *draft)
{
    size_t mode = mode_of(gltf, primitive->item);
    uint32_t *triangles = draft->triangles + 3 * primitive->first_triangle;
    uint32_t *listed = NULL;
    Accessor indices;
    if (primitive_open(gltf, primitive->item, "indices", 1, 1, &indices)) {
        bool fits_in_place = mode == MODE_TRIANGLES && indices.count % 3 == 0;
        listed = fits_in_place ? triangles : IMPORT_SCRATCH(gltf->import, uint32_t, indices.count);
        if (!listed || !accessor_read_indices(&indices, listed)) {
            return false;
        }
    }
    for (size_t triangle = 0; triangle < primitive->triangle_count; triangle++) {
        for (size_t corner = 0; corner < 3; corner++) {
            size_t at = listed_corner(mode, triangle, corner);
            size_t vertex = listed ? listed[at] : at;
            if (vertex >= primitive->vertex_count) {
                return item_fail(primitive->item, "a triangle names vertex %zu, but there are only %zu",
                                 vertex, primitive->vertex_count);
            }
            triangles[3 * triangle + corner] = (uint32_t)(primitive->first_vertex + vertex);
        }
    }
    draft_set_material(draft, primitive->first_triangle, primitive->triangle_count, primitive->material);
    return true;
}

static bool read_variant_runs(Gltf *gltf, const Primitive *primitive)
{
    Import *import = gltf->import;
    for (GltfItem mapping = item_first(primitive->item, VARIANT_MAPPINGS); mapping.json;
         mapping = item_next(mapping)) {
        VariantRun run = {
            .triangles = {(int32_t)primitive->first_triangle, (int32_t)primitive->triangle_count},
            .material =
                gltf_material(gltf, item_required_index(mapping, "material", &gltf->lists[GLTF_MATERIALS]))};
        for (GltfItem variant = item_first(mapping, "variants"); variant.json; variant = item_next(variant)) {
            run.variant = item_required_index(variant, NULL, &gltf->lists[GLTF_VARIANTS]);
            /* Runs may overlap, and each is written out when its variant is chosen. */
            if (!import_charge(import, primitive->triangle_count, 1)) {
                return false;
            }
            if (!ARRAY_PUSH(&import->asset->variant_runs, run)) {
                return import_fail_memory(import);
            }
        }
    }
    return !import->failed;
}

/* The names are a convention and stand in "extras", where anything else may stand too. */
static void name_shapes(GltfItem entry, MeshDraft *draft)
{
    const cJSON *extras = cJSON_GetObjectItemCaseSensitive(entry.json, "extras");
    const cJSON *names =
        cJSON_IsObject(extras) ? cJSON_GetObjectItemCaseSensitive(extras, "targetNames") : NULL;
    const cJSON *name = names ? names->child : NULL;
    for (size_t i = 0; name && i < draft->plan.shape_count; i++, name = name->next) {
        draft->shapes[i].name = cJSON_GetStringValue(name);
    }
}

static bool merge_primitives(const PrimitiveMerge *merge, GltfItem entry, GltfMesh *mesh)
{
    Gltf *gltf = merge->gltf;
    MeshDraft draft;
    if (!draft_begin(gltf->import, &merge->plan, &draft)) {
        return false;
    }
    mesh->variant_runs.first = (int32_t)gltf->import->asset->variant_runs.count;
    for (size_t i = 0; i < merge->count; i++) {
        const Primitive *primitive = &merge->primitives[i];
        if (!(primitive->shares_vertices ||
              primitive_read_vertices(gltf, primitive, &draft, &mesh->joint_count)) ||
            !read_triangles(gltf, primitive, &draft) || !read_variant_runs(gltf, primitive)) {
            return false;
        }
    }
    mesh->variant_runs.count = (int32_t)gltf->import->asset->variant_runs.count - mesh->variant_runs.first;
    name_shapes(entry, &draft);
    mesh->mesh = draft_finish(gltf->import, &draft, item_text(entry, "name", ""));
    return mesh->mesh != NONE;
}

const GltfMesh *gltf_mesh(Gltf *gltf, int32_t index)
{
    GltfMesh *mesh = &gltf->meshes[index];
    if (mesh->is_read) {
        return mesh;
    }
    *mesh = (GltfMesh){.is_read = true, .mesh = NONE};
    GltfItem entry = gltf_item(gltf, GLTF_MESHES, index);
    PrimitiveMerge merge = {.gltf = gltf,
                            .primitives =
                                IMPORT_SCRATCH(gltf->import, Primitive, item_length(entry, "primitives"))};
    bool ok = merge.primitives != NULL;
    for (GltfItem each = item_first(entry, "primitives"); each.json && ok; each = item_next(each)) {
        ok = plan_primitive(&merge, each);
    }
    name_map_free(&merge.by_vertices);
    return ok && !gltf->import->failed && (merge.count == 0 || merge_primitives(&merge, entry, mesh)) ? mesh
                                                                                                      : NULL;
}
