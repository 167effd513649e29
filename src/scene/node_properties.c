/* The rows of an object. */
#include "scene/modeling/deformer.h"
#include "scene/scene.h"
#include "scene/tables.h"
#include "scene/volume/volume_tables.h"

const char *const EULER_ORDER_WORDS[] = {"XYZ", "XZY", "YXZ", "YZX", "ZXY", "ZYX", "XYX",
                                         "XZX", "YXY", "YZY", "ZXZ", "ZYZ", NULL};

static const Property TRANSFORM_ROWS[] = {
    ROW(VEC3, Node, translation, "Its place in its parent's space, in metres", KEYED),
    ROW(ROTATION, Node, rotation, "Euler angles in degrees, a quaternion, or an axis and an angle", KEYED),
    ROW(ENUM, Node, rotation_order, "The fixed axes of the Euler angles, in the order applied",
        .words = EULER_ORDER_WORDS),
    ROW(VEC3, Node, scale, "Its size along its own axes", DEFAULT(1, 1, 1), UNIFORM, KEYED),
    ROW(PLACE, Node, look_at, "Where its -Z points, with +Y up; replaces rotation", KEYED),
};
const Table TRANSFORM_TABLE = TABLE("transform", Node, TRANSFORM_ROWS);

static const Property RAY_VISIBILITY_ROWS[] = {
    ROW(BOOL, RayVisibility, camera, "The camera sees it", DEFAULT(true), KEYED),
    ROW(BOOL, RayVisibility, shadow, "It casts shadows", DEFAULT(true), KEYED),
    ROW(BOOL, RayVisibility, bounce, "It shows in reflections and refractions, and bounces light",
        DEFAULT(true), KEYED),
    ROW(BOOL, RayVisibility, diffuse, "Bounce rays from diffuse reflections see it", DEFAULT(true), KEYED),
    ROW(BOOL, RayVisibility, glossy, "Bounce rays from glossy reflections see it", DEFAULT(true), KEYED),
    ROW(BOOL, RayVisibility, transmission,
        "Bounce rays that passed through glass or a translucent surface see it", DEFAULT(true), KEYED),
};
static const Table RAY_VISIBILITY_TABLE = TABLE("visible_to", RayVisibility, RAY_VISIBILITY_ROWS);

static const Property NODE_ROWS[] = {
    ROW(NODE, Node, parent, "The object, bone or asset node that carries it"),
    ROW(VEC3, Node, offset, NULL, HIDDEN),
    ROW_INCLUDE(TRANSFORM_TABLE),
    ROW(MATERIAL, Node, material, "The material of its mesh or its particles"),
    ROW(BOOL, Node, visible, "False hides it and all that it carries", DEFAULT(true), KEYED),
    ROW(GROUP, Node, visible_to, "Which rays see it", OF(RAY_VISIBILITY_TABLE)),
    ROW(BOOL, Node, shadow_catcher, "It shows only the shadows that fall on it, for compositing", KEYED),
    ROW(BOOL, Node, holdout, "The camera sees a hole in its place: black, and clear in a transparent picture",
        KEYED),
    ROW(BOOL, Node, collide, "Its mesh stops particles, bodies and cloth", DEFAULT(true), KEYED),
    ROW(PART, Node, light, "Makes it a lamp, which points down its -Z", PARTS(PART_LIGHT)),
    ROW(PART, Node, camera, "Makes it a camera, which looks down its -Z", PARTS(PART_CAMERA)),
    ROW(PART, Node, fur, "Grows strands on its mesh, or on all those of its asset", PARTS(PART_FUR), ADDED),
    ROW_INCLUDE(NODE_RIG_TABLE),
    ROW_INCLUDE(NODE_MODELING_TABLE),
    ROW_INCLUDE(NODE_CACHE_TABLE),
    ROW(GROUP, Node, grid, "Makes it a cloud or smoke from OpenVDB files, which its material's volume shades",
        OF(GRID_TABLE), ADDED),
    ROW_INCLUDE(NODE_ASSET_TABLE),
    ROW_INCLUDE(NODE_MOTION_TABLE),
    ROW_INCLUDE(NODE_PARTICLE_TABLE),
    ROW_INCLUDE(NODE_PHYSICS_TABLE),
};
const Table NODE_TABLE = TABLE("object", Node, NODE_ROWS);
