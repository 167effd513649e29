/* The scene's triangles as a liquid meets them. They have two sides and no inside: what crosses one is put
 * back, and the nearest few stand in as planes for all that lies behind them. */
#ifndef SIMULATE_LIQUID_WALLS_H
#define SIMULATE_LIQUID_WALLS_H

#include "simulate/liquid/wall_set.h"

enum {
    MOST_WALL_PLANES = 3
};

/* The triangles near some place. Empty when zeroed; for one thread. */
typedef struct {
    WallList chosen; /* those that the questions below are about */
    WallList major;  /* those of them that give planes */
    ARRAY(struct WallPlane) candidates;
    bool failed; /* memory ran out */
} Walls;

void walls_choose(Walls *walls, const WallSet *set, Vec3 center, float reach);
void walls_free(Walls *walls);

typedef struct WallPlane {
    Vec3 normal; /* towards the point */
    float distance;
    Vec3 velocity;
    float weight; /* below 1 where it hides much of what a nearer plane hides */
    uint32_t obstacle;
    bool is_behind; /* the point is at the triangle's back */
} WallPlane;

typedef struct {
    int count;
    WallPlane items[MOST_WALL_PLANES]; /* nearest first */
} WallPlanes;

/* Those within a cell's side of a point. */
void walls_planes(Walls *walls, Vec3 point, WallPlanes *planes);

/* The first triangle on the way between two points at one moment. Its distance is a share of that way. */
bool walls_block(const Walls *walls, Vec3 from, Vec3 to, WallPlane *hit);

/* Where a point gets to that sets out for `to` with the share `span` of the step left. It slides along what
 * it would cross, at `clearance` from it. */
Vec3 walls_slide(const Walls *walls, Vec3 from, Vec3 to, float span, float clearance);

/* The nearest shift of the planes' point that leaves it `clearance` from each. */
Vec3 wall_planes_limit(const WallPlanes *planes, Vec3 shift, float clearance);

#endif
