/* View transforms, which bring a scene's unbounded light into the range of a display. */
#include "develop/tone.h"

static Vec3 gray(float value)
{
    return vec3(value, value, value);
}

static Vec3 towards_gray(Vec3 color, float share)
{
    return vec3_lerp(color, gray((color.x + color.y + color.z) / 3), share);
}

/* The response of Naka and Rushton (1966) with an exponent of 5/4. Its constants keep middle grey, 0.18,
 * where it is, and bring 16 to white. */
static float film_response(float light)
{
    const float half_saturation = 0.54507f;
    const float ceiling = 1.01704f;
    float raised = light * sqrtf(sqrtf(light));
    return ceiling * raised / (raised + half_saturation);
}

/* The channels leak into each other before the curve and are parted after it, as in Sobotka's AgX, so that a
 * bright pure colour fades to white where it would otherwise clip to a flat patch. */
static Vec3 filmic(Vec3 light)
{
    const float leak = 0.12f;
    Vec3 mixed = towards_gray(light, leak);
    Vec3 response = vec3(film_response(mixed.x), film_response(mixed.y), film_response(mixed.z));
    return towards_gray(response, leak / (leak - 1));
}

/* The formulas of the Khronos PBR Neutral specification. */
static Vec3 pbr_neutral(Vec3 light)
{
    const float fresnel = 0.04f;
    const float knee = 0.8f - fresnel;
    const float fading = 0.15f;
    float least = min_float(light.x, min_float(light.y, light.z));
    float offset = least <= 2 * fresnel ? least - least * least / (4 * fresnel) : fresnel;
    Vec3 color = vec3_sub(light, gray(offset));
    float peak = vec3_largest(color);
    if (peak <= knee) {
        return color;
    }
    float new_peak = 1 - (1 - knee) * (1 - knee) / (peak + 1 - 2 * knee);
    float kept = 1 / (fading * (peak - new_peak) + 1);
    return vec3_lerp(gray(new_peak), vec3_scale(color, new_peak / peak), kept);
}

Vec3 tone_map(ViewTransform view, Vec3 light)
{
    const float brightest = 1e12f; /* far past white, and safe from overflow in the curves */
    light = vec3_min(vec3_max(light, gray(0)), gray(brightest));
    return view == VIEW_FILMIC ? filmic(light) : view == VIEW_PBR_NEUTRAL ? pbr_neutral(light) : light;
}
