/* Plays a clip of one skeleton on another, by making a new action for it at load. */
#include "load/retarget/retarget.h"

#include "base/path.h"
#include "base/text.h"
#include "base/word.h"
#include "load/retarget/foot_lock.h"
#include "load/retarget/natural_rest.h"
#include "load/retarget/object_rig.h"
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
    Quat **rotations;     /* for each of the target's nodes that follows */
    Vec3 *translations;   /* of the root */
    const FootLock *lock; /* NULL unless feet are locked, and until that is solved */
} RetargetedKeys;

/* What a clip asks for. */
typedef struct {
    const Json *json;
    const Asset *source;
    int32_t action;
    ObjectRig target;
    int32_t root_motion;
    int32_t rest_pose;
    bool locks_feet;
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
            if (transfer->lock) {
                rotation = quat_multiply(foot_lock_turn(transfer->lock, sample, i), rotation);
            }
            local.rotation = quat_normalize(quat_multiply(quat_conjugate(parent.rotation), rotation));
            transfer->rotations[i][sample] = local.rotation;
            if (i == transfer->travel.root) {
                Affine parent_from_object = affine_inverse(&parent.object_from_node);
                Vec3 position = travel_root_position(&transfer->travel, match, &transfer->take, rotation);
                position.y -= transfer->lock ? foot_lock_drop(transfer->lock, sample) : 0;
                local.translation = affine_point(&parent_from_object, position);
                transfer->translations[sample] = vec3_sub(local.translation, node->offset);
            }
        }
        transfer->posed[i] = posed_child(&parent, local);
    }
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
        take_channel(take, &target->nodes[transfer->travel.root], TARGET_FLOATS, transfer->translations);
    for (int32_t i = 0; i < target->count; i++) {
        if (transfer->match->leaders[i] == NONE) {
            continue;
        }
        transfer->rotations[i] = ARENA_NEW(arena, Quat, take->time_count);
        if (!transfer->rotations[i]) {
            return false;
        }
        channels[action->channel_count++] =
            take_channel(take, &target->nodes[i], TARGET_QUATERNION, transfer->rotations[i]);
    }
    return true;
}

/* Two rests that are unnatural in the same way suit each other as they are. */
static bool prepare_rest_pose(SceneReader *reader, const RetargetRequest *request, JointMatch *match,
                              Take *take)
{
    if (!match_has_bodies(match) || request->rest_pose == REST_POSE_FILE) {
        return true;
    }
    const char *file = path_name(request->source->path);
    bool suits = rest_is_natural(&match->source, &match->source_humanoid) &&
                 (!rest_has_pointed_feet(&match->source, &match->source_humanoid) ||
                  rest_has_pointed_feet(&match->target, &match->target_humanoid));
    if (!rest_is_natural(&match->target, &match->target_humanoid)) {
        if (!rests_are_alike(match)) {
            reader_warn(
                reader, request->json,
                "the object's rest pose is not a natural one, so the motion of %s may twist its limbs", file);
        }
        return true;
    }
    const char *doubt = NULL;
    bool ok = (suits && request->rest_pose == REST_POSE_AUTO) ||
              rest_infer(&match->source, &match->source_humanoid, take, &doubt);
    if (doubt) {
        reader_warn(reader, request->json,
                    "limbs may be twisted: the rest pose of %s must be found from its motion, in which %s",
                    file, doubt);
    }
    return ok;
}

/* Feet are planted on the floor that the take travels over, even where the hips are then held in place. */
static bool lock_feet(RetargetedKeys *transfer, Arena *arena, bool has_floor)
{
    FootLock *lock = foot_lock_create(arena, transfer->match, &transfer->take, has_floor);
    bool is_held = transfer->travel.is_held;
    transfer->travel.is_held = false;
    for (uint32_t sample = 0; lock && sample < transfer->take.time_count; sample++) {
        transfer_pose(transfer, sample);
        foot_lock_record(lock, sample, transfer->posed);
    }
    transfer->travel.is_held = is_held;
    transfer->lock = lock;
    return lock && foot_lock_solve(lock);
}

static bool add_action(SceneReader *reader, const RetargetRequest *request, JointMatch *match)
{
    Scene *scene = reader->scene;
    const Action *source = &scene->actions.items[request->action];
    Action action = {.name = source->name, .duration = source->duration};
    RetargetedKeys transfer = {.match = match,
                               .posed = ARENA_NEW(&reader->scratch, PosedJoint, (size_t)match->target.count),
                               .rotations = ARENA_NEW(&reader->scratch, Quat *, (size_t)match->target.count)};
    if (!transfer.posed || !transfer.rotations ||
        !take_create(&transfer.take, &match->source, source, &scene->arena, &reader->scratch) ||
        !prepare_rest_pose(reader, request, match, &transfer.take)) {
        return false;
    }
    transfer.bridges = rest_pose_bridge(&reader->scratch, match);
    bool has_floor =
        !request->target.asset || !word_equal(path_extension(request->target.asset->path), "bvh");
    transfer.travel = travel_create(match, &transfer.take, (RootMotion)request->root_motion, has_floor);
    bool locks_feet = request->locks_feet && foot_lock_is_possible(match);
    if (request->locks_feet && !locks_feet) {
        reader_warn(reader, json_get(request->json, "lock_feet"),
                    "has no effect unless both skeletons are bodies whose hips and legs are paired");
    }
    Arena locking = {0};
    bool ok = transfer.bridges && add_channels(&transfer, &scene->arena, &action) &&
              (!locks_feet || lock_feet(&transfer, &locking, has_floor));
    for (uint32_t sample = 0; ok && sample < transfer.take.time_count; sample++) {
        transfer_pose(&transfer, sample);
    }
    arena_free(&locking);
    return ok && ARRAY_PUSH(&scene->actions, action);
}

static bool make_action(SceneReader *reader, const RetargetRequest *request)
{
    JointMatch match;
    bool has_skeletons = skeleton_from_asset(&reader->scratch, request->source, &match.source) &&
                         rig_skeleton(reader, request->target, &match.target);
    return (has_skeletons || reader_fail_memory(reader)) &&
           match_joints(reader, request->json, json_get(request->json, "map"), &match) &&
           (add_action(reader, request, &match) || reader_fail_memory(reader));
}

/* The same for every request that gives the same action. NULL when memory runs out. */
static const char *request_key(Arena *arena, const RetargetRequest *request)
{
    const Json *map = json_get(request->json, "map");
    Text text = {0};
    text_format(&text, "%d %d %d %d %p %d %d", request->action, request->root_motion, request->rest_pose,
                request->locks_feet, (const void *)request->target.asset,
                request->target.asset ? NONE : request->target.nodes.first, map ? (int)map->type : NONE);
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
    RetargetRequest request = {
        .json = json, .source = asset, .action = action, .target = rig_of_object(reader, clip->node)};
    if (request.target.nodes.count == 0) {
        return reader_fail(reader, json,
                           "a clip from another file needs an object with an asset or an armature");
    }
    read_word(reader, json_get(json, "root_motion"), ROOT_MOTION_WORDS, &request.root_motion);
    read_word(reader, json_get(json, "rest_pose"), REST_POSE_WORDS, &request.rest_pose);
    read_bool(reader, json_get(json, "lock_feet"), &request.locks_feet);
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
    return bind_channels(reader->scene, request.target.nodes.first, clip) || reader_fail_memory(reader);
}
