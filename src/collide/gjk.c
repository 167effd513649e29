/* The method of Gilbert, Johnson and Keerthi (1988): a simplex of differences between the shapes' points
 * closes in on the origin. */
#include "collide/gjk.h"

#include "math/nearest.h"

/* It ends once the distance is known to this share of itself. */
#define RELATIVE_ERROR 1e-6

/* A distance below this share of the smaller shape's size is a touch. */
#define TOUCHING_SHARE 1e-7

enum {
    MOST_ITERATIONS = 40
};

typedef struct {
    int count;
    DVec3 differences[4]; /* from a point of `a` to one of `b` */
    DVec3 on_a[4];
    double weights[4];
} Simplex;

/* The nearest point is on a face with the newest corner. False if the origin is inside. */
static bool weigh_tetrahedron(Simplex *simplex)
{
    const DVec3 *d = simplex->differences;
    double least = INFINITY;
    for (int left_out = 0; left_out < 3; left_out++) {
        int first = (left_out + 1) % 3;
        int second = (left_out + 2) % 3;
        DVec3 normal = triangle_area_vector(d[3], d[first], d[second]);
        if (dvec3_dot(normal, d[3]) * dvec3_dot(normal, dvec3_sub(d[left_out], d[3])) < 0) {
            continue;
        }
        DVec3 weights = triangle_nearest_weights(d[first], d[second], d[3], DVEC3_ZERO);
        double square = dvec3_square(triangle_point(d[first], d[second], d[3], weights));
        if (square < least) {
            least = square;
            simplex->weights[left_out] = 0;
            simplex->weights[first] = weights.x;
            simplex->weights[second] = weights.y;
            simplex->weights[3] = weights.z;
        }
    }
    return least < INFINITY;
}

/* Keeps the corners that the nearest point needs, and returns that point; zero if the origin is inside. */
static DVec3 reduce(Simplex *simplex)
{
    const DVec3 *d = simplex->differences;
    if (simplex->count == 2) {
        simplex->weights[1] = line_nearest_share(d[0], d[1]);
        simplex->weights[0] = 1 - simplex->weights[1];
    } else if (simplex->count == 3) {
        DVec3 weights = triangle_nearest_weights(d[0], d[1], d[2], DVEC3_ZERO);
        for (int i = 0; i < 3; i++) {
            simplex->weights[i] = dvec3_at(weights, i);
        }
    } else if (!weigh_tetrahedron(simplex)) {
        return DVEC3_ZERO;
    }
    DVec3 nearest = DVEC3_ZERO;
    int kept = 0;
    for (int i = 0; i < simplex->count; i++) {
        if (simplex->weights[i] > 0) {
            nearest = dvec3_add_scaled(nearest, d[i], simplex->weights[i]);
            simplex->differences[kept] = d[i];
            simplex->on_a[kept] = simplex->on_a[i];
            simplex->weights[kept++] = simplex->weights[i];
        }
    }
    simplex->count = kept;
    return nearest;
}

bool gjk_nearest(const Convex *a, const Convex *b, DVec3 shift, DVec3 guess, DVec3 *on_a, DVec3 *on_b)
{
    double touching = TOUCHING_SHARE * min_double(a->reach, b->reach);
    Simplex simplex = {.count = 1, .on_a = {convex_support(a, guess)}, .weights = {1}};
    DVec3 nearest = dvec3_sub(dvec3_add(convex_support(b, dvec3_negate(guess)), shift), simplex.on_a[0]);
    simplex.differences[0] = nearest;
    *on_a = simplex.on_a[0];
    for (int i = 0; i < MOST_ITERATIONS; i++) {
        double square = dvec3_square(nearest);
        if (!(square > touching * touching)) {
            return false;
        }
        DVec3 point = convex_support(a, nearest);
        DVec3 difference = dvec3_sub(dvec3_add(convex_support(b, dvec3_negate(nearest)), shift), point);
        double bound = dvec3_dot(nearest, difference);
        if (square - bound <= RELATIVE_ERROR * square) {
            break;
        }
        simplex.on_a[simplex.count] = point;
        simplex.differences[simplex.count++] = difference;
        DVec3 nearer = reduce(&simplex);
        /* Rounding can stall it, or put the origin inside a flat simplex though a plane parts the shapes. */
        if (dvec3_square(nearer) >= square || (bound > 0 && dvec3_square(nearer) == 0)) {
            break;
        }
        nearest = nearer;
        *on_a = DVEC3_ZERO;
        for (int j = 0; j < simplex.count && j < 3; j++) {
            *on_a = dvec3_add_scaled(*on_a, simplex.on_a[j], simplex.weights[j]);
        }
    }
    *on_b = dvec3_sub(dvec3_add(*on_a, nearest), shift);
    return true;
}
