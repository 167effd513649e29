/* Elementary functions that give the same bits on every machine, which libm's do not. Anything that reaches a
 * result uses these. Of libm only the exact operations are safe: sqrt, fabs, floor, fmod, ldexp and their
 * kin. */
#ifndef MATH_ELEMENTARY_H
#define MATH_ELEMENTARY_H

double portable_sin(double x);
double portable_cos(double x);
double portable_tan(double x);
double portable_acos(double x);
double portable_atan2(double y, double x);
double portable_exp(double x);
double portable_expm1(double x);
double portable_log(double x);
double portable_pow(double base, double exponent);

#endif
