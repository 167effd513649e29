/* Reads tracks and drivers. */
#ifndef LOAD_MOTION_READ_TRACKS_H
#define LOAD_MOTION_READ_TRACKS_H

#include "load/motion/keyed_property.h"
#include "scene/animation_properties.h"

/* The top level's "tracks" and "drivers". */
void read_tracks_and_drivers(SceneReader *reader);

/* Checks the keys of a track or a driven property against its table. */
bool read_curve_options(SceneReader *reader, const Json *json, const Table *table, CurveOptions *options);

/* The "keys" and "modifiers" of an action's track. */
bool read_action_channel(SceneReader *reader, const Json *json, KeyedProperty property, Channel *channel);

#endif
