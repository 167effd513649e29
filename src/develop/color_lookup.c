/* Passing a colour through a scene's look-up table. */
#include "develop/color_lookup.h"

#include "scene/data/color_table.h"

/* The cell that holds a colour, and the place in it. */
typedef struct {
    Int cell;
    Float share;
} LatticePlace;

LANE_INLINE Float lanes_of3(Vec3 value, float last)
{
    return (Float){value.x, value.y, value.z, last};
}

LANE_INLINE LatticePlace place_in(const ColorLattice *lattice, Float color)
{
    Float low = lanes_of3(lattice->low, 0);
    Float place =
        clamp((color - low) / (lanes_of3(lattice->high, 1) - low), 0, 1) * (float)(lattice->size - 1);
    Int cell = clamp_int(to_int(place), splat_int(0), splat_int(lattice->size - 2));
    return (LatticePlace){cell, place - to_float(cell)};
}

static Float through_curves(const ColorLattice *curves, Float color)
{
    LatticePlace place = place_in(curves, color);
    Int index = 3 * place.cell + (Int){0, 1, 2, 0};
    return lerp(gather(curves->entries, index), gather(curves->entries, index + 3), place.share);
}

/* Tetrahedral interpolation, which keeps greys grey: from the cell's darkest corner to its brightest, one
 * axis at a time, in the order of their shares. */
static Float through_cube(const ColorLattice *cube, Float color)
{
    LatticePlace place = place_in(cube, color);
    const ptrdiff_t strides[3] = {3, 3 * (ptrdiff_t)cube->size, 3 * (ptrdiff_t)cube->size * cube->size};
    const float *corner = cube->entries;
    int order[3];
    for (int axis = 0; axis < 3; axis++) {
        corner += place.cell[axis] * strides[axis];
        int rank = 0;
        for (int other = 0; other < 3; other++) {
            rank += other < axis ? place.share[other] >= place.share[axis]
                                 : place.share[other] > place.share[axis];
        }
        order[rank] = axis;
    }
    Float result = load(corner);
    for (int i = 0; i < 3; i++) {
        const float *next = corner + strides[order[i]];
        result += (load(next) - load(corner)) * place.share[order[i]];
        corner = next;
    }
    return result;
}

Float color_look_up(const LookupSettings *lookup, Float color)
{
    const ColorTable *table = lookup->file->contents;
    if (lookup->input == LOOKUP_LOG2) {
        color = (log_base_2(at_least(color, TINY)) - lookup->stops.x) / (lookup->stops.y - lookup->stops.x);
    }
    if (table->curves.size > 0) {
        color = through_curves(&table->curves, color);
    }
    return table->cube.size > 0 ? through_cube(&table->cube, color) : color;
}
