/* The keys of deformers, letters, copies and tubes. */
#include "scene/modeling/deformer.h"
#include "scene/modeling/path_tube.h"
#include "scene/modeling/repeat.h"
#include "scene/node.h"
#include "scene/shape.h"

#define AXES WORDS("x", "y", "z", "-x", "-y", "-z")
#define RANGED (BIT(DEFORMER_BEND) | BIT(DEFORMER_TWIST) | BIT(DEFORMER_TAPER))
#define MOVING (BIT(DEFORMER_WAVE) | BIT(DEFORMER_NOISE))
#define ONLY_LATTICE ONLY(BIT(DEFORMER_LATTICE))
#define COUNTS_SCHEMA(least)                                                                                 \
    SCHEMA("'anyOf': [{'type': 'integer', 'minimum': " #least "}, {'type': 'array', 'items': {'type': "      \
           "'integer', 'minimum': 1}, 'minItems': 3, 'maxItems': 3}]")

static const Property LATTICE_OFFSET_ROWS[] = {
    ROW(VEC3, LatticeOffset, value, "How far the point is moved", KEYED),
};
const Table LATTICE_OFFSET_TABLE =
    TABLE_WITH_SHORTHAND("lattice_offset", LatticeOffset, LATTICE_OFFSET_ROWS, "value");

static const Property DEFORMER_ROWS[] = {
    ROW_OWNER(MeshDeformer, node),
    ROW(ENUM, MeshDeformer, type, "What it does", REQUIRED,
        WORDS("bend", "twist", "taper", "wave", "noise", "lattice")),
    ROW(TEXT, MeshDeformer, name, "Lets tracks name it, as in deformers.NAME.angle"),
    ROW(FLOAT, MeshDeformer, influence, "The share of the way that each vertex is moved", DEFAULT(1), KEYED),
    ROW(ENUM, MeshDeformer, axis, "The axis along which it acts, or along which a wave runs", AXES,
        DEFAULT(AXIS_Y), DEFAULT_IS("y, or x for a wave"), ONLY(RANGED | BIT(DEFORMER_WAVE))),
    ROW(ENUM, MeshDeformer, toward, "The way that it bends, or that a wave's crests rise", AXES,
        DEFAULT_IS("x, or y where the axis is x"), ONLY(BIT(DEFORMER_BEND) | BIT(DEFORMER_WAVE))),
    ROW(VEC3, MeshDeformer, center,
        "The point that the axis runs through, and that waves and noise start from", KEYED,
        ONLY(RANGED | MOVING)),
    ROW(VEC2, MeshDeformer, range, "The least and the most coordinate on the axis between which it acts",
        DEFAULT_IS("the mesh's extent"), KEYED, ONLY(RANGED)),
    ROW(FLOAT, MeshDeformer, angle, "The degrees that it turns from one end of the range to the other", KEYED,
        ONLY(BIT(DEFORMER_BEND) | BIT(DEFORMER_TWIST))),
    ROW(FLOAT, MeshDeformer, scale, "The thickness at the end of the range, where that at its start is 1",
        DEFAULT(1), AT_LEAST(0), KEYED, ONLY(BIT(DEFORMER_TAPER))),
    ROW(FLOAT, MeshDeformer, amplitude,
        "The height of a crest, or the usual distance that noise moves a vertex", DEFAULT(0.1), KEYED,
        ONLY(MOVING)),
    ROW(FLOAT, MeshDeformer, wavelength, "The distance between crests, or between the largest bumps",
        DEFAULT(1), AT_LEAST(1e-6), KEYED, ONLY(MOVING)),
    ROW(FLOAT, MeshDeformer, phase, "The wavelengths that it has gone on by", KEYED, ONLY(MOVING)),
    ROW(FLOAT, MeshDeformer, speed, "Adds to the phase in each second after the first frame", ONLY(MOVING)),
    ROW(BOOL, MeshDeformer, radial, "The wave runs outwards from the centre in rings",
        ONLY(BIT(DEFORMER_WAVE))),
    ROW(INT, MeshDeformer, octaves, "Each adds bumps of half the size", DEFAULT(1), RANGE(1, 8),
        ONLY(BIT(DEFORMER_NOISE))),
    ROW(INT, MeshDeformer, seed, "Chooses the bumps", ONLY(BIT(DEFORMER_NOISE))),
    ROW_CUSTOM("resolution", ANY, "The points along each side: one number or [x, y, z]", DEFAULT_IS("2"),
               COUNTS_SCHEMA(1), ONLY_LATTICE),
    ROW_AS("resolution_x", INT, MeshDeformer, resolution[0], NULL, DEFAULT(2), HIDDEN),
    ROW_AS("resolution_y", INT, MeshDeformer, resolution[1], NULL, DEFAULT(2), HIDDEN),
    ROW_AS("resolution_z", INT, MeshDeformer, resolution[2], NULL, DEFAULT(2), HIDDEN),
    ROW(VEC3, MeshDeformer, min, "The lattice's lowest corner", DEFAULT_IS("that of the mesh"), KEYED,
        ONLY_LATTICE),
    ROW(VEC3, MeshDeformer, max, "The lattice's highest corner", DEFAULT_IS("that of the mesh"), KEYED,
        ONLY_LATTICE),
    ROW(LIST, MeshDeformer, offsets, "How far each point is moved; x runs fastest, then y",
        PARTS(PART_LATTICE_OFFSET), ONLY_LATTICE),
};
const Table DEFORMER_TABLE = TABLE("deformer", MeshDeformer, DEFORMER_ROWS);

static const Property VARIATION_ROWS[] = {
    ROW(VEC3, MemberVariation, translation, "The most that each is moved, either way along each axis",
        UNIFORM, KEYED),
    ROW(VEC3, MemberVariation, rotation, "The most degrees that each is turned, either way about each axis",
        UNIFORM, KEYED),
    ROW(FLOAT, MemberVariation, scale, "The largest share by which each is larger or smaller", RANGE(0, 1),
        KEYED),
};
static const Table VARIATION_TABLE = TABLE("member_variation", MemberVariation, VARIATION_ROWS);

static const Property REPEAT_ROWS[] = {
    ROW(VEC3, Repeat, translation, "Moves each from its place", KEYED),
    ROW(VEC3, Repeat, rotation, "Turns each about its place, by Euler angles in degrees", KEYED),
    ROW(VEC3, Repeat, scale, "Resizes each about its place", DEFAULT(1, 1, 1), UNIFORM, KEYED),
    ROW(BOOL, Repeat, visible, "False hides each", DEFAULT(true), KEYED),
    ROW(GROUP, Repeat, variation, "Random differences between them", OF(VARIATION_TABLE)),
    ROW(FLOAT, Repeat, stagger, "The frames by which each follows these keys later than the one before",
        RANGE(0, 1e4)),
    ROW(ENUM, Repeat, order, "Which goes first in a stagger",
        WORDS("forward", "backward", "center", "random")),
    ROW(INT, Repeat, seed, "Chooses all that is random about them"),
};
static const Table REPEAT_TABLE = TABLE("members", Repeat, REPEAT_ROWS);

static const Property LETTERS_ROWS[] = {
    ROW_OWNER(Letters, node),
    ROW(ENUM, Letters, by, "What moves as one", WORDS("letter", "word", "line")),
    ROW(ENUM, Letters, pivot, "What each turns and grows about: the baseline under its middle, or its middle",
        WORDS("baseline", "center")),
    ROW_INLINE(Letters, each, REPEAT_TABLE),
};
const Table LETTERS_TABLE = TABLE("letters", Letters, LETTERS_ROWS);

static const Property COPIES_ROWS[] = {
    ROW_OWNER(Copies, node),
    ROW(ENUM, Copies, layout, "How they are placed", WORDS("line", "grid", "ring", "scatter")),
    ROW_CUSTOM("count", ANY, "How many there are; for a grid, [x, y, z], or one number for x and z", REQUIRED,
               COUNTS_SCHEMA(0)),
    ROW_AS("count_x", INT, Copies, counts[0], NULL, DEFAULT(1), HIDDEN),
    ROW_AS("count_y", INT, Copies, counts[1], NULL, DEFAULT(1), HIDDEN),
    ROW_AS("count_z", INT, Copies, counts[2], NULL, DEFAULT(1), HIDDEN),
    ROW(VEC3, Copies, step, "From each copy to the next", DEFAULT(1, 0, 0), KEYED, ONLY(BIT(COPIES_LINE))),
    ROW(VEC3, Copies, turn, "The Euler angles by which each is turned further than the one before", KEYED,
        ONLY(BIT(COPIES_LINE))),
    ROW(VEC3, Copies, spacing, "The distance between neighbours along each axis", DEFAULT(1, 1, 1), UNIFORM,
        KEYED, ONLY(BIT(COPIES_GRID))),
    ROW(FLOAT, Copies, radius, "The radius of the ring", DEFAULT(1), AT_LEAST(0), KEYED,
        ONLY(BIT(COPIES_RING))),
    ROW(FLOAT, Copies, arc, "The degrees of the ring that they share, anticlockwise", DEFAULT(360), KEYED,
        ONLY(BIT(COPIES_RING))),
    ROW(ENUM, Copies, axis, "The axis of the ring", AXES, DEFAULT(AXIS_Y), ONLY(BIT(COPIES_RING))),
    ROW(NODE, Copies, surface, "The object or node whose mesh they stand on", ONLY(BIT(COPIES_SCATTER))),
    ROW(BOOL, Copies, align, "Turns each with the ring, or its +Y along the surface's normal", DEFAULT(true),
        ONLY(BIT(COPIES_RING) | BIT(COPIES_SCATTER))),
    ROW_INLINE(Copies, each, REPEAT_TABLE),
};
const Table COPIES_TABLE = TABLE("copies", Copies, COPIES_ROWS);

static const Property PATH_TUBE_ROWS[] = {
    ROW_OWNER(PathTube, node),
    ROW(ARRAY, PathTube, points, "The points of its path", EACH(VEC3)),
    ROW(NODE, PathTube, along, "In place of points: an object whose path it takes"),
    ROW(ENUM, PathTube, interpolation, "The spline; bezier has two handles between each point and the next",
        WORDS("natural", "catmull_rom", "bspline", "linear", "bezier")),
    ROW(BOOL, PathTube, closed, "Joins the last point to the first"),
    ROW(FLOAT, PathTube, radius, "Half of its thickness", DEFAULT(0.05), AT_LEAST(0), KEYED),
    ROW(FLOAT, PathTube, start, "The share of the path's length at which it starts", RANGE(0, 1), KEYED),
    ROW(FLOAT, PathTube, end, "The share of the path's length at which it ends", DEFAULT(1), RANGE(0, 1),
        KEYED),
    ROW(ENUM, PathTube, caps, "What closes its ends", WORDS("flat", "round", "none")),
    ROW(INT, PathTube, segments, "The faces round it", DEFAULT(16), RANGE(3, MOST_SHAPE_SEGMENTS)),
    ROW(INT, PathTube, rings, "The faces along it", DEFAULT_IS("24 for each span"),
        RANGE(0, MOST_SHAPE_SEGMENTS)),
};
const Table PATH_TUBE_TABLE = TABLE_WITH_SHORTHAND("tube", PathTube, PATH_TUBE_ROWS, "points");

static const Property NODE_MODELING_ROWS[] = {
    ROW(PART, Node, tube, "Makes its mesh a tube along a path", PARTS(PART_PATH_TUBE), ADDED),
    ROW(LIST, Node, deformers, "Bend its mesh, or all those of its asset, in this order",
        PARTS(PART_DEFORMER), ADDED),
    ROW(PART, Node, letters, "Lets the letters of its text move one by one", PARTS(PART_LETTERS), ADDED),
    ROW(PART, Node, copies, "Shows its mesh or its asset many times", PARTS(PART_COPIES), ADDED),
};
const Table NODE_MODELING_TABLE = TABLE("modeling", Node, NODE_MODELING_ROWS);
