/* The hierarchy of a glTF scene, with its skins and instances. */
#include <string.h>

#include "base/suggest.h"
#include "load/gltf/accessor.h"

typedef struct {
    Gltf *gltf;
    int32_t axes;     /* the parent of the roots */
    int32_t *parents; /* for each of the file's nodes */
    int32_t *order;   /* the file's nodes, as they were added */
    size_t added_count;
    int32_t *waiting; /* a stack, so that depth costs no recursion */
} Hierarchy;

static Affine affine_from_columns(const float m[16])
{
    return (Affine){{m[0], m[1], m[2]}, {m[4], m[5], m[6]}, {m[8], m[9], m[10]}, {m[12], m[13], m[14]}};
}

static Trs trs_from_floats(const float translation[3], const float rotation[4], const float scale[3])
{
    return (Trs){vec3(translation[0], translation[1], translation[2]),
                 quat_normalize((Quat){rotation[0], rotation[1], rotation[2], rotation[3]}),
                 vec3(scale[0], scale[1], scale[2])};
}

static Trs read_transform(GltfItem entry)
{
    float matrix[16];
    if (item_floats(entry, "matrix", 16, matrix)) {
        Affine parent_from_node = affine_from_columns(matrix);
        return affine_to_trs(&parent_from_node);
    }
    float translation[3] = {0, 0, 0};
    float rotation[4] = {0, 0, 0, 1};
    float scale[3] = {1, 1, 1};
    item_floats(entry, "translation", 3, translation);
    item_floats(entry, "rotation", 4, rotation);
    item_floats(entry, "scale", 3, scale);
    return trs_from_floats(translation, rotation, scale);
}

static bool find_parents(Hierarchy *hierarchy)
{
    const Gltf *gltf = hierarchy->gltf;
    for (int32_t i = 0; i < gltf->lists[GLTF_NODES].count; i++) {
        for (GltfItem each = item_first(gltf_item(gltf, GLTF_NODES, i), "children"); each.json;
             each = item_next(each)) {
            int32_t child = item_required_index(each, NULL, &gltf->lists[GLTF_NODES]);
            if (child == NONE) {
                return false;
            }
            if (hierarchy->parents[child] != NONE) {
                return item_fail(each, "its child %d is a child of node %d already", child,
                                 hierarchy->parents[child]);
            }
            hierarchy->parents[child] = i;
        }
    }
    return !gltf->import->failed;
}

/* Adds the whole tree that holds `member`, depth first, unless that has been done. */
static bool add_tree(Hierarchy *hierarchy, int32_t member)
{
    Gltf *gltf = hierarchy->gltf;
    int32_t *made = gltf->made[GLTF_NODES];
    if (member == NONE || made[member] != NONE) {
        return member != NONE;
    }
    for (int32_t steps = 0; hierarchy->parents[member] != NONE; steps++) {
        if (steps > gltf->lists[GLTF_NODES].count) {
            return item_fail(gltf_item(gltf, GLTF_NODES, member), "it is its own ancestor");
        }
        member = hierarchy->parents[member];
    }
    hierarchy->waiting[0] = member;
    for (size_t waiting_count = 1; waiting_count > 0;) {
        GltfItem entry = gltf_item(gltf, GLTF_NODES, hierarchy->waiting[--waiting_count]);
        int32_t parent = hierarchy->parents[entry.index];
        int32_t node = import_add_node(gltf->import, item_text(entry, "name", NULL), (size_t)entry.index,
                                       parent == NONE ? hierarchy->axes : made[parent]);
        if (node == NONE) {
            return false;
        }
        made[entry.index] = node;
        hierarchy->order[hierarchy->added_count++] = entry.index;
        gltf->import->asset->nodes.items[node].rest = read_transform(entry);
        gltf->import->asset->nodes.items[node].is_hidden =
            !item_bool(entry, "extensions/KHR_node_visibility/visible", true);
        waiting_count += item_length(entry, "children");
        size_t next = waiting_count;
        for (GltfItem each = item_first(entry, "children"); each.json; each = item_next(each)) {
            hierarchy->waiting[--next] = item_index(each, NULL, &gltf->lists[GLTF_NODES]);
        }
    }
    return !gltf->import->failed;
}

/* A joint outside the scene is against the rules, but common enough; it is added with nothing on it. */
static int32_t read_skin(Hierarchy *hierarchy, GltfItem entry)
{
    Gltf *gltf = hierarchy->gltf;
    Import *import = gltf->import;
    size_t count = item_length(entry, "joints");
    int32_t *joints = IMPORT_KEPT(import, int32_t, count);
    Affine *joint_from_mesh = IMPORT_KEPT(import, Affine, count);
    Accessor accessor;
    const float *matrices = NULL;
    if (accessor_open(gltf, entry, "inverseBindMatrices", 16, 16, &accessor)) {
        matrices = accessor_finite_floats(&accessor, &import->scratch);
        if (accessor.count < count) {
            item_set_error(entry, "it has %zu inverse bind matrices for %zu joints", accessor.count, count);
        }
    }
    size_t i = 0;
    for (GltfItem each = item_first(entry, "joints"); each.json && joints && joint_from_mesh;
         each = item_next(each), i++) {
        int32_t joint = item_required_index(each, NULL, &gltf->lists[GLTF_NODES]);
        joints[i] = add_tree(hierarchy, joint) ? gltf->made[GLTF_NODES][joint] : NONE;
        joint_from_mesh[i] = matrices ? affine_from_columns(matrices + 16 * i) : AFFINE_IDENTITY;
    }
    Skin skin = {.joint_count = (uint32_t)count, .joints = joints, .joint_from_mesh = joint_from_mesh};
    return import->failed ? NONE : import_add_skin(import, &skin);
}

static int32_t skin_of(Hierarchy *hierarchy, GltfItem entry)
{
    int32_t *made = &hierarchy->gltf->made[GLTF_SKINS][entry.index];
    *made = *made == NONE ? read_skin(hierarchy, entry) : *made;
    return *made;
}

/* Each instance becomes a child that shows the node's mesh in its place. */
static bool add_instances(Gltf *gltf, GltfItem attributes, int32_t node)
{
    static const char *const keys[NODE_TRANSFORM_PARTS] = {"TRANSLATION", "ROTATION", "SCALE"};
    static const size_t widths[NODE_TRANSFORM_PARTS] = {3, 4, 3};
    static const float defaults[NODE_TRANSFORM_PARTS][4] = {{0, 0, 0}, {0, 0, 0, 1}, {1, 1, 1}};
    Import *import = gltf->import;
    const float *values[NODE_TRANSFORM_PARTS];
    size_t steps[NODE_TRANSFORM_PARTS];
    size_t count = 0;
    for (int part = 0; part < NODE_TRANSFORM_PARTS; part++) {
        Accessor accessor;
        bool is_given = accessor_open(gltf, attributes, keys[part], widths[part], widths[part], &accessor);
        if (is_given && count > 0 && accessor.count != count) {
            return item_fail(attributes, "the attributes of its instances differ in length");
        }
        count = is_given ? accessor.count : count;
        values[part] =
            is_given && count > 0 ? accessor_finite_floats(&accessor, &import->scratch) : defaults[part];
        steps[part] = values[part] == defaults[part] ? 0 : widths[part];
    }
    AssetNode pattern = import->asset->nodes.items[node];
    for (size_t i = 0; i < count && !import->failed; i++) {
        int32_t child = import_add_node(import, pattern.name, i, node);
        if (child != NONE) {
            AssetNode *instance = &import->asset->nodes.items[child];
            instance->rest =
                trs_from_floats(values[0] + i * steps[0], values[1] + i * steps[1], values[2] + i * steps[2]);
            instance->mesh = pattern.mesh;
            instance->shape_weights = pattern.shape_weights;
            instance->variant_runs = pattern.variant_runs;
            import->asset->nodes.items[node].mesh = NONE;
            import->asset->nodes.items[node].skin = NONE;
        }
    }
    return !import->failed;
}

static bool add_mesh(Hierarchy *hierarchy, GltfItem entry, GltfItem mesh_entry, int32_t node)
{
    Gltf *gltf = hierarchy->gltf;
    Asset *asset = gltf->import->asset;
    const GltfMesh *mesh = gltf_mesh(gltf, mesh_entry.index);
    if (!mesh || mesh->mesh == NONE || !import_attach_mesh(gltf->import, node, mesh->mesh)) {
        return !gltf->import->failed;
    }
    asset->nodes.items[node].variant_runs = mesh->variant_runs;
    Span weights = asset->nodes.items[node].shape_weights;
    GltfItem weight = item_first(item_has(entry, "weights") ? entry : mesh_entry, "weights");
    for (int32_t i = 0; i < weights.count && weight.json; i++, weight = item_next(weight)) {
        asset->shape_weights.items[weights.first + i] = item_float(weight, NULL, 0);
    }
    GltfItem skin_entry = gltf_follow(gltf, entry, "skin", GLTF_SKINS);
    int32_t skin = skin_entry.json && mesh->joint_count > 0 ? skin_of(hierarchy, skin_entry) : NONE;
    if (skin != NONE && asset->skins.items[skin].joint_count < mesh->joint_count) {
        return item_fail(entry, "its mesh has weight on joint %u, but its skin has only %u joints",
                         mesh->joint_count - 1, asset->skins.items[skin].joint_count);
    }
    asset->nodes.items[node].skin = skin;
    GltfItem instances = item_object(entry, "extensions/EXT_mesh_gpu_instancing/attributes");
    return !gltf->import->failed && (!instances.json || add_instances(gltf, instances, node));
}

/* Absent if the file has no scenes. */
static GltfItem choose_scene(const Gltf *gltf)
{
    Import *import = gltf->import;
    const GltfItemList *scenes = &gltf->lists[GLTF_SCENES];
    int32_t chosen = import->scene_index;
    Suggestion suggestion = {.word = import->scene_name};
    for (int32_t i = 0; import->scene_name && chosen == NONE && i < scenes->count; i++) {
        const char *name = item_text(gltf_item(gltf, GLTF_SCENES, i), "name", NULL);
        suggestion_offer(&suggestion, name);
        chosen = name && strcmp(name, import->scene_name) == 0 ? i : NONE;
    }
    if (import->scene_name && chosen == NONE) {
        (void)import_fail(import, "it has no scene \"%s\"%s", import->scene_name,
                          suggestion_text(&suggestion));
    } else if (chosen >= scenes->count) {
        (void)import_fail(import, "it has no scene %d, since there are only %d", chosen, scenes->count);
    } else if (chosen == NONE) {
        chosen = item_index(gltf->root, "scene", scenes);
    }
    return gltf_item(gltf, GLTF_SCENES,
                     import->failed || scenes->count == 0 ? NONE
                     : chosen == NONE                     ? 0
                                                          : chosen);
}

/* A skin that no mesh uses still says which nodes are bones, as in a file of clips alone. */
static bool mark_joints(const Gltf *gltf)
{
    for (int32_t i = 0; i < gltf->lists[GLTF_SKINS].count; i++) {
        for (GltfItem each = item_first(gltf_item(gltf, GLTF_SKINS, i), "joints"); each.json;
             each = item_next(each)) {
            int32_t joint = item_required_index(each, NULL, &gltf->lists[GLTF_NODES]);
            if (joint != NONE && gltf->made[GLTF_NODES][joint] != NONE) {
                gltf->import->asset->nodes.items[gltf->made[GLTF_NODES][joint]].is_bone = true;
            }
        }
    }
    return !gltf->import->failed;
}

bool gltf_read_nodes(Gltf *gltf)
{
    Import *import = gltf->import;
    size_t count = (size_t)gltf->lists[GLTF_NODES].count;
    Hierarchy hierarchy = {.gltf = gltf, .axes = import_add_axes(import, QUAT_IDENTITY, 1)};
    hierarchy.parents = import_new_indices(import, count);
    hierarchy.order = import_new_indices(import, count);
    hierarchy.waiting = import_new_indices(import, count);
    GltfItem scene = choose_scene(gltf);
    if (import->failed || !find_parents(&hierarchy)) {
        return false;
    }
    for (GltfItem each = item_first(scene, "nodes"); each.json; each = item_next(each)) {
        add_tree(&hierarchy, item_required_index(each, NULL, &gltf->lists[GLTF_NODES]));
    }
    for (size_t i = 0; !scene.json && i < count && !import->failed; i++) {
        add_tree(&hierarchy, (int32_t)i);
    }
    gltf_choose_light_units(gltf);
    size_t shown_count = hierarchy.added_count;
    for (size_t i = 0; i < shown_count && !import->failed; i++) {
        GltfItem entry = gltf_item(gltf, GLTF_NODES, hierarchy.order[i]);
        GltfItem mesh = gltf_follow(gltf, entry, "mesh", GLTF_MESHES);
        int32_t node = gltf->made[GLTF_NODES][entry.index];
        if (gltf_add_cameras_and_lights(gltf, entry, node) && mesh.json) {
            add_mesh(&hierarchy, entry, mesh, node);
        }
    }
    return !import->failed && mark_joints(gltf);
}
