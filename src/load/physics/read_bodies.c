/* Checks rigid bodies, joints, ragdolls and sprung bones, and fills in the defaults that depend on other
 * values. */
#include "load/phases.h"
#include "math/rigid.h"

#define USUAL_SPRING_STIFFNESS 100.0f

static const Node *node_at(const SceneReader *reader, int32_t node)
{
    return &reader->scene->parts.nodes.items[node];
}

/* For each node: does it, or anything that it carries, have a mesh? */
static bool *find_mesh_carriers(SceneReader *reader)
{
    size_t count = reader->scene->parts.nodes.count;
    bool *carries = ARENA_NEW(&reader->scratch, bool, count);
    for (int32_t i = 0; carries && i < (int32_t)count; i++) {
        bool is_solid = node_at(reader, i)->mesh != NONE && node_at(reader, i)->cloth == NONE;
        for (int32_t node = i; is_solid && node != NONE && !carries[node];
             node = node_at(reader, node)->parent) {
            carries[node] = true;
        }
    }
    return carries;
}

static void check_body(SceneReader *reader, const Json *json, const RigidBody *body, const bool *carries_mesh)
{
    const Node *node = node_at(reader, body->node);
    if (node->cloth != NONE || node->ragdoll != NONE || node->spring != NONE) {
        reader_add_error(reader, json, "\"%s\" cannot be both a rigid body and %s", node->name,
                         node->cloth != NONE     ? "cloth"
                         : node->ragdoll != NONE ? "a ragdoll"
                                                 : "a sprung bone");
    } else if (node->bone != NONE && node_at(reader, node->object)->ragdoll != NONE) {
        reader_add_error(reader, json, "\"%s\" is part of a ragdoll; change it in that ragdoll's \"bones\"",
                         node->name);
    } else if (!carries_mesh[body->node] && reader->error_count == 0) {
        reader_add_error(reader, json, "\"%s\" has no mesh to give it a shape, and carries none", node->name);
    }
    if (json_get(json, "mass") && json_get(json, "density")) {
        reader_warn(reader, json_get(json, "density"), "has no effect where a \"mass\" is given");
    }
}

static bool is_simulated(const SceneReader *reader, int32_t index)
{
    const Node *node = node_at(reader, index);
    return node->rigid_body != NONE || node->is_shard ||
           (node->bone != NONE && node_at(reader, node->object)->ragdoll != NONE);
}

static void check_range(SceneReader *reader, const Json *json, Vec2 range)
{
    if (range.x > range.y) {
        reader_add_error(reader, json, "the least must come before the most");
    }
}

static void finish_joint(SceneReader *reader, const Json *json, Joint *joint)
{
    joint->where = json->where;
    joint->has_motor = json_get(json, "motor") != NULL;
    if (!json_get(json, "collide")) {
        joint->collide = joint->type == JOINT_SPRING || joint->type == JOINT_ROPE;
    }
    if (!json_get(json, "stiffness") && joint->type == JOINT_SPRING) {
        joint->stiffness = USUAL_SPRING_STIFFNESS;
    }
    check_range(reader, json_get(json, "limits"), joint->limits);
    check_range(reader, json_get(json, "twist"), joint->twist);
    DVec3 axis = dvec3_normalize(dvec3_from(joint->axis));
    const double least_sine = 1e-3;
    if (dvec3_square(axis) == 0) {
        reader_add_error(reader, json_get(json, "axis"), "must have a direction");
    } else if (joint->type == JOINT_WHEEL &&
               dvec3_length(dvec3_cross(axis, dvec3_normalize(dvec3_from(joint->up)))) < least_sine) {
        reader_add_error(reader, json, "a wheel needs an \"axis\" that differs from its \"up\"");
    }
    if (joint->object != NONE && !is_simulated(reader, joint->object)) {
        reader_add_error(reader, json_get(json, "object"),
                         "\"%s\" has no \"rigid_body\", so the joint has nothing to hold",
                         node_at(reader, joint->object)->name);
    } else if (joint->object != NONE && joint->object == joint->to) {
        reader_add_error(reader, json_get(json, "to"), "a joint cannot tie \"%s\" to itself",
                         node_at(reader, joint->to)->name);
    }
}

static void check_ragdoll(SceneReader *reader, const Json *json, const Ragdoll *ragdoll)
{
    const Parts *parts = &reader->scene->parts;
    bool has_bones = false;
    for (size_t i = 0; i < parts->bones.count; i++) {
        int32_t bone = parts->bones.items[i].node;
        has_bones = has_bones || (bone != ragdoll->node && node_at(reader, bone)->object == ragdoll->node);
    }
    if (!has_bones && reader->error_count == 0) {
        reader_add_error(reader, json,
                         "\"%s\" has no bones; a ragdoll needs an armature, or an asset with a skeleton",
                         node_at(reader, ragdoll->node)->name);
    }
    for (size_t i = 0; i < ragdoll->bones.count; i++) {
        const RagdollBone *entry = &ragdoll->bones.items[i];
        const Json *written = &json_get(json, "bones")->items[i];
        const Node *bone = entry->bone == NONE ? NULL : node_at(reader, entry->bone);
        if (bone && (bone->bone == NONE || bone->object != ragdoll->node)) {
            reader_add_error(reader, json_get(written, "bone"), "\"%s\" is no bone of this ragdoll",
                             bone->name);
        }
        check_range(reader, json_get(written, "limits"), entry->limits);
        if (json_get(written, "limits") && !json_get(written, "hinge")) {
            reader_warn(reader, json_get(written, "limits"), "has no effect without a \"hinge\"");
        }
    }
}

static void check_spring(SceneReader *reader, const Json *json, const BoneSpring *spring)
{
    const Node *node = node_at(reader, spring->node);
    if (node->bone == NONE || vec3_length(reader->scene->parts.bones.items[node->bone].tail) == 0) {
        reader_add_error(reader, json, "\"%s\" has no tail to swing; give it a \"tail\"", node->name);
    }
    for (size_t i = 0; i < spring->colliders.count; i++) {
        int32_t collider = spring->colliders.items[i];
        if (collider != NONE && node_at(reader, collider)->mesh == NONE) {
            reader_add_error(reader, &json_get(json, "colliders")->items[i], "\"%s\" has no mesh",
                             node_at(reader, collider)->name);
        }
    }
}

void load_bodies(SceneReader *reader)
{
    Parts *parts = &reader->scene->parts;
    const bool *carries_mesh = parts->rigid_bodies.count > 0 ? find_mesh_carriers(reader) : NULL;
    if (parts->rigid_bodies.count > 0 && !carries_mesh) {
        reader_set_out_of_memory(reader);
    }
    for (int32_t i = 0; carries_mesh && i < (int32_t)parts->rigid_bodies.count; i++) {
        check_body(reader, reader_source(reader, PART_RIGID_BODY, i), &parts->rigid_bodies.items[i],
                   carries_mesh);
    }
    for (int32_t i = 0; i < (int32_t)parts->joints.count; i++) {
        finish_joint(reader, reader_source(reader, PART_JOINT, i), &parts->joints.items[i]);
    }
    for (int32_t i = 0; i < (int32_t)parts->ragdolls.count; i++) {
        check_ragdoll(reader, reader_source(reader, PART_RAGDOLL, i), &parts->ragdolls.items[i]);
    }
    for (int32_t i = 0; i < (int32_t)parts->bone_springs.count; i++) {
        check_spring(reader, reader_source(reader, PART_BONE_SPRING, i), &parts->bone_springs.items[i]);
    }
}
