/* Integrals of curves, which turn a keyed speed into a distance. */
#include "math/curve.h"
#include "math/quadrature.h"

/* Cubics need one piece. The others are for easings and for handles that bend time. */
enum {
    PIECES_IN_SPAN = 16
};

static double height(const void *curve, double time)
{
    return curve_number(curve, time);
}

/* The pieces are the span's own whatever `time` is, so the result is continuous in it. */
static double area_from_key(const Curve *curve, uint32_t key, double time)
{
    if (key + 1 == curve->key_count) {
        return 0;
    }
    double start = curve->times[key];
    double piece = (curve->times[key + 1] - start) / PIECES_IN_SPAN;
    double area = 0;
    for (int i = 0; i < PIECES_IN_SPAN && start + i * piece < time; i++) {
        area += quadrature(height, curve, start + i * piece, fmin(start + (i + 1) * piece, time));
    }
    return area;
}

void curve_fill_areas(const Curve *curve, double *areas)
{
    areas[0] = 0;
    for (uint32_t key = 1; key < curve->key_count; key++) {
        areas[key] = areas[key - 1] + area_from_key(curve, key - 1, curve->times[key]);
    }
}

static double area_among_keys(const Curve *curve, const double *areas, double time)
{
    uint32_t key = curve_key_at(curve, time);
    return areas[key] + area_from_key(curve, key, time);
}

double curve_area(const Curve *curve, const double *areas, double time)
{
    uint32_t last = curve->key_count - 1;
    double start = curve->times[0];
    double length = curve->times[last] - start;
    if (time >= start && time <= curve->times[last]) {
        return area_among_keys(curve, areas, time);
    }
    Extrapolation mode = time < start ? curve->before : curve->after;
    if (mode == EXTRAPOLATION_HOLD || mode == EXTRAPOLATION_LINEAR || !(length > 0)) {
        uint32_t end = time < start ? 0 : last;
        return areas[end] + quadrature(height, curve, curve->times[end], time);
    }
    double rounds = floor((time - start) / length);
    double into = fmin(fmax(time - start - rounds * length, 0), length);
    if (mode == EXTRAPOLATION_MIRROR && fmod(rounds, 2) != 0) {
        return (rounds + 1) * areas[last] - area_among_keys(curve, areas, start + length - into);
    }
    double rise = mode == EXTRAPOLATION_CYCLE_OFFSET ? (double)curve->values[last] - curve->values[0] : 0;
    return rounds * areas[last] + area_among_keys(curve, areas, start + into) +
           rise * rounds * (into + length * (rounds - 1) / 2);
}
