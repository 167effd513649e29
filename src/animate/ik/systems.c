/* Sorting a scene's goals into systems: those whose chains share a joint are solved as one. */
#include "animate/ik/solve.h"

/* The arrays have an entry for each node. */
typedef struct {
    const Scene *scene;
    bool *is_linked;  /* some chain holds both the node and its parent */
    int32_t *systems; /* at the root of a system: its index, plus 1 */
    int32_t *places;  /* the node's index in its system, or NONE */
    int32_t *climb;
    int32_t *goal_systems; /* for each goal */
} GoalGrouping;

static int32_t parent_of(const GoalGrouping *sorting, int32_t node)
{
    return sorting->scene->parts.nodes.items[node].parent;
}

static bool refuse_size(const GoalGrouping *sorting, const IkGoal *goal, tw_error *error)
{
    const Node *node = &sorting->scene->parts.nodes.items[goal->node];
    return fail_at(error, node->where,
                   "%s: IK chains that share bones may have %d bones and %d goals at most", node->name,
                   MOST_IK_JOINTS, MOST_IK_GOALS);
}

/* Finds each goal's system by the root that its links lead to, and counts the systems' goals and nodes. */
static bool count_members(const GoalGrouping *sorting, IkSolver *solver, tw_error *error)
{
    const Parts *parts = &sorting->scene->parts;
    for (size_t i = 0; i < parts->ik_goals.count; i++) {
        int32_t node = parts->ik_goals.items[i].bone;
        for (int32_t link = 1; link < parts->ik_goals.items[i].chain;
             link++, node = parent_of(sorting, node)) {
            sorting->is_linked[node] = true;
        }
    }
    for (size_t i = 0; i < parts->ik_goals.count; i++) {
        int32_t node = parts->ik_goals.items[i].bone;
        size_t unseen = 0;
        for (;; node = parent_of(sorting, node)) {
            unseen += sorting->places[node] != NONE;
            sorting->places[node] = NONE;
            if (!sorting->is_linked[node]) {
                break;
            }
        }
        if (sorting->systems[node] == 0) {
            sorting->systems[node] = (int32_t)++solver->system_count;
        }
        sorting->goal_systems[i] = sorting->systems[node] - 1;
        IkSystem *system = &solver->systems[sorting->goal_systems[i]];
        system->goal_count++;
        system->node_count += unseen;
        if (system->goal_count > MOST_IK_GOALS || system->node_count > MOST_IK_JOINTS) {
            return refuse_size(sorting, &parts->ik_goals.items[i], error);
        }
    }
    return true;
}

static void add_goal(const GoalGrouping *sorting, IkSystem *system, int32_t goal)
{
    system->goals[system->goal_count++] = goal;
    size_t height = 0;
    int32_t node = sorting->scene->parts.ik_goals.items[goal].bone;
    while (node != NONE && sorting->places[node] == NONE) {
        sorting->climb[height++] = node;
        node = sorting->is_linked[node] ? parent_of(sorting, node) : NONE;
    }
    while (height > 0) {
        node = sorting->climb[--height];
        sorting->places[node] = (int32_t)system->node_count;
        system->nodes[system->node_count++] = node;
    }
}

static bool list_members(const GoalGrouping *sorting, IkSolver *solver)
{
    for (IkSystem *system = solver->systems; system < solver->systems + solver->system_count; system++) {
        *system =
            (IkSystem){.goals = NEW(int32_t, system->goal_count), .nodes = NEW(int32_t, system->node_count)};
        if (!system->goals || !system->nodes) {
            return false;
        }
    }
    for (size_t goal = 0; goal < sorting->scene->parts.ik_goals.count; goal++) {
        add_goal(sorting, &solver->systems[sorting->goal_systems[goal]], (int32_t)goal);
    }
    for (size_t i = 0; i < solver->system_count; i++) {
        if (!ik_work_create(&solver->work[i], sorting->scene, &solver->systems[i], sorting->places)) {
            return false;
        }
    }
    return true;
}

static bool sort_goals(IkSolver *solver, const Scene *scene, tw_error *error)
{
    size_t node_count = scene->parts.nodes.count;
    size_t goal_count = scene->parts.ik_goals.count;
    Arena work = {0};
    GoalGrouping sorting = {scene,
                            ARENA_NEW(&work, bool, node_count),
                            ARENA_NEW(&work, int32_t, node_count),
                            ARENA_NEW(&work, int32_t, node_count),
                            ARENA_NEW(&work, int32_t, node_count),
                            ARENA_NEW(&work, int32_t, goal_count)};
    solver->systems = NEW(IkSystem, goal_count);
    solver->work = NEW(IkWork, goal_count);
    bool has_room = sorting.is_linked && sorting.systems && sorting.places && sorting.climb &&
                    sorting.goal_systems && solver->systems && solver->work;
    bool done = (has_room || fail_memory(error)) && count_members(&sorting, solver, error) &&
                (list_members(&sorting, solver) || fail_memory(error));
    arena_free(&work);
    return done;
}

IkSolver *ik_solver_create(const Scene *scene, tw_error *error)
{
    IkSolver *solver = NEW(IkSolver, 1);
    if (!solver) {
        (void)fail_memory(error);
        return NULL;
    }
    if (scene->parts.ik_goals.count > 0 && !sort_goals(solver, scene, error)) {
        ik_solver_destroy(solver);
        return NULL;
    }
    return solver;
}

void ik_solver_destroy(IkSolver *solver)
{
    if (!solver) {
        return;
    }
    for (size_t i = 0; i < solver->system_count; i++) {
        free(solver->systems[i].goals);
        free(solver->systems[i].nodes);
        ik_work_free(&solver->work[i]);
    }
    free(solver->systems);
    free(solver->work);
    free(solver);
}
