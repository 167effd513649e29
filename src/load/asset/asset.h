/* A model or motion file as it was imported, in one form for every format. A file is imported once, and may
 * then be placed any number of times. Its meshes, materials, textures, images and actions are already in the
 * scene, where every placement shares them; the rest is a pattern that each placement copies. */
#ifndef LOAD_ASSET_ASSET_H
#define LOAD_ASSET_ASSET_H

#include "load/reader.h"

/* `mesh` is the scene's. The other indices are the asset's own, and NONE where there is no such part. */
typedef struct {
    const char *name; /* unique in the asset, and never empty */
    int32_t parent;   /* always an earlier node */
    Trs rest;         /* parent_from_node */
    int32_t mesh;
    int32_t skin;
    Span shape_weights;
    Span variant_runs;
    int32_t light;
    int32_t camera;
    bool is_hidden;
    bool is_bone;
    bool has_tail;
    Vec3 tail; /* a bone's, in its own space */
} AssetNode;

/* Other materials for a run of a mesh's triangles. */
typedef struct {
    int32_t variant;
    Span triangles;
    int32_t material; /* the scene's */
} VariantRun;

/* The channels of its actions name the asset's own nodes, shape weights, lights and cameras, and the scene's
 * materials and textures. A node's channels are whole: translation, quaternion or scale. */
typedef struct Asset {
    const char *path;
    ARRAY(AssetNode) nodes;
    ARRAY(Skin) skins;
    ARRAY(float) shape_weights;
    ARRAY(Light) lights;
    ARRAY(Camera) cameras;
    ARRAY(const char *) variants;
    ARRAY(VariantRun) variant_runs;
    Span meshes; /* these four are runs of the scene's */
    Span materials;
    Span textures;
    Span actions;
    ARRAY(const char *) material_names; /* as a scene's "materials" calls them */
    NameMap materials_by_name;
    const bool *plays_by_default; /* for each action */
    bool animates_materials;
    NameMap *dressed_meshes; /* copies that wear other materials, which placements share */
} Asset;

/* An asset below one object. Its own part i is the scene's part first[kind] + i. */
typedef struct {
    const Asset *asset;
    int32_t object;
    int32_t first[PART_KIND_COUNT]; /* for materials and textures, what is added to the channel's index */
} PlacedAsset;

/* The Clip.bindings with which a placement plays `action`, one of asset->actions. NULL without memory. */
const int32_t *asset_bindings(Scene *scene, const PlacedAsset *placed, int32_t action);

/* Appends the clips of an object that lists none, and sets its Node.clips: each action plays unless an
 * earlier one animates the same property. */
bool asset_add_default_clips(SceneReader *reader, const PlacedAsset *placed);

/* Copies the asset's nodes and their parts below placed->object, and fills in placed->first. */
bool asset_place(SceneReader *reader, PlacedAsset *placed, const Json *source);

/* Gives a placement the "variant" and "materials" of its object. */
bool asset_override_materials(SceneReader *reader, PlacedAsset *placed, const Json *object);

#endif
