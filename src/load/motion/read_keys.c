/* Reads the keys of a track or driver into a curve. */
#include "load/motion/read_keys.h"

#include <string.h>

#include "load/values/read_table.h"
#include "scene/animation_properties.h"

typedef struct {
    SplineKey key;
    bool is_quaternion;
    const Json *json;
} WrittenKey;

static const char *const HANDLE_NAMES[] = {"left", "right"};
static const char *const TANGENT_NAMES[] = {"left_tangent", "right_tangent"};

static bool is_pair(const Json *json)
{
    return json->type == JSON_ARRAY && json->count == 2;
}

static bool read_key(SceneReader *reader, const Json *json, KeyFormat format, WrittenKey *written)
{
    const Property *time_row = &format.table->rows[0];
    CurveOptions unused;
    int32_t interpolation = (int32_t)format.interpolation;
    if (!is_pair(json) && json->type != JSON_OBJECT) {
        return reader_fail(reader, json, "a key is [%s, value] or {\"%s\": ..., \"value\": ...}",
                           time_row->name, time_row->name);
    }
    if (!is_pair(json) && !read_table(reader, json, format.table, &unused, NONE)) {
        return false;
    }
    read_word(reader, json_get(json, "interpolation"), INTERPOLATION_WORDS, &interpolation);
    written->json = json;
    written->key.interpolation =
        format.property->is_stepped ? INTERPOLATION_STEP : (Interpolation)interpolation;
    const Json *time = is_pair(json) ? &json->items[0] : json_get(json, time_row->name);
    const Json *value = is_pair(json) ? &json->items[1] : json_get(json, "value");
    return read_in_range(reader, time, time_row, &written->key.time) &&
           read_keyed_value(reader, value, format.property, written->key.value, &written->is_quaternion);
}

static bool read_handle(SceneReader *reader, const Json *json, const SplineKeys *keys, const SplineKey *key,
                        int side, SplineSide *read)
{
    if (keys->is_rotation) {
        return reader_fail(reader, json,
                           "a quaternion has no handles; key Euler angles, or give a Hermite tangent");
    }
    if (!is_pair(json)) {
        return reader_fail(reader, json, "a handle is [frame, value]");
    }
    read->has_handle = read_double(reader, &json->items[0], &read->handle_time) &&
                       read_each_or_all(reader, &json->items[1], keys->width, read->handle_value);
    if (read->has_handle && (side ? read->handle_time < key->time : read->handle_time > key->time)) {
        return reader_fail(reader, json,
                           "a handle is a place on the graph, and this one must not lie %s its key at %g",
                           side ? "before" : "after", key->time);
    }
    return read->has_handle;
}

static bool read_tangent(SceneReader *reader, const Json *json, const SplineKeys *keys, SplineSide *read)
{
    if (!keys->is_rotation) {
        return read_each_or_all(reader, json, keys->width, read->tangent);
    }
    bool ok = read_each_or_all(reader, json, 3, read->tangent);
    for (int i = 0; i < 3; i++) {
        read->tangent[i] = radians(read->tangent[i]);
    }
    return ok;
}

static void warn_if_unused(SceneReader *reader, const Json *json, const SplineKeys *keys, uint32_t index,
                           Interpolation needed)
{
    if (json && keys->keys[index].interpolation != needed &&
        keys->keys[index - (index > 0)].interpolation != needed) {
        reader_warn(reader, json, "has no effect, since the interpolation is not \"%s\"",
                    INTERPOLATION_WORDS[needed]);
    }
}

static bool read_sides(SceneReader *reader, const Json *json, const SplineKeys *keys, uint32_t index,
                       const SplineSide **result)
{
    SplineSide sides[2] = {0};
    bool has_any = false;
    for (int side = 0; side < 2; side++) {
        const Json *handle = json_get(json, HANDLE_NAMES[side]);
        const Json *tangent = json_get(json, TANGENT_NAMES[side]);
        warn_if_unused(reader, handle, keys, index, INTERPOLATION_BEZIER);
        warn_if_unused(reader, tangent || side ? tangent : json_get(json, "tangent"), keys, index,
                       INTERPOLATION_HERMITE);
        tangent = tangent ? tangent : json_get(json, "tangent");
        if ((handle && !read_handle(reader, handle, keys, &keys->keys[index], side, &sides[side])) ||
            (tangent && !read_tangent(reader, tangent, keys, &sides[side]))) {
            return false;
        }
        has_any |= handle || tangent;
    }
    *result = has_any ? arena_copy(&reader->scratch, sides, 2, sizeof(SplineSide)) : NULL;
    return !has_any || *result || reader_fail_memory(reader);
}

static int compare_keys(const void *first, const void *second)
{
    const WrittenKey *a = first;
    const WrittenKey *b = second;
    return a->key.time != b->key.time ? (a->key.time < b->key.time ? -1 : 1)
                                      : (a->json > b->json) - (a->json < b->json);
}

/* Copies the keys in order. Euler keys among quaternions become quaternions. */
static bool arrange(SceneReader *reader, WrittenKey *written, const SplineKeys *keys,
                    const KeyedProperty *property, SplineKey *sorted)
{
    qsort(written, keys->count, sizeof *written, compare_keys);
    for (uint32_t i = 0; i < keys->count; i++) {
        sorted[i] = written[i].key;
        if (i > 0 && sorted[i].time - sorted[i - 1].time < SHORTEST_SPAN) {
            return reader_fail(reader, written[i].json, "there is already a key at %g", sorted[i].time);
        }
        if (keys->is_rotation && !written[i].is_quaternion) {
            Quat rotation = quat_from_euler(vec3(sorted[i].value[0], sorted[i].value[1], sorted[i].value[2]),
                                            property->order);
            memcpy(sorted[i].value, &rotation, sizeof rotation);
        }
        if (written[i].json->type == JSON_OBJECT && !property->is_stepped &&
            !read_sides(reader, written[i].json, keys, i, &sorted[i].sides)) {
            return false;
        }
    }
    return true;
}

static bool build_curve(SceneReader *reader, WrittenKey *written, uint32_t count,
                        const KeyedProperty *property, Channel *channel)
{
    SplineKey *sorted = NEW(SplineKey, count);
    SplineKeys keys = {sorted, count, property->width, false};
    for (uint32_t i = 0; i < count; i++) {
        keys.is_rotation |= written[i].is_quaternion;
    }
    if (keys.is_rotation) {
        keys.width = 4;
        channel->target.type = TARGET_QUATERNION;
    }
    bool ok = (sorted || reader_fail_memory(reader)) && arrange(reader, written, &keys, property, sorted) &&
              (spline_build(&reader->scene->arena, keys, &channel->curve) || reader_fail_memory(reader));
    free(sorted);
    return ok;
}

bool read_keys(SceneReader *reader, const Json *json, KeyFormat format, Channel *channel)
{
    if (!read_expect(reader, json, JSON_ARRAY)) {
        return false;
    }
    if (json->count == 0) {
        return reader_fail(reader, json, "needs at least one key");
    }
    WrittenKey *written = NEW(WrittenKey, json->count);
    bool ok = written || reader_fail_memory(reader);
    for (uint32_t i = 0; written && i < json->count && !reader->stopped; i++) {
        ok &= read_key(reader, &json->items[i], format, &written[i]);
    }
    ok = ok && !reader->stopped && build_curve(reader, written, json->count, format.property, channel);
    free(written);
    return ok;
}

bool read_two_keys(SceneReader *reader, const Json *const values[2], Vec2 times, KeyFormat format,
                   Channel *channel)
{
    Interpolation interpolation = format.property->is_stepped ? INTERPOLATION_STEP : format.interpolation;
    WrittenKey written[] = {{.key = {.time = times.x, .interpolation = interpolation}, .json = values[0]},
                            {.key = {.time = times.y, .interpolation = interpolation}, .json = values[1]}};
    for (size_t i = 0; i < COUNT_OF(written); i++) {
        if (!read_keyed_value(reader, values[i], format.property, written[i].key.value,
                              &written[i].is_quaternion)) {
            return false;
        }
    }
    return build_curve(reader, written, COUNT_OF(written), format.property, channel);
}
