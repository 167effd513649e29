/* Smooth lines with round ends. In doubles, since an end may lie far outside the picture. */
#include "develop/stroke.h"

#include <stddef.h>

static double clamp_double(double value, double low, double high)
{
    return fmin(fmax(value, low), high);
}

static double distance_to(const Stroke *stroke, double x, double y)
{
    double across = (double)stroke->to.x - stroke->from.x;
    double down = (double)stroke->to.y - stroke->from.y;
    x -= stroke->from.x;
    y -= stroke->from.y;
    double length_squared = across * across + down * down;
    double along = length_squared > 0 ? clamp_double((x * across + y * down) / length_squared, 0, 1) : 0;
    x -= along * across;
    y -= along * down;
    return sqrt(x * x + y * y);
}

/* Where the line is at a height, held within its ends; `level` is the answer for a level line. */
static double x_at(const Stroke *stroke, double y, double level)
{
    double down = (double)stroke->to.y - stroke->from.y;
    double along = down != 0 ? clamp_double((y - stroke->from.y) / down, 0, 1) : level;
    return stroke->from.x + along * ((double)stroke->to.x - stroke->from.x);
}

static void paint(Vec4 *pixel, Vec4 color, float coverage)
{
    float alpha = color.w * coverage;
    *pixel = (Vec4){lerp_float(pixel->x, color.x, alpha), lerp_float(pixel->y, color.y, alpha),
                    lerp_float(pixel->z, color.z, alpha), lerp_float(pixel->w, 1, alpha)};
}

void stroke_draw(const Stroke *stroke, Region region, Vec4 *layer)
{
    double reach = stroke->radius + 1.0;
    int bottom = region.y + region.height;
    int right = region.x + region.width;
    int first_row = (int)clamp_double(min_float(stroke->from.y, stroke->to.y) - reach, region.y, bottom);
    int end_row = (int)clamp_double(max_float(stroke->from.y, stroke->to.y) + reach + 1, region.y, bottom);
    for (int y = first_row; y < end_row; y++) {
        double above = x_at(stroke, y - reach, 0);
        double below = x_at(stroke, y + 1 + reach, 1);
        int end = (int)clamp_double(fmax(above, below) + reach + 1, region.x, right);
        for (int x = (int)clamp_double(fmin(above, below) - reach, region.x, right); x < end; x++) {
            double coverage = stroke->radius + 0.5 - distance_to(stroke, x + 0.5, y + 0.5);
            if (coverage > 0) {
                paint(&layer[(ptrdiff_t)(y - region.y) * region.width + x - region.x], stroke->color,
                      (float)fmin(coverage, 1));
            }
        }
    }
}
