/* Reads FBX skins. Bones are found by their connections, so their names may repeat. */
#include <string.h>

#include "load/fbx/deformers.h"

enum {
    MATRIX_NUMBERS = 16
};

typedef struct {
    FbxNumbers points;
    FbxNumbers weights;
} FbxCluster;

static Affine bind_matrix(Import *import, const FbxObject *cluster)
{
    FbxNumbers numbers = fbx_numbers(import, fbx_child(cluster->record, "Transform"));
    if (numbers.count < MATRIX_NUMBERS) {
        return AFFINE_IDENTITY;
    }
    Vec3 columns[4];
    for (size_t i = 0; i < 4; i++) {
        const double *column = &numbers.items[4 * i];
        columns[i] = vec3((float)column[0], (float)column[1], (float)column[2]);
        if (!vec3_is_finite(columns[i])) {
            (void)import_fail(import, "the cluster \"%s\" has no finite bind pose", cluster->name);
        }
    }
    return (Affine){columns[0], columns[1], columns[2], columns[3]};
}

/* The root of the scene may be a bone too, and gets a node for that. */
static int32_t joint_node(const FbxScene *scene, const FbxObject *bone)
{
    if (bone->index == 0) {
        return scene->axes != NONE ? scene->axes : import_add_node(scene->import, bone->name, 0, NONE);
    }
    int32_t model = scene->model_of[bone->index];
    if (model == NONE) {
        (void)import_fail(scene->import, "a mesh is bound to the bone \"%s\", which is not in the scene",
                          bone->name);
        return NONE;
    }
    return scene->models[model].node;
}

/* The point of a weight that counts, or else `point_count`. */
static size_t weighted_point(const FbxCluster *cluster, size_t i, uint32_t point_count)
{
    const double LEAST = 1e-12;
    const double MOST = 1e12;
    bool counts =
        i < cluster->weights.count && cluster->weights.items[i] > LEAST && cluster->weights.items[i] < MOST;
    return counts ? fbx_index(cluster->points.items[i], point_count) : point_count;
}

static bool sort_weights(Import *import, const FbxCluster *clusters, uint32_t point_count, FbxSkin *skin)
{
    uint32_t *starts = IMPORT_SCRATCH(import, uint32_t, (size_t)point_count + 3);
    size_t total = 0;
    for (uint32_t joint = 0; starts && joint < skin->skin.joint_count; joint++) {
        total += clusters[joint].points.count;
        for (size_t i = 0; i < clusters[joint].points.count; i++) {
            starts[weighted_point(&clusters[joint], i, point_count) + 2]++;
        }
    }
    Influence *influences = IMPORT_SCRATCH(import, Influence, total);
    if (!starts || !influences ||
        !(total <= INT32_MAX || import_fail(import, "a skin has too many weights"))) {
        return false;
    }
    for (uint32_t point = 0; point < point_count; point++) {
        starts[point + 2] += starts[point + 1];
    }
    for (uint32_t joint = 0; joint < skin->skin.joint_count; joint++) {
        for (size_t i = 0; i < clusters[joint].points.count; i++) {
            size_t point = weighted_point(&clusters[joint], i, point_count);
            if (point < point_count) {
                influences[starts[point + 1]++] = (Influence){joint, (float)clusters[joint].weights.items[i]};
            }
        }
    }
    skin->starts = starts;
    skin->influences = influences;
    return true;
}

static void read_method(Import *import, const FbxObject *deformer, uint32_t point_count, FbxSkin *skin)
{
    const char *type = fbx_text(fbx_child(deformer->record, "SkinningType"), 0);
    skin->skin.method = strcmp(type, "DualQuaternion") == 0 ? SKIN_DUAL_QUATERNION : SKIN_LINEAR;
    if (strcmp(type, "Blend") != 0) {
        return;
    }
    FbxNumbers points = fbx_numbers(import, fbx_child(deformer->record, "Indexes"));
    FbxNumbers weights = fbx_numbers(import, fbx_child(deformer->record, "BlendWeights"));
    float *shares = IMPORT_SCRATCH(import, float, (size_t)point_count + 1);
    for (size_t i = 0; shares && i < points.count && i < weights.count; i++) {
        float share = clamp_float(finite_or_zero((float)weights.items[i]), 0, 1);
        shares[fbx_index(points.items[i], point_count)] = share;
        if (share > 0) {
            skin->skin.method = SKIN_DUAL_QUATERNION;
            skin->dual_quaternion_shares = shares;
        }
    }
}

bool fbx_read_skin(const FbxScene *scene, const FbxObject *geometry, uint32_t point_count, FbxSkin *skin)
{
    Import *import = scene->import;
    *skin = (FbxSkin){0};
    const FbxLink *first = fbx_find_link(geometry->sources, "Deformer", "Skin");
    if (!first) {
        return true;
    }
    if (fbx_find_link(first->next, "Deformer", "Skin")) {
        import_warn(import, "the mesh \"%s\" has several skins, and only the first moves it", geometry->name);
    }
    size_t room = 0;
    FBX_FOR_LINKS(link, first->object->sources, "Deformer", "Cluster")
    {
        room++;
    }
    FbxCluster *clusters = IMPORT_SCRATCH(import, FbxCluster, room);
    int32_t *joints = IMPORT_KEPT(import, int32_t, room);
    Affine *joint_from_mesh = IMPORT_KEPT(import, Affine, room);
    if (!clusters || !joints || !joint_from_mesh) {
        return false;
    }
    skin->skin = (Skin){.joints = joints, .joint_from_mesh = joint_from_mesh};
    FBX_FOR_LINKS(link, first->object->sources, "Deformer", "Cluster")
    {
        const FbxObject *bone = fbx_source(link->object, "Model", NULL);
        if (bone) {
            uint32_t joint = skin->skin.joint_count++;
            joints[joint] = joint_node(scene, bone);
            joint_from_mesh[joint] = bind_matrix(import, link->object);
            clusters[joint] = (FbxCluster){fbx_numbers(import, fbx_child(link->object->record, "Indexes")),
                                           fbx_numbers(import, fbx_child(link->object->record, "Weights"))};
        }
    }
    read_method(import, first->object, point_count, skin);
    return !import->failed && sort_weights(import, clusters, point_count, skin);
}
