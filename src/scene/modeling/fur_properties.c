/* The rows of fur. */
#include "scene/modeling/fur.h"

#define SHARE RANGE(0, 1), KEYED

static const Property FUR_ROWS[] = {
    ROW_OWNER(Fur, node),
    ROW(INT, Fur, count, "How many strands, spread evenly over all the object's meshes", DEFAULT(30000),
        RANGE(0, FUR_MOST_STRANDS)),
    ROW(FLOAT, Fur, length, "Of the longest strands, in metres, whatever the object's scale", DEFAULT(0.08),
        AT_LEAST(0), KEYED),
    ROW(FLOAT, Fur, radius, "Of a strand at its root, in metres", DEFAULT(0.001), AT_LEAST(0), KEYED),
    ROW(FLOAT, Fur, taper, "The share of the radius that is gone at the tip", DEFAULT(0.9), SHARE),
    ROW(MATERIAL, Fur, material, "The strands' material", DEFAULT_IS("that of the surface at each root")),
    ROW(FLOAT, Fur, variation, "The share of the length that the shortest strands lack", DEFAULT(0.3), SHARE),
    ROW(FLOAT, Fur, messiness, "How far strands and tufts lean at random; 1 is up to about 45 degrees",
        DEFAULT(0.4), RANGE(0, 10), KEYED),
    ROW(FLOAT, Fur, clump, "1 draws the tips of a tuft to one point", DEFAULT(0.4), SHARE),
    ROW(INT, Fur, tuft_size, "About how many strands make a tuft", DEFAULT(40), RANGE(1, 100000)),
    ROW(VEC3, Fur, comb,
        "Leans the strands this way along the mesh at rest; a length of 1 is about 45 degrees",
        RANGE(-100, 100), KEYED),
    ROW(VEC3, Fur, bend, "Bends the strands this way in the world, as their weight or a wind would",
        DEFAULT(0, -0.5, 0), RANGE(-100, 100), KEYED),
    ROW(INT, Fur, segments, "The straight pieces of a strand", DEFAULT(4), RANGE(1, FUR_MOST_SEGMENTS)),
    ROW(INT, Fur, seed, "Another seed gives other strands"),
};
const Table FUR_TABLE = TABLE("fur", Fur, FUR_ROWS);
