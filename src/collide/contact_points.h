/* Where two convex shapes touch, or will touch within a step. */
#ifndef COLLIDE_CONTACT_POINTS_H
#define COLLIDE_CONTACT_POINTS_H

#include "collide/separation.h"
#include "mesh/solid/topology.h"

enum {
    PATCH_POINTS = 4,
    MOST_PATCHES = 12 /* between two objects */
};

typedef struct {
    DVec3 on_a; /* world space, at the step's start */
    DVec3 on_b;
    double separation; /* along the normal */
} ContactPoint;

/* Points that share a normal. */
typedef struct {
    DVec3 normal; /* unit, from `a` towards `b` */
    DVec3 drift;  /* how far the surface of `a` moves in the step as it deforms */
    int count;
    ContactPoint points[PATCH_POINTS];
} ContactPatch;

/* Empty when its count is 0. */
typedef struct {
    int count;
    ContactPatch items[MOST_PATCHES];
} ContactPatches;

typedef struct {
    DVec3 travel;  /* of `b` in the step, as `a` sees it */
    DVec3 drift;   /* for the patch; the travel allows for it */
    double margin; /* anything nearer counts, wherever it is going */
    double slop;   /* a distance that is as good as none */
} ContactQuery;

/* Adds the contact, if there is one. `hint` is as for convex_separation(). Returns the next step's hint. */
DVec3 patches_add_convex(const Convex *a, const Convex *b, const ContactQuery *query, DVec3 hint,
                         ContactPatches *patches);

/* A triangle in the world, and the mesh in which to find its neighbours. */
typedef struct {
    DVec3 corners[3];
    uint32_t index;
    const uint32_t *triangles;
    const uint32_t *twins; /* as in a MeshTopology */
    const Vec3 *positions;
    const Affine *world_from_object;
} MeshTriangle;

/* Either side of the triangle stops `b`, and the seams between it and its neighbours are not felt. */
void patches_add_triangle(const MeshTriangle *triangle, const Convex *b, const ContactQuery *query,
                          ContactPatches *patches);

#endif
