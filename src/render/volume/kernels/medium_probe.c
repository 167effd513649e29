/* Running a medium at chosen points, for rays of each kind in turn. */
#include "render/volume/medium_probe.h"

#include "render/volume/kernels/medium.h"

void KERNEL(medium_probe)(const RenderFrame *frame, const RenderVolume *volume, const Vec4 *points,
                          const Vec4 *fields, MediumProbe *probes, int count)
{
    static const int32_t KINDS[] = {SCATTER_CAMERA, SCATTER_SHADOW, SCATTER_DIFFUSE, SCATTER_GLOSSY};
    for (int first = 0; first < count; first += LANES) {
        Int index = lane_index() + first;
        Rows rows = rows_of(points, sizeof *points, index);
        const Rays rays = {.origin = load4(&rows, 0).xyz,
                           .direction = splat3(vec3(0, 0, -1)),
                           .time = splat(frame->volumes->frame_time)};
        Float3 fixed[VOLUME_MOST_FIELDS];
        if (fields) {
            rows = rows_of(fields, VOLUME_MOST_FIELDS * sizeof *fields, index);
            for (int32_t i = 0; i < volume->field_count; i++) {
                fixed[i] = load4(&rows, (size_t)i * sizeof *fields).xyz;
            }
        }
        const PathHistory history = {gather_int(KINDS, index & 3), splat_int(0), splat(0)};
        const MediumQuery query = {
            frame, &rays, &history, 0, !volume->material->may_emit, fields ? fixed : NULL, no_lanes()};
        Medium medium = {0};
        medium_add(&medium, volume, &query, splat(0), first_lanes(count - first));
        for (int lane = 0; lane < LANES; lane++) {
            probes[first + lane] =
                (MediumProbe){smallest(medium.extinction)[lane], largest(medium.extinction)[lane],
                              sum(medium.emission)[lane] / 3};
        }
    }
}
