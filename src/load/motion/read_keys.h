/* Reads the keys of a track or driver into a curve. */
#ifndef LOAD_MOTION_READ_KEYS_H
#define LOAD_MOTION_READ_KEYS_H

#include "load/motion/keyed_property.h"

typedef struct {
    const KeyedProperty *property;
    Interpolation interpolation; /* where a key names none */
    const Table *table;          /* of a key; its first row is the time */
} KeyFormat;

/* `json` is the list, in any order. Fills in the channel's curve, and makes its target a quaternion if any
 * key is one. */
bool read_keys(SceneReader *reader, const Json *json, KeyFormat format, Channel *channel);

/* The same for two keys whose times are known. */
bool read_two_keys(SceneReader *reader, const Json *const values[2], Vec2 times, KeyFormat format,
                   Channel *channel);

#endif
