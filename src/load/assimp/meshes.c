/* Merges the meshes of each of Assimp's nodes into one Mesh with one Skin. */
#include <string.h>

#include "load/assimp/piece.h"

typedef struct {
    AssimpModel *model;
    const struct aiNode *node;
    MeshPiece *pieces;
    int32_t *materials;
    size_t count;
    size_t bone_count;
    MeshPlan plan;
} PieceMerge;

typedef struct {
    int32_t *nodes;
    Affine *joint_from_mesh;
    uint32_t count;
    int32_t *by_node; /* the joint that each node last became */
} Joints;

static bool plan_pieces(PieceMerge *merge)
{
    AssimpModel *model = merge->model;
    merge->pieces = IMPORT_SCRATCH(model->import, MeshPiece, merge->node->mNumMeshes);
    merge->materials = IMPORT_SCRATCH(model->import, int32_t, merge->node->mNumMeshes);
    for (unsigned i = 0; i < merge->node->mNumMeshes && merge->pieces && merge->materials; i++) {
        unsigned index = merge->node->mMeshes[i];
        const struct aiMesh *mesh = index < model->scene->mNumMeshes ? model->scene->mMeshes[index] : NULL;
        if (!mesh || mesh->mMaterialIndex >= model->scene->mNumMaterials) {
            return import_fail(model->import, "\"%s\" names a mesh or a material that does not exist",
                               merge->node->mName.data);
        }
        if (!piece_plan(model, mesh, &merge->pieces[merge->count], &merge->plan)) {
            return false;
        }
        if (merge->pieces[merge->count].triangle_count > 0) {
            merge->materials[merge->count] = assimp_material(model, mesh);
            merge->plan.has_triangle_materials |= merge->materials[merge->count] != merge->materials[0];
            merge->bone_count += mesh->mNumBones;
            merge->count++;
        }
    }
    return !model->import->failed;
}

static bool is_same_transform(const Affine *a, const Affine *b)
{
    return vec3_distance(a->x, b->x) + vec3_distance(a->y, b->y) + vec3_distance(a->z, b->z) +
               vec3_distance(a->origin, b->origin) ==
           0;
}

/* The pieces of one skinned mesh list the same bones, and share their joints. */
static bool find_joint(AssimpModel *model, Joints *joints, const struct aiBone *bone, uint32_t *joint)
{
    int32_t node = name_map_get(&model->nodes_by_name, bone->mName.data);
    Affine joint_from_mesh = affine_from_assimp(&bone->mOffsetMatrix);
    if (node == NONE || !is_same_transform(&joint_from_mesh, &joint_from_mesh)) {
        return import_fail(model->import, "a mesh is bound to the bone \"%s\", which %s", bone->mName.data,
                           node == NONE ? "is not in the scene" : "has no finite bind pose");
    }
    *joint = (uint32_t)joints->by_node[node];
    if (*joint >= joints->count || joints->nodes[*joint] != node ||
        !is_same_transform(&joints->joint_from_mesh[*joint], &joint_from_mesh)) {
        *joint = joints->count++;
        joints->by_node[node] = (int32_t)*joint;
        joints->nodes[*joint] = node;
        joints->joint_from_mesh[*joint] = joint_from_mesh;
    }
    return true;
}

/* Sets the mesh and the skin of `made`. */
static bool merge_pieces(const PieceMerge *merge, Joints *joints, AssetNode *made)
{
    Import *import = merge->model->import;
    joints->count = 0;
    joints->nodes = IMPORT_KEPT(import, int32_t, merge->bone_count);
    joints->joint_from_mesh = IMPORT_KEPT(import, Affine, merge->bone_count);
    uint32_t *bone_joints = IMPORT_SCRATCH(import, uint32_t, merge->bone_count);
    MeshDraft draft;
    if (!joints->nodes || !joints->joint_from_mesh || !bone_joints ||
        !draft_begin(import, &merge->plan, &draft)) {
        return false;
    }
    for (size_t i = 0; i < merge->count; i++) {
        const MeshPiece *piece = &merge->pieces[i];
        for (unsigned j = 0; j < piece->mesh->mNumBones; j++) {
            if (!find_joint(merge->model, joints, piece->mesh->mBones[j], &bone_joints[j])) {
                return false;
            }
        }
        piece_write(piece, bone_joints, &draft);
        draft_set_material(&draft, piece->first_triangle, piece->triangle_count, merge->materials[i]);
    }
    Skin skin = {
        .joint_count = joints->count, .joints = joints->nodes, .joint_from_mesh = joints->joint_from_mesh};
    made->mesh = draft_finish(import, &draft, merge->node->mName.data);
    made->skin = draft.influences ? import_add_skin(import, &skin) : NONE;
    return !import->failed;
}

static bool attach(AssimpModel *model, int32_t node, const AssetNode *made)
{
    Asset *asset = model->import->asset;
    if (!import_attach_mesh(model->import, node, made->mesh)) {
        return false;
    }
    Span weights = asset->nodes.items[node].shape_weights;
    asset->nodes.items[node].skin = made->skin;
    model->shape_weights[node] = weights;
    const struct aiMesh *mesh = model->scene->mMeshes[model->sources.items[node]->mMeshes[0]];
    for (unsigned i = 0; i < mesh->mNumAnimMeshes && i < (unsigned)weights.count; i++) {
        float weight = mesh->mAnimMeshes[i] ? mesh->mAnimMeshes[i]->mWeight : 0;
        asset->shape_weights.items[(unsigned)weights.first + i] = isfinite(weight) ? weight : 0;
    }
    return true;
}

/* Nodes that list the same meshes share one Mesh. */
static bool read_node_meshes(AssimpModel *model, int32_t node, NameMap *shared, AssetNode *made,
                             Joints *joints)
{
    Import *import = model->import;
    const struct aiNode *source = model->sources.items[node];
    char *key = IMPORT_SCRATCH(import, char, HASH_TEXT_SIZE);
    if (!key) {
        return false;
    }
    hash_format(hash_bytes(source->mMeshes, source->mNumMeshes * sizeof *source->mMeshes), key);
    int32_t first = name_map_get(shared, key);
    if (first == NONE) {
        PieceMerge merge = {.model = model, .node = source};
        first = node;
        made[node].mesh = NONE;
        if (!plan_pieces(&merge) || (merge.count > 0 && !merge_pieces(&merge, joints, &made[node])) ||
            !(name_map_put(shared, key, node) || import_fail_memory(import))) {
            return false;
        }
    }
    return made[first].mesh == NONE || attach(model, node, &made[first]);
}

bool assimp_read_meshes(AssimpModel *model)
{
    size_t count = model->sources.count;
    AssetNode *made = IMPORT_SCRATCH(model->import, AssetNode, count);
    Joints joints = {.by_node = import_new_indices(model->import, count)};
    model->shape_weights = IMPORT_SCRATCH(model->import, Span, count);
    NameMap shared = {0};
    bool ok = made && joints.by_node && model->shape_weights;
    for (size_t i = 0; ok && i < count; i++) {
        const struct aiNode *source = model->sources.items[i];
        ok =
            !source || source->mNumMeshes == 0 || read_node_meshes(model, (int32_t)i, &shared, made, &joints);
    }
    name_map_free(&shared);
    return ok;
}
