/* Works out what in the hierarchy moves, and what must be placed before what. */
#include "animate/plan.h"

#include "animate/member_keys.h"
#include "animate/repeats.h"
#include "animate/simulated.h"

typedef struct {
    const Scene *scene;
    const IkSolver *solver;
    int32_t node_count;
    int32_t *last_steps; /* as the plan's */
    StepGraph graph;
} PosePlanner;

static Location describe_step(const void *context, int32_t step, Text *text)
{
    const PosePlanner *planner = context;
    const Parts *parts = &planner->scene->parts;
    if (step >= planner->node_count) {
        text_add(text, "the IK of ");
        step = parts->ik_goals.items[planner->solver->systems[step - planner->node_count].goals[0]].bone;
    }
    text_format(text, "\"%s\"", parts->nodes.items[step].name);
    return parts->nodes.items[step].where;
}

/* Within one IK system, nodes see each other as they are keyed. */
static void need_node(PosePlanner *planner, int32_t step, int32_t node)
{
    if (node != NONE) {
        int32_t own_last = step < planner->node_count ? planner->last_steps[step] : step;
        step_graph_add(&planner->graph, step,
                       planner->last_steps[node] == own_last ? node : planner->last_steps[node]);
    }
}

static void need_place(PosePlanner *planner, int32_t step, Place place)
{
    need_node(planner, step, place.is_set ? place.node : NONE);
}

static void add_needs(PosePlanner *planner)
{
    const Parts *parts = &planner->scene->parts;
    for (int32_t step = 0; step < planner->node_count; step++) {
        const Node *node = &parts->nodes.items[step];
        need_node(planner, step, node->parent);
        need_node(planner, step, repeats_followed_node(parts, step));
        need_place(planner, step, node->look_at);
        for (int32_t i = 0; i < node->constraints.count; i++) {
            need_place(planner, step, parts->constraints.items[node->constraints.first + i].target);
        }
    }
    for (size_t index = 0; index < planner->solver->system_count; index++) {
        const IkSystem *system = &planner->solver->systems[index];
        int32_t step = planner->node_count + (int32_t)index;
        for (size_t i = 0; i < system->node_count; i++) {
            need_node(planner, step, system->nodes[i]);
        }
        for (size_t i = 0; i < system->goal_count; i++) {
            need_place(planner, step, parts->ik_goals.items[system->goals[i]].target);
            need_place(planner, step, parts->ik_goals.items[system->goals[i]].pole);
        }
    }
}

static void find_last_steps(PosePlanner *planner)
{
    for (int32_t node = 0; node < planner->node_count; node++) {
        planner->last_steps[node] = node;
    }
    for (size_t index = 0; index < planner->solver->system_count; index++) {
        const IkSystem *system = &planner->solver->systems[index];
        for (size_t i = 0; i < system->node_count; i++) {
            planner->last_steps[system->nodes[i]] = planner->node_count + (int32_t)index;
        }
    }
}

static bool is_transform(size_t offset)
{
    return offset == offsetof(Node, translation) || offset == offsetof(Node, rotation) ||
           offset == offsetof(Node, scale) || offset == offsetof(Node, look_at);
}

/* The node that a changing property moves, or NONE. */
static int32_t moved_node(const Parts *parts, SlotAddress address)
{
    switch (address.kind) {
    case PART_NODE:
        return is_transform(address.offset) ? address.index : NONE;
    case PART_CONSTRAINT:
        return parts->constraints.items[address.index].node;
    case PART_IK_GOAL:
        return parts->ik_goals.items[address.index].bone;
    default:
        return NONE;
    }
}

static bool find_what_moves(PosePlan *plan, const PosePlanner *planner)
{
    const Parts *parts = &planner->scene->parts;
    for (size_t i = 0; i < plan->slots.slots.count; i++) {
        int32_t node = moved_node(parts, plan->slots.slots.items[i].address);
        if (node != NONE) {
            plan->moves[node] = true;
        }
    }
    for (size_t i = 0; i < parts->motion_paths.count; i++) {
        plan->moves[parts->motion_paths.items[i].node] = true;
    }
    for (int32_t node = 0; node < planner->node_count && parts->letters.count + parts->copies.count > 0;
         node++) {
        int32_t ground = parts->nodes.items[node].is_copy ? repeats_followed_node(parts, node) : NONE;
        plan->moves[node] |= member_is_keyed(parts, &plan->slots, node, false) ||
                             (ground != NONE && parts->nodes.items[ground].has_live_deformers);
    }
    for (int32_t node = 0; node < planner->node_count && parts_have_physics(parts); node++) {
        plan->moves[node] |= simulated_is_body(parts, node) || parts->nodes.items[node].spring != NONE;
    }
    if (!step_graph_spread(&planner->graph, plan->order, plan->moves)) {
        return false;
    }
    for (int32_t node = 0; node < planner->node_count; node++) {
        plan->moves[node] = plan->moves[planner->last_steps[node]];
    }
    return schedule_create(&plan->moving, &planner->graph, plan->order, plan->moves);
}

static bool find_what_blinks(PosePlan *plan, const PosePlanner *planner)
{
    bool *blinks = NEW(bool, (size_t)planner->node_count);
    bool ok = blinks != NULL;
    for (size_t i = 0; ok && i < plan->slots.slots.count; i++) {
        SlotAddress address = plan->slots.slots.items[i].address;
        if (address.kind == PART_NODE && address.offset == offsetof(Node, visible)) {
            blinks[address.index] = true;
        }
    }
    for (size_t i = 0; ok && i < plan->step_count; i++) {
        int32_t node = plan->order[i];
        if (node < planner->node_count) {
            int32_t parent = planner->scene->parts.nodes.items[node].parent;
            int32_t original = planner->scene->parts.nodes.items[node].original;
            blinks[node] |= (original != NONE && blinks[original]) ||
                            member_is_keyed(&planner->scene->parts, &plan->slots, node, true);
            blinks[node] |=
                (parent != NONE && blinks[parent]) || planner->scene->parts.nodes.items[node].shatter != NONE;
            ok = !blinks[node] || ARRAY_PUSH(&plan->blinking, node);
        }
    }
    free(blinks);
    return ok;
}

static bool plan_hierarchy(PosePlan *plan, const Scene *scene, const IkSolver *solver, tw_error *error)
{
    size_t node_count = scene->parts.nodes.count;
    plan->step_count = node_count + solver->system_count;
    plan->order = NEW(int32_t, plan->step_count);
    plan->moves = NEW(bool, plan->step_count);
    PosePlanner planner = {scene,
                           solver,
                           (int32_t)node_count,
                           NEW(int32_t, node_count),
                           {.step_count = plan->step_count, .describe = describe_step, .context = &planner}};
    bool ok = (plan->order && plan->moves && planner.last_steps) || fail_memory(error);
    if (ok) {
        find_last_steps(&planner);
        add_needs(&planner);
    }
    ok = ok && step_graph_sort(&planner.graph, plan->order, error) &&
         ((find_what_moves(plan, &planner) && find_what_blinks(plan, &planner)) || fail_memory(error));
    plan->last_steps = planner.last_steps;
    free(planner.graph.needs.items);
    return ok;
}

PosePlan *plan_create(const Scene *scene, const IkSolver *solver, tw_error *error)
{
    PosePlan *plan = NEW(PosePlan, 1);
    if (plan) {
        atomic_init(&plan->users, 1);
    }
    if ((plan || fail_memory(error)) && slots_create(&plan->slots, scene, error) &&
        plan_hierarchy(plan, scene, solver, error) &&
        (attachments_create(&plan->attachments, scene, &plan->slots) || fail_memory(error))) {
        return plan;
    }
    plan_release(plan);
    return NULL;
}

void plan_release(PosePlan *plan)
{
    if (!plan || atomic_fetch_sub(&plan->users, 1) > 1) {
        return;
    }
    slots_free(&plan->slots);
    attachments_free(&plan->attachments);
    schedule_free(&plan->moving);
    free(plan->order);
    free(plan->moves);
    free(plan->last_steps);
    free(plan->blinking.items);
    free(plan);
}
