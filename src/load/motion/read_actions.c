/* The actions that a scene file defines. */
#include "load/motion/read_actions.h"

#include "load/motion/read_tracks.h"
#include "load/values/read_table.h"

enum {
    WRONG_ACTION = NONE - 1
};

static const Json *tracks_of(const Json *action)
{
    return action->type == JSON_OBJECT ? json_get(action, "tracks") : action;
}

static bool check_action(SceneReader *reader, const Json *json)
{
    CurveOptions options;
    const Json *tracks = tracks_of(json);
    if (!read_table(reader, json, &ACTION_TABLE, &options, NONE) ||
        !read_expect(reader, tracks, JSON_ARRAY)) {
        return false;
    }
    bool ok = true;
    for (uint32_t i = 0; i < tracks->count && !reader->stopped; i++) {
        ok &= read_curve_options(reader, &tracks->items[i], &ACTION_TRACK_TABLE, &options);
    }
    return ok;
}

void written_actions_declare(SceneReader *reader, WrittenActions *written)
{
    const Json *json = json_get(reader->document, "actions");
    *written = (WrittenActions){0};
    if (!read_expect(reader, json, JSON_OBJECT)) {
        return;
    }
    written->actions = ARENA_NEW(&reader->scratch, int32_t, json->count);
    if (!written->actions) {
        reader_set_out_of_memory(reader);
        return;
    }
    written->json = json;
    for (uint32_t i = 0; i < json->count && !reader->stopped; i++) {
        const Json *action = &json->items[i];
        if (name_map_get(&written->names, action->key) != NONE) {
            reader_add_error(reader, action, "the action \"%s\" is defined twice", action->key);
        } else if (!name_map_put(&written->names, action->key, (int32_t)i)) {
            reader_set_out_of_memory(reader);
        }
        written->actions[i] = check_action(reader, action) ? NONE : WRONG_ACTION;
    }
}

static bool read_played_property(SceneReader *reader, const Json *track, int32_t player,
                                 KeyedProperty *property)
{
    const Json *bone = json_get(track, "bone");
    const char *name;
    PathRoot subject = {PART_NODE, player};
    int32_t object = reader->scene->parts.nodes.items[player].object;
    if (bone &&
        !(read_text(reader, bone, &name) && read_node_within(reader, bone, object, name, &subject.index))) {
        return false;
    }
    return read_keyed_property(reader, json_get(track, "property"), subject, property);
}

static bool add_action(SceneReader *reader, const Json *json, const Channel *channels, int32_t *index)
{
    Scene *scene = reader->scene;
    Action action = {.name = arena_text(&scene->arena, json->key),
                     .is_written = true,
                     .channel_count = tracks_of(json)->count,
                     .channels = channels};
    for (uint32_t i = 0; i < action.channel_count; i++) {
        const Curve *curve = &channels[i].curve;
        action.duration =
            fmax(action.duration, curve->key_count > 0 ? curve->times[curve->key_count - 1] : 0);
    }
    read_in_range(reader, json_get(json, "length"), table_find(&ACTION_TABLE, "length", NULL),
                  &action.duration);
    if (!action.name || !ARRAY_PUSH(&scene->actions, action)) {
        return reader_fail_memory(reader);
    }
    *index = (int32_t)scene->actions.count - 1;
    return true;
}

bool written_action_play(SceneReader *reader, WrittenActions *written, int32_t index, Clip *clip)
{
    const Json *json = &written->json->items[index];
    const Json *tracks = tracks_of(json);
    int32_t *action = &written->actions[index];
    if (*action == WRONG_ACTION) {
        return false;
    }
    bool is_first = *action == NONE;
    int32_t *bindings = ARENA_NEW(&reader->scene->arena, int32_t, tracks->count);
    Channel *channels = ARENA_NEW(&reader->scene->arena, Channel, is_first ? tracks->count : 0);
    bool ok = (bindings && channels) || reader_fail_memory(reader);
    for (uint32_t i = 0; ok && i < tracks->count; i++) {
        KeyedProperty property;
        ok = read_played_property(reader, &tracks->items[i], clip->node, &property) &&
             (!is_first || read_action_channel(reader, &tracks->items[i], property, &channels[i]));
        bindings[i] = ok ? property.target.index : NONE;
    }
    if (!ok || (is_first && !add_action(reader, json, channels, action))) {
        *action = WRONG_ACTION;
        return false;
    }
    clip->action = *action;
    clip->bindings = bindings;
    return true;
}
