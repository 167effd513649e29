/* Turns the rows of the property table into facts, so that a new property is summarised by itself. */
#ifndef GOLDEN_STATE_TABLE_FACTS_H
#define GOLDEN_STATE_TABLE_FACTS_H

#include "animate/pose.h"
#include "golden/state/summary.h"
#include "scene/property.h"

/* Adds a fact for each key of a record in the pose, with dotted keys for its groups and parts. Numbers, words
 * and names are spelled out, and the rest is a digest. `left_out` lists the record's keys, then NULL. */
void table_facts_add(Summary *summary, const Pose *pose, const Table *table, const void *record,
                     const char *const *left_out);

/* These give values in the summary's arena, or NULL when memory runs out. */
const char *table_facts_numbers(Summary *summary, const float *numbers, int count);
const char *table_facts_digest(Summary *summary, Hash hash);

#endif
