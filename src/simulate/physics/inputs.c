/* Chooses what physics can feel of a scene, and hashes it. */
#include "simulate/physics/inputs.h"

#include "base/edition.h"
#include "scene/property_hash.h"
#include "scene/shape.h"

static const PartKind FELT_KINDS[] = {PART_RIGID_BODY,  PART_JOINT, PART_SHATTER,  PART_CLOTH, PART_RAGDOLL,
                                      PART_BONE_SPRING, PART_FORCE, PART_COLLIDER, PART_BONE,  PART_IK_GOAL};

static void mark(bool *marks, int32_t node)
{
    if (node != NONE) {
        marks[node] = true;
    }
}

static void mark_place(bool *marks, Place place)
{
    mark(marks, place.is_set ? place.node : NONE);
}

/* All but the cameras, lamps and emitters that nothing refers to. */
static void mark_felt_nodes(const Parts *parts, bool *marks)
{
    for (size_t i = 0; i < parts->nodes.count; i++) {
        const Node *node = &parts->nodes.items[i];
        bool is_plain = node->camera == NONE && node->light == NONE && node->emitter == NONE;
        marks[i] = marks[i] || is_plain || node->mesh != NONE || node->force != NONE || node->bone != NONE;
        mark(marks, node->parent);
        mark_place(marks, node->look_at);
    }
    for (size_t i = 0; i < parts->constraints.count; i++) {
        mark_place(marks, parts->constraints.items[i].target);
    }
    for (size_t i = 0; i < parts->ik_goals.count; i++) {
        mark_place(marks, parts->ik_goals.items[i].target);
        mark_place(marks, parts->ik_goals.items[i].pole);
    }
    for (size_t i = 0; i < parts->joints.count; i++) {
        mark(marks, parts->joints.items[i].to);
        mark_place(marks, parts->joints.items[i].anchor);
    }
    for (size_t i = 0; i < parts->cloths.count; i++) {
        for (size_t pin = 0; pin < parts->cloths.items[i].pins.count; pin++) {
            mark(marks, parts->cloths.items[i].pins.items[pin].to);
        }
    }
}

static void add_mesh(Hash *hash, const Mesh *mesh)
{
    hash_add(hash, mesh->positions, mesh->vertex_count * sizeof(Vec3));
    hash_add(hash, mesh->triangles, 3 * sizeof(uint32_t) * mesh->triangle_count);
    hash_add(hash, mesh->faces.starts, mesh->faces.count * sizeof(uint32_t));
    if (mesh->influence_starts) {
        hash_add(hash, mesh->influence_starts, mesh->vertex_count * sizeof(uint32_t));
        hash_add(hash, mesh->influences, mesh->influence_starts[mesh->vertex_count] * sizeof(Influence));
    }
    const int32_t facts[] = {mesh->shape ? (int32_t)mesh->shape->kind : NONE,
                             mesh->subdivision ? mesh->subdivision->pass_count : 0};
    HASH_ADD(hash, facts);
}

static bool add_part(PhysicsInputs *inputs, const Pose *model, PartKind kind, int32_t index)
{
    part_hash(&inputs->constants, model->scene, &model->scene->parts, kind, index);
    return !pose_may_change(model, kind, index, 0, part_table(kind)->record_size) ||
           ARRAY_PUSH(&inputs->keyed, (KeyedPart){kind, index});
}

static bool add_node(PhysicsInputs *inputs, const Pose *model, int32_t index, Hash *meshes)
{
    const Scene *scene = model->scene;
    const Node *node = &scene->parts.nodes.items[index];
    Hash *hash = &inputs->constants;
    const int32_t links[] = {index,         node->parent,   node->object,  node->rigid_body,
                             node->shatter, node->cloth,    node->ragdoll, node->spring,
                             node->force,   node->collider, node->bone,    model->moves[index]};
    HASH_ADD(hash, links);
    if (node->mesh != NONE && hash_equal(meshes[node->mesh], (Hash){0})) {
        add_mesh(&meshes[node->mesh], &scene->meshes.items[node->mesh]);
    }
    if (node->mesh != NONE) {
        HASH_ADD(hash, meshes[node->mesh]);
    }
    if (node->skin != NONE) {
        const Skin *skin = &scene->skins.items[node->skin];
        HASH_ADD(hash, skin->method);
        hash_add(hash, skin->joints, skin->joint_count * sizeof(int32_t));
        hash_add(hash, skin->joint_from_mesh, skin->joint_count * sizeof(Affine));
    }
    bool ok = ARRAY_PUSH(&inputs->nodes, index);
    for (int32_t i = 0; ok && i < node->constraints.count; i++) {
        ok = add_part(inputs, model, PART_CONSTRAINT, node->constraints.first + i);
    }
    return ok;
}

bool physics_inputs_init(PhysicsInputs *inputs, const Pose *model)
{
    const Parts *parts = &model->scene->parts;
    hash_add_text(&inputs->constants, PHYSICS_EDITION);
    HASH_ADD(&inputs->constants, parts->settings.physics);
    HASH_ADD(&inputs->constants, parts->settings.frames.start);
    HASH_ADD(&inputs->constants, parts->settings.frames.fps);
    bool *is_felt = NEW(bool, parts->nodes.count);
    Hash *meshes = NEW(Hash, model->scene->meshes.count);
    bool ok = is_felt && meshes;
    if (ok) {
        mark_felt_nodes(parts, is_felt);
    }
    for (int32_t i = 0; ok && i < (int32_t)parts->nodes.count; i++) {
        ok = !is_felt[i] || add_node(inputs, model, i, meshes);
    }
    for (size_t kind = 0; kind < COUNT_OF(FELT_KINDS); kind++) {
        for (int32_t i = 0; ok && i < (int32_t)parts_count(parts, FELT_KINDS[kind]); i++) {
            ok = add_part(inputs, model, FELT_KINDS[kind], i);
        }
    }
    free(is_felt);
    free(meshes);
    return ok;
}

void physics_inputs_free(PhysicsInputs *inputs)
{
    free(inputs->nodes.items);
    free(inputs->keyed.items);
}

void physics_inputs_add_pose(const PhysicsInputs *inputs, const Pose *pose, Hash *hash)
{
    HASH_ADD(hash, pose->parts.settings.gravity);
    for (size_t i = 0; i < inputs->nodes.count; i++) {
        int32_t index = inputs->nodes.items[i];
        const Node *node = &pose->parts.nodes.items[index];
        const struct {
            Affine world;
            Trs local;
            Vec3 look_at;
            int32_t flags[3];
        } facts = {pose->world_from_node[index],
                   pose->parent_from_node[index],
                   node->look_at.point,
                   {pose->visible[index] + 2 * node->visible, node->collide,
                    node->look_at.is_set ? node->look_at.node : index}};
        HASH_ADD(hash, facts);
    }
    for (size_t i = 0; i < inputs->keyed.count; i++) {
        part_hash(hash, pose->scene, &pose->parts, inputs->keyed.items[i].kind, inputs->keyed.items[i].index);
    }
    for (const Surface *surface = pose->surfaces; surface < pose->surfaces + pose->surface_count; surface++) {
        if (surface->motion == SURFACE_DEFORMING) {
            const Mesh *mesh = &pose->scene->meshes.items[pose->parts.nodes.items[surface->node].mesh];
            hash_add(hash, surface->cage, mesh->vertex_count * sizeof(Vec3));
            if (mesh->subdivision && pose->parts.nodes.items[surface->node].has_live_deformers &&
                pose->parts.nodes.items[surface->node].cloth == NONE) {
                hash_add(hash, surface->positions, surface->mesh->vertex_count * sizeof(Vec3));
            }
        }
    }
}
