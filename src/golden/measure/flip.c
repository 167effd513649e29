/* FLIP (Andersson et al. 2020), for pictures of low dynamic range. The constants are the paper's. */
#include "golden/measure/flip.h"

#include <string.h>

#include "math/elementary.h"

/* The paper's viewer sits 0.7 m from a screen that is 0.7 m and 3840 pixels wide. */
#define PIXELS_PER_DEGREE (3840 * PI / 180)

/* Contrast sensitivity in the spatial domain: sums of a · sqrt(π / b) · exp(−π² x² / b), x in degrees. */
#define LUMINANCE_B 0.0047
#define RED_GREEN_B 0.0053
#define BLUE_YELLOW_WIDE_A 34.1
#define BLUE_YELLOW_WIDE_B 0.04
#define BLUE_YELLOW_NARROW_A 13.5
#define BLUE_YELLOW_NARROW_B 0.025

#define FEATURE_SIGMA (0.5 * 0.082 * PIXELS_PER_DEGREE)
#define FEATURE_RADIUS 9 /* three sigmas */

/* Colour differences up to KNEE of the largest take up KNEE_ERROR of the scale. */
#define COLOR_EXPONENT 0.7
#define KNEE 0.4f
#define KNEE_ERROR 0.95f

/* The rows of the matrices between linear sRGB and CIE XYZ, with white at (1, 1, 1) in both. */
static const Vec3 XYZ_FROM_RGB[3] = {{0.43389539f, 0.37624237f, 0.18986224f},
                                     {0.21263682f, 0.71518298f, 0.07218020f},
                                     {0.01775242f, 0.10946563f, 0.87278195f}};
static const Vec3 RGB_FROM_XYZ[3] = {{3.08034199f, -1.53739897f, -0.54294302f},
                                     {-0.92117840f, 1.87592998f, 0.04524841f},
                                     {0.05288129f, -0.20401121f, 1.15112991f}};

typedef struct {
    TileKernel luminance, red_green, blue_yellow_wide, blue_yellow_narrow;
    float wide_share; /* of the blue-yellow filter, which is separable only term by term */
    TileKernel smooth, edge, point;
    float largest_color_difference; /* from green to blue */
} FlipFilters;

static Vec3 transform(const Vec3 rows[3], Vec3 color)
{
    return vec3(vec3_dot(rows[0], color), vec3_dot(rows[1], color), vec3_dot(rows[2], color));
}

/* The compression of CIELAB. Its cube root is three steps of Newton's method from a guess within 4%. */
static float lab_curve(float value)
{
    const float toe = 6.0f / 29;
    if (value <= toe * toe * toe) {
        return value / (3 * toe * toe) + 4.0f / 29;
    }
    float root = (sqrtf(value) + sqrtf(sqrtf(value))) / 2;
    for (int step = 0; step < 3; step++) {
        root = (2 * root + value / (root * root)) / 3;
    }
    return root;
}

/* CIELAB with chroma scaled by lightness, since colours are harder to tell apart in the dark (Hunt). */
static Vec3 hunt_lab(Vec3 linear)
{
    Vec3 xyz = transform(XYZ_FROM_RGB, linear);
    Vec3 curved = vec3(lab_curve(xyz.x), lab_curve(xyz.y), lab_curve(xyz.z));
    float lightness = 116 * curved.y - 16;
    return vec3(lightness, lightness / 100 * 500 * (curved.x - curved.y),
                lightness / 100 * 200 * (curved.y - curved.z));
}

/* The compressed HyAB distance between two linear colours. */
static float color_difference(Vec3 first, Vec3 second)
{
    Vec3 step = vec3_sub(hunt_lab(first), hunt_lab(second));
    float distance = fabsf(step.x) + sqrtf(step.y * step.y + step.z * step.z);
    return distance > 0 ? (float)portable_pow(distance, COLOR_EXPONENT) : 0;
}

/* One term of a contrast sensitivity function. `weight` gets its sum over the plane for a = 1. */
static TileKernel sensitivity(double b, double *weight)
{
    double sum = 0;
    TileKernel kernel = tile_gaussian(PIXELS_PER_DEGREE * sqrt(b / 2) / PI, TILE_MARGIN, &sum);
    *weight = sqrt(PI / b) * sum * sum;
    return kernel;
}

/* The first or second derivative of a Gaussian, with its positive and its negative weights summing to 1. */
static TileKernel derivative(const TileKernel *gaussian, int order)
{
    TileKernel kernel = *gaussian;
    float positive = 0;
    float negative = 0;
    for (int tap = 0; tap < TILE_TAPS; tap++) {
        float sigmas = (float)((tap - TILE_MARGIN) / FEATURE_SIGMA);
        kernel.weights[tap] *= order == 1 ? -sigmas : sigmas * sigmas - 1;
        positive += max_float(kernel.weights[tap], 0);
        negative -= min_float(kernel.weights[tap], 0);
    }
    for (int tap = 0; tap < TILE_TAPS; tap++) {
        kernel.weights[tap] /= kernel.weights[tap] > 0 ? positive : negative;
    }
    return kernel;
}

static FlipFilters standard_viewer(void)
{
    FlipFilters viewer;
    double wide = 0;
    double narrow = 0;
    viewer.luminance = sensitivity(LUMINANCE_B, &wide);
    viewer.red_green = sensitivity(RED_GREEN_B, &wide);
    viewer.blue_yellow_wide = sensitivity(BLUE_YELLOW_WIDE_B, &wide);
    viewer.blue_yellow_narrow = sensitivity(BLUE_YELLOW_NARROW_B, &narrow);
    wide *= BLUE_YELLOW_WIDE_A;
    narrow *= BLUE_YELLOW_NARROW_A;
    viewer.wide_share = (float)(wide / (wide + narrow));
    viewer.smooth = tile_gaussian(FEATURE_SIGMA, FEATURE_RADIUS, NULL);
    viewer.edge = derivative(&viewer.smooth, 1);
    viewer.point = derivative(&viewer.smooth, 2);
    viewer.largest_color_difference = color_difference(vec3(0, 1, 0), vec3(0, 0, 1));
    return viewer;
}

/* YyCxCz without its scales and offset, which linear filters carry through unchanged. */
static void find_opponent_colors(const MeasureTile *tile, const ImagePair *pair, PairSide side,
                                 float backdrop, FlipWork *work)
{
    for (int row = 0; row < TILE_SPAN; row++) {
        for (int column = 0; column < TILE_SPAN; column++) {
            Vec4 color = tile->display[side][row][column];
            float behind = backdrop * (1 - color.w);
            Vec3 linear = vec3(pair_to_linear(pair, color.x + behind), pair_to_linear(pair, color.y + behind),
                               pair_to_linear(pair, color.z + behind));
            Vec3 xyz = transform(XYZ_FROM_RGB, linear);
            work->opponent[row][column] = vec3(xyz.y, xyz.x - xyz.y, xyz.y - xyz.z);
        }
    }
}

static void select_channel(MeasureTile *tile, const FlipWork *work, int channel)
{
    for (int row = 0; row < TILE_SPAN; row++) {
        for (int column = 0; column < TILE_SPAN; column++) {
            tile->input.at[row][column] = vec3_at(work->opponent[row][column], channel);
        }
    }
}

static void detect_features(MeasureTile *tile, const FlipFilters *viewer, const TileKernel *detector,
                            TileOutput *spare, TileOutput *strength)
{
    tile_filter(tile, detector, &viewer->smooth, strength);
    tile_filter(tile, &viewer->smooth, detector, spare);
    for (int row = 0; row < tile->height; row++) {
        for (int column = 0; column < TILE_SIDE; column++) {
            float across = strength->at[row][column];
            float down = spare->at[row][column];
            strength->at[row][column] = sqrtf(across * across + down * down);
        }
    }
}

static void look(MeasureTile *tile, const FlipFilters *viewer, FlipWork *work, FlipView *view)
{
    select_channel(tile, work, 0);
    tile_filter(tile, &viewer->luminance, &viewer->luminance, &view->luminance);
    detect_features(tile, viewer, &viewer->edge, &work->spare, &view->edges);
    detect_features(tile, viewer, &viewer->point, &work->spare, &view->points);
    select_channel(tile, work, 1);
    tile_filter(tile, &viewer->red_green, &viewer->red_green, &view->red_green);
    select_channel(tile, work, 2);
    tile_filter(tile, &viewer->blue_yellow_narrow, &viewer->blue_yellow_narrow, &view->blue_yellow);
    tile_filter(tile, &viewer->blue_yellow_wide, &viewer->blue_yellow_wide, &work->spare);
    for (int row = 0; row < tile->height; row++) {
        for (int column = 0; column < TILE_SIDE; column++) {
            float *value = &view->blue_yellow.at[row][column];
            *value = lerp_float(*value, work->spare.at[row][column], viewer->wide_share);
        }
    }
}

static Vec3 seen_color(const FlipView *view, int row, int column)
{
    float y = view->luminance.at[row][column];
    Vec3 xyz = vec3(y + view->red_green.at[row][column], y, y - view->blue_yellow.at[row][column]);
    return vec3_min(vec3_max(transform(RGB_FROM_XYZ, xyz), vec3(0, 0, 0)), vec3(1, 1, 1));
}

static float error_at(const FlipFilters *viewer, const FlipWork *work, int row, int column)
{
    const FlipView *expected = &work->views[SIDE_EXPECTED];
    const FlipView *actual = &work->views[SIDE_ACTUAL];
    float share = color_difference(seen_color(expected, row, column), seen_color(actual, row, column)) /
                  viewer->largest_color_difference;
    if (share == 0) {
        return 0;
    }
    float color = share < KNEE ? share / KNEE * KNEE_ERROR
                               : KNEE_ERROR + (share - KNEE) / (1 - KNEE) * (1 - KNEE_ERROR);
    float edges = fabsf(expected->edges.at[row][column] - actual->edges.at[row][column]);
    float points = fabsf(expected->points.at[row][column] - actual->points.at[row][column]);
    float features = sqrtf(max_float(edges, points) / sqrtf(2));
    return (float)portable_pow(color, 1 - features);
}

void flip_of_tile(MeasureTile *tile, const ImagePair *pair, FlipWork *work, TileOutput *flip)
{
    FlipFilters viewer = standard_viewer();
    memset(flip, 0, sizeof *flip);
    for (int backdrop = 0; backdrop < (pair->has_alpha ? 2 : 1); backdrop++) {
        for (PairSide side = 0; side < SIDE_COUNT; side++) {
            find_opponent_colors(tile, pair, side, (float)backdrop, work);
            look(tile, &viewer, work, &work->views[side]);
        }
        for (int row = 0; row < tile->height; row++) {
            for (int column = 0; column < tile->width; column++) {
                flip->at[row][column] =
                    max_float(flip->at[row][column], error_at(&viewer, work, row, column));
            }
        }
    }
}
