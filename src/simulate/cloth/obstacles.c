/* A point keeps above the plane of the nearest spot of each mesh, and of any others that rise above that
 * plane, as the walls of a corner do. */
#include "simulate/cloth/obstacles.h"

#include "math/nearest.h"

#define CELL_REACH                                                                                           \
    0.75                 /* a point looks this many of its cells around, for what may poke through beside it \
                          */
#define ALIKE_COSINE 0.9 /* normals that differ by less than 26° are those of a smooth surface */
#define AT_CORNER 0.95   /* a contact with this much of its weight on one point is that point's own */

enum {
    MOST_PLANES = 3 /* of one point on one mesh */
};

typedef struct {
    uint32_t triangle;
    double distance;
    DVec3 weights;
    DVec3 position;
    DVec3 normal;
} SurfaceSpot;

static const Cloth *values_of(const ClothSystem *system, uint32_t point)
{
    return system->cloths[system->models[point].cloth].values;
}

static double search_radius(const ClothSystem *system, uint32_t point)
{
    return values_of(system, point)->thickness + CELL_REACH * system->models[point].cell;
}

Bounds cloth_point_reach(const ClothSystem *system, uint32_t point, double seconds)
{
    DVec3 travel =
        dvec3_scale(dvec3_add_scaled(system->velocities[point], system->pulls[point], seconds), seconds);
    return bounds_sweep(bounds_around(system->points[point].position, search_radius(system, point)), travel);
}

static void add_point_contact(const ObstacleSearch *search, uint32_t point, uint32_t index,
                              const SurfaceSpot *spot, ClothContacts *contacts)
{
    const ClothSystem *system = search->system;
    const MeshCollider *collider = &system->colliders.list.items[index];
    const Cloth *values = values_of(system, point);
    ClothContact contact = {.count = 1,
                            .points = {point},
                            .weights = {1},
                            .normal = spot->normal,
                            .travel = collider->is_convex ? mesh_collider_travel(collider, spot->position)
                                                          : mesh_collider_triangle_travel(
                                                                collider, spot->triangle, spot->weights),
                            .friction = max_double((double)values->friction + collider->values.friction, 0)};
    double closing = dvec3_dot(spot->normal,
                               dvec3_add_scaled(contact.travel, system->velocities[point], -search->seconds));
    if (spot->distance > search_radius(system, point) + max_double(closing, 0)) {
        return;
    }
    if (spot->distance < search->nearest[point].distance) {
        search->nearest[point] =
            (NearestObstacle){(int32_t)index, spot->triangle, spot->distance, spot->normal};
    }
    cloth_contact_add(contacts, system, contact, spot->distance, values->thickness, search->seconds);
}

/* The nearest spot that rises above the planes of those found. False if there is none. */
static bool find_spot(const MeshCollider *collider, Bounds reach, DVec3 point, double rise,
                      SurfaceSpot *spots, int count)
{
    SurfaceSpot *best = &spots[count];
    *best = (SurfaceSpot){.distance = INFINITY};
    BoxWalk walk;
    mesh_collider_walk(collider, reach, &walk);
    for (uint32_t triangle = 0; box_walk_next(&walk, &triangle);) {
        DVec3 c[3];
        mesh_collider_corners(collider, triangle, false, c);
        DVec3 weights = triangle_nearest_weights(c[0], c[1], c[2], point);
        DVec3 position = triangle_point(c[0], c[1], c[2], weights);
        double square = dvec3_square(dvec3_sub(point, position));
        bool is_better = square < best->distance || (square == best->distance && triangle < best->triangle);
        for (int i = 0; i < count; i++) {
            is_better =
                is_better && dvec3_dot(spots[i].normal, dvec3_sub(position, spots[i].position)) > rise;
        }
        *best = is_better ? (SurfaceSpot){triangle, square, weights, position,
                                          triangle_area_vector(c[0], c[1], c[2])}
                          : *best;
    }
    best->distance = sqrt(best->distance);
    return isfinite(best->distance);
}

/* Turns the spot's normal, which is its face's, towards the point. A point that is inside a solid is led out
 * of it. */
static void orient_spot(const MeshCollider *collider, DVec3 point, bool may_be_inside, SurfaceSpot *spot)
{
    const double rounding = 1e-9;
    const MeshTopology *topology = &collider->index->topology;
    bool is_solid = topology->open_edge_count == 0 && !collider->is_hollow;
    bool is_flipped =
        (is_solid && topology->is_inside_out) != (affine_determinant(&collider->from->world_from_object) < 0);
    DVec3 outwards = dvec3_normalize(is_flipped ? dvec3_negate(spot->normal) : spot->normal);
    DVec3 away = dvec3_normalize(dvec3_sub(point, spot->position));
    bool is_inside = may_be_inside && is_solid && dvec3_dot(away, outwards) < -M_SQRT1_2;
    spot->normal = spot->distance <= rounding ? outwards : is_inside ? dvec3_negate(away) : away;
    spot->distance = is_inside ? -spot->distance : spot->distance;
}

static void collide_point(const ObstacleSearch *search, uint32_t point, uint32_t index, Bounds reach,
                          ClothContacts *contacts)
{
    const ClothSystem *system = search->system;
    const MeshCollider *collider = &system->colliders.list.items[index];
    DVec3 position = system->points[point].position;
    if (collider->is_convex) {
        Separation found = convex_to_point(&collider->convex, position);
        add_point_contact(
            search, point, index,
            &(SurfaceSpot){.distance = found.distance, .position = found.on_a, .normal = found.normal},
            contacts);
        return;
    }
    SurfaceSpot spots[MOST_PLANES];
    double rise = values_of(system, point)->thickness / 4;
    for (int i = 0; i < MOST_PLANES && find_spot(collider, reach, position, rise, spots, i); i++) {
        orient_spot(collider, position, i == 0, &spots[i]);
        add_point_contact(search, point, index, &spots[i], contacts);
        if (spots[i].distance < 0) {
            return;
        }
    }
}

void cloth_find_point_contacts(const ObstacleSearch *search, uint32_t first, uint32_t end,
                               ClothContacts *contacts)
{
    enum {
        GROUP = 32
    };
    const ClothSystem *system = search->system;
    for (uint32_t group = first; group < end; group += GROUP) {
        uint32_t count = end - group < GROUP ? end - group : GROUP;
        Bounds reaches[GROUP];
        Bounds all = bounds_empty();
        for (uint32_t i = 0; i < count; i++) {
            const ClothModel *cloth = &system->cloths[system->models[group + i].cloth];
            reaches[i] =
                cloth->collides ? cloth_point_reach(system, group + i, search->seconds) : bounds_empty();
            search->nearest[group + i] = (NearestObstacle){.collider = NONE, .distance = INFINITY};
            all = bounds_join(all, reaches[i]);
        }
        for (size_t j = 0; j < search->colliders.count; j++) {
            Bounds box = system->colliders.list.items[search->colliders.items[j]].bounds;
            for (uint32_t i = bounds_overlap(all, box) ? 0 : count; i < count; i++) {
                if (bounds_overlap(reaches[i], box)) {
                    collide_point(search, group + i, search->colliders.items[j], reaches[i], contacts);
                }
            }
        }
    }
}

static void collide_triangle(const ObstacleSearch *search, const uint32_t points[3],
                             const NearestObstacle *near, ClothContacts *contacts)
{
    const ClothSystem *system = search->system;
    const MeshCollider *collider = &system->colliders.list.items[near->collider];
    const Cloth *values = values_of(system, points[0]);
    const DVec3 own[] = {system->points[points[0]].position, system->points[points[1]].position,
                         system->points[points[2]].position};
    DVec3 c[3];
    mesh_collider_corners(collider, near->triangle, false, c);
    Convex obstacle = collider->is_convex ? collider->convex : convex_triangle(c);
    Convex triangle = convex_triangle(own);
    DVec3 travel = dvec3_add_scaled(mesh_collider_travel(collider, triangle.origin),
                                    system->velocities[points[0]], -search->seconds);
    double enough = 2 * values->thickness + dvec3_length(travel);
    Separation found = convex_separation(&obstacle, &triangle, near->normal, enough);
    if (found.distance > enough || found.distance <= (collider->is_convex ? -values->thickness : 0)) {
        return;
    }
    DVec3 weights = triangle_nearest_weights(own[0], own[1], own[2],
                                             dvec3_add_scaled(found.on_a, found.normal, found.distance));
    ClothContact contact = {.count = 3,
                            .points = {points[0], points[1], points[2]},
                            .weights = {weights.x, weights.y, weights.z},
                            .normal = found.normal,
                            .friction = max_double((double)values->friction + collider->values.friction, 0)};
    contact.travel =
        collider->is_convex
            ? mesh_collider_travel(collider, found.on_a)
            : mesh_collider_triangle_travel(collider, near->triangle,
                                            triangle_nearest_weights(c[0], c[1], c[2], found.on_a));
    if (points[1] == points[2]) {
        contact.count = 2;
        contact.weights[1] += weights.z;
    }
    if (max_double(dvec3_extent(weights), contact.weights[1]) < AT_CORNER) {
        cloth_contact_add(contacts, system, contact, found.distance, values->thickness, search->seconds);
    }
}

void cloth_find_triangle_contacts(const ObstacleSearch *search, size_t first, size_t end,
                                  ClothContacts *contacts)
{
    for (size_t i = first; i < end; i++) {
        const uint32_t *points = search->system->triangles.items[i].points;
        const NearestObstacle *near[] = {&search->nearest[points[0]], &search->nearest[points[1]],
                                         &search->nearest[points[2]]};
        for (int j = 0;
             j < 3 && (near[0]->collider != NONE || near[1]->collider != NONE || near[2]->collider != NONE);
             j++) {
            bool is_uneven = false;
            bool is_new = near[j]->collider != NONE && near[j]->distance > 0;
            for (int k = 0; k < 3; k++) {
                is_uneven = is_uneven || dvec3_dot(near[j]->normal, near[k]->normal) < ALIKE_COSINE;
                is_new = is_new && !(k < j && near[k]->collider == near[j]->collider &&
                                     near[k]->triangle == near[j]->triangle);
            }
            if (is_uneven && is_new) {
                collide_triangle(search, points, near[j], contacts);
            }
        }
    }
}
