/* Collada's morphs, which Assimp 5.2 refuses, drops or crashes on. They are taken out of the text before it
 * reads that, and are put into its scene afterwards. */
#ifndef LOAD_ASSIMP_COLLADA_MORPHS_H
#define LOAD_ASSIMP_COLLADA_MORPHS_H

#include "load/assimp/model.h"

/* All of this is in the import's scratch memory. */
typedef struct MorphCurve {
    struct aiMeshMorphKey *keys; /* at times in seconds */
    unsigned key_count;
    const struct MorphCurve *next;
} MorphCurve;

typedef struct {
    const char *base; /* the id of the geometry, which Assimp's meshes of it have as their name */
    bool is_relative;
    size_t target_count;
    const char **targets; /* ids of geometries */
    double *weights;
    const MorphCurve *curves;
} ColladaMorph;

/* So that Assimp still builds the targets, its root gets one more child, the last. For each morph, that has
 * a child that shows the base, and then one for each target. */
typedef struct {
    ColladaMorph *items;
    size_t count;
} ColladaMorphs;

/* Replaces the text, which must end in a zero byte. */
bool collada_morphs_take(Import *import, const uint8_t **text, size_t *size, ColladaMorphs *morphs);

/* The added child of the root, or NULL. */
const struct aiNode *collada_morphs_holder(const ColladaMorphs *morphs, const struct aiScene *scene);

/* Once the model's nodes are read, gives it a copy of its scene with the blend shapes, and with a clip for
 * their keys. */
bool collada_morphs_restore(const ColladaMorphs *morphs, AssimpModel *model);

#endif
