/* The data of all cloth and ropes. Their points lie in one list, so that any two can collide. */
#ifndef SIMULATE_CLOTH_SYSTEM_H
#define SIMULATE_CLOTH_SYSTEM_H

#include "animate/overrides.h"
#include "collide/mesh_colliders.h"
#include "simulate/physics/step.h"

enum {
    CLOTH_MOST_TETHERS = 4 /* of one point */
};

typedef struct {
    DVec3 position;
    double inverse_mass; /* 0 for a pin */
} ClothPoint;

/* What never changes about a point. */
typedef struct {
    Vec3 rest;       /* in the world, at its cloth's start */
    float cell;      /* the length of its longest edge */
    float radius;    /* that it keeps clear of other points' */
    uint32_t cloth;  /* into the cloths */
    uint32_t vertex; /* of the mesh: one that shows it */
    int32_t holder;  /* the node that carries it, if that is not its cloth's own; else NONE */
    Vec3 in_holder;
} ClothPointModel;

/* A spring between two points. */
typedef struct {
    uint32_t points[2];
    float length;
    float stiffness;    /* for a fabric whose own is 1 */
    float rigid_factor; /* the most that stiffness · substep² can be: what undoes the whole error at once */
} ClothEdge;

/* A spring of a thread, with the point that it shares with the one before it first. */
typedef struct {
    ClothEdge edge;
    uint32_t before; /* into the links; itself at a thread's start */
} ThreadLink;

/* The threads of a group share no point. Empty when zeroed. */
typedef struct {
    ThreadLink *links;
    struct ThreadRow *rows; /* for each link, while it is solved */
    ARRAY(uint32_t) group_ends;
    double least_factor; /* of stiffness · substep², at which some spring undoes its whole error at once */
} ClothThreads;

/* Resists any change in the length of Σ weight · position, which is 0 where the cloth is flat. */
typedef struct {
    uint32_t points[4];
    float weights[4];
    float rest;
    float stiffness;
    float rigid_factor;
} ClothHinge;

/* A point can be no farther from a pin than the way to it through the cloth. */
typedef struct {
    uint32_t point;
    uint32_t pin;
    float length;
} ClothTether;

/* A rope's segment has its second point twice. */
typedef struct {
    uint32_t points[3];
} ClothTriangle;

typedef struct {
    int32_t surface;
    double start;   /* frame */
    uint32_t first; /* of its points */
    uint32_t end;
    size_t first_triangle;
    size_t end_triangle;
    ARRAY(ClothEdge) edges;
    ARRAY(ClothEdge) diagonals;
    ClothThreads edge_threads;
    ClothThreads diagonal_threads;
    ARRAY(ClothHinge) hinges;
    ARRAY(ClothTether) tethers;
    ARRAY(uint32_t) pins;
    double size; /* its box's diagonal */
    double longest_tether;
    double rope_radius;   /* in the world */
    DVec3 rope_direction; /* of its first segment at the start */
    Vec3 *between;        /* for each point, at the frame that was last asked for */
    Vec3 *drawn;          /* for each vertex of its mesh */
    bool *is_pinned;      /* likewise */

    /* For the step. */
    const Cloth *values;
    bool is_moving; /* it has started */
    bool collides;
} ClothModel;

typedef struct {
    const Scene *scene;
    int32_t substeps;
    size_t cloth_count;
    ClothModel *cloths;
    uint32_t point_count;
    ClothPointModel *models;
    ARRAY(ClothTriangle) triangles;
    uint32_t *fan_starts; /* point_count + 1 offsets into `fans` */
    uint32_t *fans;       /* the triangles round each point */
    MeshColliders colliders;

    /* The state. */
    ClothPoint *points;
    DVec3 *velocities;
    DVec3 *eddy_drifts; /* for each cloth: how far the wind has carried its eddies */

    /* For the step, for each point. */
    DVec3 *previous; /* its place before the substep */
    DVec3 *normals;  /* not unit; along a rope, its direction */
    DVec3 *pulls;    /* the acceleration that fields give it */
    DVec3 *air;      /* the air's velocity */
} ClothSystem;

/* Where the keys, the skin or the holder put a point. */
static inline DVec3 cloth_keyed_point(const ClothSystem *system, const Pose *pose, uint32_t point,
                                      bool is_held)
{
    const ClothPointModel *model = &system->models[point];
    if (is_held && model->holder != NONE) {
        return dvec3_transform_point(&pose->world_from_node[model->holder], dvec3_from(model->in_holder));
    }
    const ClothModel *cloth = &system->cloths[model->cloth];
    const Surface *surface = &pose->surfaces[cloth->surface];
    const Vec3 *line = system->scene->parts.cloths.items[model->cloth].rope_line;
    return dvec3_transform_point(
        &surface->world_from_object,
        dvec3_from(line ? line[point - cloth->first] : surface->cage[model->vertex]));
}

#endif
