/* Walking the light tree. */
#include "render/light/kernels/light_choice.h"

#include "render/sampling/kernels/weighted_pick.h"

typedef struct {
    Float4 ball;
    Float4 cone;
    Float intensity;
    Float gain;
    Int link;
    Int end;
} NodeLanes;

LANE_INLINE NodeLanes splat_node(const LightNode *node)
{
    return (NodeLanes){{splat3(node->center), splat(node->radius)},
                       {splat3(node->axis), splat(node->spread)},
                       splat(node->intensity),
                       splat(node->gain),
                       splat_int(node->link),
                       splat_int(node->end)};
}

LANE_INLINE NodeLanes load_node(const Rows *rows, size_t offset)
{
    Float4 rest = load4(rows, offset + offsetof(LightNode, intensity));
    return (NodeLanes){load4(rows, offset + offsetof(LightNode, center)),
                       load4(rows, offset + offsetof(LightNode, axis)),
                       rest.xyz.x,
                       rest.xyz.y,
                       (Int)rest.xyz.z,
                       (Int)rest.w};
}

/* The light that a node would send to the receiver if nothing were in the way. It is exact for a point light,
 * and never zero where one of the node's lights can be seen. */
LANE_INLINE Float importance(const NodeLanes *node, const LightReceiver *receiver, Float bonus)
{
    const float NEAREST = 1e-12f;
    Float radius = node->ball.w;
    Float3 toward = sub(node->ball.xyz, receiver->position);
    Float squared = squared_length(toward);
    Float distance = square_root(at_least(squared, NEAREST));
    Float received = at_most(dot(receiver->normal, toward) + radius + bonus * distance, FAR_AWAY);
    Float ahead = -dot(node->cone.xyz, toward);
    ahead = choose(negative(node->gain), absolute(ahead), ahead);
    Float sent =
        (ahead + radius * (1 + absolute(node->cone.w)) + node->cone.w * distance) * absolute(node->gain);
    Float cosines = minimum(at_least(received, 0), distance) * minimum(at_least(sent, 0), distance);
    return node->intensity * cosines / (square(distance) * (square(distance) + square(radius) / 2));
}

/* The node that a walk has reached, and the chance of reaching it. */
typedef struct {
    Int link;
    Int end;
    Float chance;
} LightTreeWalk;

/* The estimates of the two children of each lane that is not yet at a leaf. */
typedef struct {
    NodeLanes nodes[2];
    Float importances[2];
} ChildImportances;

LANE_INLINE void weigh_children(ChildImportances *children, const LightTree *tree,
                                const LightReceiver *receiver, Int link, Mask active)
{
    Rows rows = rows_of(tree->nodes, sizeof(LightNode), choose_int(active, link, splat_int(0)));
    Float bonus = two_sided_bonus(receiver);
#pragma GCC unroll 2
    for (size_t i = 0; i < 2; i++) {
        children->nodes[i] = load_node(&rows, i * sizeof(LightNode));
        children->importances[i] = importance(&children->nodes[i], receiver, bonus);
    }
}

LANE_INLINE void step_down(LightTreeWalk *walk, const ChildImportances *children, Mask is_second, Mask active)
{
    Float total = at_least(children->importances[0] + children->importances[1], TINY);
    Float chance =
        walk->chance * (choose(is_second, children->importances[1], children->importances[0]) / total);
    walk->chance = choose(active, chance, walk->chance);
    walk->link = choose_int(active, choose_int(is_second, children->nodes[1].link, children->nodes[0].link),
                            walk->link);
    walk->end =
        choose_int(active, choose_int(is_second, children->nodes[1].end, children->nodes[0].end), walk->end);
}

LANE_INLINE Mask is_above_leaves(const LightTreeWalk *walk)
{
    return less_int(splat_int(NONE), walk->link);
}

/* Returns the sum. */
static Float weigh_roots(const LightTree *tree, const LightReceiver *receiver,
                         Float importances[MOST_LIGHT_ROOTS])
{
    Float bonus = two_sided_bonus(receiver);
    Float total = {0};
    for (int i = 0; i < tree->root_count; i++) {
        NodeLanes node = splat_node(&tree->nodes[tree->roots[i]]);
        importances[i] = importance(&node, receiver, bonus);
        total += importances[i];
    }
    return total;
}

LANE_INLINE LightTreeWalk first_root(const LightTree *tree)
{
    const LightNode *node = &tree->nodes[tree->roots[0]];
    return (LightTreeWalk){splat_int(node->link), splat_int(node->end), splat(0)};
}

LANE_INLINE void take_root(LightTreeWalk *walk, const LightNode *node, Float weight, Mask mask)
{
    walk->link = choose_int(mask, splat_int(node->link), walk->link);
    walk->end = choose_int(mask, splat_int(node->end), walk->end);
    walk->chance = choose(mask, weight, walk->chance);
}

LightChoice light_choose(const LightTree *tree, const LightReceiver *receiver, Float number)
{
    Float importances[MOST_LIGHT_ROOTS];
    Float total = weigh_roots(tree, receiver, importances);
    WeightedPick pick = pick_begin(number, total, splat(0));
    LightTreeWalk walk = first_root(tree);
    for (int i = 0; i < tree->root_count; i++) {
        take_root(&walk, &tree->nodes[tree->roots[i]], importances[i], pick_offer(&pick, importances[i]));
    }
    number = pick_leftover(&pick);
    walk.chance /= at_least(total, TINY);
    for (Mask active = is_above_leaves(&walk); any(active); active = is_above_leaves(&walk)) {
        ChildImportances children;
        weigh_children(&children, tree, receiver, walk.link, active);
        Float rest = number;
        Mask is_second = pick_second(&rest, children.importances[0], children.importances[1]);
        number = choose(active, rest, number);
        step_down(&walk, &children, is_second, active);
    }
    Int begin = ~walk.link;
    Float count = to_float(walk.end - begin);
    Int offset = clamp_int(to_int(number * count), splat_int(0), walk.end - begin - 1);
    return (LightChoice){begin + offset, walk.chance / count,
                         reuse(number * count, to_float(offset), splat(1))};
}

Float light_chance(const LightTree *tree, const LightReceiver *receiver, Int rank, Mask active)
{
    Float importances[MOST_LIGHT_ROOTS];
    Float total = weigh_roots(tree, receiver, importances);
    LightTreeWalk walk = first_root(tree);
    for (int i = tree->root_count - 1; i >= 0; i--) {
        const LightNode *node = &tree->nodes[tree->roots[i]];
        take_root(&walk, node, importances[i], less_int(rank, splat_int(node->end)));
    }
    walk.chance /= at_least(total, TINY);
    for (Mask going = active & is_above_leaves(&walk); any(going); going &= is_above_leaves(&walk)) {
        ChildImportances children;
        weigh_children(&children, tree, receiver, walk.link, going);
        step_down(&walk, &children, mask_not(less_int(rank, children.nodes[0].end)), going);
    }
    return keep(active, walk.chance / to_float(walk.end - ~walk.link));
}
