/* The paths of simulated things, as graphs for a plot. */
#ifndef SIMULATE_PLOT_PATHS_H
#define SIMULATE_PLOT_PATHS_H

#include "animate/plot/graph.h"
#include "scene/scene.h"

/* Describes the graph of a node's simulated path: "NAME.position" for a body, "NAME.tail" for a sprung bone
 * and "NAME.center" for cloth. `axis` chooses one coordinate, or NONE all. Its name is NULL if the node has
 * no such path. False when memory runs out. */
bool plot_path_describe(const Scene *scene, Arena *arena, int32_t node, int axis, Graph *graph);

/* Runs the simulation for those of the graphs that are such paths, which share one range. */
bool plot_paths_sample(const Scene *scene, Arena *arena, Graph *graphs, size_t count, tw_error *error);

#endif
