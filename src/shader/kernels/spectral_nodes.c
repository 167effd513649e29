/* The nodes that give the colour of a spectrum. */
#include "shader/kernels/arithmetic.h"
#include "shader/kernels/blackbody.h"
#include "shader/kernels/node.h"

enum {
    FIRST_WAVELENGTH = 380,
    WAVELENGTH_STEP = 5,
    WAVELENGTH_STEPS = 80
};

/* The colour-matching functions of the CIE 1931 standard observer, in ten-thousandths. */
static const Vec3 OBSERVER[WAVELENGTH_STEPS + 1] = {
    {14, 0, 65},        {22, 1, 105},       {42, 1, 201},       {76, 2, 362},       {143, 4, 679},
    {232, 6, 1102},     {435, 12, 2074},    {776, 22, 3713},    {1344, 40, 6456},   {2148, 73, 10391},
    {2839, 116, 13856}, {3285, 168, 16230}, {3483, 230, 17471}, {3481, 298, 17826}, {3362, 380, 17721},
    {3187, 480, 17441}, {2908, 600, 16692}, {2511, 739, 15281}, {1954, 910, 12876}, {1421, 1126, 10419},
    {956, 1390, 8130},  {580, 1693, 6162},  {320, 2080, 4652},  {147, 2586, 3533},  {49, 3230, 2720},
    {24, 4073, 2123},   {93, 5030, 1582},   {291, 6082, 1117},  {633, 7100, 782},   {1096, 7932, 573},
    {1655, 8620, 422},  {2257, 9149, 298},  {2904, 9540, 203},  {3597, 9803, 134},  {4334, 9950, 87},
    {5121, 10000, 57},  {5945, 9950, 39},   {6784, 9786, 27},   {7621, 9520, 21},   {8425, 9154, 18},
    {9163, 8700, 17},   {9786, 8163, 14},   {10263, 7570, 11},  {10567, 6949, 10},  {10622, 6310, 8},
    {10456, 5668, 6},   {10026, 5030, 3},   {9384, 4412, 2},    {8544, 3810, 2},    {7514, 3210, 1},
    {6424, 2650, 0},    {5419, 2170, 0},    {4479, 1750, 0},    {3608, 1382, 0},    {2835, 1070, 0},
    {2187, 816, 0},     {1649, 610, 0},     {1212, 446, 0},     {874, 320, 0},      {636, 232, 0},
    {468, 170, 0},      {329, 119, 0},      {227, 82, 0},       {158, 57, 0},       {114, 41, 0},
    {81, 29, 0},        {58, 21, 0},        {41, 15, 0},        {29, 10, 0},        {20, 7, 0},
    {14, 5, 0},         {10, 4, 0},         {7, 2, 0},          {5, 2, 0},          {3, 1, 0},
    {2, 1, 0},          {2, 1, 0},          {1, 0, 0},          {1, 0, 0},          {1, 0, 0},
    {0, 0, 0}};

/* What lies outside the gamut of Rec. 709 is cut off. */
LANE_INLINE Float3 rgb_from_xyz(Float3 xyz)
{
    const Axes rows = {splat3(vec3(3.2404542f, -1.5371385f, -0.4985314f)),
                       splat3(vec3(-0.969266f, 1.8760108f, 0.041556f)),
                       splat3(vec3(0.0556434f, -0.2040259f, 1.0572252f))};
    return maximum3(to_axes(&rows, xyz), zero3());
}

/* Krystek's 1985 approximation of the Planckian locus, in the CIE 1960 diagram. */
Float3 blackbody_color(Float temperature)
{
    Float t = clamp(temperature, 800, 12000);
    Float u = (0.860117757f + t * (1.54118254e-4f + t * 1.28641212e-7f)) /
              (1 + t * (8.42420235e-4f + t * 7.08145163e-7f));
    Float v = (0.317398726f + t * (4.22806245e-5f + t * 4.20481691e-8f)) /
              (1 + t * (-2.89741816e-5f + t * 1.61456053e-7f));
    return rgb_from_xyz((Float3){1.5f * u / v, splat(1), (4 - u - 10 * v) / (2 * v)});
}

NODE_FUNCTION(blackbody)
{
    put3(call, 0, blackbody_color(in(call, 0)));
}

LANE_INLINE Float3 observer_at(Int index)
{
    Int word = index + index + index;
    return (Float3){gather(OBSERVER, word), gather(OBSERVER, word + 1), gather(OBSERVER, word + 2)};
}

NODE_FUNCTION(wavelength)
{
    const float BRIGHTEST_CHANNEL = 25200;
    Float place = (in(call, 0) - (float)FIRST_WAVELENGTH) * (1.0f / WAVELENGTH_STEP);
    Int index = to_int(clamp(place, 0, WAVELENGTH_STEPS - 1));
    Float3 xyz = lerp3(observer_at(index), observer_at(index + 1), place - to_float(index));
    Mask is_seen = greater(place, splat(-1)) & less(place, splat(WAVELENGTH_STEPS));
    put3(call, 0, keep3(is_seen, scale(rgb_from_xyz(xyz), splat(1 / BRIGHTEST_CHANNEL))));
}
