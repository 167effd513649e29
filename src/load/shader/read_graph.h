/* Reads the shader graphs of materials, the world and lamps. */
#ifndef LOAD_SHADER_READ_GRAPH_H
#define LOAD_SHADER_READ_GRAPH_H

#include "load/reader.h"

/* A phase of the load, after the tables are read and before the tracks. */
void load_graphs(SceneReader *reader);

#endif
