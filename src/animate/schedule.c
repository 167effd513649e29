/* Orders steps by a depth-first search, and batches them by their connected groups. */
#include "animate/schedule.h"

#include "base/name_map.h"
#include "base/union_find.h"

enum {
    LEAST_BATCH = 512, /* steps that are worth waking a thread for */
    MOST_NAMED = 12    /* members of a circle in one message */
};

typedef enum {
    UNSEEN,
    ON_TRAIL,
    LISTED
} VisitState;

typedef struct {
    const StepGraph *graph;
    size_t *next_need; /* for each step */
    uint8_t *visits;
    int32_t *trail;
    size_t listed_count;
} CycleSearch;

void step_graph_add(StepGraph *graph, int32_t step, int32_t needs)
{
    if (needs != NONE && !ARRAY_PUSH(&graph->needs, (StepDependency){step, needs})) {
        graph->failed = true;
    }
}

/* Where each step's needs begin. */
static size_t *first_needs(const StepGraph *graph)
{
    size_t *firsts = NEW(size_t, graph->step_count);
    for (size_t i = graph->needs.count; firsts && i-- > 0;) {
        firsts[graph->needs.items[i].step] = i;
    }
    return firsts;
}

static bool is_need_of(const StepGraph *graph, size_t need, int32_t step)
{
    return need < graph->needs.count && graph->needs.items[need].step == step;
}

static bool report_circle(const CycleSearch *search, size_t depth, int32_t first, tw_error *error)
{
    const StepGraph *graph = search->graph;
    size_t start = 0;
    while (search->trail[start] != first) {
        start++;
    }
    Text text = {0};
    Location where = graph->describe(graph->context, first, &text);
    const char *link = " depends on ";
    for (size_t i = start + 1; i < depth && i < start + MOST_NAMED; i++) {
        text_add(&text, link);
        graph->describe(graph->context, search->trail[i], &text);
        link = ", which depends on ";
    }
    if (depth > start + MOST_NAMED) {
        text_format(&text, ", which through %zu more depends on ", depth - start - MOST_NAMED);
    } else {
        text_add(&text, link);
    }
    graph->describe(graph->context, first, &text);
    bool ok = text.failed ? fail_memory(error) : fail_at(error, where, "dependency cycle: %s", text.data);
    free(text.data);
    return ok;
}

static bool search_from(CycleSearch *search, int32_t root, int32_t *order, tw_error *error)
{
    size_t depth = 0;
    search->trail[depth++] = root;
    search->visits[root] = ON_TRAIL;
    while (depth > 0) {
        int32_t step = search->trail[depth - 1];
        if (!is_need_of(search->graph, search->next_need[step], step)) {
            search->visits[step] = LISTED;
            order[search->listed_count++] = step;
            depth--;
            continue;
        }
        int32_t needed = search->graph->needs.items[search->next_need[step]++].needs;
        if (search->visits[needed] == ON_TRAIL) {
            return report_circle(search, depth, needed, error);
        }
        if (search->visits[needed] == UNSEEN) {
            search->visits[needed] = ON_TRAIL;
            search->trail[depth++] = needed;
        }
    }
    return true;
}

bool step_graph_sort(const StepGraph *graph, int32_t *order, tw_error *error)
{
    size_t count = graph->step_count;
    CycleSearch search = {graph, first_needs(graph), NEW(uint8_t, count), NEW(int32_t, count), 0};
    bool ok = (!graph->failed && search.next_need && search.visits && search.trail) || fail_memory(error);
    for (size_t step = 0; ok && step < count; step++) {
        ok = search.visits[step] != UNSEEN || search_from(&search, (int32_t)step, order, error);
    }
    free(search.next_need);
    free(search.visits);
    free(search.trail);
    return ok;
}

bool step_graph_spread(const StepGraph *graph, const int32_t *order, bool *marked)
{
    size_t *firsts = first_needs(graph);
    if (!firsts) {
        return false;
    }
    for (size_t i = 0; i < graph->step_count; i++) {
        int32_t step = order[i];
        for (size_t need = firsts[step]; is_need_of(graph, need, step); need++) {
            marked[step] |= marked[graph->needs.items[need].needs];
        }
    }
    free(firsts);
    return true;
}

static void join_groups(const StepGraph *graph, const bool *marked, uint32_t *leaders)
{
    for (size_t step = 0; step < graph->step_count; step++) {
        leaders[step] = (uint32_t)step;
    }
    for (size_t i = 0; i < graph->needs.count; i++) {
        StepDependency need = graph->needs.items[i];
        if (!marked || (marked[need.step] && marked[need.needs])) {
            union_find_join(leaders, (uint32_t)need.needs, (uint32_t)need.step);
        }
    }
}

/* A counting sort by group, which keeps the order within each. */
static void fill_batches(Schedule *schedule, size_t count, const int32_t *order, const bool *marked,
                         uint32_t *leaders, size_t *places)
{
    for (size_t step = 0; step < count; step++) {
        places[union_find_leader(leaders, (uint32_t)step)] += !marked || marked[step];
    }
    size_t total = 0;
    for (size_t group = 0; group < count; group++) {
        size_t size = places[group];
        places[group] = total;
        total += size;
        size_t waiting = total - schedule->batch_starts[schedule->batch_count];
        if (waiting >= LEAST_BATCH || (waiting > 0 && group + 1 == count)) {
            schedule->batch_starts[++schedule->batch_count] = total;
        }
    }
    for (size_t i = 0; i < count; i++) {
        if (!marked || marked[order[i]]) {
            schedule->steps[places[union_find_leader(leaders, (uint32_t)order[i])]++] = order[i];
        }
    }
}

bool schedule_create(Schedule *schedule, const StepGraph *graph, const int32_t *order, const bool *marked)
{
    size_t count = graph->step_count;
    *schedule =
        (Schedule){.steps = NEW(int32_t, count), .batch_starts = NEW(size_t, count / LEAST_BATCH + 2)};
    uint32_t *leaders = NEW(uint32_t, count);
    size_t *places = NEW(size_t, count);
    bool ok = schedule->steps && schedule->batch_starts && leaders && places;
    if (ok) {
        join_groups(graph, marked, leaders);
        fill_batches(schedule, count, order, marked, leaders, places);
    }
    free(leaders);
    free(places);
    return ok;
}

void schedule_free(Schedule *schedule)
{
    free(schedule->steps);
    free(schedule->batch_starts);
}
