/* The hierarchy that Assimp read, in our units and axes, with FBX's pivot helpers folded away. */
#include <string.h>

#include "base/word.h"
#include "load/assimp/library.h"
#include "load/assimp/model.h"

#define HELPER_MARK "_$AssimpFbx$_"
#define METRES_PER_CENTIMETRE 0.01f

typedef struct {
    const struct aiNode *node;
    int32_t parent;
} PendingNode;

const void *assimp_metadata(const struct aiMetadata *metadata, const char *key, aiMetadataType type)
{
    for (unsigned i = 0; metadata && i < metadata->mNumProperties; i++) {
        if (metadata->mValues[i].mType == type && strcmp(metadata->mKeys[i].data, key) == 0) {
            return metadata->mValues[i].mData;
        }
    }
    return NULL;
}

/* "Translation", "PreRotation" and so on; NULL for a node of the file's own. */
static const char *helper_role(const struct aiNode *node)
{
    const char *mark = strstr(node->mName.data, HELPER_MARK);
    return mark ? mark + strlen(HELPER_MARK) : NULL;
}

PivotChain assimp_pivot_chain(const struct aiNode *node)
{
    PivotChain chain = {
        .links = {node}, .count = 1, .post_rotation = QUAT_IDENTITY, .node_from_geometry = AFFINE_IDENTITY};
    const struct aiNode *above = node->mParent;
    for (int i = 0; i < MOST_PIVOT_HELPERS && above && helper_role(above); i++, above = above->mParent) {
        const char *role = helper_role(above);
        Affine factor = affine_from_assimp(&above->mTransformation);
        if (strcmp(role, "PostRotation") == 0) {
            chain.post_rotation = affine_to_trs(&factor).rotation;
        }
        if (!word_after(role, "Geometric")) {
            chain.links[chain.count++] = above;
        } else if (!strstr(role, "Inverse")) {
            chain.node_from_geometry = affine_multiply(&factor, &chain.node_from_geometry);
        }
    }
    return chain;
}

/* A node's geometric transform is undone by helpers below it, which belong to it and not to its children. */
static bool is_own_helper(const struct aiNode *above)
{
    const char *role = helper_role(above);
    return role && !(word_after(role, "Geometric") && strstr(role, "Inverse"));
}

/* What Assimp takes for the mesh's place when it was bound. The root gets its transform only afterwards. */
static Affine guessed_place(const AssimpModel *model, const struct aiNode *node)
{
    Affine place = AFFINE_IDENTITY;
    if (model->version >= ASSIMP_GUESSES_FROM_WORLD) {
        for (; node->mParent; node = node->mParent) {
            Affine factor = affine_from_assimp(&node->mTransformation);
            place = affine_multiply(&factor, &place);
        }
        return place;
    }
    const struct aiNode *above = node->mParent;
    while (above && is_own_helper(above)) {
        above = above->mParent;
    }
    return above && above->mParent ? affine_from_assimp(&above->mTransformation) : place;
}

Affine assimp_bind_matrix(const AssimpModel *model, const struct aiNode *node, const struct aiBone *bone)
{
    Affine given = affine_from_assimp(&bone->mOffsetMatrix);
    if (!model->is_fbx || model->version < ASSIMP_GUESSES_BIND_MATRIX) {
        return given;
    }
    /* With the names exchanged, it is the inverse of the bind matrix times that place. */
    Affine place = guessed_place(model, node);
    Affine inverse = affine_inverse(&given);
    return affine_multiply(&place, &inverse);
}

static Trs rest_of(const struct aiNode *node)
{
    PivotChain chain = assimp_pivot_chain(node);
    Affine parent_from_node = AFFINE_IDENTITY;
    for (int i = 0; i < chain.count; i++) {
        Affine factor = affine_from_assimp(&chain.links[i]->mTransformation);
        parent_from_node = affine_multiply(&factor, &parent_from_node);
    }
    return affine_to_trs(&parent_from_node);
}

/* One of our axes, as the FBX file's settings place it among its own. */
static Vec3 fbx_axis(const struct aiMetadata *settings, const char *key, const char *sign_key, int usual)
{
    const int32_t *given = assimp_metadata(settings, key, AI_INT32);
    const int32_t *sign = assimp_metadata(settings, sign_key, AI_INT32);
    int axis = given ? *given : usual;
    return vec3_scale(import_axis(axis), sign && *sign < 0 ? -1 : 1);
}

/* Assimp leaves an FBX file as it is, and puts Collada's axes and unit into the root. */
static int32_t add_axes(const AssimpModel *model)
{
    const struct aiMetadata *settings = model->scene->mMetaData;
    if (!model->is_fbx) {
        Trs root = rest_of(model->scene->mRootNode);
        return import_add_axes(model->import, root.rotation, root.scale.x);
    }
    Affine file_from_ours = {.y = fbx_axis(settings, "UpAxis", "UpAxisSign", 1),
                             .z = fbx_axis(settings, "FrontAxis", "FrontAxisSign", 2)};
    file_from_ours.x = vec3_cross(file_from_ours.y, file_from_ours.z);
    const float *centimetres = assimp_metadata(settings, "UnitScaleFactor", AI_FLOAT);
    float unit = METRES_PER_CENTIMETRE * (centimetres && *centimetres > 0 ? *centimetres : 1);
    return import_add_axes(model->import, quat_conjugate(affine_to_trs(&file_from_ours).rotation), unit);
}

static int32_t add_node(AssimpModel *model, const struct aiNode *source, int32_t parent)
{
    Import *import = model->import;
    bool is_root = source == model->scene->mRootNode;
    const char *name = source->mName.data;
    /* Assimp's own names for what has none start with one of these. */
    bool is_unnamed = name[0] == '<' || name[0] == '$' || name[0] == '\0';
    int32_t node = import_add_node(import,
                                   is_root      ? "mesh"
                                   : is_unnamed ? NULL
                                                : name,
                                   import->asset->nodes.count, parent);
    if (node == NONE) {
        return NONE;
    }
    import->asset->nodes.items[node].rest = is_root ? import->asset->nodes.items[node].rest : rest_of(source);
    bool ok = ARRAY_PUSH(&model->sources, source);
    PivotChain chain = assimp_pivot_chain(source);
    for (int i = 0; ok && i < chain.count; i++) {
        const char *link = chain.links[i]->mName.data;
        ok = name_map_get(&model->nodes_by_name, link) != NONE ||
             name_map_put(&model->nodes_by_name, link, node);
    }
    return ok || import_fail_memory(import) ? node : NONE;
}

bool assimp_read_nodes(AssimpModel *model)
{
    Import *import = model->import;
    const struct aiNode *root = model->scene->mRootNode;
    int32_t axes = add_axes(model);
    ARRAY(PendingNode) waiting = {0};
    bool has_memory = (axes == NONE || ARRAY_PUSH(&model->sources, NULL)) &&
                      ARRAY_PUSH(&waiting, (PendingNode){root, axes});
    while (has_memory && !import->failed && waiting.count > 0) {
        PendingNode visit = waiting.items[--waiting.count];
        if (visit.node == model->morph_holder) {
            continue;
        }
        bool is_kept = visit.node == root ? root->mNumMeshes > 0 : !helper_role(visit.node);
        int32_t parent = is_kept ? add_node(model, visit.node, visit.parent) : visit.parent;
        for (unsigned i = visit.node->mNumChildren; has_memory && i-- > 0;) {
            has_memory = ARRAY_PUSH(&waiting, (PendingNode){visit.node->mChildren[i], parent});
        }
    }
    free(waiting.items);
    return (has_memory || import_fail_memory(import)) && !import->failed;
}
