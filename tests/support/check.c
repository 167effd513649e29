/* cmocka, with assertions for numbers, vectors and errors. */
#include "support/check.h"

#include <stdlib.h>

void check_failed(const char *file, int line, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vprint_error(format, arguments);
    va_end(arguments);
    print_error("\n");
    _fail(file, line);
    abort();
}

void check_near(double actual, double expected, double tolerance, const char *file, int line)
{
    if (!(fabs(actual - expected) <= tolerance)) {
        check_failed(file, line, "%.9g is not within %g of %.9g", actual, tolerance, expected);
    }
}

void check_near3(Vec3 actual, Vec3 expected, double tolerance, const char *file, int line)
{
    if (!(vec3_distance(actual, expected) <= tolerance)) {
        check_failed(file, line, "(%g, %g, %g) is not within %g of (%g, %g, %g)", actual.x, actual.y,
                     actual.z, tolerance, expected.x, expected.y, expected.z);
    }
}
