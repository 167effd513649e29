/* Plays a clip of one skeleton on another, by making a new action for it at load. */
#include "load/retarget/retarget.h"

#include "base/path.h"
#include "base/text.h"
#include "base/word.h"
#include "load/asset/library.h"
#include "load/retarget/rest_pose.h"
#include "load/retarget/travel.h"
#include "load/values/read_value.h"

/* The new keys, as they are made. */
typedef struct {
    const JointMatch *match;
    Take take;
    RootMotionMap travel;
    const Quat *bridges;
    PosedJoint *posed;
    Quat **rotations;   /* for each of the target's nodes that follows */
    Vec3 *translations; /* of the root */
} RetargetedKeys;

/* What a clip asks for. */
typedef struct {
    const Json *json;
    const Asset *source;
    int32_t action;
    const Asset *target; /* NULL for a written armature */
    Span nodes;          /* the target's, in the scene */
    int32_t root_motion;
} RetargetRequest;

static void transfer_pose(RetargetedKeys *transfer, uint32_t sample)
{
    const JointMatch *match = transfer->match;
    take_pose(&transfer->take, sample);
    for (int32_t i = 0; i < match->target.count; i++) {
        const SkeletonNode *node = &match->target.nodes[i];
        PosedJoint parent = node->parent != NONE ? transfer->posed[node->parent] : POSED_AT_ORIGIN;
        Trs local = node->local;
        if (match->leaders[i] != NONE) {
            Quat leading =
                quat_multiply(transfer->travel.turn, transfer->take.posed[match->leaders[i]].rotation);
            Quat rotation = quat_multiply(leading, transfer->bridges[i]);
            local.rotation = quat_normalize(quat_multiply(quat_conjugate(parent.rotation), rotation));
            transfer->rotations[i][sample] = local.rotation;
            if (i == transfer->travel.root) {
                Affine parent_from_object = affine_inverse(&parent.object_from_node);
                Vec3 position = travel_root_position(&transfer->travel, match, &transfer->take, rotation);
                local.translation = affine_point(&parent_from_object, position);
                transfer->translations[sample] = vec3_sub(local.translation, node->offset);
            }
        }
        transfer->posed[i] = posed_child(&parent, local);
    }
}

static Channel node_channel(const Take *take, const SkeletonNode *node, TargetType type, const void *values)
{
    bool turns = type == TARGET_QUATERNION;
    return (Channel){.target = {.kind = PART_NODE,
                                .index = node->node,
                                .offset = turns ? offsetof(Node, rotation) : offsetof(Node, translation),
                                .type = type},
                     .curve = {.key_count = take->time_count,
                               .width = turns ? 4 : 3,
                               .interpolation = INTERPOLATION_LINEAR,
                               .times = take->times,
                               .values = values}};
}

static bool add_channels(RetargetedKeys *transfer, Arena *arena, Action *action)
{
    const Skeleton *target = &transfer->match->target;
    const Take *take = &transfer->take;
    Channel *channels = ARENA_NEW(arena, Channel, (size_t)target->count + 1);
    transfer->translations = ARENA_NEW(arena, Vec3, take->time_count);
    if (!channels || !transfer->translations) {
        return false;
    }
    action->channels = channels;
    channels[action->channel_count++] =
        node_channel(take, &target->nodes[transfer->travel.root], TARGET_FLOATS, transfer->translations);
    for (int32_t i = 0; i < target->count; i++) {
        if (transfer->match->leaders[i] == NONE) {
            continue;
        }
        transfer->rotations[i] = ARENA_NEW(arena, Quat, take->time_count);
        if (!transfer->rotations[i]) {
            return false;
        }
        channels[action->channel_count++] =
            node_channel(take, &target->nodes[i], TARGET_QUATERNION, transfer->rotations[i]);
    }
    return true;
}

static bool add_action(SceneReader *reader, const RetargetRequest *request, const JointMatch *match)
{
    Scene *scene = reader->scene;
    const Action *source = &scene->actions.items[request->action];
    Action action = {.name = source->name, .duration = source->duration};
    RetargetedKeys transfer = {.match = match,
                               .bridges = rest_pose_bridge(&reader->scratch, match),
                               .posed = ARENA_NEW(&reader->scratch, PosedJoint, (size_t)match->target.count),
                               .rotations = ARENA_NEW(&reader->scratch, Quat *, (size_t)match->target.count)};
    if (!transfer.bridges || !transfer.posed || !transfer.rotations ||
        !take_create(&transfer.take, &match->source, source, &scene->arena, &reader->scratch)) {
        return false;
    }
    bool has_floor = !request->target || !word_equal(path_extension(request->target->path), "bvh");
    transfer.travel = travel_create(match, &transfer.take, (RootMotion)request->root_motion, has_floor);
    if (!add_channels(&transfer, &scene->arena, &action)) {
        return false;
    }
    for (uint32_t sample = 0; sample < transfer.take.time_count; sample++) {
        transfer_pose(&transfer, sample);
    }
    return ARRAY_PUSH(&scene->actions, action);
}

static bool make_action(SceneReader *reader, const RetargetRequest *request)
{
    JointMatch match;
    bool has_skeletons =
        skeleton_from_asset(&reader->scratch, request->source, &match.source) &&
        (request->target
             ? skeleton_from_asset(&reader->scratch, request->target, &match.target)
             : skeleton_from_bones(&reader->scratch, reader->scene, request->nodes, &match.target));
    return (has_skeletons || reader_fail_memory(reader)) &&
           match_joints(reader, request->json, json_get(request->json, "map"), &match) &&
           (add_action(reader, request, &match) || reader_fail_memory(reader));
}

/* An armature's bones are nodes in a row. */
static Span written_bones(const SceneReader *reader, int32_t object, Arena *scratch)
{
    const Scene *scene = reader->scene;
    const Node *nodes = scene->parts.nodes.items;
    const Json *bones = json_get(json_get(reader_source(reader, PART_NODE, object), "armature"), "bones");
    bool has_bones = bones && bones->type == JSON_OBJECT && bones->count > 0;
    const char *name =
        has_bones ? arena_format(scratch, "%s/%s", nodes[object].name, bones->items[0].key) : NULL;
    Span span = {name ? name_map_get(&scene->node_names, name) : NONE, 0};
    while (span.first != NONE && (size_t)span.first + (size_t)span.count < scene->parts.nodes.count &&
           nodes[span.first + span.count].object == object) {
        span.count++;
    }
    return span;
}

/* The same for every request that gives the same action. NULL when memory runs out. */
static const char *request_key(Arena *arena, const RetargetRequest *request)
{
    const Json *map = json_get(request->json, "map");
    Text text = {0};
    text_format(&text, "%d %d %p %d %d", request->action, request->root_motion, (const void *)request->target,
                request->target ? NONE : request->nodes.first, map ? (int)map->type : NONE);
    for (uint32_t i = 0; map && map->type == JSON_OBJECT && i < map->count; i++) {
        text_add_json(&text, map->items[i].key);
        text_add_json(&text, map->items[i].type == JSON_STRING ? map->items[i].string
                                                               : json_type_name(&map->items[i]));
    }
    const char *key = text.failed ? NULL : arena_text(arena, text.data);
    free(text.data);
    return key;
}

static bool bind_channels(Scene *scene, int32_t first_node, Clip *clip)
{
    const Action *action = &scene->actions.items[clip->action];
    int32_t *bindings = ARENA_NEW(&scene->arena, int32_t, action->channel_count);
    for (uint32_t i = 0; bindings && i < action->channel_count; i++) {
        bindings[i] = first_node + action->channels[i].target.index;
    }
    clip->bindings = bindings;
    return bindings != NULL;
}

bool retarget_clip(SceneReader *reader, Retargeter *retargeter, const Json *json, const Asset *asset,
                   int32_t action, Clip *clip)
{
    const PlacedAsset *placed = asset_placed_at(reader, clip->node);
    RetargetRequest request = {
        .json = json, .source = asset, .action = action, .target = placed ? placed->asset : NULL};
    request.nodes = placed ? (Span){placed->first[PART_NODE], (int32_t)placed->asset->nodes.count}
                           : written_bones(reader, clip->node, &reader->scratch);
    if (request.nodes.count == 0) {
        return reader_fail(reader, json,
                           "a clip from another file needs an object with an asset or an armature");
    }
    read_word(reader, json_get(json, "root_motion"), ROOT_MOTION_WORDS, &request.root_motion);
    const char *key = request_key(&reader->scratch, &request);
    if (!key) {
        return reader_fail_memory(reader);
    }
    if (name_map_get(&retargeter->actions, key) == NONE) {
        if (!make_action(reader, &request)) {
            return false;
        }
        if (!name_map_put(&retargeter->actions, key, (int32_t)reader->scene->actions.count - 1)) {
            return reader_fail_memory(reader);
        }
    }
    clip->action = name_map_get(&retargeter->actions, key);
    return bind_channels(reader->scene, request.nodes.first, clip) || reader_fail_memory(reader);
}
