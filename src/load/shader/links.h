/* Tells a graph from a plain value. */
#ifndef LOAD_SHADER_LINKS_H
#define LOAD_SHADER_LINKS_H

#include "load/json/json.h"

/* Is it a node, or "@name", in place of a plain value? */
static inline bool json_is_link(const Json *json)
{
    return json && (json->type == JSON_OBJECT || (json->type == JSON_STRING && json->string[0] == '@'));
}

#endif
