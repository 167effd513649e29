/* The keys of rigid bodies, joints, cloth, ragdolls and sprung bones. */
#include "scene/limits.h"
#include "scene/node.h"
#include "scene/physics.h"

#define ANY_FRAME RANGE(-SCENE_FARTHEST_FRAME, SCENE_FARTHEST_FRAME)
#define FIRST_FRAME DEFAULT(-SCENE_FARTHEST_FRAME), DEFAULT_IS("the first frame"), ANY_FRAME
#define NEVER DEFAULT(INFINITY), DEFAULT_IS("never")
#define UNLIMITED DEFAULT(-INFINITY, INFINITY), DEFAULT_IS("none")
#define FITTED DEFAULT_IS("fitted")
#define BY_PRESET DEFAULT_IS("the preset's")
#define GRAVITY_ROW(Record)                                                                                  \
    ROW(FLOAT, Record, gravity_scale, "The share of the scene's gravity that it feels", DEFAULT(1), KEYED)

static const Property PHYSICS_SETTINGS_ROWS[] = {
    ROW(INT, PhysicsSettings, steps_per_frame, "How often in a frame contacts are looked for",
        RANGE(1, PHYSICS_MOST_STEPS_PER_FRAME), DEFAULT_IS("enough for 96 a second")),
    ROW(INT, PhysicsSettings, body_substeps,
        "How often in a step bodies are moved; more makes stacks and joints stiffer", DEFAULT(4),
        RANGE(1, PHYSICS_MOST_SUBSTEPS)),
    ROW(INT, PhysicsSettings, cloth_substeps,
        "How often in a step cloth is moved; a very fine mesh needs more", DEFAULT(15),
        RANGE(1, PHYSICS_MOST_SUBSTEPS)),
};
const Table PHYSICS_SETTINGS_TABLE = TABLE("physics", PhysicsSettings, PHYSICS_SETTINGS_ROWS);

static const Property RIGID_BODY_ROWS[] = {
    ROW_OWNER(RigidBody, node),
    ROW(ENUM, RigidBody, shape,
        "What it collides as; automatic follows the mesh, and compound adds the meshes that it carries",
        WORDS("automatic", "compound", "hull", "sphere", "box", "capsule", "cylinder")),
    ROW(FLOAT, RigidBody, mass, "Kilograms", POSITIVE, DEFAULT_IS("its volume times its density")),
    ROW(FLOAT, RigidBody, density, "Kilograms in a cubic metre, where no mass is given", DEFAULT(1000),
        POSITIVE),
    ROW(VEC3, RigidBody, mass_offset, "Moves its centre of mass, in metres along its own axes"),
    ROW(DOUBLE, RigidBody, start, "The frame until which it follows its keys", FIRST_FRAME),
    ROW(VEC3, RigidBody, velocity,
        "Added at its start to the speed of its keys, in m/s along the world's axes"),
    ROW(VEC3, RigidBody, spin, "Added likewise, in degrees a second about the world's axes"),
    ROW(FLOAT, RigidBody, restitution, "The share of the speed along the normal that a bounce keeps",
        RANGE(0, 1), KEYED),
    ROW(FLOAT, RigidBody, friction, "Coulomb's coefficient of friction", DEFAULT(0.5), AT_LEAST(0), KEYED),
    ROW(FLOAT, RigidBody, rolling_friction, "The coefficient of rolling resistance; a tyre has about 0.015",
        AT_LEAST(0), KEYED),
    ROW(FLOAT, RigidBody, drag, "How quickly it loses speed, in 1/s", AT_LEAST(0), KEYED),
    ROW(FLOAT, RigidBody, spin_drag, "How quickly it loses spin, in 1/s", AT_LEAST(0), KEYED),
    GRAVITY_ROW(RigidBody),
    ROW(BOOL, RigidBody, sleep, "Once at rest, it holds still until something disturbs it", DEFAULT(true)),
};
const Table RIGID_BODY_TABLE = TABLE("rigid_body", RigidBody, RIGID_BODY_ROWS);

#define MOTORIZED (BIT(JOINT_HINGE) | BIT(JOINT_SLIDER) | BIT(JOINT_WHEEL))

static const Property JOINT_ROWS[] = {
    ROW_NAME(Joint, name),
    ROW(ENUM, Joint, type, "The kind of joint", REQUIRED,
        WORDS("fixed", "ball", "hinge", "slider", "spring", "rope", "wheel")),
    ROW(NODE, Joint, object, "The rigid body, or the bone of a ragdoll, that it holds", REQUIRED),
    ROW(NODE, Joint, to, "What it ties that to: a body, or any object as it is keyed",
        DEFAULT_IS("the world")),
    ROW(PLACE, Joint, anchor, "Where it is in the world at the first frame",
        DEFAULT_IS("the object's origin")),
    ROW(VEC3, Joint, axis, "What it turns about or slides along, in the world at the first frame",
        DEFAULT(0, 1, 0), ONLY(MOTORIZED | BIT(JOINT_BALL))),
    ROW(VEC3, Joint, up, "The direction of a wheel's suspension", DEFAULT(0, 1, 0), ONLY(BIT(JOINT_WHEEL))),
    ROW(VEC2, Joint, limits,
        "The least and the most: degrees of a hinge's turn or a ball's swing, metres of a slider's or a "
        "wheel's travel, "
        "or a spring's or a rope's length",
        UNLIMITED, KEYED, ONLY(~BIT(JOINT_FIXED))),
    ROW(VEC2, Joint, twist, "The least and the most degrees that a ball turns about its axis", UNLIMITED,
        KEYED, ONLY(BIT(JOINT_BALL))),
    ROW(FLOAT, Joint, motor, "Drives it at this speed: degrees a second anticlockwise, or a slider's m/s",
        DEFAULT_IS("no motor"), KEYED, ONLY(MOTORIZED)),
    ROW(BOOL, Joint, has_motor, NULL, HIDDEN),
    ROW(FLOAT, Joint, motor_limit, "The motor's greatest torque in N·m, or a slider's force in N",
        DEFAULT(INFINITY), DEFAULT_IS("as strong as needed"), AT_LEAST(0), KEYED, ONLY(MOTORIZED)),
    ROW(FLOAT, Joint, friction, "The torque in N·m, or a slider's force in N, that resists its motion",
        AT_LEAST(0), KEYED, ONLY(MOTORIZED | BIT(JOINT_BALL))),
    ROW(FLOAT, Joint, stiffness,
        "How hard it pulls back to where it began: N/m, or a hinge's N·m for a radian", AT_LEAST(0),
        DEFAULT_IS("100 for a spring, otherwise 0"), KEYED, ONLY(MOTORIZED | BIT(JOINT_SPRING))),
    ROW(FLOAT, Joint, damping, "How hard it resists speed: N·s/m, or a hinge's N·m·s for a radian",
        AT_LEAST(0), KEYED, ONLY(MOTORIZED | BIT(JOINT_SPRING))),
    ROW(FLOAT, Joint, break_force, "The force in N above which it lets go for good", NEVER, AT_LEAST(0),
        KEYED),
    ROW(FLOAT, Joint, break_torque, "The torque in N·m above which it lets go for good", NEVER, AT_LEAST(0),
        KEYED, ONLY(~(BIT(JOINT_SPRING) | BIT(JOINT_ROPE)))),
    ROW(BOOL, Joint, collide, "The two that it ties still collide",
        DEFAULT_IS("true for a spring or a rope, otherwise false")),
    ROW(BOOL, Joint, enabled, "False lets go, until it is true again", DEFAULT(true), KEYED),
};
const Table JOINT_TABLE = TABLE("joint", Joint, JOINT_ROWS);

static const Property SHATTER_ROWS[] = {
    ROW_OWNER(Shatter, node),
    ROW(INT, Shatter, pieces, "About how many pieces it breaks into", DEFAULT(30),
        RANGE(2, SHATTER_MOST_PIECES)),
    ROW(INT, Shatter, seed, "Another seed gives other cracks"),
    ROW(DOUBLE, Shatter, frame, "It breaks at this frame, if it has not broken before", NEVER, ANY_FRAME),
    ROW(FLOAT, Shatter, impact_speed, "It breaks when it hits or is hit this fast, in m/s along the normal",
        DEFAULT(INFINITY), DEFAULT_IS("2, or never where a frame is given"), POSITIVE, KEYED),
    ROW(FLOAT, Shatter, burst, "The speed in m/s at which the pieces fly from its centre", AT_LEAST(0)),
    ROW(MATERIAL, Shatter, material, "The material of the inner faces", DEFAULT_IS("that of the outer ones")),
};
const Table SHATTER_TABLE = TABLE("shatter", Shatter, SHATTER_ROWS);

static const Property CLOTH_PIN_ROWS[] = {
    ROW_CUSTOM("min", VEC3, "The low corner of a box in the mesh's own space, whose vertices are pinned"),
    ROW_CUSTOM("max", VEC3, "The high corner of that box"),
    ROW_CUSTOM("vertices", ARRAY, "The numbers of the pinned vertices, in place of a box; -1 is the last",
               EACH(INT)),
    ROW(INT, ClothPin, point, NULL, HIDDEN),
    ROW(NODE, ClothPin, to, "The object or bone that carries them",
        DEFAULT_IS("the cloth's own keys and skin")),
};
const Table CLOTH_PIN_TABLE = TABLE("cloth_pin", ClothPin, CLOTH_PIN_ROWS);

static const Property CLOTH_ROWS[] = {
    ROW_OWNER(Cloth, node),
    ROW(ENUM, Cloth, preset, "The fabric, which sets the next four", DEFAULT_IS("cotton, or rope for a rope"),
        WORDS("cotton", "silk", "wool", "denim", "leather", "rubber", "rope")),
    ROW(FLOAT, Cloth, density, "Kilograms in a square metre", POSITIVE, BY_PRESET),
    ROW(FLOAT, Cloth, stretch, "Its stiffness along its edges, in N/m", POSITIVE, BY_PRESET, KEYED),
    ROW(FLOAT, Cloth, shear, "Its stiffness across the diagonals of its quads, in N/m", AT_LEAST(0),
        BY_PRESET, KEYED),
    ROW(FLOAT, Cloth, bend, "Its stiffness against bending, in N·m", AT_LEAST(0), BY_PRESET, KEYED),
    ROW(FLOAT, Cloth, damping, "How quickly its parts stop moving against each other, in 1/s", DEFAULT(1),
        AT_LEAST(0), KEYED),
    ROW(ARRAY, Cloth, pins, "The vertices that are held: a box, or a list of vertex numbers and boxes",
        OF(CLOTH_PIN_TABLE), CUSTOM, DEFAULT_IS("none"),
        SCHEMA("'anyOf': [{'$ref': '#/definitions/cloth_pin'}, {'type': 'array', 'items': {'anyOf': "
               "[{'type': 'integer'}, "
               "{'$ref': '#/definitions/cloth_pin'}]}}]")),
    ROW(DOUBLE, Cloth, start, "The frame until which all of it follows its keys and skin", FIRST_FRAME),
    ROW(FLOAT, Cloth, friction, "Coulomb's coefficient of friction", DEFAULT(0.5), AT_LEAST(0), KEYED),
    ROW(FLOAT, Cloth, thickness, "How many metres it keeps from other meshes", DEFAULT(0.005),
        DEFAULT_IS("0.005, or a rope's radius"), POSITIVE),
    ROW(BOOL, Cloth, self_collide, "It collides with itself and with other cloth", DEFAULT(true)),
    ROW(FLOAT, Cloth, drag, "The coefficient of the air's force along its flow", DEFAULT(1.2), AT_LEAST(0),
        KEYED),
    ROW(FLOAT, Cloth, lift, "The coefficient of the air's force across its flow", DEFAULT(1.2), AT_LEAST(0),
        KEYED),
    ROW(FLOAT, Cloth, flutter, "The speed of the eddies that it sheds, as a share of the wind's",
        DEFAULT(0.2), RANGE(0, 2), KEYED),
    GRAVITY_ROW(Cloth),
};
const Table CLOTH_TABLE = TABLE_WITH_SHORTHAND("cloth", Cloth, CLOTH_ROWS, "preset");

static const Property ROPE_ROWS[] = {
    ROW(ARRAY, RopeRecipe, points, "Two or more places that it runs through, in the object's space",
        EACH(VEC3), REQUIRED),
    ROW(FLOAT, RopeRecipe, radius, "Metres", DEFAULT(0.01), POSITIVE),
    ROW(FLOAT, RopeRecipe, sag, "How far its middle starts below those places, which gives it slack"),
    ROW(INT, RopeRecipe, segments, "How many straight parts it has", RANGE(1, ROPE_MOST_SEGMENTS),
        DEFAULT_IS("one for each three radii, up to 100")),
};
const Table ROPE_TABLE = TABLE("rope", RopeRecipe, ROPE_ROWS);

static const Property RAGDOLL_BONE_ROWS[] = {
    ROW(NODE, RagdollBone, bone, "The bone to change", REQUIRED),
    ROW(ENUM, RagdollBone, shape, "What it collides as; none makes it a stiff part of its parent",
        WORDS("automatic", "hull", "capsule", "none")),
    ROW(FLOAT, RagdollBone, radius, "Makes it a capsule with this radius in metres", POSITIVE, FITTED),
    ROW(FLOAT, RagdollBone, mass, "Kilograms", POSITIVE, FITTED),
    ROW(FLOAT, RagdollBone, swing, "How many degrees it may swing from rest", DEFAULT(-1), RANGE(0, 180),
        FITTED),
    ROW(FLOAT, RagdollBone, twist, "How many degrees it may turn about its length, either way", DEFAULT(-1),
        RANGE(0, 180), FITTED),
    ROW(VEC3, RagdollBone, hinge, "Makes its joint a hinge about this axis of its own space", FITTED),
    ROW(VEC2, RagdollBone, limits, "The least and the most degrees of that hinge from rest", DEFAULT(0, 140),
        RANGE(-180, 180)),
};
static const Table RAGDOLL_BONE_TABLE = TABLE("ragdoll_bone", RagdollBone, RAGDOLL_BONE_ROWS);

static const Property RAGDOLL_ROWS[] = {
    ROW_OWNER(Ragdoll, node),
    ROW(DOUBLE, Ragdoll, start, "The frame until which the bones follow their keys and clips", FIRST_FRAME),
    ROW(FLOAT, Ragdoll, blend,
        "From the keyed pose at 0 to the simulated one at 1; at 0 the simulation waits", DEFAULT(1),
        RANGE(0, 1), KEYED),
    ROW(FLOAT, Ragdoll, mass, "Kilograms in all", POSITIVE, DEFAULT_IS("that of as much water")),
    ROW(FLOAT, Ragdoll, friction, "Coulomb's coefficient of friction", DEFAULT(0.6), AT_LEAST(0), KEYED),
    ROW(FLOAT, Ragdoll, restitution, "The share of the speed along the normal that a bounce keeps",
        RANGE(0, 1), KEYED),
    ROW(FLOAT, Ragdoll, joint_friction, "How stiff its joints are; at 1 each can hold its own limb level",
        DEFAULT(0.15), AT_LEAST(0), KEYED),
    ROW(ARRAY, Ragdoll, bones, "Changes to what is fitted", OF(RAGDOLL_BONE_TABLE)),
};
const Table RAGDOLL_TABLE = TABLE("ragdoll", Ragdoll, RAGDOLL_ROWS);

static const Property BONE_SPRING_ROWS[] = {
    ROW_OWNER(BoneSpring, node),
    ROW(FLOAT, BoneSpring, frequency, "How many times a second it swings", DEFAULT(3), ABOVE(0, 1000), KEYED),
    ROW(FLOAT, BoneSpring, damping, "The damping ratio: 0 swings for ever, and 1 just fails to overshoot",
        DEFAULT(0.3), RANGE(0, 100), KEYED),
    GRAVITY_ROW(BoneSpring),
    ROW(FLOAT, BoneSpring, influence, "The blend from the keyed pose to the sprung one", DEFAULT(1),
        RANGE(0, 1), KEYED),
    ROW(ARRAY, BoneSpring, colliders, "Objects whose meshes its tail keeps out of", EACH(NODE)),
    ROW(FLOAT, BoneSpring, radius, "How many metres its tail keeps from them", AT_LEAST(0)),
};
const Table BONE_SPRING_TABLE = TABLE("spring", BoneSpring, BONE_SPRING_ROWS);

static const Property NODE_SPRING_ROWS[] = {
    ROW(PART, Node, spring, "Makes a bone's tail trail and swing behind its keyed place",
        PARTS(PART_BONE_SPRING)),
};
const Table NODE_SPRING_TABLE = TABLE("bone_physics", Node, NODE_SPRING_ROWS);

static const Property NODE_PHYSICS_ROWS[] = {
    ROW(PART, Node, rigid_body, "Makes it a solid that falls and collides", PARTS(PART_RIGID_BODY)),
    ROW(PART, Node, shatter, "Makes its closed mesh break into pieces", PARTS(PART_SHATTER)),
    ROW(PART, Node, cloth, "Makes its mesh cloth, or sets the fabric and pins of its rope",
        PARTS(PART_CLOTH)),
    ROW_CUSTOM("rope", GROUP, "Makes it a rope, in place of a mesh", OF(ROPE_TABLE)),
    ROW(PART, Node, ragdoll, "Makes the bones of its armature or asset fall", PARTS(PART_RAGDOLL)),
    ROW_INCLUDE(NODE_SPRING_TABLE),
};
const Table NODE_PHYSICS_TABLE = TABLE("object_physics", Node, NODE_PHYSICS_ROWS);
