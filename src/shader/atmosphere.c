/* Sunlight in a clear atmosphere, scattered once. */
#include "shader/atmosphere.h"

#include "math/elementary.h"
#include "math/lanes_quad.h"

#define EARTH_RADIUS 6360e3f
#define ATMOSPHERE_RADIUS 6420e3f
#define AIR_SCALE_HEIGHT 8e3f
#define DUST_SCALE_HEIGHT 1.2e3f
#define DUST_SCATTERING 2e-5f /* a metre, at sea level */
#define DUST_EXTINCTION (1.11f * DUST_SCATTERING)
#define DUST_ANISOTROPY 0.76f
#define LOG2_OF_E 1.44269504f

enum {
    BAND_WIDTH = 20, /* nanometres */
    FIRST_BAND = 380,
    BANDS = 20,
    BAND_QUADS = BANDS / 4,
    VIEW_STEPS = 32,
    AZIMUTHS = 33 /* at which rays are marched: without the phase functions, the light changes slowly */
};

/* The CIE 1931 observer in each band. */
static const float OBSERVER[3][BANDS] = {
    {0.0014f, 0.0143f, 0.1344f, 0.3483f, 0.2908f, 0.0956f, 0.0049f, 0.0633f, 0.2904f, 0.5945f,
     0.9163f, 1.0622f, 0.8544f, 0.4479f, 0.1649f, 0.0468f, 0.0114f, 0.0029f, 0.0007f, 0.0002f},
    {0.0000f, 0.0004f, 0.0040f, 0.0230f, 0.0600f, 0.1390f, 0.3230f, 0.7100f, 0.9540f, 0.9950f,
     0.8700f, 0.6310f, 0.3810f, 0.1750f, 0.0610f, 0.0170f, 0.0041f, 0.0010f, 0.0002f, 0.0001f},
    {0.0065f, 0.0679f, 0.6456f, 1.7471f, 1.6692f, 0.8130f, 0.2720f, 0.0782f, 0.0203f, 0.0039f, 0.0017f,
     0.0008f, 0.0002f}};

/* What the ozone layer absorbs where it is densest, for each 1,000 km: the Chappuis band. */
static const float OZONE_ABSORPTION[BANDS] = {0.003f, 0.006f, 0.020f, 0.073f, 0.201f, 0.404f, 0.636f,
                                              0.967f, 1.548f, 2.090f, 2.461f, 2.736f, 2.151f, 1.591f,
                                              1.124f, 0.735f, 0.465f, 0.331f, 0.225f, 0.149f};

/* Four bands side by side. */
typedef struct {
    Float air;   /* scattering, a metre */
    Float ozone; /* absorption */
    Float3 sun;  /* the colour of the band's irradiance above the atmosphere */
} SpectrumQuad;

typedef struct {
    SpectrumQuad quads[BAND_QUADS];
} SkySpectrum;

/* The sun is a black body, and air scatters by Rayleigh's inverse fourth power. */
static SkySpectrum sky_spectrum(void)
{
    const double SUN_KELVINS = 5778;
    const double SUN_SOLID_ANGLE = 6.790e-5;
    const double FIRST_RADIATION = 1.191043e20; /* 2hc², for nanometres */
    const double SECOND_RADIATION = 1.438777e7; /* hc / k */
    const double AIR_AT_500 = 1.80984e-5;
    static const Vec3 RGB_FROM_XYZ[3] = {{3.2404542f, -1.5371385f, -0.4985314f},
                                         {-0.9692660f, 1.8760108f, 0.0415560f},
                                         {0.0556434f, -0.2040259f, 1.0572252f}};
    SkySpectrum spectrum = {0};
    for (int band = 0; band < BANDS; band++) {
        double length = FIRST_BAND + BAND_WIDTH * band;
        double radiance = FIRST_RADIATION / portable_pow(length, 5) /
                          portable_expm1(SECOND_RADIATION / (length * SUN_KELVINS));
        Vec3 xyz = vec3_scale(vec3(OBSERVER[0][band], OBSERVER[1][band], OBSERVER[2][band]),
                              (float)(radiance * SUN_SOLID_ANGLE * BAND_WIDTH));
        SpectrumQuad *quad = &spectrum.quads[band / 4];
        quad->air[band % 4] = (float)(AIR_AT_500 * portable_pow(500 / length, 4));
        quad->ozone[band % 4] = OZONE_ABSORPTION[band] * 1e-6f;
        quad->sun.x[band % 4] = vec3_dot(RGB_FROM_XYZ[0], xyz);
        quad->sun.y[band % 4] = vec3_dot(RGB_FROM_XYZ[1], xyz);
        quad->sun.z[band % 4] = vec3_dot(RGB_FROM_XYZ[2], xyz);
    }
    return spectrum;
}

LANE_INLINE Vec3 sum_of_lanes(Float3 value)
{
    return vec3_add(vec3_add(lane_of(value, 0), lane_of(value, 1)),
                    vec3_add(lane_of(value, 2), lane_of(value, 3)));
}

/* Exactly 0 for a great depth, so that no product becomes subnormal. */
LANE_INLINE Float decay(Float depth)
{
    const float DEEPEST = 40;
    return keep(less(depth, splat(DEEPEST)), power_of_2(at_most(depth, DEEPEST) * -LOG2_OF_E));
}

/* Of air, dust and ozone, at points measured from the Earth's centre. */
LANE_INLINE Float3 densities_at(const Atmosphere *atmosphere, Float3 point)
{
    const float OZONE_HEIGHT = 25e3f;
    const float OZONE_HALF_DEPTH = 15e3f;
    Float height = at_least(length(point) - EARTH_RADIUS, 0);
    return (Float3){atmosphere->air * decay(height / AIR_SCALE_HEIGHT),
                    atmosphere->dust * decay(height / DUST_SCALE_HEIGHT),
                    atmosphere->ozone * at_least(1 - absolute(height - OZONE_HEIGHT) / OZONE_HALF_DEPTH, 0)};
}

/* The square of half the chord that a line cuts from a sphere about the centre; negative if it misses. */
static float half_chord_squared(Vec3 point, Vec3 direction, float radius)
{
    float along = vec3_dot(point, direction);
    return along * along + radius * radius - vec3_dot(point, point);
}

static float distance_to_space(Vec3 point, Vec3 direction)
{
    return sqrtf(max_float(half_chord_squared(point, direction, ATMOSPHERE_RADIUS), 0)) -
           vec3_dot(point, direction);
}

/* The densities summed along a ray. They fall about exponentially, which suits the 8-point rule of Gauss and
 * Laguerre: these are its abscissas x and its weights times exp(x), for a ray of length 25. */
static Vec3 depth_to_space(const Atmosphere *atmosphere, Vec3 point, Vec3 direction)
{
    static const Float PLACES[2] = {{0.1702796f, 0.9037018f, 2.2510866f, 4.2667002f},
                                    {7.0459054f, 10.758516f, 15.740679f, 22.863132f}};
    static const Float WEIGHTS[2] = {{0.4377234f, 1.0338693f, 1.6697098f, 2.3769247f},
                                     {3.2085409f, 4.2685755f, 5.8180834f, 8.9062262f}};
    float unit = distance_to_space(point, direction) / 25;
    Float3 depth = zero3();
    for (int i = 0; i < 2; i++) {
        Float3 places = add_scaled(splat3(point), splat3(direction), PLACES[i] * unit);
        depth = add_scaled(depth, densities_at(atmosphere, places), WEIGHTS[i] * unit);
    }
    return sum_of_lanes(depth);
}

LANE_INLINE Float transmittance(const SpectrumQuad *quad, Vec3 depth)
{
    return decay(quad->air * depth.x + DUST_EXTINCTION * depth.y + quad->ozone * depth.z);
}

static Vec3 direction_of(double elevation, double azimuth)
{
    double level = portable_cos(elevation);
    return vec3((float)(level * portable_cos(azimuth)), (float)(level * portable_sin(azimuth)),
                (float)portable_sin(elevation));
}

Vec3 atmosphere_sunlight(const Atmosphere *atmosphere, double elevation)
{
    SkySpectrum spectrum = sky_spectrum();
    Vec3 depth = depth_to_space(atmosphere, vec3(0, 0, EARTH_RADIUS + atmosphere->altitude),
                                direction_of(elevation, 0));
    depth.z = 0; /* Blender's ozone tints the sky alone */
    Float3 total = zero3();
    for (int i = 0; i < BAND_QUADS; i++) {
        total = add_scaled(total, spectrum.quads[i].sun, transmittance(&spectrum.quads[i], depth));
    }
    return sum_of_lanes(total);
}

typedef struct {
    const Atmosphere *atmosphere;
    SkySpectrum spectrum;
    Vec3 sun;
    Vec2 azimuths[ATMOSPHERE_COLUMNS]; /* the cosine of each column's, and its place among the marched rays */
    Vec3 *table;
} SkyTableJob;

/* What air and dust scatter towards the eye, before their phase functions. */
typedef struct {
    Vec3 air;
    Vec3 dust;
} Inscattering;

static Inscattering march(const SkyTableJob *job, Vec3 direction)
{
    Vec3 eye = vec3(0, 0, EARTH_RADIUS + job->atmosphere->altitude);
    float step = distance_to_space(eye, direction) / VIEW_STEPS;
    Vec3 depth = {0};
    Float3 air = zero3();
    Float3 dust = zero3();
    for (int i = 0; i < VIEW_STEPS; i++) {
        Vec3 point = vec3_add_scaled(eye, direction, ((float)i + 0.5f) * step);
        Vec3 matter = vec3_scale(lane_of(densities_at(job->atmosphere, splat3(point)), 0), step);
        depth = vec3_add(depth, matter);
        if (job->sun.z < 0 && half_chord_squared(point, job->sun, EARTH_RADIUS) >= 0) {
            continue;
        }
        Vec3 whole_depth = vec3_add(depth, depth_to_space(job->atmosphere, point, job->sun));
        for (const SpectrumQuad *quad = job->spectrum.quads; quad < job->spectrum.quads + BAND_QUADS;
             quad++) {
            Float left = transmittance(quad, whole_depth);
            air = add_scaled(air, quad->sun, left * quad->air * matter.x);
            dust = add_scaled(dust, quad->sun, left * (DUST_SCATTERING * matter.y));
        }
    }
    return (Inscattering){sum_of_lanes(air), sum_of_lanes(dust)};
}

static float rayleigh_phase(float cosine)
{
    return 3 / (16 * PI_F) * (1 + cosine * cosine);
}

/* Cornette and Shanks 1992. */
static float dust_phase(float cosine)
{
    const float g = DUST_ANISOTROPY;
    float base = 1 + g * g - 2 * g * cosine;
    return 2 * (1 - g * g) / (2 + g * g) * rayleigh_phase(cosine) / (base * sqrtf(base));
}

static void fill_row(void *context, size_t row, int worker)
{
    (void)worker;
    const SkyTableJob *job = context;
    double root = (double)row / ATMOSPHERE_ROWS;
    double elevation = PI / 2 * (1 + 0.5 / ATMOSPHERE_ROWS) * root * root;
    Inscattering rays[AZIMUTHS];
    for (int i = 0; i < AZIMUTHS; i++) {
        rays[i] = march(job, direction_of(elevation, PI * i / (AZIMUTHS - 1)));
    }
    Vec3 ahead = direction_of(elevation, 0);
    for (size_t column = 0; column < ATMOSPHERE_COLUMNS; column++) {
        Vec2 azimuth = job->azimuths[column];
        int before = (int)min_float(azimuth.y, AZIMUTHS - 2);
        float share = azimuth.y - (float)before;
        float cosine = ahead.x * azimuth.x * job->sun.x + ahead.z * job->sun.z;
        job->table[row * ATMOSPHERE_COLUMNS + column] = vec3_add(
            vec3_scale(vec3_lerp(rays[before].air, rays[before + 1].air, share), rayleigh_phase(cosine)),
            vec3_scale(vec3_lerp(rays[before].dust, rays[before + 1].dust, share), dust_phase(cosine)));
    }
}

void atmosphere_radiance(const Atmosphere *atmosphere, Pool *pool, Vec3 *table)
{
    SkyTableJob job = {.atmosphere = atmosphere,
                       .spectrum = sky_spectrum(),
                       .sun = direction_of(atmosphere->sun_elevation, 0),
                       .table = table};
    for (int column = 0; column < ATMOSPHERE_COLUMNS; column++) {
        double share = (column + 1.0) / ATMOSPHERE_COLUMNS;
        job.azimuths[column] = (Vec2){(float)portable_cos(PI * share), (float)(share * (AZIMUTHS - 1))};
    }
    pool_for(pool, ATMOSPHERE_ROWS, fill_row, &job);
}
