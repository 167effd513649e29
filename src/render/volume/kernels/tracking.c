/* Stepping rays through the cells of majorants (Amanatides and Woo 1987), and the transmittance that follows.
 */
#include "render/volume/kernels/tracking.h"

#include "render/volume/kernels/transmittance.h"

Mask tracker_begin(VolumeTracker *tracker, const RenderVolume *volume, const MediumQuery *query, Mask active)
{
    Rays rays = *query->rays;
    if (volume->boundary_travels) {
        rays.origin = volume_rest_point(query->frame, volume, rays.origin, rays.time);
    }
    tracker->volume = volume;
    tracker->span = boundary_span(&volume->boundary, query->frame->geometry, &rays, active);
    tracker->next = tracker->span.entry;
    tracker->cell = splat_int(0);
    return span_exists(&tracker->span);
}

/* A ray's way along one axis of the cells. */
typedef struct {
    Float cell;
    Float step;
    Float last;   /* the cell that it never leaves */
    Float offset; /* it leaves a cell at the distance (cell + offset) · rate */
    Float rate;
} CellAxis;

LANE_INLINE CellAxis cell_axis(Float origin, Float direction, Float rate, Float distance, int32_t size)
{
    Mask rises = positive(rate);
    return (CellAxis){to_float(to_int(clamp(origin + direction * distance, 0, (float)(size - 1)))),
                      times_sign(splat(1), rate), keep(rises, splat((float)(size - 1))),
                      keep(rises, splat(1)) - origin, rate};
}

LANE_INLINE Float cell_exit(const CellAxis *axis)
{
    return choose(less(axis->cell * axis->step, axis->last), (axis->cell + axis->offset) * axis->rate,
                  splat(INFINITY));
}

/* Uses up `depth` within the present span. Returns the lanes that collide. */
static Mask cross_cells(VolumeTracker *tracker, const MajorantCell *cells, const MediumQuery *query,
                        Float *depth, Float *control, Mask active)
{
    const MajorantGrid *grid = &tracker->volume->majorants;
    const Rays *rays = query->rays;
    const Axes axes = splat_axes(&grid->cell_from_world);
    Float3 origin = transform_points(
        &grid->cell_from_world, volume_rest_point(query->frame, tracker->volume, rays->origin, rays->time));
    Float3 direction = from_axes(&axes, rays->direction);
    Float3 rate = rates_of(direction);
    Float distance = keep(active, tracker->next);
    CellAxis x = cell_axis(origin.x, direction.x, rate.x, distance, grid->size[0]);
    CellAxis y = cell_axis(origin.y, direction.y, rate.y, distance, grid->size[1]);
    CellAxis z = cell_axis(origin.z, direction.z, rate.z, distance, grid->size[2]);
    const Float end = keep(active, tracker->span.exit);
    Mask collides = no_lanes();
    Float left = *depth;
    Float passed = *control;
    Int cell = tracker->cell;
    for (Mask going = active; any(going);) {
        Int index = to_int((z.cell * (float)grid->size[1] + y.cell) * (float)grid->size[0] + x.cell);
        cell = choose_int(going, gather_int(cells, index), cell);
        Float3 exits = {cell_exit(&x), cell_exit(&y), cell_exit(&z)};
        Float exit = minimum(smallest(exits), end);
        Float way = keep(going, at_least(exit - distance, 0));
        Float rest = left - cell_rate(cell) * way;
        Mask stops = going & negative(rest);
        going &= mask_not(stops);
        collides |= stops;
        left = choose(going, rest, left);
        passed += keep(going, cell_control(cell) * way);
        distance += keep(going, way);
        going &= less(exit, end);

        /* Lanes that have stopped step on too, so that the next cell need not wait for this one's rate. */
        x.cell += keep(less_or_equal(exits.x, exit), x.step);
        y.cell += keep(less_or_equal(exits.y, exit), y.step);
        z.cell += keep(less_or_equal(exits.z, exit), z.step);
    }
    Float way = keep(collides, left / at_least(cell_rate(cell), TINY));
    tracker->next = choose(active, distance + way, tracker->next);
    tracker->cell = cell;
    *control = passed + cell_control(cell) * way;
    *depth = left;
    return collides;
}

Float tracker_advance(VolumeTracker *tracker, const MajorantCell *cells, const MediumQuery *query,
                      Float depth, Mask active)
{
    Float control = splat(0);
    for (active &= span_exists(&tracker->span); any(active); active &= span_exists(&tracker->span)) {
        active &= mask_not(cross_cells(tracker, cells, query, &depth, &control, active));
        boundary_next_span(&tracker->span, &tracker->volume->boundary, query->frame->geometry, query->rays,
                           active);
        tracker->next = choose(active, tracker->span.entry, tracker->next);
    }
    return control;
}

static Float3 even_transmittance(VolumeTracker *tracker, const MediumQuery *query, Mask active)
{
    Medium medium = {0};
    medium_add(&medium, tracker->volume, query, tracker->span.entry, active);
    Float length = splat(0);
    for (; any(active); active &= span_exists(&tracker->span)) {
        length += keep(active, tracker->span.exit - tracker->span.entry);
        boundary_next_span(&tracker->span, &tracker->volume->boundary, query->frame->geometry, query->rays,
                           active);
    }
    return left_after3(scale(medium.extinction, length));
}

/* Residual ratio tracking (Novák et al. 2014), which Russian roulette ends. */
static Float3 track_ratios(VolumeTracker *tracker, const MediumQuery *query, Float3 share, Uint *stream,
                           Mask active)
{
    const float SURE_SHARE = 0.05f;
    for (int step = 0; any(active); step++) {
        Float control = tracker_advance(tracker, tracker->volume->majorants.shadows, query,
                                        free_depth(draw_number(stream, active)), active);
        Float3 left = scale(share, left_after(control));
        Mask collides = active & span_exists(&tracker->span);
        Float chance = choose(collides, at_most(largest(absolute3(left)) * (1 / SURE_SHARE), 1), splat(1));
        Mask survives = less(draw_number(stream, active), step < TRACKING_MOST_STEPS ? chance : splat(0));
        share = choose3(active, keep3(survives, scale(left, 1 / at_least(chance, TINY))), share);
        active = collides & survives;
        if (any(active)) {
            Medium medium;
            medium.extinction = zero3();
            medium_add(&medium, tracker->volume, query, tracker->next, active);
            Float3 excess = sub(medium.extinction, grey(cell_control(tracker->cell)));
            share =
                choose3(active, add_scaled(share, mul(share, excess), -1 / cell_rate(tracker->cell)), share);
        }
    }
    return share;
}

Float3 volumes_transmittance(const RenderFrame *frame, const Rays *rays, int bounces, Mask active)
{
    const Volumes *volumes = frame->volumes;
    const PathHistory history = {splat_int(SCATTER_SHADOW), splat_int(0), splat(0)};
    const MediumQuery query = {frame, rays, &history, bounces, true, NULL, no_lanes()};
    Uint stream = stream_of_rays(rays);
    Float3 share = grey(splat(1));
    for (const RenderVolume *volume = volumes->items; volume < volumes->items + volumes->count; volume++) {
        if (!(volume->seen_by & (RAY_SHADOW | RAY_TRANSPARENT_SHADOW))) {
            continue;
        }
        VolumeTracker tracker;
        Mask meets = tracker_begin(&tracker, volume, &query, active);
        if (any(meets)) {
            share = volume->is_even
                        ? choose3(meets, mul(share, even_transmittance(&tracker, &query, meets)), share)
                        : track_ratios(&tracker, &query, share, &stream, meets);
            active &= positive(largest(absolute3(share)));
        }
    }
    return share;
}
