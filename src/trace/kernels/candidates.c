/* Tests rays against moving triangles, spheres and instances, which are read from their shapes. */
#include "trace/kernels/traversal.h"

enum {
    MOST_GROUPS = 3
};

/* A primitive in groups of four words: three corners, one sphere, or a transform. */
typedef struct {
    Float4 groups[MOST_GROUPS];
} PrimitiveWords;

LANE_INLINE const float *group_of(const TraceShape *shape, TraceShapeKind kind, size_t index, size_t step,
                                  size_t group)
{
    return kind == SHAPE_TRIANGLES ? shape_point(shape, step, shape->triangles[3 * index + group])
           : kind == SHAPE_SPHERES ? shape_point(shape, step, index)
                                   : (const float *)&shape->world_from_prototype[step] + 4 * group;
}

LANE_INLINE PrimitiveWords fetch_step(const TraceShape *const *shapes, TraceShapeKind kind, Int index,
                                      Int step, bool is_shared)
{
    PrimitiveWords words;
    for (size_t group = 0; group < (kind == SHAPE_SPHERES ? 1 : MOST_GROUPS); group++) {
        Rows rows;
        rows.is_shared = is_shared;
        for (int lane = 0; lane < (is_shared ? 1 : LANES); lane++) {
            rows.of[lane] = group_of(shapes[lane], kind, (uint32_t)index[lane], (uint32_t)step[lane], group);
        }
        words.groups[group] = load4(&rows, 0);
    }
    return words;
}

LANE_INLINE PrimitiveWords fetch(const CandidateLanes *candidates, const TraceShape *const *shapes,
                                 TraceShapeKind kind, Int index)
{
    if (shapes[0]->motion_step_count == 1) {
        return fetch_step(shapes, kind, index, splat_int(0), candidates->is_shared);
    }
    Float share;
    Int step = motion_step_before(candidates->rays.time, shapes[0]->motion_step_count, &share);
    PrimitiveWords words = fetch_step(shapes, kind, index, step, false);
    PrimitiveWords later = fetch_step(shapes, kind, index, step + 1, false);
    for (int group = 0; group < (kind == SHAPE_SPHERES ? 1 : MOST_GROUPS); group++) {
        words.groups[group] = lerp4(words.groups[group], later.groups[group], share);
    }
    return words;
}

/* Where the rays cross the instances' boxes. */
LANE_INLINE BoxCrossing instance_crossing(const TestRays *rays, const Traversal *inner, const Axes *axes,
                                          Float3 origin)
{
    Rows rows;
    rows.is_shared = false;
    for (int lane = 0; lane < LANES; lane++) {
        rows.of[lane] = &inner->bvhs[lane]->bounds.low.x;
    }
    Float3 low = load4(&rows, 0).xyz;
    Float4 last = load4(&rows, 2 * sizeof(float));
    Float3 high = {last.xyz.y, last.xyz.z, last.w};
    Axes sizes = {absolute3(axes->x), absolute3(axes->y), absolute3(axes->z)};
    Float3 center = add(from_axes(axes, scale(add(low, high), splat(0.5f))), origin);
    Float3 half = from_axes(&sizes, scale(sub(high, low), splat(0.5f)));
    Float reach = largest(add(from_axes(&sizes, maximum3(negate(low), high)), absolute3(origin)));
    return hit_box_crossing(rays, sub(center, half), add(center, half), reach);
}

/* The rays are carried into the instances, where distances stay what they were. */
static PrimitiveHit hit_instances(const Traversal *outer, const CandidateLanes *candidates,
                                  const TraceShape *const *shapes, Mask active, Int *primitive)
{
    PrimitiveWords words = fetch(candidates, shapes, SHAPE_INSTANCE, splat_int(0));
    const Float4 *m = words.groups;
    Axes axes = {m[0].xyz, {m[0].w, m[1].xyz.x, m[1].xyz.y}, {m[1].xyz.z, m[1].w, m[2].xyz.x}};
    Float3 origin = {m[2].xyz.y, m[2].xyz.z, m[2].w};
    Axes adjugate = {cross(axes.y, axes.z), cross(axes.z, axes.x), cross(axes.x, axes.y)};
    Float inverse_volume = 1 / dot(axes.x, adjugate.x);

    Traversal inner;
    for (int lane = 0; lane < LANES; lane++) {
        inner.bvhs[lane] = shapes[lane]->prototype;
    }
    const TestRays *rays = &candidates->rays;
    BoxCrossing box = instance_crossing(rays, &inner, &axes, origin);
    inner.rays = (TestRays){.origin = scale(to_axes(&adjugate, sub(rays->origin, origin)), inverse_volume),
                            .direction = scale(to_axes(&adjugate, rays->direction), inverse_volume),
                            .near = rays->near,
                            .far = choose(less(rays->far, box.exit), rays->far, splat(FAR_AWAY))};
    inner.rays.rate = rates_of(inner.rays.direction);
    inner.shape = inner.primitive = splat_int(INT32_MAX);
    inner.kinds = ~0u;
    inner.takes_any_hit = outer->takes_any_hit;
    inner.is_coherent = candidates->is_shared;
    active &= can_be_traced(inner.rays.origin, inner.rays.direction) &
              less_or_equal(maximum(box.entry, rays->near), minimum(box.exit, rays->far));
    if (any(active)) {
        traverse(&inner, active);
    }
    *primitive = inner.primitive;
    return confine(rays, box, inner.rays.far, less_int(inner.shape, splat_int(INT32_MAX)));
}

CandidateHits candidates_test(const Traversal *traversal, const CandidateLanes *candidates)
{
    const Bvh *bvh = candidates->bvh;
    const TraceShape *shapes[LANES];
    int32_t ids[LANES];
    int32_t indices[LANES];
    int32_t seen_by[LANES];
    for (int lane = 0; lane < LANES; lane++) {
        PrimitiveReference reference = bvh->primitives[candidates->place[lane]];
        shapes[lane] = &bvh->shapes[reference.shape];
        ids[lane] = shapes[lane]->id;
        indices[lane] = (int32_t)reference.index;
        seen_by[lane] = (int32_t)shapes[lane]->seen_by;
    }
    CandidateHits found = {.shape = load_int(ids), .primitive = load_int(indices)};
    Mask active = candidates->active & has_bits(load_int(seen_by), (int32_t)traversal->kinds);
    if (shapes[0]->kind == SHAPE_INSTANCE) {
        found.hit = hit_instances(traversal, candidates, shapes, active, &found.primitive);
    } else if (shapes[0]->kind == SHAPE_SPHERES) {
        Float4 sphere = fetch(candidates, shapes, SHAPE_SPHERES, found.primitive).groups[0];
        found.hit = hit_sphere(&candidates->rays, sphere, active);
    } else {
        PrimitiveWords words = fetch(candidates, shapes, SHAPE_TRIANGLES, found.primitive);
        const Float3 corners[3] = {words.groups[0].xyz, words.groups[1].xyz, words.groups[2].xyz};
        RayShear shear = shear_of(&candidates->rays);
        found.hit = hit_triangle(&candidates->rays, &shear, corners, active);
    }
    return found;
}
