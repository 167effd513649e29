/* The keys of a mesh. */
#include "scene/mesh.h"
#include "scene/shape.h"
#include "scene/tables.h"

#define TALL_SHAPES (BIT(MESH_CYLINDER) | BIT(MESH_CONE) | BIT(MESH_CAPSULE))
#define ROUND_SHAPES (TALL_SHAPES | BIT(MESH_SPHERE) | BIT(MESH_TORUS))
#define EXTRUDED (BIT(MESH_TEXT) | BIT(MESH_SVG))
#define BEVELLED (EXTRUDED | BIT(MESH_BOX) | BIT(MESH_CYLINDER))

#define NUMBER_SCHEMA "{'type': 'number'}"
#define LIST_SCHEMA(item, least) "'type': 'array', 'items': " item ", 'minItems': " #least
#define TUPLE_SCHEMA(size) "{" LIST_SCHEMA(NUMBER_SCHEMA, size) ", 'maxItems': " #size "}"
#define PER_AXIS_SCHEMA(item) "'anyOf': [" item ", {" LIST_SCHEMA(item, 2) ", 'maxItems': 3}]"
#define ONLY_POLYGONS ONLY(BIT(MESH_POLYGONS))
#define ONLY_TEXT ONLY(BIT(MESH_TEXT))

static const Property MESH_RECIPE_ROWS[] = {
    ROW_AS("shape", ENUM, MeshRecipe, shape.kind, "A built-in shape, or polygons from vertices and faces",
           DEFAULT_IS("text or svg where that key is given, else polygons"),
           WORDS("polygons", "plane", "box", "sphere", "cylinder", "cone", "capsule", "torus", "lathe",
                 "text", "svg")),
    ROW_CUSTOM("size", ANY,
               "The length of each side: one number, [x, z] for a plane or [x, y, z]; a text's em; a "
               "drawing's larger side",
               DEFAULT_IS("2, or 1 for text and svg"),
               SCHEMA(PER_AXIS_SCHEMA("{'type': 'number', 'minimum': 0}")),
               ONLY(BIT(MESH_PLANE) | BIT(MESH_BOX) | EXTRUDED)),
    ROW_AS("radius", FLOAT, MeshRecipe, shape.radius, "The radius; a torus's is to the middle of its tube",
           DEFAULT(1), POSITIVE, ONLY(ROUND_SHAPES)),
    ROW_AS("height", FLOAT, MeshRecipe, shape.height, "The length along Y, from end to end", DEFAULT(2),
           DEFAULT_IS("2, or 4 radii for a capsule"), POSITIVE, ONLY(TALL_SHAPES)),
    ROW_AS("tube_radius", FLOAT, MeshRecipe, shape.tube_radius, "The radius of the tube", DEFAULT(0.25),
           POSITIVE, ONLY(BIT(MESH_TORUS))),
    ROW_CUSTOM("segments", ANY,
               "The faces round the axis, or along each side of a plane or a box, written as its size is",
               DEFAULT_IS("64 round, 1 along, or 32 along under deformers"),
               SCHEMA(PER_AXIS_SCHEMA("{'type': 'integer', 'minimum': 1}")),
               ONLY(~(BIT(MESH_POLYGONS) | EXTRUDED))),
    ROW_AS("rings", INT, MeshRecipe, shape.rings, "The faces from end to end, or round the tube of a torus",
           DEFAULT(32), DEFAULT_IS("32, or 1 for a cylinder or a cone with no deformers"),
           RANGE(1, MOST_SHAPE_SEGMENTS), ONLY(ROUND_SHAPES)),
    ROW_AS("caps", BOOL, MeshRecipe, shape.caps, "Whether the flat ends are closed", DEFAULT(1),
           ONLY(BIT(MESH_CYLINDER) | BIT(MESH_CONE))),
    ROW_CUSTOM("profile", ANY, "The outline that is turned about Y, as [radius, y] from the bottom up",
               SCHEMA(LIST_SCHEMA(TUPLE_SCHEMA(2), 2)), ONLY(BIT(MESH_LATHE))),
    ROW_AS("bevel", FLOAT, MeshRecipe, shape.bevel, "The radius to which the edges are rounded off",
           AT_LEAST(0), ONLY(BEVELLED)),
    ROW_AS("bevel_segments", INT, MeshRecipe, shape.bevel_segments, "The faces across a bevel", DEFAULT(4),
           RANGE(1, MOST_BEVEL_SEGMENTS), ONLY(BEVELLED)),
    ROW(FLOAT, MeshRecipe, depth, "The whole thickness along Z", DEFAULT_IS("twice the bevel"), AT_LEAST(0),
        ONLY(EXTRUDED)),
    ROW(FLOAT, MeshRecipe, edge_length,
        "Cuts the faces to about this size, so that they can bend; 0 does not",
        DEFAULT_IS("0, but for deformers and gradients"), AT_LEAST(0), ONLY(EXTRUDED)),
    ROW_CUSTOM("svg", TEXT, "An SVG file, whose shapes lie in the XY plane and face +Z", ONLY(BIT(MESH_SVG))),
    ROW(BOOL, MeshRecipe, fills, "The file's colours tint the material", DEFAULT(true),
        DEFAULT_IS("true, unless the object has a material"), ONLY(BIT(MESH_SVG))),
    ROW_CUSTOM("text", TEXT, "Letters that lie in the XY plane and face +Z",
               SCHEMA("'type': ['string', 'number']"), ONLY_TEXT),
    ROW_CUSTOM("font", ANY,
               "A TrueType or OpenType file, or a list from which each letter takes the first that has it",
               DEFAULT_IS("default, which is DejaVu Sans"),
               SCHEMA("'anyOf': [{'type': 'string'}, {" LIST_SCHEMA("{'type': 'string'}", 1) "}]"),
               ONLY_TEXT),
    ROW(INT, MeshRecipe, font_index, "Which font of a collection, counted from 0", RANGE(0, UINT16_MAX),
        ONLY_TEXT),
    ROW_CUSTOM("features", ANY, "OpenType features by tag, each true, false or the number of an alternative",
               SCHEMA("'type': 'object', 'additionalProperties': {'type': ['boolean', 'integer']}"),
               ONLY_TEXT),
    ROW_CUSTOM("variations", ANY, "The axes of a variable font by tag, such as wght",
               SCHEMA("'type': 'object', 'additionalProperties': " NUMBER_SCHEMA), ONLY_TEXT),
    ROW_AS("align", ENUM, MeshRecipe, text.align, "The part of each line that lies at x = 0",
           WORDS("center", "left", "right"), ONLY_TEXT),
    ROW_AS("anchor", ENUM, MeshRecipe, text.anchor,
           "What lies at y = 0: the middle, the top of the first line's capitals, its baseline, or the last "
           "line's",
           WORDS("middle", "top", "baseline", "bottom"), ONLY_TEXT),
    ROW_AS("line_spacing", FLOAT, MeshRecipe, text.line_spacing, "From one baseline to the next, in ems",
           DEFAULT_IS("the font's"), ABOVE(0, 1000), ONLY_TEXT),
    ROW_AS("letter_spacing", FLOAT, MeshRecipe, text.letter_spacing, "Added between letters, in ems",
           RANGE(-1000, 1000), ONLY_TEXT),
    ROW_AS("width", FLOAT, MeshRecipe, text.width, "The length at which lines wrap", DEFAULT_IS("none"),
           POSITIVE, ONLY_TEXT),
    ROW_AS("direction", ENUM, MeshRecipe, text.direction,
           "The way that a paragraph runs; automatic follows its first letter",
           WORDS("automatic", "left_to_right", "right_to_left"), ONLY_TEXT),
    ROW_AS("language", TEXT, MeshRecipe, text.language,
           "A tag such as sr or tr, which chooses a font's local forms", ONLY_TEXT),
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
