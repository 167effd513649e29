/* Running materials' programs at chosen places on objects. */
#include "render/graph/graph_probes.h"

#include "render/graph/kernels/graph_material.h"
#include "render/graph/kernels/program_run.h"
#include "render/sampling/kernels/warp.h"

/* Returns rays that meet the points head on, from outside. */
static Rays meet_probes(SurfacePoint *point, const RenderFrame *frame, const Rows *probes, Float time,
                        Mask active)
{
    Float4 place = load4(probes, offsetof(GraphProbe, object));
    Float2 barycentric = {place.xyz.z, place.w};
    surface_point_fetch(point, frame->geometry, (Int)place.xyz.x, (Int)place.xyz.y, time, active);
    Float3 target = blend3(barycentric, point->corners[0], point->corners[1], point->corners[2]);
    Float3 outward = normalize(
        cross(sub(point->corners[1], point->corners[0]), sub(point->corners[2], point->corners[0])));
    outward = choose3(has_bits(point->flags, OBJECT_MIRRORED), negate(outward), outward);
    outward = choose3(point->is_sphere, warp_to_cap(barycentric, splat(2)), outward);
    target = choose3(point->is_sphere, add_scaled(point->sphere.xyz, outward, point->sphere.w), target);
    Rays rays = {.origin = add(target, outward), .direction = negate(outward), .time = time};
    surface_point_intersect(point, &rays);
    point->position = target;
    point->barycentric = barycentric;
    point->blur = splat(0);
    Float3 normal = load4(probes, offsetof(GraphProbe, normal)).xyz;
    point->smooth = choose3(positive(squared_length(normal)), normal, point->smooth);
    return rays;
}

static Float3 displacement_at(const SurfaceQuery *query, Mask active)
{
    Float3 offset = zero3();
    ProgramRun run;
    for (program_run_begin(&run, query, PURPOSE_DISPLACEMENT, query->point->material, active);
         program_run_next(&run);) {
        offset = choose3(
            run.lanes, shader_float3(&run.registers, &run.program->program.roots[ROOT_DISPLACEMENT]), offset);
    }
    return offset;
}

void KERNEL(graph_probe)(const RenderFrame *frame, GraphPurpose purpose, float time, GraphProbe *probes,
                         int count)
{
    for (int first = 0; first < count; first += LANES) {
        Mask active = first_lanes(count - first);
        Rows rows =
            rows_of(probes, sizeof *probes, choose_int(active, lane_index() + first, splat_int(first)));
        SurfacePoint point;
        Rays rays = meet_probes(&point, frame, &rows, splat(time), active);
        SurfaceQuery query = query_without_path(frame, &point, &rays, splat_int(0), 1);
        Float3 result =
            purpose == PURPOSE_EMISSION ? graph_emission(&query, active) : displacement_at(&query, active);
        for (int lane = 0; lane < LANES && first + lane < count; lane++) {
            probes[first + lane].result = lane_of(result, lane);
        }
    }
}
