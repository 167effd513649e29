/* Draws one channel as a graph in SVG. */
#ifndef ANIMATE_PLOT_GRAPH_H
#define ANIMATE_PLOT_GRAPH_H

#include "base/text.h"
#include "scene/animation.h"

enum {
    GRAPH_HEIGHT = 210, /* pixels */
    GRAPH_PATH_SPANS = 1200
};

typedef struct {
    const char *name;
    const char *unit; /* of the horizontal axis */
    const Channel *channel;
    double start; /* below `end` */
    double end;

    /* A simulated path has no keys, and its channel only says which coordinates are drawn. */
    bool is_simulated;
    Vec3 *path; /* at both ends of each of GRAPH_PATH_SPANS even spans */
} Graph;

/* The rules for the classes that graphs use. */
extern const char GRAPH_STYLE[];

/* Adds a group that fills `width` pixels and GRAPH_HEIGHT from `top` down. */
void graph_draw(Text *svg, const Graph *graph, int width, int top);

#endif
