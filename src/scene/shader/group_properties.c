/* The rows of a group of nodes, and of the scene's key that holds the groups. */
#include "scene/shader/group_properties.h"

#define NAMED_NODES                                                                                          \
    SCHEMA("'type': 'object', 'properties': {'extras': {}}, "                                                \
           "'additionalProperties': {'$ref': '#/definitions/shader_term'}")

static const Property GROUP_ROWS[] = {
    ROW_CUSTOM("inputs", ANY, "Names for what a use of the group may give, each with its default",
               NAMED_NODES),
    ROW_CUSTOM("nodes", ANY, "Named nodes that only the group sees", NAMED_NODES),
    ROW_CUSTOM("outputs", ANY, "Names for its results; a link takes the first unless it names another",
               NAMED_NODES, REQUIRED),
};
const Table NODE_GROUP_TABLE = TABLE("node_group", ShaderValue, GROUP_ROWS);

/* A node's own rows say what each of its values is. */
static const Property VALUE_ROWS[] = {
    ROW(VEC3, ShaderValue, vector, NULL, HIDDEN),
};
const Table SHADER_VALUE_TABLE = TABLE("node's value", ShaderValue, VALUE_ROWS);
