/* The hierarchy that Assimp read, in our units and axes. */
#include "load/assimp/model.h"

typedef struct {
    const struct aiNode *node;
    int32_t parent;
} PendingNode;

static Trs rest_of(const struct aiNode *node)
{
    Affine parent_from_node = affine_from_assimp(&node->mTransformation);
    return affine_to_trs(&parent_from_node);
}

/* Assimp puts Collada's axes and unit into the root. */
static int32_t add_axes(const AssimpModel *model)
{
    Trs root = rest_of(model->scene->mRootNode);
    return import_add_axes(model->import, root.rotation, root.scale.x);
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
    bool ok = ARRAY_PUSH(&model->sources, source) && (name_map_get(&model->nodes_by_name, name) != NONE ||
                                                      name_map_put(&model->nodes_by_name, name, node));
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
        bool is_kept = visit.node != root || root->mNumMeshes > 0;
        int32_t parent = is_kept ? add_node(model, visit.node, visit.parent) : visit.parent;
        for (unsigned i = visit.node->mNumChildren; has_memory && i-- > 0;) {
            has_memory = ARRAY_PUSH(&waiting, (PendingNode){visit.node->mChildren[i], parent});
        }
    }
    free(waiting.items);
    return (has_memory || import_fail_memory(import)) && !import->failed;
}
