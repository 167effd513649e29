/* The state of reading one graph. */
#ifndef LOAD_SHADER_GRAPH_READER_H
#define LOAD_SHADER_GRAPH_READER_H

#include "load/reader.h"
#include "scene/shader/node_types.h"

#define NO_LINK ((ShaderLink){NONE, 0})

typedef struct {
    SceneReader *reader;
    const NameMap *groups; /* into the document's "node_groups" */
    ARRAY(ShaderNode) nodes;
    ARRAY(int32_t) depths; /* for each node, the longest chain that ends in it */
    int depth;             /* of the calls that are reading nodes */
    int32_t term_count;    /* of all that was read, groups and links too */
} GraphReader;

/* Reads an option, or an input that is not linked. */
void read_node_value(GraphReader *graph, const Json *json, const Property *row, ShaderValue *value);

/* Adds the values of a ramp's stops to the scene's, and returns how many stops there are. */
int32_t read_node_items(GraphReader *graph, const Json *json, const Property *row);

/* Reads the file, the tiles or the sequence of an image node, whose other values are in the scene. */
void read_node_image(GraphReader *graph, const Json *json, const ShaderNode *node);

/* Adds a value to the scene's. */
bool graph_add_value(GraphReader *graph, const Json *json, ShaderValue value);

#endif
