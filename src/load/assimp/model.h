/* What Assimp read, while it becomes an Asset. */
#ifndef LOAD_ASSIMP_MODEL_H
#define LOAD_ASSIMP_MODEL_H

#include <assimp/scene.h>

#include "load/assimp/archive.h"

typedef struct {
    Import *import;
    const struct aiScene *scene;
    const ColladaArchive *archive; /* empty unless the file is one */
    bool is_from_blender;
    const struct aiNode *morph_holder;    /* which is not the file's own; see collada_morphs.h */
    ARRAY(const struct aiNode *) sources; /* for each of the first nodes; NULL for that of the axes */
    NameMap nodes_by_name;                /* by Assimp's names */

    /* The scene's, or NONE so far: two for each of Assimp's, without and with vertex colours. */
    int32_t *materials;
    int32_t *images;     /* likewise, one for each embedded texture */
    Span *shape_weights; /* for each of `sources` */
    Quat *aims;          /* likewise: a turn that follows its own; see assimp_read_cameras_and_lights() */
} AssimpModel;

static inline Vec3 vec3_from_assimp(struct aiVector3D v)
{
    return vec3(v.x, v.y, v.z);
}

static inline Affine affine_from_assimp(const struct aiMatrix4x4 *m)
{
    return (Affine){
        {m->a1, m->b1, m->c1}, {m->a2, m->b2, m->c2}, {m->a3, m->b3, m->c3}, {m->a4, m->b4, m->c4}};
}

/* nodes.c */
bool assimp_read_nodes(AssimpModel *model);

/* meshes.c */
bool assimp_read_meshes(AssimpModel *model);

/* materials.c: the scene's material for a mesh, or NONE on failure; and whether it shows vertex colours. */
int32_t assimp_material(AssimpModel *model, const struct aiMesh *mesh);
bool assimp_shows_colors(const AssimpModel *model, const struct aiMesh *mesh);

/* cameras_and_lights.c: turns each node that has a camera or a light so that it looks down −Z. */
bool assimp_read_cameras_and_lights(AssimpModel *model);

/* animations.c */
bool assimp_read_animations(AssimpModel *model);

#endif
