/* Reads each object's clips, and finds the action that each one plays. */
#include "load/motion/read_clips.h"

#include <string.h>

#include "base/suggest.h"
#include "load/asset/library.h"
#include "load/motion/clip_mask.h"
#include "load/motion/follow_path.h"
#include "load/motion/read_actions.h"
#include "load/retarget/retarget.h"
#include "load/values/read_value.h"
#include "scene/animation_properties.h"

typedef struct {
    SceneReader *reader;
    WrittenActions written;
    ClipMasks masks;
    Retargeter retargeter;
    MeasuredWalks walks;
} ClipReader;

/* The name or index of what a clip plays; NULL for the first there is. */
static const Json *choice_of(const Json *clip)
{
    const Json *name = clip->type == JSON_OBJECT ? json_get(clip, "name") : clip;
    return name ? name : json_get(clip, "index");
}

static bool is_index(const Json *choice)
{
    const char *text = choice->type == JSON_STRING ? choice->string : NULL;
    return !text || (*text && text[strspn(text, "0123456789")] == '\0');
}

static int32_t action_named(const Scene *scene, Span actions, const Json *choice)
{
    for (int32_t i = 0; choice && choice->type == JSON_STRING && i < actions.count; i++) {
        if (strcmp(scene->actions.items[actions.first + i].name, choice->string) == 0) {
            return actions.first + i;
        }
    }
    return NONE;
}

/* `others` are the scene's own actions, for the suggestion; it may be NULL. */
static bool choose_action(SceneReader *reader, const Json *json, Span actions, const Json *others,
                          int32_t *action)
{
    const Json *choice = choice_of(json);
    *action = action_named(reader->scene, actions, choice);
    if (*action != NONE) {
        return true;
    }
    if (choice && !is_index(choice)) {
        Suggestion suggestion = {.word = choice->string};
        for (int32_t i = 0; i < actions.count; i++) {
            suggestion_offer(&suggestion, reader->scene->actions.items[actions.first + i].name);
        }
        for (uint32_t i = 0; others && i < others->count; i++) {
            suggestion_offer(&suggestion, others->items[i].key);
        }
        return reader_fail(reader, choice, "unknown clip \"%s\"%s", choice->string,
                           suggestion_text(&suggestion));
    }
    int32_t index = 0;
    if (actions.count == 0) {
        return reader_fail(reader, json, "there is no imported clip to play; name an action of the scene");
    }
    bool ok = !choice || read_int(reader, choice, 0, actions.count - 1, &index);
    *action = actions.first + index;
    return ok;
}

static bool play_from_file(ClipReader *clips, const Json *json, Clip *clip)
{
    const Asset *asset = asset_import(clips->reader, json_get(json, "file"), json_get(json, "import"));
    int32_t action;
    return asset && choose_action(clips->reader, json, asset->actions, NULL, &action) &&
           retarget_clip(clips->reader, &clips->retargeter, json, asset, action, clip);
}

/* An asset's own clip comes before an action of the scene with the same name. */
static bool play_own(ClipReader *clips, const Json *json, Clip *clip)
{
    static const char *const FILE_KEYS[] = {"import", "map", "root_motion", "rest_pose", "lock_feet"};
    SceneReader *reader = clips->reader;
    for (size_t i = 0; i < COUNT_OF(FILE_KEYS); i++) {
        if (json_get(json, FILE_KEYS[i])) {
            return reader_fail(reader, json_get(json, FILE_KEYS[i]),
                               "is only for a clip from another \"file\"");
        }
    }
    const PlacedAsset *placed = asset_placed_at(reader, clip->node);
    if (!placed && json_get(reader_source(reader, PART_NODE, clip->node), "asset")) {
        return false; /* why the asset is missing has been said */
    }
    Span actions = placed ? placed->asset->actions : (Span){0};
    const Json *choice = choice_of(json);
    if (choice && choice->type == JSON_STRING && action_named(reader->scene, actions, choice) == NONE) {
        int32_t index = name_map_get(&clips->written.names, choice->string);
        if (index != NONE) {
            return written_action_play(reader, &clips->written, index, clip);
        }
    }
    if (!choose_action(reader, json, actions, clips->written.json, &clip->action)) {
        return false;
    }
    clip->bindings = asset_bindings(reader->scene, placed, clip->action);
    return clip->bindings || reader_fail_memory(reader);
}

/* The frame at which the action has played once. */
static double natural_end(const Scene *scene, const Clip *clip)
{
    const Action *action = &scene->actions.items[clip->action];
    double frames = action->duration * (action->is_written ? 1 : scene->parts.settings.frames.fps);
    double to_play = clip->speed > 0 ? frames - clip->offset : clip->loop ? frames : clip->offset;
    return clip->speed != 0 ? fmin(clip->start + to_play / fabsf(clip->speed), FARTHEST_KEY_FRAME)
                            : clip->start;
}

static bool read_clip(ClipReader *clips, const Json *json, Clip *clip)
{
    SceneReader *reader = clips->reader;
    if (json_get(json, "name") && json_get(json, "index")) {
        return reader_fail(reader, json, "give either \"name\" or \"index\", not both");
    }
    if (!(json_get(json, "file") ? play_from_file(clips, json, clip) : play_own(clips, json, clip))) {
        return false;
    }
    if (clip->follow_path && !follow_path_prepare(reader, &clips->walks, json, clip)) {
        return false;
    }
    if (clip->end <= clip->start) {
        return reader_fail(reader, json_get(json, "end"), "must come after the start, %g", clip->start);
    }
    if (clip->fade_out > 0 && !isfinite(clip->end)) {
        if (clip->loop) {
            return reader_fail(reader, json_get(json, "fade_out"),
                               "a loop needs an \"end\" to fade out before");
        }
        clip->end = natural_end(reader->scene, clip);
    }
    return clip_mask_apply(reader, &clips->masks, json, clip);
}

void read_clips(SceneReader *reader)
{
    Scene *scene = reader->scene;
    ClipReader clips = {.reader = reader};
    written_actions_declare(reader, &clips.written);
    for (size_t i = 0; i < scene->parts.clips.count && !reader->stopped; i++) {
        read_clip(&clips, reader_source(reader, PART_CLIP, (int32_t)i), &scene->parts.clips.items[i]);
    }
    name_map_free(&clips.written.names);
    retargeter_free(&clips.retargeter);
    measured_walks_free(&clips.walks);
    for (int32_t node = 0; (size_t)node < scene->parts.nodes.count && !reader->stopped; node++) {
        const PlacedAsset *placed = asset_placed_at(reader, node);
        if (placed && !json_get(reader_source(reader, PART_NODE, node), "clips")) {
            asset_add_default_clips(reader, placed);
        }
    }
    for (size_t i = 0; i < scene->parts.clips.count; i++) {
        Clip *clip = &scene->parts.clips.items[i];
        if (clip->bindings) {
            clip->name = scene->actions.items[clip->action].name;
            reader_note_frame(reader, isfinite(clip->end) ? clip->end : natural_end(scene, clip));
        }
    }
}
