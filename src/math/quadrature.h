/* Numerical integration. */
#ifndef MATH_QUADRATURE_H
#define MATH_QUADRATURE_H

typedef double Integrand(const void *context, double at);

/* Gauss-Legendre with three points: exact up to degree five. */
static inline double quadrature(Integrand *function, const void *context, double from, double to)
{
    const double ROOT = 0.7745966692414834; /* of 3/5 */
    double middle = (from + to) / 2;
    double half = (to - from) / 2;
    double sides = function(context, middle - half * ROOT) + function(context, middle + half * ROOT);
    return half * (8 * function(context, middle) + 5 * sides) / 9;
}

#endif
