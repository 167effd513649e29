/* Reads a rotation in any of its forms: Euler angles, a quaternion, or an axis and an angle. */
#include "base/suggest.h"
#include "base/word.h"
#include "load/values/read_value.h"

/* Scales the numbers so that the largest is 1, which lets tiny ones be normalised. False if all are 0. */
static bool scale_up(float *numbers, int count)
{
    float largest = 0;
    for (int i = 0; i < count; i++) {
        largest = max_float(largest, fabsf(numbers[i]));
    }
    for (int i = 0; i < count && largest > 0; i++) {
        numbers[i] /= largest;
    }
    return largest > 0;
}

static bool read_turn(SceneReader *reader, const Json *json, Quat *turn)
{
    const Json *quaternion = json_get(json, "quaternion");
    const Json *axis = json_get(json, "axis");
    const Json *angle = json_get(json, "angle");
    float numbers[4] = {0};
    if (quaternion && !axis && !angle) {
        if (!read_floats(reader, quaternion, 4, numbers)) {
            return false;
        }
        bool is_turn = scale_up(numbers, 4);
        *turn = quat_normalize((Quat){numbers[1], numbers[2], numbers[3], numbers[0]});
        return is_turn || reader_fail(reader, quaternion, "must not be all zeros; no turn is [1, 0, 0, 0]");
    }
    if (quaternion || !axis || !angle) {
        return reader_fail(reader, json, "expected either \"quaternion\", or both \"axis\" and \"angle\"");
    }
    if (!read_floats(reader, axis, 3, numbers) || !read_float(reader, angle, &numbers[3])) {
        return false;
    }
    bool is_turn = scale_up(numbers, 3) || numbers[3] == 0;
    *turn = quat_from_axis_angle(vec3(numbers[0], numbers[1], numbers[2]), radians(numbers[3]));
    return is_turn || reader_fail(reader, axis, "must not be all zeros");
}

static bool check_rotation_keys(SceneReader *reader, const Json *json)
{
    static const char *const KEYS[] = {"quaternion", "axis", "angle"};
    for (uint32_t i = 0; i < json->count; i++) {
        Suggestion suggestion = {.word = json->items[i].key};
        bool is_known = false;
        for (size_t k = 0; k < COUNT_OF(KEYS); k++) {
            is_known |= word_equal(KEYS[k], suggestion.word);
            suggestion_offer(&suggestion, KEYS[k]);
        }
        if (!is_known) {
            reader_add_key_error(reader, &json->items[i], "unknown key \"%s\"%s", suggestion.word,
                                 suggestion_text(&suggestion));
            return false;
        }
    }
    return true;
}

bool read_rotation(SceneReader *reader, const Json *json, Rotation *value)
{
    if (json && json->type == JSON_ARRAY && json->count == 4) {
        return reader_fail(reader, json,
                           "expected 3 angles, but found 4 numbers; a quaternion is written {\"quaternion\": "
                           "[w, x, y, z]}, and a decimal comma as a point");
    }
    Rotation rotation = {.is_euler = json && json->type != JSON_OBJECT, .quaternion = QUAT_IDENTITY};
    bool ok = rotation.is_euler ? read_vec3(reader, json, &rotation.euler)
                                : json && check_rotation_keys(reader, json) &&
                                      read_turn(reader, json, &rotation.quaternion);
    if (ok) {
        *value = rotation;
    }
    return ok;
}
