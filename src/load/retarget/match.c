/* Decides which joint of a source skeleton moves each joint of a target. */
#include "load/retarget/match.h"

#include "base/suggest.h"
#include "load/values/read_value.h"

static int32_t joints_between(const Skeleton *skeleton, int32_t base, int32_t tip)
{
    int32_t count = 0;
    for (; tip != base && tip != NONE; tip = skeleton->nodes[tip].joint_parent) {
        count++;
    }
    return count;
}

/* Pairs two chains of any lengths in proportion, from their tips down to just above their bases. Joints
 * follow rotations in the object's space, so the bend of one that is passed over is not lost. */
static void match_chains(JointMatch *match, int32_t source_base, int32_t source_tip, int32_t base,
                         int32_t tip)
{
    int64_t source_count = joints_between(&match->source, source_base, source_tip);
    int64_t count = joints_between(&match->target, base, tip);
    int64_t passed = 0;
    for (int64_t i = 0; i < count && source_count > 0; i++, tip = match->target.nodes[tip].joint_parent) {
        for (; passed < (2 * i * source_count + count) / (2 * count) && passed + 1 < source_count; passed++) {
            source_tip = match->source.nodes[source_tip].joint_parent;
        }
        match->leaders[tip] = source_tip;
    }
}

static void match_bodies(JointMatch *match)
{
    const Humanoid *source = &match->source_humanoid;
    const Humanoid *target = &match->target_humanoid;
    match_chains(match, source->hips, source->chest, target->hips, target->chest);
    match_chains(match, source->chest, source->head, target->chest, target->head);
    match->leaders[target->hips] = source->hips;
    match->leaders[target->pelvis] = source->pelvis;
    for (int side = 0; side < SIDE_MIDDLE; side++) {
        for (int part = 0; part < LIMB_PART_COUNT; part++) {
            if (target->limbs[side][part] != NONE) {
                match->leaders[target->limbs[side][part]] = source->limbs[side][part];
            }
        }
    }
}

/* The same for "mixamorig:LeftArm" and "left_arm". */
static const char *plain_name(Arena *arena, const SkeletonNode *node)
{
    JointName name = joint_name_read(node->name);
    return arena_format(arena, "%d%s", (int)name.side, name.stem);
}

/* Names fill the gaps. If every joint has a namesake, the two are one rig and names settle everything. */
static bool match_names(Arena *arena, JointMatch *match)
{
    NameMap names = {0};
    int32_t *namesakes = ARENA_NEW(arena, int32_t, (size_t)match->target.count);
    bool ok = namesakes != NULL;
    for (int32_t i = match->source.count; ok && i-- > 0;) {
        const SkeletonNode *node = &match->source.nodes[i];
        const char *name = plain_name(arena, node);
        ok = name &&
             (!node->is_joint || (name_map_put(&names, name, i) && name_map_put(&names, node->name, i)));
    }
    bool is_same_rig = true;
    for (int32_t i = 0; ok && i < match->target.count; i++) {
        const SkeletonNode *node = &match->target.nodes[i];
        const char *name = plain_name(arena, node);
        ok = name != NULL;
        namesakes[i] = node->is_joint ? name_map_get(&names, node->name) : NONE;
        namesakes[i] =
            ok && node->is_joint && namesakes[i] == NONE ? name_map_get(&names, name) : namesakes[i];
        is_same_rig &= !node->is_joint || namesakes[i] != NONE;
    }
    for (int32_t i = 0; ok && i < match->target.count; i++) {
        match->leaders[i] = is_same_rig || match->leaders[i] == NONE ? namesakes[i] : match->leaders[i];
    }
    name_map_free(&names);
    return ok;
}

static bool read_joint(SceneReader *reader, const Json *json, const Skeleton *skeleton, const char *name,
                       const char *owner, int32_t *joint)
{
    *joint = skeleton_find(skeleton, name);
    if (*joint != NONE) {
        return true;
    }
    Suggestion suggestion = {.word = name};
    for (int32_t i = 0; i < skeleton->count; i++) {
        suggestion_offer(&suggestion, skeleton->nodes[i].is_joint ? skeleton->nodes[i].name : NULL);
    }
    return reader_fail(reader, json, "the %s has no joint \"%s\"%s", owner, name,
                       suggestion_text(&suggestion));
}

static bool read_map(SceneReader *reader, const Json *map, JointMatch *match)
{
    if (!read_expect(reader, map, JSON_OBJECT)) {
        return false;
    }
    for (uint32_t i = 0; i < map->count; i++) {
        const Json *entry = &map->items[i];
        const char *name;
        int32_t joint;
        if (!read_joint(reader, entry, &match->target, entry->key, "object", &joint)) {
            return false;
        }
        match->leaders[joint] = NONE;
        if (entry->type != JSON_NULL &&
            !(read_text(reader, entry, &name) &&
              read_joint(reader, entry, &match->source, name, "file", &match->leaders[joint]))) {
            return false;
        }
    }
    return true;
}

static bool check_coverage(SceneReader *reader, const Json *clip, const Json *map, const JointMatch *match)
{
    int32_t joints = 0;
    int32_t matched = 0;
    for (int32_t i = 0; i < match->target.count; i++) {
        joints += match->target.nodes[i].is_joint;
        matched += match->leaders[i] != NONE;
    }
    if (matched == 0) {
        return reader_fail(
            reader, clip,
            "no joint of the file matches one of the object, by name or as part of a body; pair them "
            "in \"map\"");
    }
    if (!map && !match_has_bodies(match) && 2 * matched < joints) {
        reader_warn(reader, clip,
                    "only %d of the object's %d joints match the file's; pair the others in \"map\"", matched,
                    joints);
    }
    return true;
}

bool match_joints(SceneReader *reader, const Json *clip, const Json *map, JointMatch *match)
{
    match->leaders = ARENA_NEW(&reader->scratch, int32_t, (size_t)match->target.count);
    if (!match->leaders || !humanoid_find(&match->source, &match->source_humanoid) ||
        !humanoid_find(&match->target, &match->target_humanoid)) {
        return reader_fail_memory(reader);
    }
    for (int32_t i = 0; i < match->target.count; i++) {
        match->leaders[i] = NONE;
    }
    if (match_has_bodies(match)) {
        match_bodies(match);
    }
    if (!match_names(&reader->scratch, match)) {
        return reader_fail_memory(reader);
    }
    return (!map || read_map(reader, map, match)) && check_coverage(reader, clip, map, match);
}
