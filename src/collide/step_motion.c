/* Where nodes and triangles are between the poses of a time step. */
#include "collide/step_motion.h"

static int span_at(const StepMotion *step_motion, double share)
{
    int span = (int)(share * step_motion->spans);
    return span < step_motion->spans ? span : step_motion->spans - 1;
}

double step_motion_span_end(const StepMotion *step_motion, double share)
{
    return (span_at(step_motion, share) + 1.0) / step_motion->spans;
}

MotionSegment step_motion_stretch(const StepMotion *step_motion, int32_t node, double share)
{
    int span = span_at(step_motion, share);
    Jumps jumps = step_motion->jumps[node];
    int from = jumps.at_start && span == 0 ? 1 : span;
    int to = jumps.at_end && span == step_motion->spans - 1 ? span : span + 1;
    return (MotionSegment){step_motion->poses[from], step_motion->poses[to],
                           share * step_motion->spans - span, step_motion->spans / step_motion->seconds};
}

static inline DVec3 world_vertex(const Surface *surface, uint32_t vertex)
{
    return dvec3_transform_point(&surface->world_from_object, dvec3_from(surface->positions[vertex]));
}

MovingTriangle step_motion_triangle(const StepMotion *step_motion, int32_t surface, uint32_t triangle,
                                    double share)
{
    const Surface *first = &step_motion->poses[0]->surfaces[surface];
    const uint32_t *vertices = &first->mesh->triangles[3 * (size_t)triangle];
    if (first->motion == SURFACE_STILL) {
        return (MovingTriangle){.corners = {world_vertex(first, vertices[0]),
                                            world_vertex(first, vertices[1]),
                                            world_vertex(first, vertices[2])}};
    }
    MotionSegment stretch = step_motion_stretch(step_motion, first->node, share);
    MovingTriangle moving = {.moves = false};
    for (int i = 0; i < 3; i++) {
        stretch_follow(&stretch, world_vertex(&stretch.from->surfaces[surface], vertices[i]),
                       world_vertex(&stretch.to->surfaces[surface], vertices[i]), &moving.corners[i],
                       &moving.velocities[i]);
        moving.moves = moving.moves || dvec3_extent(moving.velocities[i]) > 0;
    }
    return moving;
}
