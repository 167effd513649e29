/* Reads Collada, OBJ, PLY and STL through Assimp. */
#include "load/assimp/assimp.h"

#include <string.h>

#include "base/integer.h"
#include "load/assimp/library.h"
#include "load/assimp/model.h"

enum {
    SIGNATURE_REACH = 2048 /* an exporter names itself within this many bytes */
};

/* Clips and skins name their nodes, so Collada's names serve only where they are unique. */
static bool has_repeated_names(Import *import, const struct aiNode *root)
{
    ARRAY(const struct aiNode *) waiting = {0};
    NameMap names = {0};
    bool is_repeated = false;
    bool ok = ARRAY_PUSH(&waiting, root);
    while (ok && !is_repeated && waiting.count > 0) {
        const struct aiNode *node = waiting.items[--waiting.count];
        is_repeated = name_map_get(&names, node->mName.data) != NONE;
        ok = name_map_put(&names, node->mName.data, 0);
        for (unsigned i = 0; ok && i < node->mNumChildren; i++) {
            ok = ARRAY_PUSH(&waiting, node->mChildren[i]);
        }
    }
    free(waiting.items);
    name_map_free(&names);
    return ok ? is_repeated : import_fail_memory(import);
}

/* Assimp knows a bone only by its weights. Any other bare node below one is a bone too, and so is every bare
 * node of a take with no mesh. */
static void mark_weightless_bones(const AssimpModel *model)
{
    bool is_take = model->scene->mNumMeshes == 0 && model->scene->mNumAnimations > 0;
    AssetNode *nodes = model->import->asset->nodes.items;
    for (size_t i = 0; i < model->sources.count; i++) {
        const struct aiNode *source = model->sources.items[i];
        bool is_bare = source && source->mNumMeshes == 0 && nodes[i].light == NONE && nodes[i].camera == NONE;
        bool is_below_bone = nodes[i].parent != NONE && nodes[nodes[i].parent].is_bone;
        nodes[i].is_bone |= is_bare && (is_take || is_below_bone);
    }
}

static bool convert(const AssimpFiles *files, const struct aiScene *scene)
{
    Import *import = files->import;
    const ColladaMorphs *morphs = &files->morphs;
    AssimpFile start =
        files->archive.document ? files->model : (AssimpFile){import->file->data, import->file->size};
    size_t reach = min_size(start.size, SIGNATURE_REACH);
    AssimpModel model = {.import = import,
                         .scene = scene,
                         .archive = &files->archive,
                         .morph_holder = collada_morphs_holder(morphs, scene),
                         .is_from_blender = memmem(start.data, reach, "Blender", strlen("Blender")) != NULL};
    model.materials = import_new_indices(import, 2 * (size_t)scene->mNumMaterials);
    model.images = import_new_indices(import, scene->mNumTextures);
    bool ok = !import->failed && assimp_read_nodes(&model) && collada_morphs_restore(morphs, &model) &&
              assimp_read_meshes(&model) && assimp_read_cameras_and_lights(&model) &&
              assimp_read_animations(&model);
    if (ok) {
        mark_weightless_bones(&model);
    }
    free(model.sources.items);
    name_map_free(&model.nodes_by_name);
    return ok;
}

bool assimp_read(Import *import)
{
    AssimpFiles files;
    if (!assimp_files_begin(&files, import)) {
        return false;
    }
    const struct aiScene *scene = assimp_library_import(&files, false);
    if (scene && files.is_collada && has_repeated_names(import, scene->mRootNode)) {
        scene = assimp_library_import(&files, true);
    }
    assimp_files_end(&files);
    return scene && convert(&files, scene);
}
