/* An FBX file while it becomes an Asset. */
#ifndef LOAD_FBX_SCENE_H
#define LOAD_FBX_SCENE_H

#include "load/asset/conversions.h"
#include "load/fbx/bake.h"

/* How a model takes on its parent's scale. The numbers are the format's. */
typedef enum {
    INHERIT_ALONG_OWN_AXES,
    INHERIT_AS_MATRIX,
    INHERIT_NO_SCALE /* Maya's segment scale compensation */
} FbxInheritance;

/* A model in the hierarchy. Indices of nodes, lights and cameras are the asset's, and NONE where it has none.
 */
typedef struct FbxModel {
    const FbxObject *object;
    const struct FbxModel *parent;       /* NULL at the top */
    const struct FbxModel *scale_source; /* the ancestor whose scale multiplies its own, or NULL */
    FbxInheritance inheritance;
    bool has_uneven_scale; /* at any time, with that of its source */
    bool is_spare_level;   /* a level of detail after the first, which stays hidden */
    int32_t node;
    int32_t unscaling_node; /* above it, where an uneven scale of the parent must be undone */
    Quat aim;               /* a turn that follows its own, so that a lens or a lamp looks down −Z */
    const struct FbxTarget *target; /* what its lens or lamp looks at, or NULL */
    Span shape_weights;
    int32_t light;
    int32_t camera;
    LightUnit light_unit;
} FbxModel;

/* A texture of the scene, and the object that it was made of. */
typedef struct {
    const FbxObject *source;
    int32_t texture;
} FbxMadeTexture;

typedef struct {
    Import *import;
    FbxDocument document;
    FbxTakes takes;
    float unit;       /* metres */
    int32_t axes;     /* the parent of the top nodes, or NONE */
    FbxModel *models; /* parents first */
    size_t model_count;
    int32_t *model_of; /* for each object, or NONE */
    int32_t
        *materials;  /* the scene's, or NONE so far: two for each object, without and with vertex colours */
    int32_t *images; /* likewise, one for each object */
    ARRAY(FbxMadeTexture) textures;
} FbxScene;

#endif
