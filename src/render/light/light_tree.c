/* Building the hierarchy of lights. */
#include "render/light/light_tree.h"

#include "base/name_map.h"
#include "base/pool_ranges.h"

enum {
    MOST_LEAVES = 1 << 16,  /* beyond it leaves hold several lights, which bounds the tree's memory */
    LEAST_SHARED = 1 << 11, /* lights, for the halves of a node to be built on two threads */
    EVEN_SPLIT_DEPTH = 30   /* below it lights are halved by count, which bounds the depth */
};

typedef struct {
    LightTree *tree;
    LightBound *bound;
    const void *context;
    Pool *pool;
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

static bool build_node(LightTreeBuilder *builder, size_t index, size_t begin, size_t end, int depth);

/* Part of the tree, with nodes of its own. Its root is the first. */
typedef struct {
    LightTreeBuilder builder;
    size_t begin;
    size_t end;
    int depth;
    bool is_built;
} LightSubtree;

static void build_subtree(void *subtrees, size_t index, int worker)
{
    (void)worker;
    LightSubtree *subtree = (LightSubtree *)subtrees + index;
    LightTreeBuilder *builder = &subtree->builder;
    subtree->is_built = ARRAY_PUSH(&builder->nodes, (LightNode){0}) &&
                        ARRAY_PUSH(&builder->holds_lamp, false) &&
                        build_node(builder, 0, subtree->begin, subtree->end, subtree->depth);
}

static LightSubtree subtree_of(const LightTreeBuilder *whole, size_t begin, size_t end, int depth)
{
    LightTreeBuilder builder = {.tree = whole->tree,
                                .bound = whole->bound,
                                .context = whole->context,
                                .pool = whole->pool,
                                .centers = whole->centers,
                                .leaf_size = whole->leaf_size};
    return (LightSubtree){builder, begin, end, depth, false};
}

/* Its root goes to `index` and the rest to the end, which is where one thread would have put them. */
static bool adopt(LightTreeBuilder *builder, size_t index, const LightTreeBuilder *part)
{
    size_t shift = builder->nodes.count - 1;
    builder->nodes.count = shift + part->nodes.count;
    if (!ARRAY_RESERVE(&builder->nodes, builder->nodes.count) ||
        !ARRAY_RESERVE(&builder->holds_lamp, builder->nodes.count)) {
        return false;
    }
    for (size_t i = 0; i < part->nodes.count; i++) {
        LightNode node = part->nodes.items[i];
        node.link += node.link >= 0 ? (int32_t)shift : 0;
        builder->nodes.items[i > 0 ? shift + i : index] = node;
        builder->holds_lamp.items[i > 0 ? shift + i : index] = part->holds_lamp.items[i];
    }
    return true;
}

static bool build_halves(LightTreeBuilder *builder, size_t left, size_t begin, size_t end, int depth)
{
    size_t middle = split(builder, begin, end, depth);
    if (end - begin < LEAST_SHARED || pool_size(builder->pool) == 1) {
        return build_node(builder, left, begin, middle, depth + 1) &&
               build_node(builder, left + 1, middle, end, depth + 1);
    }
    LightSubtree halves[] = {subtree_of(builder, begin, middle, depth + 1),
                             subtree_of(builder, middle, end, depth + 1)};
    pool_for(builder->pool, COUNT_OF(halves), build_subtree, halves);
    bool ok = true;
    for (size_t i = 0; i < COUNT_OF(halves); i++) {
        ok = ok && halves[i].is_built && adopt(builder, left + i, &halves[i].builder);
        free(halves[i].builder.nodes.items);
        free(halves[i].builder.holds_lamp.items);
    }
    return ok;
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
        builder->nodes.count += 2;
        if (!ARRAY_RESERVE(&builder->nodes, left + 2) || !ARRAY_RESERVE(&builder->holds_lamp, left + 2) ||
            !build_halves(builder, left, begin, end, depth)) {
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

static void find_centers(const void *context, uint32_t first, uint32_t end)
{
    const LightTreeBuilder *builder = context;
    for (uint32_t i = first; i < end; i++) {
        builder->centers[i] = builder->bound(builder->context, builder->tree->sources[i]).center;
    }
}

bool light_tree_build(LightTree *tree, LightSource *sources, size_t count, LightBound *bound,
                      const void *context, Pool *pool, Arena *arena)
{
    *tree = (LightTree){.count = count, .sources = sources};
    if (count == 0) {
        return true;
    }
    LightSubtree whole = {
        .builder =
            {tree, bound, context, pool, NEW(Vec3, count), (count + MOST_LEAVES - 1) / MOST_LEAVES, {0}, {0}},
        .end = count};
    if (whole.builder.centers) {
        pool_for_ranges(pool, (uint32_t)count, find_centers, &whole.builder);
        build_subtree(&whole, 0, 0);
    }
    const LightTreeBuilder builder = whole.builder;
    if (whole.is_built) {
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
