/* The keys of a mesh. */
#include "scene/mesh.h"
#include "scene/shape.h"
#include "scene/tables.h"

#define TALL_SHAPES (BIT(MESH_CYLINDER) | BIT(MESH_CONE) | BIT(MESH_CAPSULE))
#define ROUND_SHAPES (TALL_SHAPES | BIT(MESH_SPHERE) | BIT(MESH_TORUS))

#define NUMBER_SCHEMA "{'type': 'number'}"
#define LIST_SCHEMA(item, least) "'type': 'array', 'items': " item ", 'minItems': " #least
#define TUPLE_SCHEMA(size) "{" LIST_SCHEMA(NUMBER_SCHEMA, size) ", 'maxItems': " #size "}"
#define PER_AXIS_SCHEMA(item) "'anyOf': [" item ", {" LIST_SCHEMA(item, 2) ", 'maxItems': 3}]"
#define ONLY_POLYGONS ONLY(BIT(MESH_POLYGONS))

static const Property MESH_RECIPE_ROWS[] = {
    ROW_AS("shape", ENUM, MeshRecipe, shape.kind, "A built-in shape, or polygons from vertices and faces",
           WORDS("polygons", "plane", "box", "sphere", "cylinder", "cone", "capsule", "torus", "lathe")),
    ROW_CUSTOM("size", ANY, "The length of each side: one number, [x, z] for a plane or [x, y, z]",
               DEFAULT_IS("2"), SCHEMA(PER_AXIS_SCHEMA("{'type': 'number', 'minimum': 0}")),
               ONLY(BIT(MESH_PLANE) | BIT(MESH_BOX))),
    ROW_AS("radius", FLOAT, MeshRecipe, shape.radius, "The radius; a torus's is to the middle of its tube",
           DEFAULT(1), POSITIVE, ONLY(ROUND_SHAPES)),
    ROW_AS("height", FLOAT, MeshRecipe, shape.height, "The length along Y, from end to end", DEFAULT(2),
           DEFAULT_IS("2, or 4 radii for a capsule"), POSITIVE, ONLY(TALL_SHAPES)),
    ROW_AS("tube_radius", FLOAT, MeshRecipe, shape.tube_radius, "The radius of the tube", DEFAULT(0.25),
           POSITIVE, ONLY(BIT(MESH_TORUS))),
    ROW_CUSTOM("segments", ANY,
               "The faces round the axis, or along each side of a plane or a box, written as its size is",
               DEFAULT_IS("64 round, 1 along"), SCHEMA(PER_AXIS_SCHEMA("{'type': 'integer', 'minimum': 1}")),
               ONLY(~BIT(MESH_POLYGONS))),
    ROW_AS("rings", INT, MeshRecipe, shape.rings, "The faces from end to end, or round the tube of a torus",
           DEFAULT(32), DEFAULT_IS("32, or 1 for a cylinder or a cone"), RANGE(1, MOST_SHAPE_SEGMENTS),
           ONLY(ROUND_SHAPES)),
    ROW_AS("caps", BOOL, MeshRecipe, shape.caps, "Whether the flat ends are closed", DEFAULT(1),
           ONLY(BIT(MESH_CYLINDER) | BIT(MESH_CONE))),
    ROW_CUSTOM("profile", ANY, "The outline that is turned about Y, as [radius, y] from the bottom up",
               SCHEMA(LIST_SCHEMA(TUPLE_SCHEMA(2), 2)), ONLY(BIT(MESH_LATHE))),
    ROW_CUSTOM("vertices", ANY, "The points, as [x, y, z]", SCHEMA(LIST_SCHEMA(TUPLE_SCHEMA(3), 3)),
               ONLY_POLYGONS),
    ROW_CUSTOM("faces", ANY, "Each polygon's vertices, counted from 0, anticlockwise from outside",
               SCHEMA(LIST_SCHEMA("{" LIST_SCHEMA("{'type': 'integer', 'minimum': 0}", 3) "}", 1)),
               ONLY_POLYGONS),
    ROW_CUSTOM("normals", ANY, "A normal for each vertex, or for each corner of each face",
               SCHEMA(LIST_SCHEMA(TUPLE_SCHEMA(3), 3)), ONLY_POLYGONS),
    ROW_CUSTOM("uvs", ANY, "[u, v] from an image's top left, for each vertex or for each corner of each face",
               SCHEMA(LIST_SCHEMA(TUPLE_SCHEMA(2), 3)), ONLY_POLYGONS),
    ROW_CUSTOM("colors", ANY,
               "A colour that tints the material, for each vertex or for each corner of each face",
               SCHEMA(LIST_SCHEMA("{'type': ['array', 'string', 'number']}", 3)), ONLY_POLYGONS),
    ROW_CUSTOM("materials", ANY, "A material's name for each face",
               SCHEMA(LIST_SCHEMA("{'type': 'string'}", 1))),
    ROW(ENUM, MeshRecipe, shading, "How normals are made; automatic keeps those of the shape or the list",
        WORDS("automatic", "flat", "smooth", "angle")),
    ROW(FLOAT, MeshRecipe, smooth_angle,
        "Shades by angle: faces that meet at more degrees than this keep a sharp edge",
        DEFAULT(USUAL_SMOOTH_ANGLE), RANGE(0, 180)),
    ROW(INT, MeshRecipe, subdivisions, "Rounds of Catmull-Clark subdivision, after skinning",
        RANGE(0, MOST_SUBDIVISIONS)),
    ROW_CUSTOM("shapes", ANY,
               "Blend shapes by name: a position for every vertex, or offsets by vertex number",
               SCHEMA("'type': 'object', 'additionalProperties': {'anyOf': [{" LIST_SCHEMA(
                   TUPLE_SCHEMA(3), 3) "}, "
                                       "{'type': 'object', 'additionalProperties': " TUPLE_SCHEMA(3) "}]}")),
};
const Table MESH_RECIPE_TABLE = TABLE("mesh", MeshRecipe, MESH_RECIPE_ROWS);

static const Property SHAPE_WEIGHT_ROWS[] = {
    ROW(FLOAT, ShapeWeight, value, "How much of the blend shape is added", KEYED),
};
const Table SHAPE_WEIGHT_TABLE =
    TABLE_WITH_SHORTHAND("shape_weight", ShapeWeight, SHAPE_WEIGHT_ROWS, "value");
