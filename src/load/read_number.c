/* Reads numbers, and the vectors, colours and rotations that are made of them. */
#include <string.h>

#include "base/suggest.h"
#include "base/word.h"
#include "image/srgb.h"
#include "load/read_value.h"
#include "scene/limits.h"

enum {
    MOST_FLOATS = 16
};

static bool read_quoted_number(Reader *reader, const Json *json, double *value)
{
    double number = 0;
    const char *end = json_scan_number(json->string + strspn(json->string, " \t"), &number);
    if (end && end[0] == ',' && end[1] >= '0' && end[1] <= '9') {
        return reader_fail(reader, json,
                           "\"%.80s\" has a decimal comma; write a point, as in 1.5, and a list as [1, 2, 3]",
                           json->string);
    }
    if (!end || end[strspn(end, " \t")] || !isfinite(number)) {
        return reader_fail(reader, json, "expected a number, but found \"%.80s\"", json->string);
    }
    *value = number;
    return true;
}

bool read_double(Reader *reader, const Json *json, double *value)
{
    if (!json) {
        return false;
    }
    if (json->type == JSON_STRING) {
        return read_quoted_number(reader, json, value);
    }
    if (!read_expect(reader, json, JSON_NUMBER)) {
        return false;
    }
    *value = json->number;
    return true;
}

static bool check_range(Reader *reader, const Json *json, const Property *property, double number)
{
    if (property_allows(property, number)) {
        return true;
    }
    if (number > property->maximum) {
        return reader_fail(reader, json, "must be at most %.15g, but is %.15g", property->maximum, number);
    }
    return reader_fail(reader, json, "must be %s %.15g, but is %.15g",
                       property->excludes_minimum ? "above" : "at least", property->minimum, number);
}

bool read_in_range(Reader *reader, const Json *json, const Property *property, double *value)
{
    static const Property ANY_NUMBER = {RANGE(-SCENE_MAX_MAGNITUDE, SCENE_MAX_MAGNITUDE)};
    static const Property ANY_INT = {RANGE(INT32_MIN, INT32_MAX)};
    PropertyType type = property_value_type(property);
    double number = 0;
    if (!read_double(reader, json, &number) || !check_range(reader, json, property, number) ||
        !check_range(reader, json, type == PROPERTY_INT ? &ANY_INT : &ANY_NUMBER, number)) {
        return false;
    }
    if (type == PROPERTY_INT && number != floor(number)) {
        return reader_fail(reader, json, "must be a whole number, but is %.15g", number);
    }
    if (property->excludes_minimum && type != PROPERTY_DOUBLE && (float)number <= (float)property->minimum) {
        return reader_fail(reader, json, "%.15g is too close to %.15g", number, property->minimum);
    }
    *value = number;
    return true;
}

bool read_float(Reader *reader, const Json *json, float *value)
{
    static const Property FLOAT = {.type = PROPERTY_FLOAT};
    return read_numbers(reader, json, &FLOAT, value);
}

bool read_int(Reader *reader, const Json *json, int32_t minimum, int32_t maximum, int32_t *value)
{
    /* Half a step wider on one side, since a range from 0 to 0 would be no range. */
    Property property = {.type = PROPERTY_INT, RANGE(minimum, minimum == 0 && maximum == 0 ? 0.5 : maximum)};
    double number = 0;
    if (!read_in_range(reader, json, &property, &number)) {
        return false;
    }
    *value = (int32_t)number;
    return true;
}

static bool read_list(Reader *reader, const Json *json, const Property *property, uint32_t count,
                      float *values)
{
    if (json->type != JSON_ARRAY) {
        return reader_fail(reader, json, "expected %sa list of %u numbers, but found %s",
                           property->is_uniform ? "one number or " : "", count, json_type_name(json));
    }
    if (json->count != count && !(property->is_planar && json->count == count - 1)) {
        return reader_fail(reader, json, "expected %u numbers, but found %u%s", count, json->count,
                           json->count > count ? "; a decimal comma would do that, so write 1.5 and not 1,5"
                                               : "");
    }
    float read[MOST_FLOATS];
    for (uint32_t i = 0; i < json->count; i++) {
        double number = 0;
        if (!read_in_range(reader, &json->items[i], property, &number)) {
            return false;
        }
        read[i] = (float)number;
    }
    memcpy(values, read, json->count * sizeof *values);
    return true;
}

bool read_floats(Reader *reader, const Json *json, int count, float *values)
{
    static const Property LIST = {.type = PROPERTY_FLOAT};
    return json && read_list(reader, json, &LIST, (uint32_t)count, values);
}

static bool read_hex_color(Reader *reader, const Json *json, float *values)
{
    const char *digits = strchr(json->string, '#') + 1;
    size_t length = strspn(digits, "0123456789abcdefABCDEF");
    if ((length != 6 && length != 3) || digits[length + strspn(digits + length, " ")]) {
        return reader_fail(reader, json, "expected a colour such as \"#c8643c\", but found \"%.80s\"",
                           json->string);
    }
    for (size_t i = 0; i < 3; i++) {
        const char *first = digits + i * length / 3;
        char pair[] = {first[0], first[length == 6], '\0'};
        values[i] = srgb_to_linear((float)strtol(pair, NULL, 16) / 255);
    }
    return true;
}

bool read_numbers(Reader *reader, const Json *json, const Property *property, float *values)
{
    if (!json) {
        return false;
    }
    PropertyType type = property_value_type(property);
    int width = property_width(type);
    double number = 0;
    if (type == PROPERTY_COLOR && json->type == JSON_STRING) {
        const char *text = json->string + strspn(json->string, " ");
        if (text[0] == '#') {
            return read_hex_color(reader, json, values);
        }
        const char *end = json_scan_number(text, &number);
        if (!end || (*end && *end != ',')) {
            return reader_fail(reader, json,
                               "expected a colour, [r, g, b] or \"#rrggbb\", but found \"%.80s\"", text);
        }
    }
    bool is_single = json->type == JSON_NUMBER || json->type == JSON_STRING;
    if (width > 1 && !(is_single && (property->is_uniform || type == PROPERTY_COLOR))) {
        return read_list(reader, json, property, (uint32_t)width, values);
    }
    if (!read_in_range(reader, json, property, &number)) {
        return false;
    }
    for (int i = 0; i < width; i++) {
        values[i] = (float)number;
    }
    return true;
}

bool read_vec3(Reader *reader, const Json *json, Vec3 *value)
{
    return read_floats(reader, json, 3, (float *)value);
}

bool read_color(Reader *reader, const Json *json, Vec3 *value)
{
    static const Property COLOR = {.type = PROPERTY_COLOR, AT_LEAST(0)};
    return read_numbers(reader, json, &COLOR, (float *)value);
}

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

static bool read_turn(Reader *reader, const Json *json, Quat *turn)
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

static bool check_rotation_keys(Reader *reader, const Json *json)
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

bool read_rotation(Reader *reader, const Json *json, Rotation *value)
{
    Rotation rotation = {.is_euler = json && json->type != JSON_OBJECT, .quaternion = QUAT_IDENTITY};
    bool ok = rotation.is_euler ? read_vec3(reader, json, &rotation.euler)
                                : json && check_rotation_keys(reader, json) &&
                                      read_turn(reader, json, &rotation.quaternion);
    if (ok) {
        *value = rotation;
    }
    return ok;
}
