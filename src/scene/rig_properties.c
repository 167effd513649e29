/* The keys of armatures, bones, skins and inverse kinematics. */
#include "scene/node.h"
#include "scene/physics.h"
#include "scene/rig.h"
#include "scene/shape.h"
#include "scene/tables.h"

#define TURN_ROW(axis)                                                                                       \
    ROW(VEC2, AxisRanges, axis, "The least and the most degrees about this axis; [0, 0] locks it",           \
        DEFAULT(-FULL_TURN / 2, FULL_TURN / 2), RANGE(-FULL_TURN, FULL_TURN))
static const Property LIMITS_ROWS[] = {TURN_ROW(x), TURN_ROW(y), TURN_ROW(z)};
const Table LIMITS_TABLE = TABLE("joint_limits", AxisRanges, LIMITS_ROWS);

#define SLIDE_ROW(axis) ROW(VEC2, AxisRanges, axis, "The least and the most metres along this axis")
static const Property SLIDE_ROWS[] = {SLIDE_ROW(x), SLIDE_ROW(y), SLIDE_ROW(z)};
const Table SLIDE_TABLE = TABLE("joint_slide", AxisRanges, SLIDE_ROWS);

#define LIMITS_TEXT "How far inverse kinematics may turn it from rest"
#define SLIDE_TEXT "How far inverse kinematics may slide it from its keyed place"

static const Property BONE_ROWS[] = {
    ROW_OWNER(Bone, node),
    ROW(VEC3, Bone, tail, "Where it ends at rest, in the armature's space", CUSTOM,
        DEFAULT_IS("1 above its head")),
    ROW(FLOAT, Bone, radius, "How far its envelope reaches", AT_LEAST(0), DEFAULT_IS("half of its length")),
    ROW(GROUP, Bone, limits, LIMITS_TEXT, OF(LIMITS_TABLE)),
    ROW(GROUP, Bone, slide, SLIDE_TEXT, OF(SLIDE_TABLE)),
    ROW(ROTATION, Bone, rest, "The rotation from which its limits count", HIDDEN),
};
const Table BONE_TABLE = TABLE("bone_shape", Bone, BONE_ROWS);

static const Property ARMATURE_BONE_ROWS[] = {
    ROW_CUSTOM("parent", TEXT, "Another bone of this armature"),
    ROW_CUSTOM("head", VEC3, "Where it starts at rest, in the armature's space",
               DEFAULT_IS("its parent's tail, or the origin")),
    ROW_INLINE_PART(Node, bone, PART_BONE),
    ROW_INCLUDE(TRANSFORM_TABLE),
    ROW_INCLUDE(NODE_MOTION_TABLE),
    ROW_INCLUDE(NODE_SPRING_TABLE),
};
const Table ARMATURE_BONE_TABLE = TABLE("bone", Node, ARMATURE_BONE_ROWS);

static const Property IK_GOAL_ROWS[] = {
    ROW_OWNER(IkGoal, node),
    ROW(NODE, IkGoal, bone, "The bone whose tail reaches", REQUIRED),
    ROW(PLACE, IkGoal, target, "What it reaches for", REQUIRED, KEYED),
    ROW(INT, IkGoal, chain, "How many bones move, counted from that one; 0 is all up to the root",
        RANGE(0, MOST_IK_JOINTS)),
    ROW(PLACE, IkGoal, pole, "What the elbow or the knee points at", KEYED),
    ROW(ROTATION, IkGoal, orientation,
        "Also turns the bone to this rotation, in the target's axes or the world's", KEYED,
        DEFAULT_IS("free")),
    ROW(BOOL, IkGoal, orient, "Whether an orientation was given", HIDDEN),
    ROW(ENUM, IkGoal, solver,
        "Automatic is the closed form for two bones, and damped least squares otherwise",
        WORDS("automatic", "damped", "gradient")),
    ROW(INT, IkGoal, iterations, "The most steps that the solver takes", RANGE(1, MOST_IK_ITERATIONS),
        DEFAULT_IS("200, or 2000 for gradient")),
    ROW(FLOAT, IkGoal, influence, "The blend from the keyed pose to the solved one", DEFAULT(1), RANGE(0, 1),
        KEYED),
    ROW(FLOAT, IkGoal, softness, "The share of the chain's length over which it eases into full stretch",
        RANGE(0, 1), KEYED),
};
const Table IK_GOAL_TABLE = TABLE("ik_goal", IkGoal, IK_GOAL_ROWS);

#define IK_ROW ROW(LIST, Node, ik, "Goals for inverse kinematics", PARTS(PART_IK_GOAL))

static const Property ARMATURE_ROWS[] = {
    ROW_CUSTOM("bones", MAP, "The bones by name", OF(ARMATURE_BONE_TABLE), REQUIRED),
    IK_ROW,
};
static const Table ARMATURE_TABLE = TABLE("armature", Node, ARMATURE_ROWS);

static const Property SKIN_RECIPE_ROWS[] = {
    ROW(NODE, SkinRecipe, armature, "The armature or asset whose bones move the mesh; it becomes the parent"),
    ROW(ENUM, SkinRecipe, method, "How the bones' moves are blended", WORDS("linear", "dual_quaternion")),
    ROW_CUSTOM("weights", ANY, "\"envelope\", or a map from bones to weights for each vertex",
               DEFAULT_IS("envelope"),
               SCHEMA("'anyOf': [{'enum': ['envelope']}, {'type': 'array', 'items': {'type': 'object', "
                      "'additionalProperties': {'type': 'number', 'minimum': 0}}}]")),
    ROW_CUSTOM("bones", ANY, "The bones whose envelopes count", DEFAULT_IS("all"),
               SCHEMA("'type': 'array', 'items': {'type': 'string'}")),
};
const Table SKIN_RECIPE_TABLE = TABLE_WITH_SHORTHAND("skin", SkinRecipe, SKIN_RECIPE_ROWS, "armature");

static const Property NODE_RIG_ROWS[] = {
    ROW_CUSTOM("mesh", GROUP, "A shape or a list of polygons", OF(MESH_RECIPE_TABLE)),
    ROW_SECTION("armature", ARMATURE_TABLE, "A skeleton"),
    ROW_CUSTOM("skin", GROUP, "Binds the mesh to a skeleton; on an asset, chooses the method",
               OF(SKIN_RECIPE_TABLE)),
    ROW(MAP, Node, shape_weights, "The weight of each blend shape, by name", PARTS(PART_SHAPE_WEIGHT),
        CUSTOM),
    ROW_CUSTOM("subdivisions", INT, "Rounds of Catmull-Clark subdivision of an asset's meshes",
               RANGE(0, MOST_SUBDIVISIONS)),
    IK_ROW,
    ROW_CUSTOM("tail", VEC3,
               "Where an asset's joint or an object ends, in its own space, for inverse kinematics"),
    ROW_CUSTOM("limits", GROUP, LIMITS_TEXT, OF(LIMITS_TABLE)),
    ROW_CUSTOM("slide", GROUP, SLIDE_TEXT, OF(SLIDE_TABLE)),
};
const Table NODE_RIG_TABLE = TABLE("rigging", Node, NODE_RIG_ROWS);
