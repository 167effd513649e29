/* A glTF document while it is read. Only what the chosen scene uses is converted, when it is first needed. */
#ifndef LOAD_GLTF_DOCUMENT_H
#define LOAD_GLTF_DOCUMENT_H

#include "load/gltf/item.h"

typedef enum {
    GLTF_ACCESSORS,
    GLTF_ANIMATIONS,
    GLTF_BUFFERS,
    GLTF_VIEWS,
    GLTF_CAMERAS,
    GLTF_IMAGES,
    GLTF_LIGHTS,
    GLTF_MATERIALS,
    GLTF_MESHES,
    GLTF_NODES,
    GLTF_SAMPLERS,
    GLTF_SCENES,
    GLTF_SKINS,
    GLTF_TEXTURES,
    GLTF_VARIANTS,
    GLTF_LIST_COUNT
} GltfList;

typedef struct {
    const uint8_t *data; /* NULL until it is read */
    size_t size;
} GltfSlice;

typedef struct {
    bool is_read;
    int32_t mesh; /* NONE if it has no triangles */
    Span variant_runs;
    uint32_t joint_count; /* that its weights need */
} GltfMesh;

/* The file's TEXCOORD set that each of a mesh's UV sets holds. */
typedef struct {
    size_t sets[MESH_UV_SETS];
} UvChoice;

typedef struct {
    Import *import;
    GltfItem root;
    GltfItemList lists[GLTF_LIST_COUNT];

    /* For each entry, the part that it became, or NONE. A light or a camera becomes one part for each node
     * that has it: this is the last, and `earlier_use` leads from each part to the one before. */
    int32_t *made[GLTF_LIST_COUNT];
    int32_t *earlier_use[GLTF_LIST_COUNT];

    GltfSlice binary; /* a GLB's own buffer */
    GltfSlice *buffers;
    GltfSlice *views;
    const struct DracoMesh **draco_meshes; /* for each view that was decoded as one */
    GltfMesh *meshes;
    UvChoice *uv_choices; /* for each material */
    int32_t default_material;
    float sun_strength; /* for an intensity of 1 */
    float lamp_power;   /* likewise */
} Gltf;

static inline GltfItem gltf_item(const Gltf *gltf, GltfList list, int32_t index)
{
    return item_at(gltf->import, &gltf->lists[list], index);
}

/* The entry whose index stands at `key`; absent if the key is. */
static inline GltfItem gltf_follow(const Gltf *gltf, GltfItem item, const char *key, GltfList list)
{
    return gltf_item(gltf, list, item_index(item, key, &gltf->lists[list]));
}

/* buffers.c: the bytes of a view, decompressed; and a file's name or the bytes that a URI holds. */
bool gltf_view(Gltf *gltf, int32_t index, GltfSlice *bytes);
bool gltf_uri(GltfItem item, const char *uri, const char **file_name, GltfSlice *bytes);

/* materials.c: the scene's material for an entry, or for NONE; NONE on failure. */
int32_t gltf_material(Gltf *gltf, int32_t index);

/* textures.c: the scene's texture for a "textureInfo" object; NONE if it or its image is missing. */
int32_t gltf_texture(Gltf *gltf, GltfItem info, TextureChannel channel, const UvChoice *choice);
size_t gltf_texture_uv_set(GltfItem info);

/* meshes.c: NULL on failure. */
const GltfMesh *gltf_mesh(Gltf *gltf, int32_t index);

/* optics.c */
void gltf_choose_light_units(Gltf *gltf);
bool gltf_add_cameras_and_lights(Gltf *gltf, GltfItem entry, int32_t node);

/* nodes.c and animations.c */
bool gltf_read_nodes(Gltf *gltf);
bool gltf_read_animations(Gltf *gltf);

#endif
