/* Finds where cloth meets other meshes. */
#ifndef SIMULATE_CLOTH_OBSTACLES_H
#define SIMULATE_CLOTH_OBSTACLES_H

#include "simulate/cloth/contact.h"

/* What is nearest to a point. */
typedef struct {
    int32_t collider; /* NONE if nothing is near */
    uint32_t triangle;
    double distance;
    DVec3 normal;
} NearestObstacle;

typedef struct {
    const ClothSystem *system;
    double seconds;
    ITEMS(uint32_t) colliders; /* those near any cloth, which have been prepared */
    NearestObstacle *nearest;  /* for each point */
} ObstacleSearch;

/* The box within which a point looks for obstacles. */
Bounds cloth_point_reach(const ClothSystem *system, uint32_t point, double seconds);

/* Adds the contacts of some points, and notes what is nearest to each. */
void cloth_find_point_contacts(const ObstacleSearch *search, uint32_t first, uint32_t end,
                               ClothContacts *contacts);

/* Once that is done for all points: adds the contacts of the corners and edges that stick up between them. */
void cloth_find_triangle_contacts(const ObstacleSearch *search, size_t first, size_t end,
                                  ClothContacts *contacts);

#endif
