/* Clipping rays to the beams of lamps, and sampling them by angle. */
#include "render/volume/kernels/lamp_focus.h"

#include "render/sampling/kernels/weighted_pick.h"
#include "render/volume/kernels/tracking.h"

/* The cone's apex is moved back until the whole bulb is inside. */
static void clip_to_beam(LampPass *lamp, const LightNode *node, const Rays *rays)
{
    const float WIDEST_CONE = 0.05f;
    float cosine = min_float(-node->spread, 1 - 1e-5f);
    float back = cosine > WIDEST_CONE ? node->radius / sqrtf(1 - cosine * cosine) : 0;
    Float3 offset = sub(rays->origin, splat3(vec3_add_scaled(node->center, node->axis, -back)));
    Float ahead = dot(offset, splat3(node->axis));
    Float speed = dot(rays->direction, splat3(node->axis));
    Mask advances = positive(speed);
    Float level = -ahead / choose(advances, speed, at_most(speed, -1e-18f));
    lamp->entry = keep(advances, level);
    lamp->exit = choose(advances, lamp->exit, level);
    if (cosine <= WIDEST_CONE) {
        return;
    }
    Float a = square(speed) - cosine * cosine;
    Float b = speed * ahead - cosine * cosine * dot(offset, rays->direction);
    Float c = square(ahead) - cosine * cosine * squared_length(offset);
    Float size = at_least(absolute(a), 1e-9f);
    Float middle = -b / times_sign(size, a);
    Float half = square_root(at_least(square(b) - a * c, 0)) / size;
    Mask crosses = negative(a);
    Float entry = choose(crosses, middle - half, choose(advances, middle + half, lamp->entry));
    Float exit = choose(crosses, middle + half, choose(advances, lamp->exit, middle - half));
    lamp->entry = maximum(lamp->entry, entry);
    lamp->exit = minimum(lamp->exit, exit);
}

void lamp_focus_begin(LampFocus *focus, const LightTree *tree, const Rays *rays)
{
    focus->count = tree->root_count;
    for (int i = 0; i < tree->root_count; i++) {
        const LightNode *node = &tree->nodes[tree->roots[i]];
        Float3 toward = sub(splat3(node->center), rays->origin);
        Float nearest = dot(toward, rays->direction);
        Float squared_height = squared_length(add_scaled(toward, rays->direction, -nearest)) +
                               node->radius * node->radius / 2 + 1e-10f * (1 + square(nearest));
        focus->lamps[i] = (LampPass){node->intensity, nearest, squared_height, splat(0), splat(FAR_AWAY)};
        if (node->gain > 0 && node->spread <= 0) {
            clip_to_beam(&focus->lamps[i], node, rays);
        }
    }
}

LANE_INLINE Float falloff(const LampPass *lamp, Float distance)
{
    return 1 / (lamp->squared_height + square(distance - lamp->nearest));
}

LANE_INLINE Mask is_in_beam(const LampPass *lamp, Float distance)
{
    return less_or_equal(lamp->entry, distance) & less_or_equal(distance, lamp->exit);
}

Float lamp_focus_light(const LampFocus *focus, Float distance)
{
    const float OUTSIDE_SHARE = 1e-3f;
    Float light = splat(1e-20f);
    for (const LampPass *lamp = focus->lamps; lamp < focus->lamps + focus->count; lamp++) {
        light += falloff(lamp, distance) * choose(is_in_beam(lamp, distance), splat(lamp->intensity),
                                                  splat(lamp->intensity * OUTSIDE_SHARE));
    }
    return light;
}

/* The stretch of a ray that one lamp lights, as the lamp sees it. */
typedef struct {
    Float start;
    Float end;
    Float offset; /* of the start, from the nearest point */
    Float height;
    Float angle;
} LampView;

LANE_INLINE LampView view_from(const LampPass *lamp, Float start, Float end)
{
    LampView view = {.start = minimum(maximum(start, lamp->entry), end),
                     .height = square_root(lamp->squared_height)};
    view.end = maximum(minimum(end, lamp->exit), view.start);
    view.offset = view.start - lamp->nearest;
    view.angle = angle_of(view.height * (view.end - view.start),
                          lamp->squared_height + view.offset * (view.end - lamp->nearest));
    return view;
}

Float lamp_focus_sample(const LampFocus *focus, Float start, Float end, Float extinction, Float number,
                        Float other, Float densities[2])
{
    LampView views[MOST_LIGHT_ROOTS];
    Float intensities[MOST_LIGHT_ROOTS];
    Float total = splat(0);
    for (int i = 0; i < focus->count; i++) {
        const LampPass *lamp = &focus->lamps[i];
        views[i] = view_from(lamp, start, end);
        Float brightest = minimum(maximum(lamp->nearest, views[i].start), views[i].end);
        intensities[i] = lamp->intensity * left_after(at_most(extinction * (brightest - start), 20));
        total += intensities[i] * views[i].angle / views[i].height;
    }
    WeightedPick pick = pick_begin(number, total, splat(0));
    LampView view = {start, start, splat(0), splat(1), splat(0)};
    for (int i = 0; i < focus->count; i++) {
        Mask is_picked = pick_offer(&pick, intensities[i] * views[i].angle / views[i].height);
        view = (LampView){
            choose(is_picked, views[i].start, view.start), choose(is_picked, views[i].end, view.end),
            choose(is_picked, views[i].offset, view.offset), choose(is_picked, views[i].height, view.height),
            choose(is_picked, views[i].angle, view.angle)};
    }
    Float2 turn = on_circle(pick_leftover(&pick) * view.angle * (1 / (2 * PI_F)));
    Float way = (square(view.height) + square(view.offset)) * turn.y /
                at_least(view.height * turn.x - view.offset * turn.y, 1e-18f);
    const Float distances[2] = {minimum(view.start + at_least(way, 0), view.end), other};
    for (int k = 0; k < 2; k++) {
        Float light = splat(0);
        for (int i = 0; i < focus->count; i++) {
            Mask is_lit = less_or_equal(views[i].start, distances[k]) &
                          less_or_equal(distances[k], views[i].end) & positive(views[i].angle);
            light += keep(is_lit, intensities[i] * falloff(&focus->lamps[i], distances[k]));
        }
        densities[k] = light / at_least(total, TINY);
    }
    return distances[0];
}
