/* Running materials' programs at chosen places on objects, before any ray is traced. */
#ifndef RENDER_GRAPH_GRAPH_PROBES_H
#define RENDER_GRAPH_GRAPH_PROBES_H

#include "render/frame.h"

typedef struct {
    int32_t object;
    int32_t primitive;
    Vec2 barycentric;
    Vec3 normal; /* in world space; zero for the surface's own */
    Vec3 result;
} GraphProbe;

/* Gives each probe the emission there, or the displacement in world space. `time` is from 0 to 1. */
DECLARE_KERNEL(void, graph_probe,
               (const RenderFrame *frame, GraphPurpose purpose, float time, GraphProbe *probes, int count));

#endif
