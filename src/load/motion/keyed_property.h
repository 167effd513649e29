/* The property that a track or driver names, and its values in keys. */
#ifndef LOAD_MOTION_KEYED_PROPERTY_H
#define LOAD_MOTION_KEYED_PROPERTY_H

#include "load/values/read_value.h"
#include "math/spline.h"

typedef struct {
    Target target; /* a rotation is TARGET_EULER until its keys say otherwise */
    uint32_t width;
    Property row;
    bool is_component;
    bool is_stepped; /* nothing lies between two of its values */
    EulerOrder order;
    const char *name; /* "ball.translation.x", in the scene's arena */
} KeyedProperty;

/* The part at which a path starts. */
typedef struct {
    PartKind kind;
    int32_t index;
} PathRoot;

/* From the keys "object" and "material". With neither, it is the top level. */
bool read_subject(SceneReader *reader, const Json *json, PathRoot *subject);

/* `path` is the JSON text that names it. Any property that is made of numbers can be read. */
bool read_property_path(SceneReader *reader, const Json *path, PathRoot subject, KeyedProperty *property);

/* As read_property_path(), for a property that may be keyed. */
bool read_keyed_property(SceneReader *reader, const Json *path, PathRoot subject, KeyedProperty *property);

/* A value as the property itself is written. A rotation that is no Euler triple gives four numbers and sets
 * `is_quaternion`. */
bool read_keyed_value(SceneReader *reader, const Json *json, const KeyedProperty *property,
                      float value[SPLINE_MOST_WIDTH], bool *is_quaternion);

/* `count` numbers, or one that stands for them all. */
bool read_each_or_all(SceneReader *reader, const Json *json, uint32_t count, float *numbers);

#endif
