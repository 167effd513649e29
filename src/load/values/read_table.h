/* Records from JSON objects, as their tables describe them. */
#ifndef LOAD_VALUES_READ_TABLE_H
#define LOAD_VALUES_READ_TABLE_H

#include "load/values/read_value.h"

/* Reads the keys that are there into `record`, which already has its defaults; see table_set_defaults().
 * Reports unknown, repeated and missing keys, makes the parts that the rows call for, and skips custom rows.
 * `node` is the owner, or NONE; a NODE row looks among the owner's bones and nodes first. False if anything
 * was wrong or `json` is NULL. */
bool read_table(SceneReader *reader, const Json *json, const Table *table, void *record, int32_t node);

#endif
