/* The data of all rigid bodies, the obstacles that they meet and the joints between them. */
#ifndef SIMULATE_BODIES_WORLD_H
#define SIMULATE_BODIES_WORLD_H

#include "collide/mesh_colliders.h"
#include "simulate/physics/step.h"

typedef enum {
    BODY_ANCHOR,   /* the world, or a node that a joint is tied to; it has no shape */
    BODY_OBSTACLE, /* a mesh that is not simulated */
    BODY_SOLID,
    BODY_PIECE, /* of a solid that can shatter */
    BODY_LIMB   /* of a ragdoll */
} BodyKind;

typedef enum {
    BODY_KEYED,
    BODY_AWAKE,
    BODY_ASLEEP,
    BODY_ABSENT /* a piece before its solid breaks, and that solid afterwards */
} BodyMode;

/* All of a body that one step leaves to the next. It has no padding. */
typedef struct {
    DVec3 position; /* of the centre of mass; a keyed body's stays at the step's start */
    DQuat rotation; /* of its node */
    DVec3 velocity;
    DVec3 spin;        /* radians a second, about the world's axes */
    double rest_time;  /* seconds for which it has hardly moved */
    double blend;      /* how much of the pose it decides */
    uint64_t supports; /* a hash of its contacts, joints and forces, whose change wakes it */
    uint32_t mode;     /* a BodyMode */
    uint32_t impact_count;
} BodyState;

/* In the body's own space: its node's axes, about its centre of mass, in metres. */
typedef struct {
    ITEMS(Convex) pieces;
    DVec3 center; /* from the node's origin */
    double mass;
    DMat3 inertia;
    DMat3 inverse_inertia;
    Bounds bounds;
    double reach;        /* to its farthest point */
    double inner_radius; /* of a ball about the centre that it holds; may be 0 */
    double size;         /* the length by which tolerances go */
    bool is_round;
    bool is_isotropic;
} BodyShape;

/* The keyed values of a step. */
typedef struct {
    double friction;
    double added_friction; /* its "collider"'s */
    double restitution;
    double rolling_lever; /* metres: the torque against rolling for each newton that presses */
    double spin_drag;
    DVec3 acceleration;
    bool collides;
    bool is_stirring; /* keyed and moving */
    bool drifts;      /* an obstacle whose motion is not rigid */
} BodyValues;

typedef struct {
    BodyKind kind;
    int32_t node;  /* NONE for the world */
    int32_t owner; /* the node with the "rigid_body" or the "ragdoll" */
    uint32_t part; /* its number among that node's bodies */
    int32_t collider;
    bool is_root;         /* it sets its node's place, and not only its turn */
    bool reports_impacts; /* an emitter spawns from them */
    bool may_sleep;
    double start; /* frame */
    BodyShape shape;
    DVec3 place_in_solid; /* of a piece, in its solid's own space */
    DQuat turn_in_solid;

    /* For the step. */
    BodyValues values;
    RigidTransform frame; /* from its own space to the world, at the step's start */
    DVec3 first_velocity;
    double margin; /* how far its turning and falling may bring a point */
    Bounds box;
} Body;

enum {
    JOINT_ROW_COUNT = 9
};

/* The frames have the joint's axis as their X. */
typedef struct {
    uint32_t a;
    uint32_t b;
    int32_t part;   /* into the joints, or NONE in a ragdoll */
    DVec3 anchor_a; /* in the bodies' own spaces */
    DVec3 anchor_b;
    DQuat frame_a;
    DQuat frame_b;
    double rest_length;
    bool is_restless; /* its values are keyed */
    bool is_active;   /* in this step */
    Joint values;
} BodyJoint;

/* It has no padding. */
typedef struct {
    double forces[JOINT_ROW_COUNT];
    double angle; /* about the axis, with whole turns counted */
    uint64_t is_broken;
} JointState;

typedef struct {
    DVec3 on_a; /* in the bodies' own spaces */
    DVec3 on_b;
    double force;
} ManifoldPoint;

/* A patch of contact between two bodies, with the forces that start the next step's search. One with no
 * points only remembers a direction that parts them. It has no padding. */
typedef struct {
    uint32_t a; /* below `b` */
    uint32_t b;
    uint32_t count;
    uint32_t is_reusable; /* for as long as the bodies hardly move against each other */
    DVec3 offset;         /* of `b` in the space of `a`, when the points were found */
    DQuat turn;           /* likewise */
    DVec3 normal;         /* in the space of `a` */
    DVec3 drift;
    DVec3 friction_force;
    DVec3 friction_torque;
    ManifoldPoint points[PATCH_POINTS];
} Manifold;

typedef ARRAY(Manifold) Manifolds;

/* Two bodies that do not collide, for good or while a joint holds. */
typedef struct {
    uint64_t pair;
    int32_t joint;
} PairExclusion;

/* A bone of a ragdoll, which keeps this place in its parent while it falls. */
typedef struct {
    int32_t node;
    uint32_t body; /* the limb that it is, or is a stiff part of */
    Trs local;
} HeldBone;

typedef struct {
    const Scene *scene;
    const int32_t *slots; /* for each node: its place among the overrides */
    int32_t substeps;
    Arena arena;
    MeshColliders colliders;
    ARRAY(Body) bodies; /* the world, then the obstacles, then the rest */
    ARRAY(BodyJoint) joints;
    ARRAY(PairExclusion) exclusions; /* by pair */
    ARRAY(HeldBone) held_bones;
    int32_t *body_of_node; /* the solid, piece or limb that a node is, or NONE */

    BodyState *states;
    JointState *joint_states;
    Manifolds manifolds; /* by pair */
} BodyWorld;

static inline uint64_t body_pair(uint32_t a, uint32_t b)
{
    return a < b ? (uint64_t)a << 32 | b : (uint64_t)b << 32 | a;
}

static inline bool body_is_dynamic(const BodyState *state)
{
    return state->mode == BODY_AWAKE || state->mode == BODY_ASLEEP;
}

static inline DVec3 body_velocity_at(const BodyState *state, DVec3 point)
{
    return dvec3_add(state->velocity, dvec3_cross(state->spin, dvec3_sub(point, state->position)));
}

static inline void body_wake(BodyState *state)
{
    state->rest_time = 0;
    state->mode = state->mode == BODY_ASLEEP ? BODY_AWAKE : state->mode;
}

#endif
