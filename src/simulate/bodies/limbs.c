/* A vertex belongs to the bone that pulls it most, and a bone with too little skin is merged into its parent.
 */
#include "simulate/bodies/limbs.h"

/* Shares of the figure's longest side: the smallest limb, and the thickness of a bone in a figure with no
 * skin. */
#define SMALLEST_LIMB 0.07f
#define BARE_RADIUS 0.03

enum {
    MOST_POINTS_PER_MESH = 4000,
    MOST_CAGE_SEARCH = 2000
};

static bool list_bones(Limbs *limbs, const PhysicsSetup *setup, const Ragdoll *ragdoll)
{
    const Pose *pose = setup->pose;
    const Node *nodes = pose->parts.nodes.items;
    for (int32_t node = ragdoll->node; node != NONE;
         node = physics_setup_next(setup, ragdoll->node, node, false)) {
        int32_t above = node == ragdoll->node ? NONE : limbs->bone_of_node[nodes[node].parent];
        bool is_own = nodes[node].object == ragdoll->node && node != ragdoll->node;
        bool is_foreign =
            nodes[node].rigid_body != NONE || nodes[node].ragdoll != NONE || nodes[node].is_shard;
        limbs->bone_of_node[node] = is_foreign ? NONE : above;
        if (!is_own || nodes[node].bone == NONE) {
            continue;
        }
        const Affine *m = &pose->world_from_node[node];
        LimbBone bone = {
            .node = node,
            .parent = above,
            .limb = (int32_t)limbs->bones.count,
            .head = dvec3_from(m->origin),
            .tail = dvec3_transform_point(m, dvec3_from(pose->parts.bones.items[nodes[node].bone].tail)),
            .bounds = bounds_empty()};
        for (size_t i = 0; i < ragdoll->bones.count; i++) {
            bone.entry = ragdoll->bones.items[i].bone == node ? &ragdoll->bones.items[i] : bone.entry;
        }
        limbs->bone_of_node[node] = bone.limb;
        if (!ARRAY_PUSH(&limbs->bones, bone)) {
            return false;
        }
    }
    return true;
}

static bool add_point(Limbs *limbs, int32_t bone, DVec3 point)
{
    LimbBone *owner = &limbs->bones.items[bone];
    owner->bounds = bounds_with(owner->bounds, dvec3_round(point));
    limbs->bounds = bounds_with(limbs->bounds, dvec3_round(point));
    return ARRAY_PUSH(&owner->points, point);
}

/* The vertex before subdivision that is nearest to a drawn one. */
static uint32_t cage_vertex(const Surface *surface, const Mesh *cage, uint32_t drawn)
{
    uint32_t nearest = cage->subdivision ? 0 : drawn;
    float least = INFINITY;
    for (uint32_t i = 0; cage->subdivision && i < cage->vertex_count;
         i += cage->vertex_count / MOST_CAGE_SEARCH + 1) {
        Vec3 offset = vec3_sub(cage->positions[i], surface->mesh->positions[drawn]);
        nearest = vec3_dot(offset, offset) < least ? i : nearest;
        least = min_float(vec3_dot(offset, offset), least);
    }
    return nearest;
}

static int32_t strongest_joint(const Mesh *mesh, const Skin *skin, uint32_t vertex)
{
    int32_t node = NONE;
    float most = 0;
    for (uint32_t i = mesh->influence_starts[vertex]; i < mesh->influence_starts[vertex + 1]; i++) {
        node = mesh->influences[i].weight > most ? skin->joints[mesh->influences[i].joint] : node;
        most = max_float(mesh->influences[i].weight, most);
    }
    return node;
}

static bool gather_surface(Limbs *limbs, const Pose *pose, const Surface *surface)
{
    const Node *node = &pose->parts.nodes.items[surface->node];
    const Mesh *cage = &pose->scene->meshes.items[node->mesh];
    const Skin *skin =
        node->skin != NONE && cage->influence_starts ? &pose->scene->skins.items[node->skin] : NULL;
    bool is_carried =
        skin ? skin->joint_count > 0 && limbs->bone_of_node[skin->joints[skin->joint_count - 1]] != NONE
             : limbs->bone_of_node[surface->node] != NONE;
    if (!is_carried || node->cloth != NONE ||
        (!node->collide && pose->parts.nodes.items[node->object].ragdoll == NONE)) {
        return true;
    }
    uint32_t count = surface->mesh->vertex_count;
    uint32_t stride = cage->subdivision ? count / MOST_POINTS_PER_MESH + 1 : 1;
    for (uint32_t i = 0; i < count; i += stride) {
        int32_t holder = skin ? strongest_joint(cage, skin, cage_vertex(surface, cage, i)) : surface->node;
        int32_t bone = holder == NONE ? NONE : limbs->bone_of_node[holder];
        if (bone != NONE && !add_point(limbs, bone,
                                       dvec3_transform_point(&surface->world_from_object,
                                                             dvec3_from(surface->positions[i])))) {
            return false;
        }
    }
    return true;
}

/* An armature without meshes gets a thin stick for each bone. */
static bool gather_bare_bones(Limbs *limbs)
{
    Bounds all = bounds_empty();
    for (size_t i = 0; i < limbs->bones.count; i++) {
        all = bounds_with(bounds_with(all, dvec3_round(limbs->bones.items[i].head)),
                          dvec3_round(limbs->bones.items[i].tail));
    }
    double radius = BARE_RADIUS * vec3_largest(bounds_size(all));
    bool ok = true;
    for (int32_t i = 0; i < (int32_t)limbs->bones.count; i++) {
        for (int corner = 0; ok && corner < 12; corner++) {
            const LimbBone *bone = &limbs->bones.items[i];
            DVec3 axis = dmat3_column(&DMAT3_IDENTITY, corner % 3);
            ok = add_point(
                limbs, i,
                dvec3_add_scaled(corner < 6 ? bone->head : bone->tail, axis, corner % 2 ? radius : -radius));
        }
    }
    return ok;
}

static bool merge_into(Limbs *limbs, int32_t from, int32_t to, bool keeps_points)
{
    LimbBone *bone = &limbs->bones.items[from];
    bone->limb = to;
    bool ok = true;
    for (size_t i = 0; ok && keeps_points && i < bone->points.count; i++) {
        ok = add_point(limbs, to, bone->points.items[i]);
    }
    return ok;
}

static bool is_large(const Limbs *limbs, const LimbBone *bone)
{
    if (bone->entry) {
        return bone->entry->shape != LIMB_NONE && (bone->points.count > 0 || bone->entry->radius > 0);
    }
    return bone->points.count > 0 && vec3_largest(bounds_size(bone->bounds)) >=
                                         SMALLEST_LIMB * vec3_largest(bounds_size(limbs->bounds));
}

/* Makes each bone name the limb at the end of its merges. */
static void resolve_merges(Limbs *limbs)
{
    for (size_t i = 0; i < limbs->bones.count; i++) {
        LimbBone *bone = &limbs->bones.items[i];
        bone->limb = bone->limb == NONE ? NONE : limbs->bones.items[bone->limb].limb;
    }
}

/* A root with too little skin takes on the largest limb that hangs from it. With none, it is left as it is
 * keyed. */
static bool fill_root(Limbs *limbs, int32_t root)
{
    LimbBone *bones = limbs->bones.items;
    int32_t largest = NONE;
    float most = 0;
    for (int32_t i = root + 1; i < (int32_t)limbs->bones.count; i++) {
        float size = vec3_length(bounds_size(bones[i].bounds));
        if (bones[i].limb == i && bones[i].parent != NONE && bones[bones[i].parent].limb == root &&
            size > most) {
            largest = i;
            most = size;
        }
    }
    if (largest == NONE && bones[root].points.count == 0) {
        bones[root].limb = NONE;
    }
    bool ok = largest == NONE || merge_into(limbs, largest, root, true);
    resolve_merges(limbs);
    return ok;
}

bool limbs_find(Limbs *limbs, const PhysicsSetup *setup, const Ragdoll *ragdoll)
{
    const Pose *pose = setup->pose;
    limbs->bounds = bounds_empty();
    limbs->bone_of_node = NEW(int32_t, pose->parts.nodes.count);
    for (size_t i = 0; limbs->bone_of_node && i < pose->parts.nodes.count; i++) {
        limbs->bone_of_node[i] = NONE;
    }
    bool ok = limbs->bone_of_node && list_bones(limbs, setup, ragdoll);
    for (size_t i = 0; ok && i < pose->surface_count; i++) {
        ok = gather_surface(limbs, pose, &pose->surfaces[i]);
    }
    ok = ok && (!bounds_is_empty(limbs->bounds) || gather_bare_bones(limbs));
    for (int32_t i = (int32_t)limbs->bones.count; ok && i-- > 0;) {
        const LimbBone *bone = &limbs->bones.items[i];
        bool is_sprung = pose->parts.nodes.items[bone->node].spring != NONE;
        ok = bone->parent == NONE || (is_large(limbs, bone) && !is_sprung) ||
             merge_into(limbs, i, bone->parent, !is_sprung);
    }
    resolve_merges(limbs);
    for (int32_t i = 0; ok && i < (int32_t)limbs->bones.count; i++) {
        ok = limbs->bones.items[i].parent != NONE || is_large(limbs, &limbs->bones.items[i]) ||
             fill_root(limbs, i);
    }
    return ok;
}

void limbs_free(Limbs *limbs)
{
    for (size_t i = 0; i < limbs->bones.count; i++) {
        free(limbs->bones.items[i].points.items);
    }
    free(limbs->bones.items);
    free(limbs->bone_of_node);
}
