/* A backward Euler step of a thread is a tridiagonal system, which Thomas's algorithm solves. */
#include "simulate/cloth/threads.h"

/* Two springs at a point are in a row if the cosine of their angle is below this. */
#define STRAIGHT_COSINE (-0.7)

/* Tension is explicit across the thread, and would shake it beyond what moves a point by this share of a
 * spring's length. A thread that is pushed buckles instead of carrying much. */
#define MOST_PULL 0.5
#define MOST_PUSH 0.05

#define NO_END UINT32_MAX

enum {
    MOST_GROUPS = 64,
    MOST_ENDS_AT_POINT = 32 /* that are tried in pairs */
};

typedef struct ThreadRow {
    DVec3 direction;
    double carry;    /* the share of this row's tension that goes to the one before it */
    double softness; /* the inverse of the eliminated diagonal */
    double tension;  /* times the substep squared */
    double excess;
} ThreadRow;

typedef struct {
    uint32_t group;
    uint32_t depth;
    uint32_t order; /* in which it was joined */
    ThreadLink link;
} SortedLink;

/* End 2e + s of spring e is at its point s. */
typedef struct {
    const ClothSystem *system;
    const ClothModel *cloth;
    const ClothEdge *edges;
    uint32_t *partners; /* for each end: the one that continues it */
    bool *is_taken;     /* for each spring */
    uint64_t *groups;   /* for each point: those of the threads through it */
    uint32_t *visits;   /* for each point: 1 more than the first link of the latest thread through it */
    SortedLink *links;
    uint32_t link_count;
} ThreadBuilder;

static uint32_t point_at(const ThreadBuilder *builder, uint32_t end)
{
    return builder->edges[end / 2].points[end % 2];
}

static DVec3 direction_from(const ThreadBuilder *builder, uint32_t end)
{
    const ClothPoint *points = builder->system->points;
    return dvec3_normalize(
        dvec3_sub(points[point_at(builder, end ^ 1)].position, points[point_at(builder, end)].position));
}

/* The straightest pair first. */
static void pair_ends(const ThreadBuilder *builder, const uint32_t *ends, int count)
{
    for (int pairs = 0; pairs < count / 2; pairs++) {
        double best = STRAIGHT_COSINE;
        uint32_t pair[2] = {NO_END, NO_END};
        for (int i = 0; i < count; i++) {
            for (int j = 0; j < i && builder->partners[ends[i]] == NO_END; j++) {
                double cosine = dvec3_dot(direction_from(builder, ends[i]), direction_from(builder, ends[j]));
                if (builder->partners[ends[j]] == NO_END && cosine < best) {
                    best = cosine;
                    pair[0] = ends[i];
                    pair[1] = ends[j];
                }
            }
        }
        if (pair[0] == NO_END) {
            return;
        }
        builder->partners[pair[0]] = pair[1];
        builder->partners[pair[1]] = pair[0];
    }
}

static bool find_partners(const ThreadBuilder *builder, uint32_t end_count)
{
    uint32_t point_count = builder->cloth->end - builder->cloth->first;
    uint32_t *latest = NEW(uint32_t, point_count); /* this and the next: 1 more than an end, or 0 */
    uint32_t *earlier = NEW(uint32_t, end_count);
    bool ok = latest && earlier;
    for (uint32_t end = 0; ok && end < end_count; end++) {
        uint32_t point = point_at(builder, end) - builder->cloth->first;
        builder->partners[end] = NO_END;
        earlier[end] = latest[point];
        latest[point] = end + 1;
    }
    for (uint32_t point = 0; ok && point < point_count; point++) {
        uint32_t ends[MOST_ENDS_AT_POINT];
        int count = 0;
        for (uint32_t next = latest[point]; next > 0 && count < MOST_ENDS_AT_POINT;
             next = earlier[next - 1]) {
            ends[count++] = next - 1;
        }
        pair_ends(builder, ends, count);
    }
    free(latest);
    free(earlier);
    return ok;
}

/* It stops before it would meet itself, and joins the first group with which it shares no point. */
static void follow_thread(ThreadBuilder *builder, uint32_t end)
{
    uint32_t base = builder->cloth->first;
    uint32_t first = builder->link_count;
    uint64_t used = builder->groups[point_at(builder, end) - base];
    builder->visits[point_at(builder, end) - base] = first + 1;
    while (
        end != NO_END && !builder->is_taken[end / 2] &&
        (builder->link_count == first || builder->visits[point_at(builder, end ^ 1) - base] != first + 1)) {
        uint32_t at = builder->link_count++;
        ThreadLink link = {builder->edges[end / 2], at > first ? at - 1 : at};
        link.edge.points[0] = point_at(builder, end);
        link.edge.points[1] = point_at(builder, end ^ 1);
        builder->links[at] = (SortedLink){0, at - first, at, link};
        builder->is_taken[end / 2] = true;
        builder->visits[link.edge.points[1] - base] = first + 1;
        used |= builder->groups[link.edge.points[1] - base];
        end = builder->partners[end ^ 1];
    }
    uint32_t group = (uint32_t)__builtin_ctzll(~used | 1ULL << (MOST_GROUPS - 1));
    for (SortedLink *link = builder->links + first; link < builder->links + builder->link_count; link++) {
        /* Those that find no room, as at the pole of a fan, each have a group of their own. */
        link->group = group < MOST_GROUPS - 1 ? group : group + first;
        builder->groups[link->link.edge.points[0] - base] |= 1ULL << group;
        builder->groups[link->link.edge.points[1] - base] |= 1ULL << group;
    }
}

/* A group's threads take turns, so that none waits in the processor for its own last link. */
static int compare_links(const void *first, const void *second)
{
    const SortedLink *a = first;
    const SortedLink *b = second;
    if (a->group != b->group) {
        return a->group < b->group ? -1 : 1;
    }
    return a->depth != b->depth ? (a->depth < b->depth ? -1 : 1)
                                : (a->order > b->order) - (a->order < b->order);
}

static bool store_links(ThreadBuilder *builder, ClothThreads *threads)
{
    uint32_t count = builder->link_count;
    uint32_t *places = builder->partners;
    qsort(builder->links, count, sizeof(SortedLink), compare_links);
    threads->links = NEW(ThreadLink, count);
    threads->rows = NEW(ThreadRow, count);
    bool ok = threads->links && threads->rows;
    for (uint32_t i = 0; ok && i < count; i++) {
        const SortedLink *sorted = &builder->links[i];
        places[sorted->order] = i;
        threads->links[i] = (ThreadLink){sorted->link.edge, places[sorted->link.before]};
        const ClothEdge *edge = &sorted->link.edge;
        if (edge->stiffness > 0 && edge->rigid_factor > 0) {
            threads->least_factor = min_double(threads->least_factor, edge->rigid_factor / edge->stiffness);
        }
        ok = (i + 1 < count && sorted[1].group == sorted->group) || ARRAY_PUSH(&threads->group_ends, i + 1);
    }
    return ok;
}

bool cloth_threads_build(ClothThreads *threads, const ClothSystem *system, const ClothModel *cloth,
                         const ClothEdge *edges, size_t count)
{
    threads->least_factor = INFINITY;
    ThreadBuilder builder = {.system = system,
                             .cloth = cloth,
                             .edges = edges,
                             .partners = NEW(uint32_t, 2 * count),
                             .is_taken = NEW(bool, count),
                             .groups = NEW(uint64_t, cloth->end - cloth->first),
                             .visits = NEW(uint32_t, cloth->end - cloth->first),
                             .links = NEW(SortedLink, count)};
    bool ok = builder.partners && builder.is_taken && builder.groups && builder.visits && builder.links &&
              find_partners(&builder, 2 * (uint32_t)count);
    /* Threads with ends come first, and rings are then cut anywhere. */
    for (int cuts = 0; ok && cuts < 2; cuts++) {
        for (uint32_t end = 0; end < 2 * count; end++) {
            if (!builder.is_taken[end / 2] && (cuts || builder.partners[end] == NO_END)) {
                follow_thread(&builder, end);
            }
        }
    }
    ok = ok && store_links(&builder, threads);
    free(builder.partners);
    free(builder.is_taken);
    free(builder.groups);
    free(builder.visits);
    free(builder.links);
    return ok;
}

void cloth_threads_free(ClothThreads *threads)
{
    free(threads->links);
    free(threads->rows);
    free(threads->group_ends.items);
}

static void eliminate(const ClothThreads *threads, const ClothPoint *points, uint32_t index, double factor)
{
    const ThreadLink *link = &threads->links[index];
    ThreadRow *row = &threads->rows[index];
    const ClothPoint *a = &points[link->edge.points[0]];
    const ClothPoint *b = &points[link->edge.points[1]];
    DVec3 offset = dvec3_sub(b->position, a->position);
    double length = dvec3_length(offset);
    DVec3 direction = dvec3_scale(offset, length > 0 ? 1 / length : 0);
    double response = a->inverse_mass + b->inverse_mass;
    double excess = length - link->edge.length;
    double load = excess;
    double carry = 0;
    if (link->before != index) {
        const ThreadRow *before = &threads->rows[link->before];
        double coupling = a->inverse_mass * dvec3_dot(direction, before->direction);
        carry = coupling * before->softness;
        response -= coupling * carry;
        load += coupling * before->tension;
    }
    double stiffness = factor * link->edge.stiffness;
    double softness = stiffness / (1 + stiffness * max_double(response, 0));
    *row = (ThreadRow){direction, carry, softness, load * softness, excess};
}

static void substitute(const ClothThreads *threads, ClothPoint *points, uint32_t index)
{
    const ThreadLink *link = &threads->links[index];
    const ThreadRow *row = &threads->rows[index];
    double tension = row->tension;
    threads->rows[link->before].tension += row->carry * tension;
    double rigid = link->edge.rigid_factor;
    tension = min_double(tension, rigid * max_double(MOST_PULL * link->edge.length, row->excess));
    tension = max_double(tension, rigid * min_double(-MOST_PUSH * link->edge.length, row->excess));
    ClothPoint *a = &points[link->edge.points[0]];
    ClothPoint *b = &points[link->edge.points[1]];
    a->position = dvec3_add_scaled(a->position, row->direction, tension * a->inverse_mass);
    b->position = dvec3_add_scaled(b->position, row->direction, -tension * b->inverse_mass);
}

void cloth_threads_project(const ClothThreads *threads, ClothPoint *points, double factor)
{
    uint32_t first = 0;
    for (size_t group = 0; group < threads->group_ends.count; group++) {
        uint32_t end = threads->group_ends.items[group];
        for (uint32_t i = first; i < end; i++) {
            eliminate(threads, points, i, factor);
        }
        for (uint32_t i = end; i-- > first;) {
            substitute(threads, points, i);
        }
        first = end;
    }
}
