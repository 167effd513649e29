/* Walks from triangle to triangle, and counts the contours that it crosses. */
#include "mesh/outline/regions.h"

/* In steps of the grid: what rounding alone can move a point by. */
#define ROUNDING_SLACK 2.0

/* In slacks: a shorter edge has no direction to speak of. */
#define NEAREST_POINTS 50

#define UNLABELLED UINT32_MAX

typedef struct {
    Delaunay *delaunay;
    int32_t *of_layer;
    uint32_t *layers;
    uint32_t *places; /* of each layer in `layers` */
    uint32_t count;
    ARRAY(int32_t) trail; /* the edges by which the triangles on the way here were entered */
} WindingWalk;

static uint32_t label_union(const void *context, const Windings *windings)
{
    (void)context;
    return windings->count > 0;
}

FillRule fill_rule_union(uint32_t layer_count)
{
    return (FillRule){.label = label_union, .layer_count = layer_count};
}

static void wind(WindingWalk *walk, uint32_t layer, int32_t turns)
{
    if (walk->of_layer[layer] == 0) {
        walk->places[layer] = walk->count;
        walk->layers[walk->count++] = layer;
    }
    walk->of_layer[layer] += turns;
    if (walk->of_layer[layer] == 0) {
        uint32_t last = walk->layers[--walk->count];
        walk->layers[walk->places[layer]] = last;
        walk->places[last] = walk->places[layer];
    }
}

/* Steps over an edge into its own triangle. False if no contour runs there. */
static bool enter(WindingWalk *walk, int32_t edge)
{
    const Delaunay *delaunay = walk->delaunay;
    bool is_drawn = false;
    for (int32_t side = 0; side < 2; side++) {
        for (int32_t i = delaunay->edges.items[edge ^ side].drawn; i != NONE; i = delaunay->drawn_before[i]) {
            wind(walk, delaunay->outline.edges.items[i].layer, side ? -1 : 1);
            is_drawn = true;
        }
    }
    return is_drawn;
}

static void set_label(Delaunay *delaunay, int32_t edge, uint32_t label)
{
    for (int i = 0; i < 3; i++, edge = delaunay_next(delaunay, edge)) {
        delaunay->edges.items[edge].label = label;
    }
}

/* The edge by which to enter a neighbour of this edge's triangle that has no label yet, or NONE. */
static int32_t unlabelled_neighbour(const Delaunay *delaunay, int32_t edge)
{
    for (int i = 0; i < 3; i++, edge = delaunay_next(delaunay, edge)) {
        if (delaunay_label(delaunay, edge ^ 1) == UNLABELLED) {
            return edge ^ 1;
        }
    }
    return NONE;
}

static bool label_triangles(WindingWalk *walk, FillRule rule)
{
    Delaunay *delaunay = walk->delaunay;
    for (size_t i = 0; i < delaunay->edges.count; i++) {
        delaunay->edges.items[i].label = delaunay->edges.items[i].next == NONE ? 0 : UNLABELLED;
    }
    set_label(delaunay, 0, 0);
    bool ok = ARRAY_PUSH(&walk->trail, 0);
    while (ok && walk->trail.count > 0) {
        int32_t here = walk->trail.items[walk->trail.count - 1];
        int32_t next = unlabelled_neighbour(delaunay, here);
        if (next == NONE) {
            (void)enter(walk, here ^ 1);
            walk->trail.count--;
            continue;
        }
        uint32_t label = delaunay_label(delaunay, here);
        if (enter(walk, next)) {
            label = rule.label(rule.context, &(Windings){walk->of_layer, walk->layers, walk->count});
            delaunay->outline.effort -= walk->count;
        }
        set_label(delaunay, next, label);
        ok = delaunay->outline.effort >= 0 && ARRAY_PUSH(&walk->trail, next);
    }
    return ok;
}

bool regions_triangulate(const Outline *outline, FillRule rule, Delaunay *delaunay, tw_error *error)
{
    if (!delaunay_build(outline, delaunay, error)) {
        return false;
    }
    WindingWalk walk = {.delaunay = delaunay,
                        .of_layer = NEW(int32_t, rule.layer_count),
                        .layers = NEW(uint32_t, rule.layer_count),
                        .places = NEW(uint32_t, rule.layer_count)};
    bool ok = walk.of_layer && walk.layers && walk.places && label_triangles(&walk, rule);
    free(walk.of_layer);
    free(walk.layers);
    free(walk.places);
    free(walk.trail.items);
    return ok || snapped_fail(&delaunay->outline, error);
}

/* Takes back the last contour if it is only a sliver between two edges that were meant to coincide. */
static void drop_sliver(Outline *borders, double slack)
{
    const Contour *contour = &borders->contours.items[borders->contours.count - 1];
    double length = 0;
    for (uint32_t i = 0; i < contour->count; i++) {
        length += point2_length(
            point2_sub(contour_point(borders, contour, i + 1), contour_point(borders, contour, i)));
    }
    if (fabs(contour_area(borders, contour)) <= slack * length / 2) {
        borders->points.count = contour->first;
        borders->contours.count--;
    }
}

/* Points on a straight line are left where hidden contours crossed it. */
static void trace_border(const Delaunay *delaunay, int32_t edge, bool keeps_points, bool *is_traced,
                         Outline *borders)
{
    double slack = ROUNDING_SLACK * delaunay->outline.step;
    Point2 kept = delaunay_start(delaunay, edge);
    borders->layer = delaunay_label(delaunay, edge);
    outline_move(borders, kept);
    while (!is_traced[edge]) {
        is_traced[edge] = true;
        edge = delaunay_next(delaunay, edge);
        while (delaunay_label(delaunay, edge ^ 1) == borders->layer) {
            edge = delaunay_next(delaunay, edge ^ 1);
        }
        Point2 here = delaunay_start(delaunay, edge);
        Point2 chord = point2_sub(delaunay_start(delaunay, edge ^ 1), kept);
        bool is_corner = fabs(point2_cross(chord, point2_sub(here, kept))) > slack * point2_length(chord);
        if (!is_traced[edge] &&
            (is_corner || (keeps_points && point2_length(point2_sub(here, kept)) > NEAREST_POINTS * slack))) {
            outline_line(borders, here);
            kept = here;
        }
    }
    outline_close(borders);
    if (!borders->failed) {
        drop_sliver(borders, slack);
    }
}

static int compare_contours(const void *first, const void *second)
{
    const Contour *a = first;
    const Contour *b = second;
    return a->layer != b->layer ? (a->layer < b->layer ? -1 : 1)
                                : (a->first > b->first) - (a->first < b->first);
}

bool regions_find(const Outline *outline, FillRule rule, Outline *borders, tw_error *error)
{
    Delaunay delaunay;
    bool ok = regions_triangulate(outline, rule, &delaunay, error);
    bool *is_traced = ok ? NEW(bool, delaunay.edges.count) : NULL;
    ok = ok && (is_traced || fail_memory(error));
    for (int32_t edge = 0; ok && (size_t)edge < delaunay.edges.count; edge++) {
        uint32_t label = delaunay_label(&delaunay, edge);
        if (label != 0 && label != delaunay_label(&delaunay, edge ^ 1) && !is_traced[edge]) {
            trace_border(&delaunay, edge, rule.keeps_points, is_traced, borders);
        }
    }
    if (borders->contours.count > 1) {
        qsort(borders->contours.items, borders->contours.count, sizeof(Contour), compare_contours);
    }
    free(is_traced);
    delaunay_free(&delaunay);
    return ok && outline_check(borders, error);
}
