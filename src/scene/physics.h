/* Rigid bodies, joints, cloth, ragdolls and sprung bones. Units are kilograms, metres, seconds and degrees.
 */
#ifndef SCENE_PHYSICS_H
#define SCENE_PHYSICS_H

#include "scene/property.h"

enum {
    PHYSICS_MOST_STEPS_PER_FRAME = 1000,
    PHYSICS_MOST_SUBSTEPS = 1000,
    SHATTER_MOST_PIECES = 2000,
    ROPE_MOST_SEGMENTS = 10000
};

typedef struct {
    int32_t steps_per_frame; /* 0 where the frame rate decides */
    int32_t body_substeps;
    int32_t cloth_substeps;
} PhysicsSettings;

typedef enum {
    BODY_SHAPE_AUTOMATIC,
    BODY_SHAPE_COMPOUND,
    BODY_SHAPE_HULL,
    BODY_SHAPE_SPHERE,
    BODY_SHAPE_BOX,
    BODY_SHAPE_CAPSULE,
    BODY_SHAPE_CYLINDER
} BodyShapeKind;

typedef struct {
    int32_t node;
    BodyShapeKind shape;
    float mass; /* 0 where the density decides */
    float density;
    Vec3 mass_offset;
    double start; /* frame; infinite for one that is only there to shatter */
    Vec3 velocity;
    Vec3 spin;
    float restitution;
    float friction;
    float rolling_friction;
    float drag;
    float spin_drag;
    float gravity_scale;
    bool sleep;
} RigidBody;

typedef enum {
    JOINT_FIXED,
    JOINT_BALL,
    JOINT_HINGE,
    JOINT_SLIDER,
    JOINT_SPRING,
    JOINT_ROPE,
    JOINT_WHEEL
} JointType;

typedef struct {
    const char *name;
    Location where;
    JointType type;
    int32_t object;
    int32_t to;   /* NONE for the world */
    Place anchor; /* at the first frame, as are the axes */
    Vec3 axis;
    Vec3 up;
    Vec2 limits; /* infinite where there are none */
    Vec2 twist;
    float motor;
    bool has_motor;
    float motor_limit;
    float friction;
    float stiffness;
    float damping;
    float break_force;
    float break_torque;
    bool collide;
    bool enabled;
} Joint;

typedef struct {
    int32_t node; /* has a rigid body */
    int32_t pieces;
    int32_t seed;
    double frame;       /* may be infinite */
    float impact_speed; /* likewise */
    float burst;
    int32_t material;

    int32_t mesh_node; /* the node, or its asset's, that shows the whole */
    Span piece_nodes;  /* its children */
} Shatter;

typedef enum {
    FABRIC_COTTON,
    FABRIC_SILK,
    FABRIC_WOOL,
    FABRIC_DENIM,
    FABRIC_LEATHER,
    FABRIC_RUBBER,
    FABRIC_ROPE
} FabricPreset;

typedef struct {
    int32_t point;
    int32_t to; /* the node that carries it; NONE for the cloth's own keys and skin */
} ClothPin;

/* A sheet or a rope. What is simulated are its points: a sheet's vertices, with those at a seam taken as one,
 * or the centres of a rope's rings. */
typedef struct {
    int32_t node;
    FabricPreset preset;
    double start;
    ITEMS(ClothPin) pins;
    float density;
    float stretch;
    float shear;
    float bend;
    float damping;
    float friction;
    float thickness;
    bool self_collide;
    float drag;
    float lift;
    float flutter;
    float gravity_scale;

    uint32_t point_count;
    const uint32_t *vertex_points; /* for each vertex of the mesh, before subdivision */
    const Vec3 *rope_line;         /* the points in the node's space; NULL for a sheet */
    float rope_radius;
} Cloth;

/* How an object's "rope" is written. */
typedef struct {
    ITEMS(Vec3) points;
    float radius;
    float sag;
    int32_t segments;
} RopeRecipe;

typedef enum {
    LIMB_AUTOMATIC,
    LIMB_HULL,
    LIMB_CAPSULE,
    LIMB_NONE
} LimbShape;

/* What is changed in one bone of a ragdoll. */
typedef struct {
    int32_t bone;
    LimbShape shape;
    float radius; /* this and the next are 0 where they are fitted */
    float mass;
    float swing; /* this and the next are below 0 where they are fitted */
    float twist;
    Vec3 hinge; /* zero where it is fitted */
    Vec2 limits;
} RagdollBone;

typedef struct {
    int32_t node;
    double start;
    float blend;
    float mass; /* 0 where it is fitted */
    float friction;
    float restitution;
    float joint_friction;
    ITEMS(RagdollBone) bones;
} Ragdoll;

typedef struct {
    int32_t node;
    float frequency;
    float damping;
    float gravity_scale;
    float influence;
    float radius;
    ITEMS(int32_t) colliders;
} BoneSpring;

extern const Table PHYSICS_SETTINGS_TABLE;
extern const Table RIGID_BODY_TABLE;
extern const Table JOINT_TABLE;
extern const Table SHATTER_TABLE;
extern const Table CLOTH_TABLE;
extern const Table CLOTH_PIN_TABLE; /* an object in "pins" */
extern const Table ROPE_TABLE;
extern const Table RAGDOLL_TABLE;
extern const Table BONE_SPRING_TABLE;
extern const Table NODE_PHYSICS_TABLE; /* rows of Node: rigid_body, shatter, cloth, rope, ragdoll */
extern const Table NODE_SPRING_TABLE;  /* a row of Node: spring */

#endif
