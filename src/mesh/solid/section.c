/* Sweeps a line over the outline that the plane cuts. Winding numbers say what is inside, so the outline need
 * not be put in order, and may have holes or cross itself. */
#include "mesh/solid/section.h"

/* A piece of the outline, from its low end to its high end in the plane's own axes. */
typedef struct {
    double x[2];
    double y[2];
    int winding;
    size_t right;   /* the edge at the other side of a trapezoid that is open beside it, plus one; or 0 */
    double since;   /* where that trapezoid began */
    size_t planned; /* likewise, for the strip that is being looked at */
} SectionEdge;

typedef struct {
    double x;
    size_t edge;
} StripCrossing;

typedef struct {
    ClipPlane plane;
    DVec3 across;
    DVec3 along;
    ARRAY(SectionEdge) edges;
    ARRAY(double) heights;
    ARRAY(StripCrossing) crossings;
} SectionSweep;

static bool add_edge(SectionSweep *sweep, const DVec3 corners[3])
{
    bool is_kept[3];
    for (int i = 0; i < 3; i++) {
        is_kept[i] = clip_height(sweep->plane, corners[i]) <= 0;
    }
    if (is_kept[0] == is_kept[1] && is_kept[1] == is_kept[2]) {
        return true;
    }
    double x[2] = {0, 0};
    double y[2] = {0, 0};
    for (int i = 0; i < 3; i++) {
        int next = (i + 1) % 3;
        if (is_kept[i] != is_kept[next]) {
            DVec3 point =
                clip_crossing(sweep->plane, corners[is_kept[i] ? i : next], corners[is_kept[i] ? next : i]);
            x[is_kept[i]] = dvec3_dot(point, sweep->across);
            y[is_kept[i]] = dvec3_dot(point, sweep->along);
        }
    }
    int low = y[1] < y[0];
    SectionEdge edge = {.x = {x[low], x[1 - low]}, .y = {y[low], y[1 - low]}, .winding = low ? -1 : 1};
    return y[0] == y[1] || (ARRAY_PUSH(&sweep->edges, edge) && ARRAY_PUSH(&sweep->heights, y[0]) &&
                            ARRAY_PUSH(&sweep->heights, y[1]));
}

static double x_at(const SectionEdge *edge, double y)
{
    return edge->x[0] + (edge->x[1] - edge->x[0]) * ((y - edge->y[0]) / (edge->y[1] - edge->y[0]));
}

static DVec3 corner_at(const SectionSweep *sweep, const SectionEdge *edge, double y)
{
    DVec3 foot = dvec3_scale(sweep->plane.normal, sweep->plane.offset);
    return dvec3_add_scaled(dvec3_add_scaled(foot, sweep->across, x_at(edge, y)), sweep->along, y);
}

static int compare_heights(const void *first, const void *second)
{
    double a = *(const double *)first;
    double b = *(const double *)second;
    return (a > b) - (a < b);
}

static int compare_crossings(const void *first, const void *second)
{
    const StripCrossing *a = first;
    const StripCrossing *b = second;
    return a->x != b->x ? (a->x < b->x ? -1 : 1) : (a->edge > b->edge) - (a->edge < b->edge);
}

/* Pairs the edges between which the strip from `low` to `high` is inside. */
static void plan_strip(SectionSweep *sweep, double low, double high)
{
    sweep->crossings.count = 0;
    for (size_t i = 0; i < sweep->edges.count; i++) {
        SectionEdge *edge = &sweep->edges.items[i];
        edge->planned = 0;
        if (edge->y[0] <= low && edge->y[1] >= high) {
            sweep->crossings.items[sweep->crossings.count++] =
                (StripCrossing){x_at(edge, (low + high) / 2), i};
        }
    }
    qsort(sweep->crossings.items, sweep->crossings.count, sizeof(StripCrossing), compare_crossings);
    int winding = 0;
    for (size_t i = 0, left = 0; i < sweep->crossings.count; i++) {
        size_t edge = sweep->crossings.items[i].edge;
        left = winding == 0 ? edge : left;
        winding += sweep->edges.items[edge].winding;
        if (winding == 0) {
            sweep->edges.items[left].planned = edge + 1;
        }
    }
}

/* Ends the trapezoids that do not go on above `y`, and opens the new ones. */
static bool enter_strip(SectionSweep *sweep, double y, Trapezoids *result)
{
    for (SectionEdge *left = sweep->edges.items; left < sweep->edges.items + sweep->edges.count; left++) {
        if (left->planned == left->right) {
            continue;
        }
        if (left->right > 0) {
            const SectionEdge *right = &sweep->edges.items[left->right - 1];
            Trapezoid done = {{corner_at(sweep, left, left->since), corner_at(sweep, right, left->since),
                               corner_at(sweep, right, y), corner_at(sweep, left, y)}};
            if (!ARRAY_PUSH(result, done)) {
                return false;
            }
        }
        left->right = left->planned;
        left->since = y;
    }
    return true;
}

bool mesh_section(const Mesh *mesh, ClipPlane plane, Trapezoids *result)
{
    SectionSweep sweep = {.plane = plane, .across = dvec3_perpendicular(plane.normal)};
    sweep.along = dvec3_cross(plane.normal, sweep.across);
    result->count = 0;
    bool ok = true;
    for (const uint32_t *c = mesh->triangles; ok && c < mesh->triangles + 3 * (size_t)mesh->triangle_count;
         c += 3) {
        const DVec3 corners[] = {dvec3_from(mesh->positions[c[0]]), dvec3_from(mesh->positions[c[1]]),
                                 dvec3_from(mesh->positions[c[2]])};
        ok = add_edge(&sweep, corners);
    }
    ok = ok && ARRAY_RESERVE(&sweep.crossings, sweep.edges.count);
    if (ok && sweep.heights.count > 0) {
        qsort(sweep.heights.items, sweep.heights.count, sizeof(double), compare_heights);
    }
    for (size_t i = 0; ok && i < sweep.heights.count; i++) {
        double low = sweep.heights.items[i];
        double high = i + 1 < sweep.heights.count ? sweep.heights.items[i + 1] : INFINITY;
        if (high > low) {
            plan_strip(&sweep, low, high);
            ok = enter_strip(&sweep, low, result);
        }
    }
    free(sweep.edges.items);
    free(sweep.heights.items);
    free(sweep.crossings.items);
    return ok;
}
