/* Reads tracks and drivers. */
#include "load/motion/read_tracks.h"

#include <string.h>

#include "base/hash.h"
#include "base/word.h"
#include "load/asset/library.h"
#include "load/motion/read_keys.h"
#include "load/values/read_table.h"
#include "scene/property_path.h"

/* Holding each drawing for two frames, from the usual first frame. */
#define STEP_PERIOD 2
#define STEP_PHASE 1

#define SPEED_NEEDS_A_PLAIN_TRACK "a path's speed takes only one track of keys; key its progress instead"

typedef struct {
    SceneReader *reader;
    NameMap taken; /* the targets that are already set, as text */
    /* Chains of each object's nodes that have blend shapes: for a node, the next one, or NONE. */
    int32_t *next_with_shapes;
    ARRAY(PathRoot) subjects; /* of the track that is being read */
} TrackReader;

static void warn_of_idle_options(SceneReader *reader, const Json *json)
{
    static const char *const KEYS[] = {"interpolation", "extrapolation", "before", "after"};
    bool has_curve = json_get(json, "keys") || !json_get(json, "modifiers");
    for (size_t i = 0; !has_curve && i < COUNT_OF(KEYS); i++) {
        if (json_get(json, KEYS[i])) {
            reader_warn(reader, json_get(json, KEYS[i]), "has no effect without \"keys\"");
        }
    }
    const Json *both_ends = json_get(json, "extrapolation");
    if (has_curve && both_ends && json_get(json, "before") && json_get(json, "after")) {
        reader_warn(reader, both_ends, "has no effect beside \"before\" and \"after\", which replace it");
    }
}

bool read_curve_options(SceneReader *reader, const Json *json, const Table *table, CurveOptions *options)
{
    table_set_defaults(table, options);
    bool ok = read_table(reader, json, table, options, NONE);
    warn_of_idle_options(reader, json);
    options->before = json_get(json, "before") ? options->before : options->extrapolation;
    options->after = json_get(json, "after") ? options->after : options->extrapolation;
    return ok;
}

static bool read_modifier(SceneReader *reader, const Json *json, const KeyedProperty *property,
                          const Channel *channel, Modifier *modifier)
{
    table_set_defaults(&MODIFIER_TABLE, modifier);
    modifier->seed = (int32_t)(hash_bytes(property->name, strlen(property->name)).low & INT32_MAX);
    if (!read_table(reader, json, &MODIFIER_TABLE, modifier, NONE)) {
        return false;
    }
    bool is_step = modifier->type == MODIFIER_STEP;
    if (is_step && !json_get(json, "period")) {
        modifier->period = STEP_PERIOD;
    }
    if (!json_get(json, "phase")) {
        modifier->phase = isfinite(modifier->start) ? modifier->start : is_step ? STEP_PHASE : 0;
    }
    if (modifier->end < modifier->start) {
        return reader_fail(reader, json, "\"end\" comes before \"start\"");
    }
    if (!is_step && property->is_stepped && property->target.type != TARGET_BOOL) {
        return reader_fail(reader, json, "nothing can be added to \"%s\"", property->name);
    }
    uint32_t count = channel->target.type == TARGET_QUATERNION ? 3 : property->width;
    for (uint32_t i = 0; i < count; i++) {
        modifier->amplitude[i] = 1;
    }
    const Json *amplitude = json_get(json, "amplitude");
    return !amplitude || read_each_or_all(reader, amplitude, count, modifier->amplitude);
}

static bool read_modifiers(SceneReader *reader, const Json *json, const KeyedProperty *property,
                           Channel *channel)
{
    if (!read_expect(reader, json, JSON_ARRAY)) {
        return false;
    }
    Modifier *modifiers = ARENA_NEW(&reader->scene->arena, Modifier, json->count);
    bool ok = modifiers || reader_fail_memory(reader);
    for (uint32_t i = 0; ok && i < json->count; i++) {
        ok = read_modifier(reader, &json->items[i], property, channel, &modifiers[i]);
    }
    channel->modifiers = modifiers;
    channel->modifier_count = json->count;
    return ok;
}

/* A change need not lie in the property's range; only the sum is held to it. */
static Channel start_channel(KeyedProperty *property, const CurveOptions *options)
{
    if (options->add) {
        property->row.minimum = property->row.maximum = 0;
        property->row.excludes_minimum = false;
    }
    Curve curve = {.width = property->width, .before = options->before, .after = options->after};
    return (Channel){.target = property->target, .curve = curve, .is_additive = options->add};
}

/* Adding to a choice, or going on beyond the last one, would name something that is not there. */
static bool check_stepped(SceneReader *reader, const Json *json, const KeyedProperty *property,
                          const Channel *channel)
{
    bool climbs = channel->curve.before == EXTRAPOLATION_CYCLE_OFFSET ||
                  channel->curve.after == EXTRAPOLATION_CYCLE_OFFSET;
    bool is_choice = property->is_stepped && property->target.type != TARGET_BOOL;
    return !(is_choice && (climbs || channel->is_additive)) ||
           reader_fail(reader, json, "nothing can be added to \"%s\"", property->name);
}

static bool read_channel(SceneReader *reader, const Json *json, KeyedProperty *property,
                         const CurveOptions *options, Channel *channel)
{
    const Json *keys = json_get(json, "keys");
    const Json *modifiers = json_get(json, "modifiers");
    if (!keys && !modifiers) {
        return reader_fail(reader, json, "a track needs \"keys\" or \"modifiers\"");
    }
    *channel = start_channel(property, options);
    channel->is_additive |= !keys;
    return (!keys ||
            read_keys(reader, keys, (KeyFormat){property, options->interpolation, &KEY_TABLE}, channel)) &&
           (!modifiers || read_modifiers(reader, modifiers, property, channel)) &&
           check_stepped(reader, json, property, channel);
}

static bool is_path_speed(Target target)
{
    return target.kind == PART_MOTION_PATH && target.offset == offsetof(MotionPath, speed);
}

bool read_action_channel(SceneReader *reader, const Json *json, KeyedProperty property, Channel *channel)
{
    CurveOptions options;
    if (is_path_speed(property.target)) {
        return reader_fail(reader, json, SPEED_NEEDS_A_PLAIN_TRACK);
    }
    return read_curve_options(reader, json, &ACTION_TRACK_TABLE, &options) &&
           read_channel(reader, json, &property, &options, channel);
}

/* The distance is the integral of the keys, so nothing else may change the speed. */
static bool key_path_speed(SceneReader *reader, const Json *json, const Channel *channel)
{
    MotionPath *path = &reader->scene->parts.motion_paths.items[channel->target.index];
    if (channel->is_additive || channel->modifier_count > 0 || path->speed_areas) {
        return reader_fail(reader, json, SPEED_NEEDS_A_PLAIN_TRACK);
    }
    double *areas = ARENA_NEW(&reader->scene->arena, double, channel->curve.key_count);
    if (!areas) {
        return reader_fail_memory(reader);
    }
    curve_fill_areas(&channel->curve, areas);
    path->speed_curve = channel->curve;
    path->speed_areas = areas;
    return true;
}

static bool take_target(TrackReader *tracks, const Json *json, const Track *track)
{
    SceneReader *reader = tracks->reader;
    Target target = track->channel.target;
    if (target.kind == PART_LIGHT && target.offset == offsetof(Light, blend)) {
        asset_prefer_blend(reader, target.index);
    }
    if (track->channel.is_additive) {
        return true;
    }
    const char *key = arena_format(&reader->scratch, "%d %d %u %u %d", (int)target.kind, target.index,
                                   target.offset, target.component, track->channel.curve.width == 1);
    if (key && name_map_get(&tracks->taken, key) != NONE) {
        reader_warn(reader, json, "replaces an earlier track of \"%s\"; \"add\": true would add to it",
                    track->name);
    }
    return (key && name_map_put(&tracks->taken, key, 0)) || reader_fail_memory(reader);
}

static bool chain_nodes_with_shapes(TrackReader *tracks)
{
    const Parts *parts = &tracks->reader->scene->parts;
    int32_t *next = tracks->next_with_shapes =
        ARENA_NEW(&tracks->reader->scratch, int32_t, parts->nodes.count);
    for (size_t i = 0; next && i < parts->nodes.count; i++) {
        next[i] = NONE;
    }
    for (int32_t i = (int32_t)parts->nodes.count - 1; next && i >= 0; i--) {
        const Node *node = &parts->nodes.items[i];
        if (node->shape_weights.count > 0 && node->object != i) {
            next[i] = next[node->object];
            next[node->object] = i;
        }
    }
    return next || reader_fail_memory(tracks->reader);
}

/* A shape weight of an asset's object stands for that of each of its meshes that has the shape. If none has,
 * the first one is asked, so that the error suggests its shapes. */
static bool read_subjects(TrackReader *tracks, const Json *json)
{
    const Scene *scene = tracks->reader->scene;
    const Json *path = json_get(json, "property");
    PathRoot subject;
    if (!read_subject(tracks->reader, json, &subject)) {
        return false;
    }
    bool is_weight = path && path->type == JSON_STRING &&
                     word_is(path->string, strcspn(path->string, "."), "shape_weights");
    bool is_object =
        subject.kind == PART_NODE && scene->parts.nodes.items[subject.index].object == subject.index;
    int32_t first = is_weight && is_object ? tracks->next_with_shapes[subject.index] : NONE;
    bool ok = true;
    tracks->subjects.count = 0;
    for (int32_t node = first; ok && node != NONE; node = tracks->next_with_shapes[node]) {
        PropertyAddress address;
        tw_error error;
        ok = !property_resolve(scene, PART_NODE, node, path->string, &address, &error) ||
             ARRAY_PUSH(&tracks->subjects, (PathRoot){PART_NODE, node});
    }
    subject.index = first == NONE ? subject.index : first;
    return (ok && (tracks->subjects.count > 0 || ARRAY_PUSH(&tracks->subjects, subject))) ||
           reader_fail_memory(tracks->reader);
}

static bool add_track(TrackReader *tracks, const Json *json, const CurveOptions *options, PathRoot subject)
{
    SceneReader *reader = tracks->reader;
    KeyedProperty property;
    Track track = {.where = json->where};
    if (!read_keyed_property(reader, json_get(json, "property"), subject, &property) ||
        !read_channel(reader, json, &property, options, &track.channel) ||
        (is_path_speed(property.target) && !key_path_speed(reader, json, &track.channel))) {
        return false;
    }
    const Curve *curve = &track.channel.curve;
    if (curve->key_count > 0) {
        reader_note_frame(reader, curve->times[curve->key_count - 1]);
    }
    track.name = property.name;
    return take_target(tracks, json, &track) &&
           (ARRAY_PUSH(&reader->scene->animation.tracks, track) || reader_fail_memory(reader));
}

static bool read_track(TrackReader *tracks, const Json *json)
{
    CurveOptions options;
    bool ok = read_curve_options(tracks->reader, json, &TRACK_TABLE, &options) && read_subjects(tracks, json);
    for (size_t i = 0; ok && i < tracks->subjects.count; i++) {
        ok = add_track(tracks, json, &options, tracks->subjects.items[i]);
    }
    return ok;
}

/* A linear map goes on beyond its range, unless it is told otherwise. */
static bool read_driven_curve(SceneReader *reader, const Json *json, Vec2 range, KeyFormat format,
                              Channel *channel)
{
    const Json *keys = json_get(json, "keys");
    const Json *const ends[] = {json_get(json, "from"), json_get(json, "to")};
    if (keys ? ends[0] || ends[1] : !ends[0] || !ends[1]) {
        return reader_fail(reader, json, "give either \"from\" and \"to\", or \"keys\"");
    }
    if (keys) {
        return read_keys(reader, keys, format, channel);
    }
    if (!json_get(json, "interpolation")) {
        format.interpolation = INTERPOLATION_LINEAR;
    }
    if (format.interpolation == INTERPOLATION_LINEAR && !json_get(json, "extrapolation")) {
        channel->curve.before = json_get(json, "before") ? channel->curve.before : EXTRAPOLATION_LINEAR;
        channel->curve.after = json_get(json, "after") ? channel->curve.after : EXTRAPOLATION_LINEAR;
    }
    return read_two_keys(reader, ends, range, format, channel);
}

static bool add_driver(TrackReader *tracks, const Json *json, const CurveOptions *options,
                       KeyedProperty property, const KeyedProperty *source, Vec2 range)
{
    SceneReader *reader = tracks->reader;
    if (is_path_speed(property.target)) {
        return reader_fail(reader, json, SPEED_NEEDS_A_PLAIN_TRACK);
    }
    Driver driver = {
        {start_channel(&property, options), property.name, json->where}, source->target, source->name};
    KeyFormat format = {&property, options->interpolation, &DRIVER_KEY_TABLE};
    return read_driven_curve(reader, json, range, format, &driver.track.channel) &&
           check_stepped(reader, json, &property, &driver.track.channel) &&
           take_target(tracks, json, &driver.track) &&
           (ARRAY_PUSH(&reader->scene->animation.drivers, driver) || reader_fail_memory(reader));
}

static bool read_driven(TrackReader *tracks, const Json *json, const KeyedProperty *source, Vec2 range)
{
    SceneReader *reader = tracks->reader;
    CurveOptions options;
    bool ok = read_curve_options(reader, json, &DRIVEN_TABLE, &options) && read_subjects(tracks, json);
    for (size_t i = 0; ok && i < tracks->subjects.count; i++) {
        KeyedProperty property;
        ok = read_keyed_property(reader, json_get(json, "property"), tracks->subjects.items[i], &property) &&
             add_driver(tracks, json, &options, property, source, range);
    }
    return ok;
}

static bool read_driver(TrackReader *tracks, const Json *json)
{
    SceneReader *reader = tracks->reader;
    CurveOptions unused;
    PathRoot subject;
    KeyedProperty source;
    float range[] = {0, 1};
    const Json *path = json_get(json, "property");
    const Json *drives = json_get(json, "drives");
    if (!read_table(reader, json, &DRIVER_TABLE, &unused, NONE) || !read_subject(reader, json, &subject) ||
        !read_property_path(reader, path, subject, &source) || !read_expect(reader, drives, JSON_ARRAY)) {
        return false;
    }
    if (source.width != 1) {
        return reader_fail(reader, path, "one number must drive, such as \"%s.x\"", path->string);
    }
    if (read_floats(reader, json_get(json, "range"), 2, range) && range[0] == range[1]) {
        return reader_fail(reader, json_get(json, "range"), "the two ends must differ");
    }
    bool ok = true;
    for (uint32_t i = 0; i < drives->count && !reader->stopped; i++) {
        ok &= read_driven(tracks, &drives->items[i], &source, (Vec2){range[0], range[1]});
    }
    return ok;
}

static void read_each(TrackReader *tracks, const char *key, bool (*read_one)(TrackReader *, const Json *))
{
    const Json *list = json_get(tracks->reader->document, key);
    if (read_expect(tracks->reader, list, JSON_ARRAY)) {
        for (uint32_t i = 0; i < list->count && !tracks->reader->stopped; i++) {
            read_one(tracks, &list->items[i]);
        }
    }
}

void read_tracks_and_drivers(SceneReader *reader)
{
    TrackReader tracks = {.reader = reader};
    if (chain_nodes_with_shapes(&tracks)) {
        read_each(&tracks, "tracks", read_track);
        read_each(&tracks, "drivers", read_driver);
    }
    free(tracks.subjects.items);
    name_map_free(&tracks.taken);
}
