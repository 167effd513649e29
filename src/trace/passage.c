/* Where nodes and triangles are between the poses of a time step. */
#include "trace/passage.h"

static int span_at(const Passage *passage, double share)
{
    int span = (int)(share * passage->spans);
    return span < passage->spans ? span : passage->spans - 1;
}

double passage_span_end(const Passage *passage, double share)
{
    return (span_at(passage, share) + 1.0) / passage->spans;
}

Stretch passage_stretch(const Passage *passage, int32_t node, double share)
{
    int span = span_at(passage, share);
    Jumps jumps = passage->jumps[node];
    int from = jumps.at_start && span == 0 ? 1 : span;
    int to = jumps.at_end && span == passage->spans - 1 ? span : span + 1;
    return (Stretch){passage->poses[from], passage->poses[to], share * passage->spans - span,
                     passage->spans / passage->seconds};
}

static inline DVec3 world_vertex(const Surface *surface, uint32_t vertex)
{
    return dvec3_transform_point(&surface->world_from_object, dvec3_from(surface->positions[vertex]));
}

MovingTriangle passage_triangle(const Passage *passage, int32_t surface, uint32_t triangle, double share)
{
    const Surface *first = &passage->poses[0]->surfaces[surface];
    const uint32_t *vertices = &first->mesh->triangles[3 * (size_t)triangle];
    if (first->motion == SURFACE_STILL) {
        return (MovingTriangle){.corners = {world_vertex(first, vertices[0]),
                                            world_vertex(first, vertices[1]),
                                            world_vertex(first, vertices[2])}};
    }
    Stretch stretch = passage_stretch(passage, first->node, share);
    MovingTriangle moving = {.moves = false};
    for (int i = 0; i < 3; i++) {
        stretch_follow(&stretch, world_vertex(&stretch.from->surfaces[surface], vertices[i]),
                       world_vertex(&stretch.to->surfaces[surface], vertices[i]), &moving.corners[i],
                       &moving.velocities[i]);
        moving.moves = moving.moves || dvec3_extent(moving.velocities[i]) > 0;
    }
    return moving;
}
