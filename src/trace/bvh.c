/* Builds and refits a hierarchy: the boxes of its primitives, and those of its nodes. */
#include "trace/bvh.h"

#include <string.h>

#include "base/memory.h"
#include "trace/curve_nodes.h"

enum {
    MOST_BOX_STEPS = 9, /* which bounds the memory of a mesh with many motion steps */
    NODES_IN_A_TASK = 256
};

/* A primitive that reaches further is left out. */
#define LARGEST_TRACED 1e17f

/* Its sides are finite, so that it stays empty between two box steps. */
static const Bounds NO_BOX = {{1e30f, 1e30f, 1e30f}, {-1e30f, -1e30f, -1e30f}};

/* The lanes of the kernels that will walk it. */
static int isa_lanes(Isa isa)
{
#ifdef HAS_WIDE_KERNELS
    return isa == ISA_AVX512 ? 16 : isa == ISA_AVX2 ? 8 : 4;
#else
    (void)isa;
    return 4;
#endif
}

static inline Vec3 absolute(Vec3 v)
{
    return vec3(fabsf(v.x), fabsf(v.y), fabsf(v.z));
}

static inline Vec3 reach_of(Bounds box)
{
    return vec3_max(absolute(box.low), absolute(box.high));
}

static inline Bounds grown(Bounds box, float margin)
{
    Vec3 all = {margin, margin, margin};
    return (Bounds){vec3_sub(box.low, all), vec3_add(box.high, all)};
}

static inline Vec3 corner_of(const TraceShape *shape, size_t motion_step, uint32_t triangle, size_t corner)
{
    const float *point = shape_point(shape, motion_step, shape->triangles[3 * (size_t)triangle + corner]);
    return vec3(point[0], point[1], point[2]);
}

/* `reach` gets the largest number that goes into the box, which is not finite if any is not. */
static inline Bounds tight_box(const TraceShape *shape, uint32_t index, size_t motion_step, float *reach)
{
    if (shape->kind == SHAPE_INSTANCE) {
        const Affine *m = &shape->world_from_prototype[motion_step];
        const Bvh *prototype = shape->prototype;
        Affine sizes = {absolute(m->x), absolute(m->y), absolute(m->z), absolute(m->origin)};
        Vec3 furthest = affine_point(&sizes, reach_of(prototype->bounds));
        bool is_filled = prototype->primitive_count > 0 && !bounds_is_empty(prototype->bounds);
        *reach = is_filled && vec3_is_finite(furthest) ? vec3_largest(furthest) : INFINITY;
        return affine_bounds(m, prototype->bounds);
    }
    Bounds box;
    Vec3 total;
    if (shape->kind == SHAPE_SPHERES) {
        const float *sphere = shape_point(shape, motion_step, index);
        Vec3 center = {sphere[0], sphere[1], sphere[2]};
        box = grown((Bounds){center, center}, sphere[3]);
        total = box.high;
    } else if (shape->kind == SHAPE_CURVES) {
        Vec4 start = curve_end(shape, motion_step, index, 0);
        Vec4 end = curve_end(shape, motion_step, index, 1);
        Vec3 a = {start.x, start.y, start.z};
        Vec3 b = {end.x, end.y, end.z};
        box = grown((Bounds){vec3_min(a, b), vec3_max(a, b)}, max_float(start.w, end.w));
        total = vec3_add(vec3_add(a, b), vec3(start.w, end.w, 0));
    } else {
        Vec3 a = corner_of(shape, motion_step, index, 0);
        Vec3 b = corner_of(shape, motion_step, index, 1);
        Vec3 c = corner_of(shape, motion_step, index, 2);
        box = (Bounds){vec3_min(vec3_min(a, b), c), vec3_max(vec3_max(a, b), c)};
        total = vec3_add(vec3_add(a, b), c);
    }
    *reach = isfinite(total.x + total.y + total.z) ? vec3_largest(reach_of(box)) : INFINITY;
    return box;
}

static inline Bounds box_between(Bounds from, Bounds to, float share)
{
    return (Bounds){vec3_lerp(from.low, to.low, share), vec3_lerp(from.high, to.high, share)};
}

/* Grows the boxes at both ends of `stride` motion steps, until the line between them holds those between. */
static void cover_steps_between(const TraceShape *shape, uint32_t index, int first, int stride,
                                Bounds ends[2], float *reach)
{
    Bounds excess = {0};
    for (int i = 1; i < stride; i++) {
        float own_reach;
        Bounds own = tight_box(shape, index, (size_t)first + (size_t)i, &own_reach);
        Bounds line = box_between(ends[0], ends[1], (float)i / (float)stride);
        excess = bounds_join(excess, (Bounds){vec3_sub(own.low, line.low), vec3_sub(own.high, line.high)});
        *reach = max_float(*reach, own_reach);
    }
    for (int end = 0; end < 2; end++) {
        ends[end] = (Bounds){vec3_add(ends[end].low, excess.low), vec3_add(ends[end].high, excess.high)};
    }
}

/* A primitive's box at each of `count` evenly spaced motion steps. */
static inline void primitive_boxes(const TraceShape *shape, uint32_t index, int count, Bounds *boxes)
{
    int stride = count > 1 ? (shape->motion_step_count - 1) / (count - 1) : 0;
    float reach = 0;
    for (int step = 0; step < count; step++) {
        float own_reach;
        boxes[step] = tight_box(shape, index, (size_t)step * (size_t)stride, &own_reach);
        reach = max_float(reach, own_reach);
    }
    for (int step = 0; stride > 1 && step + 1 < count; step++) {
        cover_steps_between(shape, index, step * stride, stride, &boxes[step], &reach);
    }
    for (int step = 0; step < count; step++) {
        boxes[step] = reach < LARGEST_TRACED ? grown(boxes[step], BOX_MARGIN * reach) : NO_BOX;
    }
}

/* As many as divide the shutter at motion steps. */
static int box_step_count_for(int motion_step_count)
{
    int spans = motion_step_count < MOST_BOX_STEPS ? motion_step_count - 1 : MOST_BOX_STEPS - 1;
    while (spans > 1 && (motion_step_count - 1) % spans != 0) {
        spans--;
    }
    return spans + 1;
}

static Bounds swept_box(const TraceShape *shape, uint32_t index)
{
    Bounds boxes[MOST_BOX_STEPS];
    int count = box_step_count_for(shape->motion_step_count);
    primitive_boxes(shape, index, count, boxes);
    Bounds whole = NO_BOX;
    for (int step = 0; step < count; step++) {
        whole = bounds_join(whole, boxes[step]);
    }
    return whole;
}

Bounds shape_bounds(const TraceShape *shape)
{
    Bounds whole = bounds_empty();
    for (uint32_t i = 0; i < shape_primitive_count(shape); i++) {
        whole = bounds_join(whole, swept_box(shape, i));
    }
    return whole;
}

static float *node_rows(const Bvh *bvh, uint32_t node, int step)
{
    size_t number = bvh->curves ? bvh->curves->numbers[node] : node;
    size_t place = number * (size_t)bvh->box_step_count + (size_t)step;
    return bvh->boxes + place * BVH_BOX_ROWS * (size_t)bvh->width;
}

static inline void set_child(float *rows, int width, int child, Bounds box)
{
    const float sides[BVH_BOX_ROWS] = {box.low.x, box.low.y, box.low.z, box.high.x, box.high.y, box.high.z};
    for (int row = 0; row < BVH_BOX_ROWS; row++) {
        rows[row * width + child] = sides[row];
    }
}

static inline float half_area(Bounds box)
{
    Vec3 size = vec3_max(bounds_size(box), vec3(0, 0, 0));
    return size.x * size.y + size.y * size.z + size.z * size.x;
}

typedef struct {
    const Bvh *bvh;
    Bounds *node_boxes; /* [node][box step]: around all of its children */
    float *own_areas;   /* for each leaf: of its primitives' boxes */
} BvhRefit;

/* The boxes of one child of a node. */
static inline void child_boxes(const BvhRefit *refit, uint32_t node, uint32_t child, Bounds *boxes)
{
    const Bvh *bvh = refit->bvh;
    uint32_t link = bvh->topology.links[node];
    size_t steps = (size_t)bvh->box_step_count;
    if (!(link & BVH_LEAF)) {
        memcpy(boxes, &refit->node_boxes[(link + child) * steps], steps * sizeof *boxes);
        return;
    }
    uint32_t place = link - BVH_LEAF + child;
    const TraceShape *shape = &bvh->shapes[bvh->primitives[place].shape];
    uint32_t index = bvh->primitives[place].index;
    primitive_boxes(shape, index, bvh->box_step_count, boxes);
    refit->own_areas[node] += half_area(boxes[0]);
    if (bvh->triangles) {
        bvh->triangles[place] = (PackedTriangle){corner_of(shape, 0, index, 0), shape->id,
                                                 corner_of(shape, 0, index, 1), (int32_t)index,
                                                 corner_of(shape, 0, index, 2), shape->seen_by};
    }
}

static void refit_node(const BvhRefit *refit, uint32_t node)
{
    const Bvh *bvh = refit->bvh;
    Bounds *whole = &refit->node_boxes[(size_t)node * (size_t)bvh->box_step_count];
    bool holds_pieces = bvh->curves && bvh->topology.links[node] & BVH_LEAF;
    if (holds_pieces) {
        curve_nodes_write_leaf(bvh->curves, bvh->shapes, node, bvh->topology.sizes[node]);
    }
    for (int child = 0; child < bvh->width; child++) {
        Bounds boxes[MOST_BOX_STEPS];
        bool is_used = child < bvh->topology.sizes[node];
        if (is_used) {
            child_boxes(refit, node, (uint32_t)child, boxes);
        }
        for (int step = 0; step < bvh->box_step_count; step++) {
            Bounds box = is_used ? boxes[step] : NO_BOX;
            if (!holds_pieces) {
                set_child(node_rows(bvh, node, step), bvh->width, child, box);
            }
            whole[step] = child == 0 ? box : bounds_join(whole[step], box);
        }
    }
}

static void refit_leaves(void *context, size_t task, int worker)
{
    (void)worker;
    const BvhRefit *refit = context;
    const BvhTopology *topology = &refit->bvh->topology;
    uint32_t first = (uint32_t)task * NODES_IN_A_TASK;
    for (uint32_t node = first; node < first + NODES_IN_A_TASK && node < topology->node_count; node++) {
        if (topology->links[node] & BVH_LEAF) {
            refit_node(refit, node);
        }
    }
}

/* `cost` gets how many nodes a ray visits for each primitive that it tests, by their areas. */
static bool refit(Bvh *bvh, Pool *pool, double *cost, tw_error *error)
{
    uint32_t count = bvh->topology.node_count;
    size_t steps = (size_t)bvh->box_step_count;
    BvhRefit job = {bvh, NEW(Bounds, count * steps), NEW(float, count)};
    bool ok = job.node_boxes && job.own_areas;
    if (bvh->curves) {
        curve_nodes_note_shapes(bvh->curves, bvh->shapes, bvh->shape_count);
    }
    if (ok) {
        pool_for(pool, ((size_t)count + NODES_IN_A_TASK - 1) / NODES_IN_A_TASK, refit_leaves, &job);
        double node_area = 0;
        double primitive_area = 0;
        for (uint32_t node = count; node-- > 0;) {
            if (!(bvh->topology.links[node] & BVH_LEAF)) {
                refit_node(&job, node);
            }
            node_area += half_area(job.node_boxes[node * steps]);
            primitive_area += job.own_areas[node];
        }
        *cost = primitive_area > 0 ? node_area / primitive_area : 0;
        bvh->bounds = NO_BOX;
        for (size_t step = 0; step < steps; step++) {
            bvh->bounds = bounds_join(bvh->bounds, job.node_boxes[step]);
        }
    }
    free(job.node_boxes);
    free(job.own_areas);
    return ok || fail_memory(error);
}

static Bounds box_of_primitive(const void *context, uint32_t item)
{
    const Bvh *bvh = context;
    Bounds box = swept_box(&bvh->shapes[bvh->primitives[item].shape], bvh->primitives[item].index);
    return bounds_is_empty(box) ? (Bounds){0} : box;
}

static bool sort_primitives(Bvh *bvh, const TraceDevice *device, tw_error *error)
{
    BvhRequest request = {bvh->primitive_count, box_of_primitive, bvh, bvh->width, bvh->width};
    if (!bvh_topology_build(&bvh->topology, device->builder, &request, device->pool, error)) {
        return false;
    }
    PrimitiveReference *sorted = memory_new_unset(bvh->primitive_count, sizeof *sorted);
    if (!sorted) {
        return fail_memory(error);
    }
    for (uint32_t i = 0; i < bvh->primitive_count; i++) {
        sorted[i] = bvh->primitives[bvh->topology.items[i]];
    }
    free(bvh->primitives);
    bvh->primitives = sorted;
    free(bvh->topology.items);
    bvh->topology.items = NULL;
    return true;
}

/* A new topology for the primitives that it lists. */
static bool rebuild(Bvh *bvh, const TraceDevice *device, tw_error *error)
{
    free(bvh->boxes);
    bvh->boxes = NULL;
    curve_nodes_destroy(bvh->curves);
    bvh->curves = NULL;
    if (!sort_primitives(bvh, device, error)) {
        return false;
    }
    if (bvh->shapes[0].kind == SHAPE_CURVES) {
        bvh->curves = curve_nodes_create(&bvh->topology, bvh->primitives, (size_t)bvh->width,
                                         (size_t)bvh->shapes[0].motion_step_count);
        if (!bvh->curves) {
            return fail_memory(error);
        }
    }
    size_t boxed_count = bvh->curves ? bvh->curves->inner_count + 1 : bvh->topology.node_count;
    bvh->boxes = memory_new_unset(boxed_count * (size_t)bvh->box_step_count,
                                  BVH_BOX_ROWS * (size_t)bvh->width * sizeof(float));
    return bvh->boxes ? refit(bvh, device->pool, &bvh->built_cost, error) : fail_memory(error);
}

static bool list_primitives(Bvh *bvh, Isa isa, const TraceShape *shapes, size_t count, tw_error *error)
{
    size_t total = 0;
    for (size_t i = 0; i < count; i++) {
        total += shape_primitive_count(&shapes[i]);
    }
    if (total == 0) {
        return true;
    }
    if (total >= BVH_LEAF) {
        return fail_memory(error);
    }
    bool is_packed = shapes[0].kind == SHAPE_TRIANGLES && shapes[0].motion_step_count == 1;
    *bvh = (Bvh){.primitives = memory_new_unset(total, sizeof(PrimitiveReference)),
                 .triangles = is_packed ? memory_new_unset(total, sizeof(PackedTriangle)) : NULL,
                 .shapes = NEW(TraceShape, count),
                 .shape_count = (uint32_t)count,
                 .width = isa_lanes(isa),
                 .box_step_count = box_step_count_for(shapes[0].motion_step_count)};
    if (!bvh->primitives || !bvh->shapes || (is_packed && !bvh->triangles)) {
        return fail_memory(error);
    }
    for (uint32_t shape = 0; shape < count; shape++) {
        for (uint32_t index = 0; index < shape_primitive_count(&shapes[shape]); index++) {
            bvh->primitives[bvh->primitive_count++] = (PrimitiveReference){shape, index};
        }
    }
    return true;
}

static bool has_same_sizes(const Bvh *bvh, const TraceShape *shapes, size_t count)
{
    bool is_same = bvh->boxes && count == bvh->shape_count && shapes[0].kind == bvh->shapes[0].kind &&
                   shapes[0].motion_step_count == bvh->shapes[0].motion_step_count;
    for (size_t i = 0; is_same && i < count; i++) {
        is_same = shape_primitive_count(&shapes[i]) == shape_primitive_count(&bvh->shapes[i]);
    }
    return is_same;
}

static bool update(Bvh *bvh, const TraceDevice *device, const TraceShape *shapes, size_t count,
                   tw_error *error)
{
    const double MOST_SLOWDOWN = 1.15;
    if (!has_same_sizes(bvh, shapes, count)) {
        bvh_free(bvh);
        if (!list_primitives(bvh, device->isa, shapes, count, error)) {
            return false;
        }
    }
    if (bvh->primitive_count == 0) {
        return true;
    }
    bvh->seen_by = 0;
    for (size_t i = 0; i < count; i++) {
        bvh->shapes[i] = shapes[i];
        bvh->seen_by |= shapes[i].seen_by;
    }
    double cost = INFINITY;
    if (bvh->boxes && !refit(bvh, device->pool, &cost, error)) {
        return false;
    }
    return cost <= MOST_SLOWDOWN * bvh->built_cost || rebuild(bvh, device, error);
}

bool bvh_update(Bvh *bvh, const TraceDevice *device, const TraceShape *shapes, size_t count, tw_error *error)
{
    bool ok = update(bvh, device, shapes, count, error);
    if (!ok) {
        bvh_free(bvh);
    }
    return ok;
}

void bvh_free(Bvh *bvh)
{
    bvh_topology_free(&bvh->topology);
    free(bvh->boxes);
    free(bvh->primitives);
    free(bvh->triangles);
    curve_nodes_destroy(bvh->curves);
    free(bvh->shapes);
    memset(bvh, 0, sizeof *bvh);
}
