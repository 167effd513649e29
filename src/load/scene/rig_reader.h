/* What the readers of armatures, skins and inverse kinematics share during load_rigs(). */
#ifndef LOAD_SCENE_RIG_READER_H
#define LOAD_SCENE_RIG_READER_H

#include "load/scene/read_mesh.h"

/* The arrays have an entry for each node. */
typedef struct {
    SceneReader *reader;
    MeshCache meshes;
    const Json **bone_entries; /* where a hand-written bone is written; otherwise NULL */
    Affine *object_from_rest;  /* where the node is in its object, before any pose */
    int32_t *members;          /* all nodes, object by object, and parents first within each */
    Span *scopes; /* the run of `members` that holds an object's nodes, or any other node alone */
} RigReader;

static inline Node *rig_node(const RigReader *rig, int32_t node)
{
    return &rig->reader->scene->parts.nodes.items[node];
}

/* NULL if the node is no bone. */
static inline Bone *rig_bone(const RigReader *rig, int32_t node)
{
    int32_t bone = rig_node(rig, node)->bone;
    return bone == NONE ? NULL : &rig->reader->scene->parts.bones.items[bone];
}

/* The node's parent if both belong to one object, or else NONE. */
static inline int32_t rig_parent_within(const RigReader *rig, int32_t node)
{
    int32_t parent = rig_node(rig, node)->parent;
    int32_t object = rig_node(rig, node)->object;
    return node != object && parent != NONE && rig_node(rig, parent)->object == object ? parent : NONE;
}

static inline Affine rig_parent_from_node(const Node *node)
{
    return affine_from_trs(
        (Trs){node->translation, rotation_quaternion(&node->rotation, node->rotation_order), node->scale});
}

/* In these, `entry` is the node's entry in "objects". */
void read_armature(RigReader *rig, int32_t object, const Json *entry);
void read_joint_keys(RigReader *rig, int32_t node, const Json *entry);
void read_skin(RigReader *rig, int32_t node, const Json *entry);

/* Fills object_from_rest for a node whose parent has its own. A hand-written bone gets its head and tail. */
void place_at_rest(RigReader *rig, int32_t node);

/* Reports ranges that are the wrong way round. `json` holds the bone's "limits" and "slide". */
void check_joint_ranges(SceneReader *reader, const Json *json, const Bone *bone);

/* Settles a goal's chain, once every parent is known. */
void finish_ik_goal(RigReader *rig, int32_t goal);

/* The nodes that a key on this one applies to: all of an object's, or else only itself. */
static inline const int32_t *rig_scope(const RigReader *rig, int32_t node, size_t *count)
{
    *count = (size_t)rig->scopes[node].count;
    return rig->members + rig->scopes[node].first;
}

#endif
