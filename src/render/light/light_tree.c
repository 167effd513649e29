/* Building the hierarchy of lights. */
#include "render/light/light_tree.h"

#include "base/name_map.h"

enum {
    MOST_LEAVES = 1 << 16, /* beyond it leaves hold several lights, which bounds the tree's memory */
    EVEN_SPLIT_DEPTH = 30  /* below it lights are halved by count, which bounds the depth */
};

typedef struct {
    LightTree *tree;
    LightBound *bound;
    const void *context;
    Vec3 *centers; /* beside the sources */
    size_t leaf_size;
    ARRAY(LightNode) nodes;
    ARRAY(bool) holds_lamp;
} LightTreeBuilder;

static void join_spheres(LightNode *joined, const LightNode *a, const LightNode *b)
{
    float apart = vec3_distance(a->center, b->center);
    const LightNode *larger = a->radius >= b->radius ? a : b;
    joined->center = larger->center;
    joined->radius = max_float((apart + a->radius + b->radius) / 2, larger->radius);
    if (apart > 0 && joined->radius > larger->radius) {
        joined->center = vec3_lerp(a->center, b->center, (joined->radius - a->radius) / apart);
    }
}

/* The cosines of a direction with two axes differ by no more than the distance between the axes. */
static LightNode join(const LightNode *a, const LightNode *b)
{
    LightNode joined = {.intensity = a->intensity + b->intensity};
    join_spheres(&joined, a, b);
    bool is_two_sided = a->gain < 0 || b->gain < 0;
    Vec3 other = is_two_sided && vec3_dot(a->axis, b->axis) < 0 ? vec3_scale(b->axis, -1) : b->axis;
    joined.axis = vec3_lerp(a->axis, other, 0.5f);
    joined.spread = max_float(a->spread, b->spread) + vec3_distance(a->axis, other) / 2;
    joined.gain = max_float(fabsf(a->gain), fabsf(b->gain)) * (is_two_sided ? -1.0f : 1.0f);
    return joined;
}

/* Splits at the middle of the longest side, which soon sets a lone lamp apart from a cloud of sparks. */
static size_t split(const LightTreeBuilder *builder, size_t begin, size_t end, int depth)
{
    Bounds bounds = bounds_empty();
    for (size_t i = begin; i < end; i++) {
        bounds = bounds_with(bounds, builder->centers[i]);
    }
    Vec3 size = bounds_size(bounds);
    int axis = size.x >= size.y && size.x >= size.z ? 0 : size.y >= size.z ? 1 : 2;
    float plane = vec3_at(bounds_center(bounds), axis);
    size_t middle = begin;
    for (size_t i = begin; i < end; i++) {
        Vec3 center = builder->centers[i];
        LightSource source = builder->tree->sources[i];
        if (vec3_at(center, axis) < plane) {
            builder->centers[i] = builder->centers[middle];
            builder->tree->sources[i] = builder->tree->sources[middle];
            builder->centers[middle] = center;
            builder->tree->sources[middle++] = source;
        }
    }
    return middle == begin || middle == end || depth >= EVEN_SPLIT_DEPTH ? begin + (end - begin) / 2 : middle;
}

static bool any_lamp(const LightSource *sources, size_t begin, size_t end)
{
    while (begin < end && sources[begin].object != NONE) {
        begin++;
    }
    return begin < end;
}

static bool build_node(LightTreeBuilder *builder, size_t index, size_t begin, size_t end, int depth)
{
    const LightSource *sources = builder->tree->sources;
    bool holds_lamp = any_lamp(sources, begin, end);
    LightNode node;
    if (end - begin <= (holds_lamp ? 1 : builder->leaf_size)) {
        node = builder->bound(builder->context, sources[begin]);
        for (size_t i = begin + 1; i < end; i++) {
            LightNode next = builder->bound(builder->context, sources[i]);
            node = join(&node, &next);
        }
        node.link = ~(int32_t)begin;
    } else {
        size_t left = builder->nodes.count;
        size_t middle = split(builder, begin, end, depth);
        builder->nodes.count += 2;
        if (!ARRAY_RESERVE(&builder->nodes, left + 2) || !ARRAY_RESERVE(&builder->holds_lamp, left + 2) ||
            !build_node(builder, left, begin, middle, depth + 1) ||
            !build_node(builder, left + 1, middle, end, depth + 1)) {
            return false;
        }
        node = join(&builder->nodes.items[left], &builder->nodes.items[left + 1]);
        node.link = (int32_t)left;
    }
    node.end = (int32_t)end;
    builder->nodes.items[index] = node;
    builder->holds_lamp.items[index] = holds_lamp;
    return true;
}

/* Opens the node that is guessed worst, the brightest and widest, until the row is full. */
static void choose_roots(LightTree *tree)
{
    tree->root_count = 1;
    while (tree->root_count < MOST_LIGHT_ROOTS) {
        int worst = NONE;
        float worst_doubt = -1;
        for (int i = 0; i < tree->root_count; i++) {
            const LightNode *node = &tree->nodes[tree->roots[i]];
            if (node->link >= 0 && node->intensity * node->radius > worst_doubt) {
                worst = i;
                worst_doubt = node->intensity * node->radius;
            }
        }
        if (worst == NONE) {
            return;
        }
        for (int i = tree->root_count++; i > worst + 1; i--) {
            tree->roots[i] = tree->roots[i - 1];
        }
        tree->roots[worst] = tree->nodes[tree->roots[worst]].link;
        tree->roots[worst + 1] = tree->roots[worst] + 1;
    }
}

bool light_tree_build(LightTree *tree, LightSource *sources, size_t count, LightBound *bound,
                      const void *context, Arena *arena)
{
    *tree = (LightTree){.count = count, .sources = sources};
    if (count == 0) {
        return true;
    }
    LightTreeBuilder builder = {
        tree, bound, context, NEW(Vec3, count), (count + MOST_LEAVES - 1) / MOST_LEAVES, {0}, {0}};
    for (size_t i = 0; builder.centers && i < count; i++) {
        builder.centers[i] = bound(context, sources[i]).center;
    }
    if (builder.centers && ARRAY_PUSH(&builder.nodes, (LightNode){0}) &&
        ARRAY_PUSH(&builder.holds_lamp, false) && build_node(&builder, 0, 0, count, 0)) {
        tree->nodes = arena_copy(arena, builder.nodes.items, builder.nodes.count, sizeof(LightNode));
        tree->holds_lamp = arena_copy(arena, builder.holds_lamp.items, builder.nodes.count, sizeof(bool));
    }
    free(builder.centers);
    free(builder.nodes.items);
    free(builder.holds_lamp.items);
    if (!tree->nodes || !tree->holds_lamp) {
        return false;
    }
    choose_roots(tree);
    return true;
}
