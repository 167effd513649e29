/* What the tables expect at a place in a scene file, for the steps that edit its JSON before it is read. */
#ifndef LOAD_SCENE_JSON_SHAPE_H
#define LOAD_SCENE_JSON_SHAPE_H

#include "scene/property.h"

/* All NULL where the tables say nothing. */
typedef struct {
    const Property *row; /* the row whose value this is, unless it is an item */
    const Table *keys;   /* for an object whose keys are the format's words */
    const Table *items;  /* for a list or a map of such objects */
} JsonShape;

/* The shape of a member, or of an item if `key` is NULL. */
JsonShape json_shape_inside(JsonShape shape, const char *key);

#endif
