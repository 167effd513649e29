/* On each of its two sides, a point finds the nearest point that is not its neighbour, and keeps clear of the
 * nearest triangle round that one. */
#include "simulate/cloth/self_contact.h"

#include "math/nearest.h"

/* No spot of a triangle is farther than this many cells from its nearest corner. */
#define CORNER_REACH 0.72

/* A point's path counts for at most this many cells in a step. */
#define MOST_TRAVEL 2.0

enum {
    UPDATES_PER_REBUILD = 64
};

typedef struct {
    uint32_t point;
    double square; /* of its distance */
} NearPoint;

static Bounds box_of_point(const void *context, uint32_t point)
{
    return ((const SelfSearch *)context)->boxes[point];
}

static bool takes_part(const ClothSystem *system, uint32_t point)
{
    const ClothModel *cloth = &system->cloths[system->models[point].cloth];
    return cloth->collides && cloth->values->self_collide;
}

bool self_search_update(SelfSearch *search, const ClothSystem *system, const PhysicsStep *step,
                        tw_error *error)
{
    search->system = system;
    search->seconds = step->seconds;
    search->boxes = search->boxes ? search->boxes : NEW(Bounds, system->point_count);
    if (!search->boxes) {
        return fail_memory(error);
    }
    DVec3 mean = DVEC3_ZERO;
    for (uint32_t i = 0; i < system->point_count; i++) {
        mean = dvec3_add_scaled(mean, system->velocities[i], 1.0 / system->point_count);
    }
    for (uint32_t i = 0; i < system->point_count; i++) {
        const ClothPointModel *model = &system->models[i];
        DVec3 travel = dvec3_scale(dvec3_sub(system->velocities[i], mean), step->seconds);
        double length = dvec3_length(travel);
        travel = length > MOST_TRAVEL * model->cell ? dvec3_scale(travel, MOST_TRAVEL * model->cell / length)
                                                    : travel;
        search->boxes[i] = bounds_sweep(
            bounds_around(system->points[i].position, CORNER_REACH / 2 * model->cell + model->radius),
            travel);
    }
    if (search->updates % UPDATES_PER_REBUILD != 0) {
        box_tree_refit(&search->tree, box_of_point, search);
    } else if (!box_tree_build(&search->tree, step->builder, system->point_count, box_of_point, search,
                               error)) {
        return false;
    }
    search->updates++;
    return true;
}

static bool has_point(const ClothTriangle *triangle, uint32_t point)
{
    return triangle->points[0] == point || triangle->points[1] == point || triangle->points[2] == point;
}

static bool are_neighbors(const ClothSystem *system, uint32_t a, uint32_t b)
{
    for (uint32_t i = system->fan_starts[a]; i < system->fan_starts[a + 1]; i++) {
        if (has_point(&system->triangles.items[system->fans[i]], b)) {
            return true;
        }
    }
    const ClothPointModel *first = &system->models[a];
    const ClothPointModel *second = &system->models[b];
    return first->cloth == second->cloth &&
           vec3_distance(first->rest, second->rest) < first->radius + second->radius;
}

static void find_near_points(const SelfSearch *search, uint32_t point, NearPoint sides[2])
{
    const ClothSystem *system = search->system;
    BoxWalk walk;
    box_walk_within(&walk, &search->tree, search->boxes[point]);
    for (uint32_t other = 0; box_walk_next(&walk, &other);) {
        DVec3 offset = dvec3_sub(system->points[other].position, system->points[point].position);
        double square = dvec3_square(offset);
        NearPoint *best = &sides[dvec3_dot(offset, system->normals[point]) > 0];
        if (other == point || square > best->square || (square == best->square && other > best->point)) {
            continue;
        }
        DVec3 travel =
            dvec3_scale(dvec3_sub(system->velocities[other], system->velocities[point]), search->seconds);
        DVec3 nearest =
            dvec3_add_scaled(offset, travel, line_nearest_share(offset, dvec3_add(offset, travel)));
        double reach = CORNER_REACH * system->models[other].cell + system->models[other].radius +
                       system->models[point].radius;
        if (dvec3_square(nearest) < reach * reach && takes_part(system, other) &&
            !are_neighbors(system, point, other)) {
            *best = (NearPoint){other, square};
        }
    }
}

/* Cloth that lies close to itself at rest is not pushed apart. */
static double gap_between(const ClothSystem *system, uint32_t point, const uint32_t corners[3], DVec3 weights)
{
    const double rest_share = 0.6;
    const ClothPointModel *models = system->models;
    double gap = (double)models[point].radius + models[corners[0]].radius;
    DVec3 rest = triangle_point(dvec3_from(models[corners[0]].rest), dvec3_from(models[corners[1]].rest),
                                dvec3_from(models[corners[2]].rest), weights);
    return models[point].cloth == models[corners[0]].cloth
               ? min_double(gap, rest_share * dvec3_distance(rest, dvec3_from(models[point].rest)))
               : gap;
}

static void collide_with_fan(const SelfSearch *search, uint32_t point, uint32_t other,
                             ClothContacts *contacts)
{
    const ClothSystem *system = search->system;
    const ClothPoint *points = system->points;
    const uint32_t *best = NULL;
    DVec3 weights = DVEC3_ZERO;
    DVec3 offset = DVEC3_ZERO;
    for (uint32_t i = system->fan_starts[other]; i < system->fan_starts[other + 1]; i++) {
        const uint32_t *c = system->triangles.items[system->fans[i]].points;
        DVec3 tried = triangle_nearest_weights(points[c[0]].position, points[c[1]].position,
                                               points[c[2]].position, points[point].position);
        DVec3 away =
            dvec3_sub(points[point].position, triangle_point(points[c[0]].position, points[c[1]].position,
                                                             points[c[2]].position, tried));
        if (!best || dvec3_square(away) < dvec3_square(offset)) {
            best = c;
            weights = tried;
            offset = away;
        }
    }
    double distance = dvec3_length(offset);
    if (!best || distance == 0) {
        return;
    }
    double friction = (double)system->cloths[system->models[point].cloth].values->friction *
                      system->cloths[system->models[other].cloth].values->friction;
    bool is_segment = best[1] == best[2];
    ClothContact contact = {.count = is_segment ? 3 : 4,
                            .points = {point, best[0], best[1], best[2]},
                            .weights = {1, -weights.x, is_segment ? weights.x - 1 : -weights.y, -weights.z},
                            .normal = dvec3_scale(offset, 1 / distance),
                            .friction = sqrt(max_double(friction, 0))};
    DVec3 velocity = triangle_point(system->velocities[best[0]], system->velocities[best[1]],
                                    system->velocities[best[2]], weights);
    double closing =
        dvec3_dot(contact.normal, dvec3_sub(velocity, system->velocities[point])) * search->seconds;
    double gap = gap_between(system, point, best, weights);
    if (distance < 2 * gap + max_double(closing, 0)) {
        cloth_contact_add(contacts, system, contact, distance, gap, search->seconds);
    }
}

void cloth_find_self_contacts(const SelfSearch *search, uint32_t first, uint32_t end, ClothContacts *contacts)
{
    for (uint32_t point = first; point < end; point++) {
        NearPoint sides[2] = {{0, INFINITY}, {0, INFINITY}};
        if (takes_part(search->system, point)) {
            find_near_points(search, point, sides);
        }
        for (int side = 0; side < 2; side++) {
            if (isfinite(sides[side].square)) {
                collide_with_fan(search, point, sides[side].point, contacts);
            }
        }
    }
}

void self_search_free(SelfSearch *search)
{
    free(search->boxes);
    box_tree_free(&search->tree);
}
