/* A hierarchy at rest, in one form for imported files and written armatures. */
#include "load/retarget/skeleton.h"

#include <string.h>

PosedJoint posed_child(const PosedJoint *parent, Trs local)
{
    Affine parent_from_node = affine_from_trs(local);
    return (PosedJoint){affine_multiply(&parent->object_from_node, &parent_from_node),
                        quat_normalize(quat_multiply(parent->rotation, local.rotation))};
}

/* Tails come in their nodes' own spaces. A joint without one points at its first child. */
static bool place_at_rest(Skeleton *skeleton)
{
    PosedJoint *posed = NEW(PosedJoint, (size_t)skeleton->count);
    if (!posed) {
        return false;
    }
    for (int32_t i = 0; i < skeleton->count; i++) {
        SkeletonNode *node = &skeleton->nodes[i];
        const SkeletonNode *parent = node->parent != NONE ? &skeleton->nodes[node->parent] : NULL;
        posed[i] = posed_child(parent ? &posed[node->parent] : &POSED_AT_ORIGIN, node->local);
        node->joint_parent = parent && !parent->is_joint ? parent->joint_parent : node->parent;
        node->position = posed[i].object_from_node.origin;
        node->rotation = posed[i].rotation;
        node->tail = affine_point(&posed[i].object_from_node, node->tail);
        SkeletonNode *above =
            node->is_joint && node->joint_parent != NONE ? &skeleton->nodes[node->joint_parent] : NULL;
        if (above && vec3_distance(above->tail, above->position) == 0) {
            above->tail = node->position;
        }
    }
    free(posed);
    return true;
}

/* A file of motion alone has no skin to say which nodes are joints, so all of them count. */
bool skeleton_from_asset(Arena *arena, const Asset *asset, Skeleton *skeleton)
{
    *skeleton = (Skeleton){.count = (int32_t)asset->nodes.count,
                           .nodes = ARENA_NEW(arena, SkeletonNode, asset->nodes.count)};
    bool has_bones = false;
    for (int32_t i = 0; i < skeleton->count; i++) {
        has_bones |= asset->nodes.items[i].is_bone;
    }
    for (int32_t i = 0; skeleton->nodes && i < skeleton->count; i++) {
        const AssetNode *node = &asset->nodes.items[i];
        skeleton->nodes[i] = (SkeletonNode){.name = node->name,
                                            .node = i,
                                            .parent = node->parent,
                                            .is_joint = node->is_bone || !has_bones,
                                            .local = node->rest,
                                            .tail = node->has_tail ? node->tail : vec3(0, 0, 0)};
    }
    return skeleton->nodes && place_at_rest(skeleton);
}

static int32_t parent_among(const Scene *scene, Span bones, int32_t bone)
{
    int32_t parent = scene->parts.nodes.items[bones.first + bone].parent - bones.first;
    return parent >= 0 && parent < bones.count ? parent : NONE;
}

static SkeletonNode written_bone(const Scene *scene, Span bones, int32_t bone, int32_t parent)
{
    const Node *node = &scene->parts.nodes.items[bones.first + bone];
    return (SkeletonNode){.name = node->name + strlen(scene->parts.nodes.items[node->object].name) + 1,
                          .node = bone,
                          .parent = parent,
                          .is_joint = true,
                          .offset = node->offset,
                          .local = {node->offset, QUAT_IDENTITY, vec3(1, 1, 1)},
                          .tail =
                              node->bone != NONE ? scene->parts.bones.items[node->bone].tail : vec3(0, 0, 0)};
}

/* Bones may be written before their parents, so each is added after the ancestors that it still lacks. */
bool skeleton_from_bones(Arena *arena, const Scene *scene, Span bones, Skeleton *skeleton)
{
    *skeleton = (Skeleton){.nodes = ARENA_NEW(arena, SkeletonNode, (size_t)bones.count)};
    int32_t *ends =
        ARENA_NEW(arena, int32_t, (size_t)bones.count); /* one past each bone's place; 0 if it has none */
    int32_t *waiting = ARENA_NEW(arena, int32_t, (size_t)bones.count);
    if (!skeleton->nodes || !ends || !waiting) {
        return false;
    }
    for (int32_t start = 0; start < bones.count; start++) {
        int32_t depth = 0;
        for (int32_t bone = start; bone != NONE && ends[bone] == 0; bone = parent_among(scene, bones, bone)) {
            waiting[depth++] = bone;
        }
        while (depth > 0) {
            int32_t bone = waiting[--depth];
            int32_t parent = parent_among(scene, bones, bone);
            skeleton->nodes[skeleton->count] =
                written_bone(scene, bones, bone, parent == NONE ? NONE : ends[parent] - 1);
            ends[bone] = ++skeleton->count;
        }
    }
    return place_at_rest(skeleton);
}

int32_t skeleton_find(const Skeleton *skeleton, const char *name)
{
    for (int32_t i = 0; i < skeleton->count; i++) {
        if (strcmp(skeleton->nodes[i].name, name) == 0) {
            return i;
        }
    }
    return NONE;
}

int32_t skeleton_common_joint(const Skeleton *skeleton, int32_t a, int32_t b)
{
    while (a != b && a != NONE && b != NONE) {
        int32_t *later = a > b ? &a : &b;
        *later = skeleton->nodes[*later].joint_parent;
    }
    return a == b ? a : NONE;
}
