/* A target is a unit ball in its own space, and directions are drawn evenly over the cap that it fills there.
 */
#include "render/guiding/kernels/guided_direction.h"

#include "render/sampling/kernels/sampler.h"
#include "render/sampling/kernels/warp.h"

/* A target as the surfaces see it. */
typedef struct {
    Float3 toward; /* in its own space */
    Float cap;
    Float chance; /* 0 where it is too near, or behind the surface */
    Mask is_picked;
} TargetView;

LANE_INLINE TargetView view_of(const GuidingTarget *target, Float3 position, Float3 normal)
{
    const float FURTHEST_SQUARE = 1e6f;
    Axes into = splat_axes(&target->ball_from_world);
    Axes out = splat_axes(&target->world_from_ball);
    Float3 offset = sub(splat3(target->world_from_ball.origin), position);
    Float3 toward = from_axes(&into, offset);
    Float squared = squared_length(toward);
    Float height = dot(offset, normal);
    Mask is_seen = greater(squared, splat(LEAST_TARGET_SQUARE)) & less(squared, splat(FURTHEST_SQUARE)) &
                   (positive(height) | less(4 * square(height), squared_length(to_axes(&out, normal))));
    return (TargetView){toward, cap_of_ball(splat(1), squared), keep(is_seen, splat(target->chance)),
                        no_lanes()};
}

/* `turn` is a unit vector, and `number` runs from the middle of the cap to its rim. */
LANE_INLINE Float3 direction_to(const GuidingTarget *target, const TargetView *view, Float2 turn,
                                Float number)
{
    Float drop = number * view->cap;
    Float sine = square_root(at_least(drop * (2 - drop), 0));
    Axes around = axes_around(normalize(view->toward));
    Axes out = splat_axes(&target->world_from_ball);
    return from_axes(&out, from_axes(&around, (Float3){turn.x * sine, turn.y * sine, 1 - drop}));
}

LANE_INLINE Float density_of(const GuidingTarget *target, const TargetView *view, Float3 direction)
{
    Axes into = splat_axes(&target->ball_from_world);
    Float3 along = from_axes(&into, direction);
    Float squared = squared_length(along);
    Mask is_inside =
        positive(dot(along, view->toward)) & less(squared_length(cross(along, view->toward)), squared);
    return keep((is_inside | view->is_picked) & positive(view->chance),
                view->chance * (target->determinant / (2 * PI_F)) /
                    (view->cap * squared * square_root(squared)));
}

GuidedDirection guided_direction(const Guiding *guiding, Float3 position, Float3 normal, Float3 direction)
{
    /* The square of the cosine is uniform, and so is the angle round the normal. */
    Axes axes = axes_around(normal);
    Float3 local = to_axes(&axes, direction);
    Float number = at_most(square(local.z), ALMOST_ONE);
    Float radius = square_root(square(local.x) + square(local.y));
    Float2 turn =
        choose2(positive(radius), (Float2){local.x / radius, local.y / radius}, (Float2){splat(1), splat(0)});

    TargetView views[MOST_GUIDING_TARGETS];
    Float aimed = splat(0);
    for (int i = 0; i < guiding->count; i++) {
        TargetView *view = &views[i];
        *view = view_of(&guiding->targets[i], position, normal);
        view->is_picked = less_or_equal(aimed, number) & less(number, aimed + view->chance);
        if (any(view->is_picked)) {
            direction = choose3(
                view->is_picked,
                direction_to(&guiding->targets[i], view, turn, (number - aimed) / view->chance), direction);
        }
        aimed += view->chance;
    }
    Float rest = reuse(number, aimed, 1 - aimed);
    Float sine = square_root(1 - rest);
    direction =
        normalize(choose3(less(number, aimed), direction,
                          from_axes(&axes, (Float3){turn.x * sine, turn.y * sine, square_root(rest)})));

    Float unguided = dot(direction, normal) * (1 / PI_F);
    Float mixture = (1 - aimed) * unguided;
    for (int i = 0; i < guiding->count; i++) {
        mixture += density_of(&guiding->targets[i], &views[i], direction);
    }
    return (GuidedDirection){direction, keep(positive(unguided), unguided / mixture)};
}
