/* Typed values from JSON. Each function reports what is wrong, leaves its result alone and returns false.
 * Given NULL, it returns false and reports nothing, so an optional key is just
 * `read_float(reader, json_get(json, "speed"), &speed)`. Numbers may be quoted, or be fractions. */
#ifndef LOAD_VALUES_READ_VALUE_H
#define LOAD_VALUES_READ_VALUE_H

#include "load/reader.h"
#include "scene/property.h"

/* Is it of this type, such as JSON_ARRAY or JSON_OBJECT? */
bool read_expect(SceneReader *reader, const Json *json, JsonType type);

bool read_bool(SceneReader *reader, const Json *json, bool *value);
bool read_double(SceneReader *reader, const Json *json, double *value);
bool read_float(SceneReader *reader, const Json *json, float *value);
bool read_int(SceneReader *reader, const Json *json, int32_t minimum, int32_t maximum, int32_t *value);

/* A list of exactly `count` numbers, 16 at most. */
bool read_floats(SceneReader *reader, const Json *json, int count, float *values);
bool read_vec3(SceneReader *reader, const Json *json, Vec3 *value);
bool read_color(SceneReader *reader, const Json *json, Vec3 *value);
bool read_rotation(SceneReader *reader, const Json *json, Rotation *value);

/* The text lives until the load ends. */
bool read_text(SceneReader *reader, const Json *json, const char **value);

/* The index of one of `words`, which end with NULL, in any letter case. */
bool read_word(SceneReader *reader, const Json *json, const char *const *words, int32_t *index);

/* Names. Every node has its name by the time that the tables are read; see load/phases.h. */
bool read_node(SceneReader *reader, const Json *json, int32_t *node);
bool read_material(SceneReader *reader, const Json *json, int32_t *material);

/* The node "OBJECT/name", or else "name", for a name that is a value or a key at `json`. */
bool read_node_within(SceneReader *reader, const Json *json, int32_t object, const char *name, int32_t *node);

/* A value of a row's plain type, BOOL to IMAGE, held to its range. */
bool read_property(SceneReader *reader, const Json *json, const Property *property, void *value);

/* A FLOAT, VEC2, VEC3, VEC4 or COLOR row as its floats. */
bool read_numbers(SceneReader *reader, const Json *json, const Property *property, float *values);

/* One number that is held to a row's range: a component, for instance. */
bool read_in_range(SceneReader *reader, const Json *json, const Property *property, double *value);

#endif
