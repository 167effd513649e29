/* Reads numbers, and the vectors and colours that are made of them. */
#include <stdio.h>
#include <string.h>

#include "base/word.h"
#include "image/srgb.h"
#include "load/values/read_value.h"
#include "scene/limits.h"

enum {
    MOST_FLOATS = 16
};

static bool read_quoted_number(SceneReader *reader, const Json *json, double *value)
{
    double number = 0;
    const char *end = json_scan_number(json->string + strspn(json->string, " \t"), &number);
    if (end && end[0] == ',' && word_is_digit(end[1])) {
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

bool read_double(SceneReader *reader, const Json *json, double *value)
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

static bool check_range(SceneReader *reader, const Json *json, const Property *property, double number)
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

bool read_in_range(SceneReader *reader, const Json *json, const Property *property, double *value)
{
    static const Property ANY_NUMBER = {RANGE(-SCENE_MOST_MAGNITUDE, SCENE_MOST_MAGNITUDE)};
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

bool read_float(SceneReader *reader, const Json *json, float *value)
{
    static const Property FLOAT = {.type = PROPERTY_FLOAT};
    return read_numbers(reader, json, &FLOAT, value);
}

bool read_int(SceneReader *reader, const Json *json, int32_t minimum, int32_t maximum, int32_t *value)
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

static const char *cause_of_surplus(const Json *json, const Property *property)
{
    return property->type == PROPERTY_COLOR && json->count == 4
               ? "; a colour has no alpha, and a decimal comma is written as a point"
               : "; a decimal comma would do that, so write 1.5 and not 1,5";
}

/* The largest channel if a list could be a colour in whole numbers from 0 to 255, and otherwise 0. */
static double largest_byte_of(const Json *json)
{
    double largest = 0;
    for (uint32_t i = 0; i < json->count; i++) {
        double number = json->items[i].type == JSON_NUMBER ? json->items[i].number : -1;
        if (number < 0 || number > UINT8_MAX || number != floor(number)) {
            return 0;
        }
        largest = fmax(largest, number);
    }
    return largest;
}

/* A colour that may be brighter than 1 is taken as written, with a warning if it is very bright. */
static bool check_byte_color(SceneReader *reader, const Json *json, const Property *property)
{
    const double least_suspect = 128;
    double largest = largest_byte_of(json);
    bool is_refused = largest > 1 && !property_allows(property, largest);
    if (!is_refused && largest < least_suspect) {
        return true;
    }
    char hex[sizeof "#rrggbb"];
    snprintf(hex, sizeof hex, "#%02hhx%02hhx%02hhx", (unsigned char)json->items[0].number,
             (unsigned char)json->items[1].number, (unsigned char)json->items[2].number);
    if (is_refused) {
        return reader_fail(reader, json,
                           "must be at most %.15g, but is %.15g; for a colour from 0 to 255, write \"%s\"",
                           property->maximum, largest, hex);
    }
    reader_warn(reader, json,
                "this colour is %.15g times as bright as white; for a colour from 0 to 255, write \"%s\"",
                largest, hex);
    return true;
}

static bool read_list(SceneReader *reader, const Json *json, const Property *property, uint32_t count,
                      float *values)
{
    if (json->type != JSON_ARRAY) {
        return reader_fail(reader, json, "expected %sa list of %u numbers, but found %s",
                           property->is_uniform ? "one number or " : "", count, json_type_name(json));
    }
    if (json->count != count && !(property->is_planar && json->count == count - 1)) {
        return reader_fail(reader, json, "expected %u numbers, but found %u%s", count, json->count,
                           json->count > count ? cause_of_surplus(json, property) : "");
    }
    if (property_value_type(property) == PROPERTY_COLOR && !check_byte_color(reader, json, property)) {
        return false;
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

bool read_floats(SceneReader *reader, const Json *json, int count, float *values)
{
    static const Property LIST = {.type = PROPERTY_FLOAT};
    return json && read_list(reader, json, &LIST, (uint32_t)count, values);
}

static bool read_hex_color(SceneReader *reader, const Json *json, float *values)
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

bool read_numbers(SceneReader *reader, const Json *json, const Property *property, float *values)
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

bool read_vec3(SceneReader *reader, const Json *json, Vec3 *value)
{
    return read_floats(reader, json, 3, (float *)value);
}

bool read_color(SceneReader *reader, const Json *json, Vec3 *value)
{
    static const Property COLOR = {.type = PROPERTY_COLOR, AT_LEAST(0)};
    return read_numbers(reader, json, &COLOR, (float *)value);
}
