/* The property that a track or driver names, and its values in keys. */
#include "load/motion/keyed_property.h"

#include <string.h>

#include "scene/property_path.h"

/* How far above an excluded minimum a curve is held. */
#define LEAST_EXCESS 1e-6

bool read_subject(SceneReader *reader, const Json *json, PathRoot *subject)
{
    const Json *object = json_get(json, "object");
    const Json *material = json_get(json, "material");
    if (object && material) {
        return reader_fail(reader, material, "give either \"object\" or \"material\", not both");
    }
    *subject = (PathRoot){object ? PART_NODE : material ? PART_MATERIAL : PART_SETTINGS, 0};
    return object     ? read_node(reader, object, &subject->index)
           : material ? read_material(reader, material, &subject->index)
                      : true;
}

static bool find_target_type(PropertyType type, TargetType *target)
{
    switch (type) {
    case PROPERTY_FLOAT:
    case PROPERTY_VEC2:
    case PROPERTY_VEC3:
    case PROPERTY_VEC4:
    case PROPERTY_COLOR:
        *target = TARGET_FLOATS;
        return true;
    case PROPERTY_INT:
    case PROPERTY_ENUM:
    case PROPERTY_NODE:
    case PROPERTY_MATERIAL:
        *target = TARGET_INTEGER;
        return true;
    case PROPERTY_BOOL:
        *target = TARGET_BOOL;
        return true;
    case PROPERTY_ROTATION:
        *target = TARGET_EULER;
        return true;
    case PROPERTY_PLACE:
        *target = TARGET_POINT;
        return true;
    default:
        return false;
    }
}

static const char *full_name(Scene *scene, PathRoot subject, const char *path)
{
    if (subject.kind == PART_SETTINGS) {
        return arena_text(&scene->arena, path);
    }
    const char *owner = subject.kind == PART_NODE ? scene->parts.nodes.items[subject.index].name
                                                  : scene->parts.materials.items[subject.index].name;
    return arena_format(&scene->arena, "%s.%s", owner, path);
}

bool read_property_path(SceneReader *reader, const Json *path, PathRoot subject, KeyedProperty *property)
{
    const char *text;
    PropertyAddress address;
    tw_error error;
    if (!read_text(reader, path, &text)) {
        return false;
    }
    if (!property_resolve(reader->scene, subject.kind, subject.index, text, &address, &error)) {
        return reader_fail_with(reader, path, &error);
    }
    const Property *row = address.property;
    Target target = {.kind = address.kind, .index = address.index, .offset = address.offset};
    if (!find_target_type(row->type, &target.type) || row->size == 0) {
        return reader_fail(reader, path, "\"%s\" cannot change over time", text);
    }
    bool is_component = address.component != NONE;
    bool is_single = is_component || target.type == TARGET_INTEGER || target.type == TARGET_BOOL;
    target.component = is_component ? (uint32_t)address.component : 0;
    target.lowest = (float)(row->minimum + (row->excludes_minimum ? LEAST_EXCESS : 0));
    target.highest = (float)row->maximum;
    *property = (KeyedProperty){.target = target,
                                .width = is_single ? 1 : (uint32_t)property_width(row->type),
                                .row = *row,
                                .is_component = is_component,
                                .is_stepped = target.type == TARGET_BOOL ||
                                              (target.type == TARGET_INTEGER && row->type != PROPERTY_INT),
                                .order = target.kind == PART_NODE
                                             ? reader->scene->parts.nodes.items[target.index].rotation_order
                                             : EULER_XYZ,
                                .name = full_name(reader->scene, subject, text)};
    return property->name || reader_fail_memory(reader);
}

bool read_keyed_property(SceneReader *reader, const Json *path, PathRoot subject, KeyedProperty *property)
{
    return read_property_path(reader, path, subject, property) &&
           (property->row.is_keyed ||
            reader_fail(reader, path, "\"%s\" cannot change over time", property->name));
}

static bool read_whole_number(SceneReader *reader, const Json *json, const KeyedProperty *property,
                              float *value)
{
    int32_t whole;
    if (!read_property(reader, json, &property->row, &whole)) {
        return false;
    }
    bool is_cut = property->target.kind == PART_SETTINGS &&
                  property->target.offset == offsetof(Settings, render.camera);
    if (is_cut && reader->scene->parts.nodes.items[whole].camera == NONE) {
        return reader_fail(reader, json, "\"%s\" is not a camera",
                           reader->scene->parts.nodes.items[whole].name);
    }
    *value = (float)whole;
    return true;
}

static bool read_point(SceneReader *reader, const Json *json, float *value)
{
    if (json && json->type == JSON_STRING) {
        return reader_fail(
            reader, json,
            "a key must be a point; to change between objects, key the influences of two constraints");
    }
    return read_floats(reader, json, 3, value);
}

bool read_keyed_value(SceneReader *reader, const Json *json, const KeyedProperty *property,
                      float value[SPLINE_MOST_WIDTH], bool *is_quaternion)
{
    *is_quaternion = false;
    if (property->is_component) {
        double number = 0;
        return read_float(reader, json, value) && read_in_range(reader, json, &property->row, &number);
    }
    if (property->target.type == TARGET_BOOL) {
        bool is_true = false;
        bool ok = read_bool(reader, json, &is_true);
        value[0] = is_true ? 1 : 0;
        return ok;
    }
    if (property->target.type == TARGET_EULER) {
        Rotation rotation = {.is_euler = true};
        bool ok = read_property(reader, json, &property->row, &rotation);
        *is_quaternion = !rotation.is_euler;
        memcpy(value, &rotation.euler, sizeof rotation.euler);
        if (*is_quaternion) {
            memcpy(value, &rotation.quaternion, sizeof rotation.quaternion);
        }
        return ok;
    }
    return property->target.type == TARGET_INTEGER ? read_whole_number(reader, json, property, value)
           : property->target.type == TARGET_POINT ? read_point(reader, json, value)
                                                   : read_property(reader, json, &property->row, value);
}

bool read_each_or_all(SceneReader *reader, const Json *json, uint32_t count, float *numbers)
{
    if (json && json->type == JSON_ARRAY) {
        return read_floats(reader, json, (int)count, numbers);
    }
    if (!read_float(reader, json, numbers)) {
        return false;
    }
    for (uint32_t i = 1; i < count; i++) {
        numbers[i] = numbers[0];
    }
    return true;
}
