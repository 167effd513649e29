/* Hashes of values, taken row by row, so that padding, pointers and the order of parts never count.
 * Nodes and materials count by their names, images by their contents, and parts that a record holds by their
 * values. Rows with no field (meshes, skins, tracks) are left to the caller. */
#ifndef SCENE_PROPERTY_HASH_H
#define SCENE_PROPERTY_HASH_H

#include "scene/property.h"
#include "scene/scene.h"

/* `parts` are the scene's own or a pose's. To learn what changed, compare these over table_walk(). */
void property_hash(Hash *hash, const Scene *scene, const Parts *parts, const Property *property,
                   const void *value);
void table_hash(Hash *hash, const Scene *scene, const Parts *parts, const Table *table, const void *record);
void part_hash(Hash *hash, const Scene *scene, const Parts *parts, PartKind kind, int32_t index);

#endif
