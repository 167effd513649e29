/* Gives a body its convex pieces, mass and inertia. */
#ifndef SIMULATE_BODIES_SHAPE_H
#define SIMULATE_BODIES_SHAPE_H

#include "mesh/solid/decompose.h"
#include "mesh/solid/moments.h"
#include "simulate/bodies/world.h"
#include "simulate/physics/setup.h"

/* What is known of one mesh, in its own space. */
typedef struct {
    HullList hulls; /* empty until it is needed */
    SolidMoments moments;
} MeshSolid;

/* Gathers one body at a time, in metres along its node's axes. Empty when zeroed but for the first two. */
typedef struct {
    const PhysicsSetup *setup;
    Arena *arena;
    MeshSolid *solids; /* for each of the scene's meshes */
    ARRAY(Convex) pieces;
    ARRAY(DVec3) points;
    SolidMoments moments;
} ShapeBuilder;

/* From a node's axes, without its scale, to the world. */
RigidTransform node_frame(const Pose *pose, int32_t node, DQuat *rotation);

/* Each adds to the body that is being gathered, and is false when memory runs out. */
bool shape_add_meshes(ShapeBuilder *builder, int32_t node, BodyShapeKind kind);
bool shape_add_hull(ShapeBuilder *builder, const DVec3 *points, size_t count, uint32_t most_vertices);
bool shape_add_capsule(ShapeBuilder *builder, DVec3 from, DVec3 to, double radius);

/* Ends the body, whose mass is its volume. The centre of mass is moved by `offset`. */
bool shape_finish(ShapeBuilder *builder, DVec3 offset, BodyShape *shape);

/* Sets the mass. No moment of inertia stays below `least_share` of their mean. */
void shape_set_mass(BodyShape *shape, double mass, double least_share);

void shape_builder_free(ShapeBuilder *builder);

#endif
