/* The keys of mesh caches, and of an object's attributes. */
#include "scene/attribute.h"
#include "scene/limits.h"
#include "scene/node.h"
#include "scene/tables.h"

static const Property CACHE_ENTRY_ROWS[] = {
    ROW(DOUBLE, MeshCacheEntry, frame, "From this frame on it shows, until an entry with a later frame does",
        DEFAULT(-SCENE_FARTHEST_FRAME), DEFAULT_IS("always"),
        RANGE(-SCENE_FARTHEST_FRAME, SCENE_FARTHEST_FRAME)),
    ROW_CUSTOM("mesh", ANY, "A cache file, or several whose arrays together make one mesh",
               SCHEMA("'type': ['string', 'array'], 'items': {'type': 'string'}")),
    ROW_CUSTOM("instances", TEXT, "A cache file of transforms; the mesh shows at each of them"),
    ROW(ARRAY, MeshCacheEntry, materials, "The material of each of the mesh's slots", EACH(MATERIAL)),
};
const Table CACHE_ENTRY_TABLE = TABLE("cache_entry", MeshCacheEntry, CACHE_ENTRY_ROWS);

static const Property OBJECT_ATTRIBUTE_ROWS[] = {
    ROW_NAME(ObjectAttribute, name),
    ROW(VEC3, ObjectAttribute, value, "A number, a vector or a linear colour", UNIFORM, KEYED),
    ROW(FLOAT, ObjectAttribute, alpha, "Its fourth number", DEFAULT(1), KEYED),
};
const Table OBJECT_ATTRIBUTE_TABLE =
    TABLE_WITH_SHORTHAND("attribute", ObjectAttribute, OBJECT_ATTRIBUTE_ROWS, "value");

static const Property NODE_CACHE_ROWS[] = {
    ROW_CUSTOM("cache", LIST, "Meshes and instances from cache files, which may change with the frame",
               OF(CACHE_ENTRY_TABLE)),
    ROW(VEC3, Node, shear, "Slants its cache before the scale: y gains by x, z by x, and z by y", KEYED),
    ROW(MAP, Node, attributes, "Named values that its materials can read", PARTS(PART_OBJECT_ATTRIBUTE)),
};
const Table NODE_CACHE_TABLE = TABLE("node_cache", Node, NODE_CACHE_ROWS);
