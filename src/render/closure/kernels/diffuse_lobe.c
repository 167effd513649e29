/* Wide lobes: matt surfaces, sheen and velvet. */
#include "render/closure/kernels/lobes.h"
#include "render/material/kernels/microfacet.h"

#define LOG2_E 1.44269504f

/* The integral of the second term of Fujii's model over the hemisphere. */
static Float oren_nayar_integral(Float cosine)
{
    cosine = clamp(cosine, 1e-3f, 1);
    Float sine = square_root(1 - square(cosine));
    Float cubes = cosine * (1 + sine + square(sine)) / (1 + sine); /* (1 − sin³) / cos */
    return sine * (angle_of(sine, cosine) - sine * cosine + (2.0f / 3) * (cubes - 1));
}

LANE_INLINE Float oren_nayar_loss(const DiffuseLobe *lobe, Float cosine)
{
    return 1 - PI_F * lobe->a - lobe->b * oren_nayar_integral(cosine);
}

void diffuse_lobe_roughen(DiffuseLobe *lobe, Float3 out, Float roughness, Float3 albedo, Mask regains)
{
    const float LEAST_ROUGHNESS = 1e-4f;
    Mask is_rough = greater(roughness, splat(LEAST_ROUGHNESS));
    if (!any(is_rough)) {
        return;
    }
    roughness = at_most(roughness, 1);
    lobe->a = 1 / (PI_F + (PI_F / 2 - 2.0f / 3) * roughness);
    lobe->b = roughness * lobe->a;
    lobe->flags |= choose_int(
        is_rough,
        choose_int(regains, splat_int(DIFFUSE_OREN_NAYAR | DIFFUSE_REGAINS), splat_int(DIFFUSE_OREN_NAYAR)),
        splat_int(0));
    if (any(is_rough & regains)) {
        Float mean_loss = at_least(1 - PI_F * lobe->a - (2 * PI_F / 3 - 28.0f / 15) * lobe->b, 1e-6f);
        Float share = oren_nayar_loss(lobe, dot(lobe->normal, out)) * (1 - mean_loss) / (PI_F * mean_loss);
        Float3 again = {square(albedo.x) / (1 - albedo.x * mean_loss),
                        square(albedo.y) / (1 - albedo.y * mean_loss),
                        square(albedo.z) / (1 - albedo.z * mean_loss)};
        lobe->regained = mul(lobe->color, scale(again, share));
    }
}

/* The transform and the albedo come from the closed-form fits to the paper's tables that MaterialX publishes.
 */
void diffuse_lobe_make_sheen(DiffuseLobe *lobe, Float3 out, Float roughness)
{
    Float c = clamp(dot(lobe->normal, out), 0, 1);
    Float r = clamp(roughness, 0.01f, 1);
    lobe->flags |= DIFFUSE_SHEEN;
    lobe->a = (2.58126f * c + 0.813703f * r) * r / (1 + 0.310327f * c * c + 2.60994f * c * r);
    lobe->b = square_root(1 - c) * (r - 1) * r * r * r /
              (0.0000254053f + 1.71228f * c - 1.71506f * c * r + 1.34174f * r * r);
    Float width = r * (0.0206607f + 1.58491f * r) / (0.0379424f + r * (1.32227f + r));
    Float middle = r * (-0.193854f + r * (-1.14885f + r * (1.7932f - 0.95943f * r * r))) / (0.046391f + r);
    Float floor = r * (0.000654023f + (-0.0207818f + 0.119681f * r) * r) / (1.26264f + r * (r - 1.92021f));
    Float bell = power_of_2(square((c - middle) / width) * (-LOG2_E / 2)) / (width * 2.50662827f);
    lobe->color = scale(lobe->color, clamp(bell + floor, 0, 1));
}

static Float oren_nayar(const DiffuseLobe *lobe, Float3 out, Float3 in, Float in_cosine)
{
    Float out_cosine = at_least(dot(lobe->normal, out), 0);
    Float along = dot(out, in) - out_cosine * in_cosine;
    along = choose(positive(along), along / at_least(maximum(out_cosine, in_cosine), TINY), along);
    return in_cosine * at_least(lobe->a + lobe->b * along, 0);
}

/* Darker at grazing angles, and brighter back towards the light when rough (Burley 2015). */
LANE_INLINE Float burley(const DiffuseLobe *lobe, Float3 out, Float3 in, Float in_cosine)
{
    Float out_weight = schlick_weight(dot(lobe->normal, out));
    Float in_weight = schlick_weight(in_cosine);
    Float retro = lobe->a * (1 + dot(out, in));
    Float factor = (1 - out_weight / 2) * (1 - in_weight / 2) * (1 - lobe->b) +
                   retro * (out_weight + in_weight + out_weight * in_weight * (retro - 1));
    return factor * in_cosine * (1 / PI_F);
}

/* Facets that stand on edge, in an inverted Gaussian (Ashikhmin et al. 2000), masked as V-grooves. */
static Float velvet(const DiffuseLobe *lobe, Float3 out, Float3 in, Float in_cosine)
{
    const float LEAST = 2e-5f;
    Float out_cosine = at_least(dot(lobe->normal, out), LEAST);
    Float3 facet = normalize(add(out, in));
    Float height = dot(lobe->normal, facet);
    Float squared_sine = at_least(1 - square(height), LEAST);
    Float exponent = square(height) / squared_sine * lobe->a * -LOG2_E;
    Float density =
        keep(greater(exponent, splat(-100)), power_of_2(exponent)) * lobe->a / (PI_F * square(squared_sine));
    Float unmasked =
        clamp(2 * height * minimum(out_cosine, in_cosine) / at_least(dot(out, facet), LEAST), 0, 1);
    return density * unmasked / (4 * out_cosine);
}

LANE_INLINE Float3 towards_viewer(const DiffuseLobe *lobe, Float3 out)
{
    return normalize(reject(out, lobe->normal));
}

/* A cosine lobe, carried by the inverse of (x, y, z) → (a x + b z, a y, z) (Heitz et al. 2016). */
static Float sheen(const DiffuseLobe *lobe, Float3 out, Float3 in, Float in_cosine)
{
    Float3 axis = towards_viewer(lobe, out);
    Float3 flat = add_scaled(scale(reject(in, lobe->normal), lobe->a), axis, lobe->b * in_cosine);
    return in_cosine * square(lobe->a / (squared_length(flat) + square(in_cosine))) * (1 / PI_F);
}

/* Softens the edge where the smooth surface shades a bump (Chiang et al. 2019). */
static Float bump_shadowing(const DiffuseLobe *lobe, Float3 smooth, Float3 in, Float in_cosine)
{
    Float lit = clamp(dot(smooth, in) / (in_cosine * dot(smooth, lobe->normal)), 0, 1);
    return lit * (1 + lit * (1 - lit));
}

static Float rarer_models(const DiffuseLobe *lobe, Float3 out, Float3 in, Float cosine, Float value,
                          Int flags)
{
    if (any(has_bits(flags, DIFFUSE_OREN_NAYAR))) {
        value = choose(has_bits(flags, DIFFUSE_OREN_NAYAR), oren_nayar(lobe, out, in, cosine), value);
    }
    if (any(has_bits(flags, DIFFUSE_BURLEY_SHEEN))) {
        Float weight = schlick_weight(square_root(at_least(1 + dot(out, in), 0) / 2));
        value = choose(has_bits(flags, DIFFUSE_BURLEY_SHEEN), weight * cosine, value);
    }
    if (any(has_bits(flags, DIFFUSE_VELVET))) {
        value = choose(has_bits(flags, DIFFUSE_VELVET), velvet(lobe, out, in, cosine), value);
    }
    if (any(has_bits(flags, DIFFUSE_SHEEN))) {
        value = choose(has_bits(flags, DIFFUSE_SHEEN), sheen(lobe, out, in, cosine), value);
    }
    return value;
}

BsdfEval diffuse_lobe_evaluate(const DiffuseLobe *lobe, const LobeSurface *surface, Float3 direction,
                               Mask active)
{
    Float cosine = dot(lobe->normal, direction);
    active &= positive(cosine);
    Int flags = choose_int(active, lobe->flags, splat_int(0));
    Float density = cosine * (1 / PI_F);
    Float value = density;
    if (any(has_bits(flags, DIFFUSE_BURLEY))) {
        value = choose(has_bits(flags, DIFFUSE_BURLEY), burley(lobe, surface->out, direction, cosine), value);
    }
    if (any(has_bits(flags, DIFFUSE_OREN_NAYAR | DIFFUSE_BURLEY_SHEEN | DIFFUSE_VELVET | DIFFUSE_SHEEN))) {
        value = rarer_models(lobe, surface->out, direction, cosine, value, flags);
        density = choose(has_bits(flags, DIFFUSE_SHEEN), value, density);
    }
    Float3 color = scale(lobe->color, value);
    if (any(has_bits(flags, DIFFUSE_REGAINS))) {
        color = choose3(has_bits(flags, DIFFUSE_REGAINS),
                        add_scaled(color, lobe->regained, cosine * oren_nayar_loss(lobe, cosine)), color);
    }
    if (any(has_bits(flags, DIFFUSE_TILTED))) {
        color = choose3(has_bits(flags, DIFFUSE_TILTED),
                        scale(color, bump_shadowing(lobe, surface->smooth, direction, cosine)), color);
    }
    return (BsdfEval){keep3(active, color), keep(active, density)};
}

Float3 diffuse_lobe_sample(const DiffuseLobe *lobe, const LobeSurface *surface, Float2 numbers, Mask active)
{
    Axes axes = axes_around(lobe->normal);
    Float3 local = warp_to_cosine(numbers);
    Float3 direction = from_axes(&axes, local);
    Mask is_sheen = active & has_bits(lobe->flags, DIFFUSE_SHEEN);
    if (any(is_sheen)) {
        Float3 shear =
            add_scaled(scale(lobe->normal, lobe->a - 1), towards_viewer(lobe, surface->out), -lobe->b);
        direction = choose3(is_sheen, add_scaled(direction, shear, local.z), direction);
    }
    return direction;
}
