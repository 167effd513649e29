/* The values of a graph by their paths. */
#ifndef SCENE_SHADER_GRAPH_VALUES_H
#define SCENE_SHADER_GRAPH_VALUES_H

#include "scene/scene.h"
#include "scene/shader/node_types.h"

/* The graph of a record; NULL if it has none. */
const ShaderGraph *graph_of(const Table *table, const void *record);

/* Does any material's graph have such a node? */
bool materials_have_node(const Parts *parts, ShaderNodeType type);

/* The node with the longest name that `path` starts with, or NULL. */
const ShaderNode *graph_node_at(const ShaderGraph *graph, const char *path);

/* Which of a node's values a path such as "scale" or "stops.1.color" starts with. It moves `path` past that.
 */
bool graph_value_at(const ShaderNode *node, const char **path, int32_t *value, tw_error *error);

/* The other way: "nodes.veins.scale". NULL when memory runs out. */
const char *graph_value_path(Arena *arena, const ShaderNode *node, int32_t value);

#endif
