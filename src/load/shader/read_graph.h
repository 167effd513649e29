/* Reads the shader graphs of materials, the world and lamps. */
#ifndef LOAD_SHADER_READ_GRAPH_H
#define LOAD_SHADER_READ_GRAPH_H

#include "load/reader.h"

/* Is it a node, or "@name", in place of a plain value? */
static inline bool json_is_link(const Json *json)
{
    return json && (json->type == JSON_OBJECT || (json->type == JSON_STRING && json->string[0] == '@'));
}

/* A phase of the load, after the tables are read and before the tracks. */
void load_graphs(SceneReader *reader);

#endif
