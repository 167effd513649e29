/* Mutes the channels of a clip that its "mask" and "except" leave out. */
#include "load/motion/clip_mask.h"

#include "load/values/read_value.h"

/* A verdict is the round if the node moves and its negative if not. Any other number is left from an earlier
 * clip. */
static bool mark_listed(SceneReader *reader, ClipMasks *masks, const Json *names, int32_t object,
                        int32_t verdict)
{
    bool is_list = names && names->type == JSON_ARRAY;
    for (uint32_t i = 0; names && i < (is_list ? names->count : 1); i++) {
        const Json *item = is_list ? &names->items[i] : names;
        const char *name;
        int32_t node;
        if (!read_text(reader, item, &name) || !read_node_within(reader, item, object, name, &node)) {
            return false;
        }
        masks->verdicts[node] = verdict;
    }
    return true;
}

/* The nearest listed ancestor decides. */
static bool node_moves(ClipMasks *masks, const Node *nodes, int32_t node, bool by_default)
{
    int32_t known = node;
    while (known != NONE && abs(masks->verdicts[known]) != masks->round) {
        known = nodes[known].parent;
    }
    bool moves = known == NONE ? by_default : masks->verdicts[known] > 0;
    for (; node != known; node = nodes[node].parent) {
        masks->verdicts[node] = moves ? masks->round : -masks->round;
    }
    return moves;
}

bool clip_mask_apply(SceneReader *reader, ClipMasks *masks, const Json *json, Clip *clip)
{
    const Json *mask = json_get(json, "mask");
    const Json *except = json_get(json, "except");
    if (!mask && !except) {
        return true;
    }
    Scene *scene = reader->scene;
    const Action *action = &scene->actions.items[clip->action];
    const Node *nodes = scene->parts.nodes.items;
    int32_t *bindings = arena_copy(&scene->arena, clip->bindings, action->channel_count, sizeof(int32_t));
    if (!masks->verdicts) {
        masks->verdicts = ARENA_NEW(&reader->scratch, int32_t, scene->parts.nodes.count);
    }
    if (!bindings || !masks->verdicts) {
        return reader_fail_memory(reader);
    }
    masks->round++;
    if (!mark_listed(reader, masks, mask, nodes[clip->node].object, masks->round) ||
        !mark_listed(reader, masks, except, nodes[clip->node].object, -masks->round)) {
        return false;
    }
    for (uint32_t i = 0; i < action->channel_count; i++) {
        bool is_node = action->channels[i].target.kind == PART_NODE && bindings[i] != NONE;
        if (!node_moves(masks, nodes, is_node ? bindings[i] : clip->node, !mask)) {
            bindings[i] = NONE;
        }
    }
    clip->bindings = bindings;
    return true;
}
