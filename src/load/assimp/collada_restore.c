/* Puts the morphs that were taken out of a Collada file's text into the scene that Assimp made of
 * the rest. */
#include <string.h>

#include "load/assimp/collada_morphs.h"

static const struct aiString CLIP_NAME = {sizeof "morphs" - 1, "morphs"};

typedef struct {
    AssimpModel *model;
    const ColladaMorphs *morphs;
    struct aiScene *scene; /* the copy */
    NameMap morphs_by_base;
    const struct aiNode ***shown; /* for each morph, the nodes that show its base and its targets */
} MorphRestorer;

const struct aiNode *collada_morphs_holder(const ColladaMorphs *morphs, const struct aiScene *scene)
{
    const struct aiNode *root = scene->mRootNode;
    size_t count = morphs->count;
    for (size_t i = 0; i < morphs->count; i++) {
        count += morphs->items[i].target_count;
    }
    const struct aiNode *last =
        count > 0 && root->mNumChildren ? root->mChildren[root->mNumChildren - 1] : NULL;
    return last && last->mNumChildren == count ? last : NULL;
}

/* Assimp makes a mesh for each material of a geometry. Gives which of the base's this is, or NONE. */
static int32_t find_piece(const struct aiScene *scene, const struct aiNode *base, const struct aiMesh *mesh)
{
    for (unsigned i = 0; mesh->mVertices && i < base->mNumMeshes; i++) {
        const struct aiMesh *piece = scene->mMeshes[base->mMeshes[i]];
        if (piece->mVertices && piece->mNumVertices == mesh->mNumVertices &&
            memcmp(piece->mVertices, mesh->mVertices, mesh->mNumVertices * sizeof *mesh->mVertices) == 0) {
            return (int32_t)i;
        }
    }
    return NONE;
}

static bool add_shapes(const MorphRestorer *restorer, int32_t index, struct aiMesh **mesh)
{
    Import *import = restorer->model->import;
    const struct aiScene *scene = restorer->model->scene;
    const ColladaMorph *morph = &restorer->morphs->items[index];
    const struct aiNode **shown = restorer->shown[index];
    int32_t piece = find_piece(scene, shown[0], *mesh);
    struct aiMesh *copy = IMPORT_SCRATCH(import, struct aiMesh, 1);
    struct aiAnimMesh *shapes = IMPORT_SCRATCH(import, struct aiAnimMesh, morph->target_count);
    struct aiAnimMesh **list = IMPORT_SCRATCH(import, struct aiAnimMesh *, morph->target_count);
    if (!copy || !shapes || !list || piece == NONE) {
        return !import->failed;
    }
    *copy = **mesh;
    copy->mAnimMeshes = list;
    copy->mNumAnimMeshes = (unsigned)morph->target_count;
    copy->mMethod = morph->is_relative ? aiMorphingMethod_MORPH_RELATIVE : aiMorphingMethod_MORPH_NORMALIZED;
    for (size_t i = 0; i < morph->target_count; i++) {
        const struct aiNode *node = shown[1 + i];
        const struct aiMesh *target =
            (unsigned)piece < node->mNumMeshes ? scene->mMeshes[node->mMeshes[piece]] : NULL;
        if (!target || target->mNumVertices != copy->mNumVertices) {
            return import_fail(import, "the morph target \"%s\" does not have the faces of \"%s\"",
                               morph->targets[i], morph->base);
        }
        shapes[i] = (struct aiAnimMesh){.mName = target->mName,
                                        .mVertices = target->mVertices,
                                        .mNormals = target->mNormals,
                                        .mNumVertices = target->mNumVertices,
                                        .mWeight = (float)morph->weights[i]};
        list[i] = &shapes[i];
    }
    *mesh = copy;
    return true;
}

static const MorphCurve *curves_of(const MorphRestorer *restorer, const struct aiNode *node)
{
    if (!node || node->mNumMeshes == 0) {
        return NULL;
    }
    const char *name = restorer->scene->mMeshes[node->mMeshes[0]]->mName.data;
    int32_t morph = name_map_get(&restorer->morphs_by_base, name);
    return morph == NONE ? NULL : restorer->morphs->items[morph].curves;
}

static bool add_clip(const MorphRestorer *restorer)
{
    const AssimpModel *model = restorer->model;
    Import *import = model->import;
    struct aiScene *scene = restorer->scene;
    ARRAY(struct aiMeshMorphAnim *) channels = {0};
    for (size_t i = 0; i < model->sources.count; i++) {
        const struct aiNode *node = model->sources.items[i];
        for (const MorphCurve *curve = curves_of(restorer, node); curve && !import->failed;
             curve = curve->next) {
            struct aiMeshMorphAnim *channel = IMPORT_SCRATCH(import, struct aiMeshMorphAnim, 1);
            if (channel && (ARRAY_PUSH(&channels, channel) || import_fail_memory(import))) {
                *channel = (struct aiMeshMorphAnim){node->mName, curve->key_count, curve->keys};
            }
        }
    }
    struct aiAnimation *clip = IMPORT_SCRATCH(import, struct aiAnimation, 1);
    struct aiAnimation **clips = IMPORT_SCRATCH(import, struct aiAnimation *, scene->mNumAnimations + 1);
    struct aiMeshMorphAnim **kept = IMPORT_SCRATCH(import, struct aiMeshMorphAnim *, channels.count);
    if (clip && clips && kept && channels.count > 0) {
        *clip = (struct aiAnimation){.mName = CLIP_NAME,
                                     .mTicksPerSecond = 1,
                                     .mNumMorphMeshChannels = (unsigned)channels.count,
                                     .mMorphMeshChannels = kept};
        for (size_t i = 0; i < channels.count; i++) {
            kept[i] = channels.items[i];
        }
        for (unsigned i = 0; i < scene->mNumAnimations; i++) {
            clips[i] = scene->mAnimations[i];
        }
        clips[scene->mNumAnimations++] = clip;
        scene->mAnimations = clips;
    }
    free(channels.items);
    return !import->failed;
}

bool collada_morphs_restore(const ColladaMorphs *morphs, AssimpModel *model)
{
    if (!model->morph_holder) {
        return true;
    }
    Import *import = model->import;
    MorphRestorer restorer = {.model = model,
                              .morphs = morphs,
                              .scene = IMPORT_SCRATCH(import, struct aiScene, 1),
                              .shown = IMPORT_SCRATCH(import, const struct aiNode **, morphs->count)};
    struct aiMesh **meshes = IMPORT_SCRATCH(import, struct aiMesh *, model->scene->mNumMeshes);
    bool ok = restorer.scene && restorer.shown && meshes;
    const struct aiNode **shown = (const struct aiNode **)model->morph_holder->mChildren;
    for (size_t i = 0; ok && i < morphs->count; i++) {
        restorer.shown[i] = shown;
        shown += 1 + morphs->items[i].target_count;
        ok = name_map_put(&restorer.morphs_by_base, morphs->items[i].base, (int32_t)i) ||
             import_fail_memory(import);
    }
    for (unsigned i = 0; ok && i < model->scene->mNumMeshes; i++) {
        meshes[i] = model->scene->mMeshes[i];
        int32_t morph = name_map_get(&restorer.morphs_by_base, meshes[i]->mName.data);
        ok = morph == NONE || add_shapes(&restorer, morph, &meshes[i]);
    }
    if (ok) {
        *restorer.scene = *model->scene;
        restorer.scene->mMeshes = meshes;
        model->scene = restorer.scene;
        ok = add_clip(&restorer);
    }
    name_map_free(&restorer.morphs_by_base);
    return ok;
}
