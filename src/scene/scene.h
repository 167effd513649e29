/* A scene as plain data. It does not change once it is loaded, so any number of threads may read it. */
#ifndef SCENE_SCENE_H
#define SCENE_SCENE_H

#include "base/memory.h"
#include "scene/animation.h"
#include "scene/attribute.h"
#include "scene/blend_origin.h"
#include "scene/camera.h"
#include "scene/constraint.h"
#include "scene/emitter.h"
#include "scene/light.h"
#include "scene/material.h"
#include "scene/mesh.h"
#include "scene/node.h"
#include "scene/rig.h"
#include "scene/settings.h"

/* The material of a surface that names none. */
enum {
    DEFAULT_MATERIAL = 0
};

/* Every keyable record. The scene holds them as written, and a pose holds a copy with the keys applied. */
typedef struct {
    Settings settings;
    ARRAY(Node) nodes;
    ARRAY(Material) materials;
    ARRAY(Texture) textures;
    ARRAY(Light) lights;
    ARRAY(Camera) cameras;
    ARRAY(ShapeWeight) shape_weights;
    ARRAY(Bone) bones;
    ARRAY(IkGoal) ik_goals;
    ARRAY(Constraint) constraints;
    ARRAY(MotionPath) motion_paths;
    ARRAY(Clip) clips;
    ARRAY(Control) controls;
    ARRAY(Emitter) emitters;
    ARRAY(Force) forces;
    ARRAY(Collider) colliders;
    ARRAY(ObjectAttribute) object_attributes;
    ARRAY(ShaderValue) shader_values;
    ARRAY(RigidBody) rigid_bodies;
    ARRAY(Joint) joints;
    ARRAY(Shatter) shatters;
    ARRAY(Cloth) cloths;
    ARRAY(Ragdoll) ragdolls;
    ARRAY(BoneSpring) bone_springs;
    ARRAY(struct MeshDeformer) deformers; /* these six are in scene/modeling/ */
    ARRAY(struct LatticeOffset) lattice_offsets;
    ARRAY(struct Letters) letters;
    ARRAY(struct Copies) copies;
    ARRAY(struct PathTube) path_tubes;
    ARRAY(struct Fur) furs;
} Parts;

typedef struct tw_scene {
    Arena arena; /* owns everything that the records point to */
    const char *path;
    bool is_bare_asset; /* node 0 is then the asset's object, and the other objects are defaults */
    Parts parts;
    Animation animation;
    ARRAY(Mesh) meshes;
    ARRAY(Skin) skins;
    ARRAY(Action) actions;
    ARRAY(ImageFile) images;
    ARRAY(SourceFile) files; /* the one that was loaded comes first */
    BlendOrigin blend;
    NameMap node_names;
    NameMap material_names;
} Scene;

/* A scene with default settings, the default material and nothing else. */
Scene *scene_create(tw_error *error);
void scene_destroy(Scene *scene);

/* Appends a part with every property at its default, and returns its index; NONE when memory runs out. */
int32_t parts_add(Parts *parts, PartKind kind);
size_t parts_count(const Parts *parts, PartKind kind);
void *parts_at(Parts *parts, PartKind kind, int32_t index);
const void *parts_get(const Parts *parts, PartKind kind, int32_t index);

/* `copy` is zeroed, or an earlier copy, whose memory is used again. */
bool parts_copy(Parts *copy, const Parts *parts);
void parts_free(Parts *parts);

#endif
