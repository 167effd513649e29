/* Finds a clip's path and its stride. A clip that travels by itself gets a copy of its action that stays in
 * place, since the path now moves it. */
#include "load/motion/follow_path.h"

#include "load/retarget/object_rig.h"
#include "load/retarget/stride.h"

/* The cosine of the angle within which a walk is taken to go the way that leads. */
#define ROUGHLY_AHEAD 0.7f

typedef struct MeasuredWalk {
    Vec3 way;       /* of one round, in the object's space */
    int32_t action; /* the copy, whose last two channels move `root`; or NONE */
    int32_t root;   /* from the rig's first node */
} MeasuredWalk;

/* The path of the clip's object or of its nearest ancestor that has one; or NONE. */
static int32_t find_path(const Scene *scene, int32_t node, Affine *path_from_object)
{
    *path_from_object = AFFINE_IDENTITY;
    for (size_t depth = 0; node != NONE && depth < scene->parts.nodes.count; depth++) {
        const Node *each = &scene->parts.nodes.items[node];
        Affine own = affine_from_trs(
            (Trs){vec3(0, 0, 0), rotation_quaternion(&each->rotation, each->rotation_order), each->scale});
        *path_from_object = affine_multiply(&own, path_from_object);
        if (each->path != NONE) {
            return each->path;
        }
        node = each->parent;
    }
    return NONE;
}

/* A copy of an action whose channels name nodes by their places in the skeleton. It has no channels when
 * memory runs out. */
static Action on_skeleton(Arena *arena, Action action, const Skeleton *skeleton)
{
    int32_t *places = ARENA_NEW(arena, int32_t, (size_t)skeleton->count);
    Channel *channels =
        places ? arena_copy(arena, action.channels, action.channel_count, sizeof *channels) : NULL;
    for (int32_t i = 0; channels && i < skeleton->count; i++) {
        places[skeleton->nodes[i].node] = i;
    }
    for (uint32_t i = 0; channels && i < action.channel_count; i++) {
        Target *target = &channels[i].target;
        target->index = target->kind == PART_NODE ? places[target->index] : target->index;
    }
    action.channels = channels;
    return action;
}

static bool add_held_action(Scene *scene, int32_t original, Take *take, Stride stride, Quat turn)
{
    Action action = scene->actions.items[original];
    Channel *channels = ARENA_NEW(&scene->arena, Channel, (size_t)action.channel_count + 2);
    Vec3 *translations = ARENA_NEW(&scene->arena, Vec3, take->time_count);
    Quat *rotations = ARENA_NEW(&scene->arena, Quat, take->time_count);
    if (!channels || !translations || !rotations) {
        return false;
    }
    stride_hold_in_place(take, stride, turn, translations, rotations);
    for (uint32_t i = 0; i < action.channel_count; i++) {
        channels[i] = action.channels[i];
    }
    const SkeletonNode *root = &take->skeleton->nodes[stride.root];
    channels[action.channel_count++] = take_channel(take, root, TARGET_FLOATS, translations);
    channels[action.channel_count++] = take_channel(take, root, TARGET_QUATERNION, rotations);
    action.channels = channels;
    return ARRAY_PUSH(&scene->actions, action);
}

/* A take seldom runs exactly along an axis, so one that travels roughly `ahead` is turned to do so exactly.
 */
static bool measure(SceneReader *reader, ObjectRig rig, int32_t action, Vec3 ahead, MeasuredWalk *walk)
{
    Scene *scene = reader->scene;
    Skeleton skeleton;
    if (!rig_skeleton(reader, rig, &skeleton)) {
        return false;
    }
    Action placed = on_skeleton(&reader->scratch, scene->actions.items[action], &skeleton);
    Take take;
    Stride stride;
    if (!placed.channels || !take_create(&take, &skeleton, &placed, &scene->arena, &reader->scratch) ||
        !stride_measure(&take, &stride)) {
        return false;
    }
    *walk = (MeasuredWalk){stride.way, NONE, NONE};
    if (stride.root == NONE) {
        return true;
    }
    ahead = vec3_normalize(vec3(ahead.x, 0, ahead.z));
    bool turns = vec3_dot(vec3_normalize(stride.way), ahead) > ROUGHLY_AHEAD;
    Quat turn = turns ? quat_between(stride.way, ahead) : QUAT_IDENTITY;
    *walk = (MeasuredWalk){quat_rotate(turn, stride.way), (int32_t)scene->actions.count,
                           skeleton.nodes[stride.root].node};
    return add_held_action(scene, action, &take, stride, turn);
}

/* The root's own translation and rotation are muted. */
static bool play_held_action(Scene *scene, int32_t root, int32_t action, Clip *clip)
{
    const Action *held = &scene->actions.items[action];
    int32_t *bindings = ARENA_NEW(&scene->arena, int32_t, held->channel_count);
    for (uint32_t i = 0; bindings && i < held->channel_count; i++) {
        const Target *target = &held->channels[i].target;
        bool is_place = target->kind == PART_NODE && (target->offset == offsetof(Node, translation) ||
                                                      target->offset == offsetof(Node, rotation));
        bindings[i] = i + 2 >= held->channel_count            ? root
                      : is_place && clip->bindings[i] == root ? NONE
                                                              : clip->bindings[i];
    }
    clip->action = action;
    clip->bindings = bindings;
    return bindings != NULL;
}

/* False when memory runs out. */
static bool find_way(SceneReader *reader, MeasuredWalks *measured, Vec3 ahead, Clip *clip, Vec3 *way)
{
    ObjectRig rig = rig_of_object(reader, clip->node);
    const char *key =
        arena_format(&reader->scratch, "%d %a %a", clip->action, (double)ahead.x, (double)ahead.z);
    if (!key) {
        return false;
    }
    MeasuredWalk walk;
    int32_t known = name_map_get(&measured->by_key, key);
    if (known != NONE) {
        walk = measured->walks.items[known];
    } else if (!measure(reader, rig, clip->action, ahead, &walk) || !ARRAY_PUSH(&measured->walks, walk) ||
               !name_map_put(&measured->by_key, key, (int32_t)measured->walks.count - 1)) {
        return false;
    }
    *way = walk.way;
    return walk.action == NONE ||
           play_held_action(reader->scene, rig.nodes.first + walk.root, walk.action, clip);
}

/* How far a channel moves its node along X or Z in one round. */
static float level_travel(const Channel *channel, double duration, uint32_t axis)
{
    const Target *target = &channel->target;
    if (target->kind != PART_NODE || target->offset != offsetof(Node, translation) ||
        channel->curve.key_count == 0 || axis < target->component ||
        axis >= target->component + channel->curve.width) {
        return 0;
    }
    float ends[2];
    curve_sample(&channel->curve, 0, axis - target->component, 1, &ends[0]);
    curve_sample(&channel->curve, duration, axis - target->component, 1, &ends[1]);
    return ends[1] - ends[0];
}

/* Each track of a written action that travels gets a channel that steadily takes that travel away again. The
 * way is that of the track that goes furthest. False when memory runs out. */
static bool hold_written_action(Scene *scene, Clip *clip, Vec3 *way)
{
    Action action = scene->actions.items[clip->action];
    size_t count = action.channel_count;
    Channel *channels = ARENA_NEW(&scene->arena, Channel, 3 * count);
    int32_t *bindings = ARENA_NEW(&scene->arena, int32_t, 3 * count);
    const double *times = arena_copy(&scene->arena, (const double[]){0, action.duration}, 2, sizeof *times);
    float furthest[3] = {0};
    for (size_t i = 0; channels && bindings && times && i < count; i++) {
        channels[i] = action.channels[i];
        bindings[i] = clip->bindings[i];
        for (uint32_t axis = 0; axis < 3; axis += 2) {
            float travel = level_travel(&channels[i], action.duration, axis);
            if (travel == 0) {
                continue;
            }
            const float *values = arena_copy(&scene->arena, (const float[]){0, -travel}, 2, sizeof *values);
            if (!values) {
                return false;
            }
            furthest[axis] = fabsf(travel) > fabsf(furthest[axis]) ? travel : furthest[axis];
            bindings[action.channel_count] = bindings[i];
            Channel *undoing = &channels[action.channel_count++];
            *undoing = (Channel){.target = channels[i].target,
                                 .curve = {.key_count = 2,
                                           .width = 1,
                                           .interpolation = INTERPOLATION_LINEAR,
                                           .times = times,
                                           .values = values},
                                 .is_additive = true};
            undoing->target.component = axis;
        }
    }
    *way = vec3(furthest[0], 0, furthest[2]);
    action.channels = channels;
    clip->action = (int32_t)scene->actions.count;
    clip->bindings = bindings;
    return channels && bindings && times && ARRAY_PUSH(&scene->actions, action);
}

/* `way` is in the path's axes. */
static void warn_of_wrong_way(SceneReader *reader, const Json *json, const MotionPath *path, Vec3 way)
{
    static const char *const AXES[] = {"x", "y", "z", "-x", "-y", "-z"};
    SignedAxis best = AXIS_X;
    for (size_t axis = 0; axis < COUNT_OF(AXES); axis++) {
        bool is_better = vec3_dot(way, axis_vector((SignedAxis)axis)) > vec3_dot(way, axis_vector(best));
        best = is_better ? (SignedAxis)axis : best;
    }
    if (path->follow && vec3_length(way) > 0 && best != path->forward) {
        reader_warn(reader, json,
                    "the clip does not walk the way that the path leads; give the path \"forward\": \"%s\"",
                    AXES[best]);
    }
}

bool follow_path_prepare(SceneReader *reader, MeasuredWalks *measured, const Json *json, Clip *clip)
{
    Scene *scene = reader->scene;
    const Json *key = json_get(json, "follow_path");
    Affine path_from_object;
    clip->loop = true;
    clip->path = find_path(scene, clip->node, &path_from_object);
    if (clip->path == NONE) {
        return reader_fail(reader, key, "neither the object nor any of its parents has a \"path\"");
    }
    const MotionPath *path = &scene->parts.motion_paths.items[clip->path];
    Affine object_from_path = affine_inverse(&path_from_object);
    Vec3 ahead = vec3_normalize(affine_vector(&object_from_path, axis_vector(path->forward)));
    Action action = scene->actions.items[clip->action];
    Vec3 way = {0};
    if (action.duration > 0 && action.channel_count > 0 &&
        !(action.is_written ? hold_written_action(scene, clip, &way)
                            : find_way(reader, measured, ahead, clip, &way))) {
        return reader_fail_memory(reader);
    }
    warn_of_wrong_way(reader, key, path, affine_vector(&path_from_object, way));
    Vec3 stride =
        clip->stride > 0 ? vec3_scale(vec3_length(way) > 0 ? vec3_normalize(way) : ahead, clip->stride) : way;
    double frames = action.duration * (action.is_written ? 1 : scene->parts.settings.frames.fps);
    clip->frames_per_metre = frames / vec3_length(affine_vector(&path_from_object, stride));
    return isfinite(clip->frames_per_metre) ||
           reader_fail(
               reader, key, "%s; give the clip a \"stride\", the distance that one round of it covers",
               action.is_written ? "the action does not travel" : "the clip neither travels nor takes steps");
}

void measured_walks_free(MeasuredWalks *measured)
{
    name_map_free(&measured->by_key);
    free(measured->walks.items);
}
