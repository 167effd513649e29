/* The lobes of a fibre. The whole fibre is the model of Chiang, Bitterli, Tappan and Burley 2016: each order
 * is the light that it returns, times a distribution in θ, times one in φ. A single highlight has the
 * distributions that Ou, Xie, Krishnamachari and Pellacini 2012 sample. */
#include "render/closure/kernels/hair_lobe.h"

#include "math/lanes_natural.h"
#include "render/closure/kernels/facets.h"
#include "render/sampling/kernels/sampler.h"

#define LEAST_ROUGHNESS 1e-3f
#define TURNS_IN_A_RADIAN (1 / (2 * PI_F))

/* The cosine and sine of an angle within a quarter turn of zero. */
LANE_INLINE Float2 angle_with_sine(Float sine)
{
    sine = clamp(sine, -1, 1);
    return (Float2){square_root(1 - square(sine)), sine};
}

LANE_INLINE Float radians_of(Float2 angle)
{
    return angle_of(angle.y, angle.x);
}

/* Chiang's fit. */
LANE_INLINE Float color_scale(Float radial_roughness)
{
    Float r = clamp(radial_roughness, 0, 1);
    return 5.969f + r * (-0.215f + r * (2.532f + r * (-10.73f + r * (5.574f + r * 0.245f))));
}

Float3 fibre_absorption(Float3 color, Float radial_roughness)
{
    Float3 logs = {log_base_e(clamp(color.x, TINY, 1)), log_base_e(clamp(color.y, TINY, 1)),
                   log_base_e(clamp(color.z, TINY, 1))};
    Float3 roots = scale(logs, 1 / color_scale(radial_roughness));
    return mul(roots, roots);
}

Float3 fibre_color(Float3 absorption, Float radial_roughness)
{
    Float3 roots = {square_root(absorption.x), square_root(absorption.y), square_root(absorption.z)};
    return power_of_e3(scale(roots, -color_scale(radial_roughness)));
}

LANE_INLINE Float twentieth_power(Float value)
{
    return square(square(square(square(value)) * value));
}

/* Chiang's fits, which make both kinds of roughness look even from 0 to 1. */
LANE_INLINE Float variance_of(Float roughness)
{
    Float r = clamp(roughness, LEAST_ROUGHNESS, 1);
    return square(0.726f * r + 0.812f * square(r) + 3.7f * twentieth_power(r));
}

LANE_INLINE Float spread_of(Float roughness)
{
    const float ROOT_OF_PI_OVER_8 = 0.626657069f;
    Float r = clamp(roughness, LEAST_ROUGHNESS, 1);
    return ROOT_OF_PI_OVER_8 * (0.265f * r + (1.194f + 5.372f * twentieth_power(r)) * square(r));
}

/* Returns the viewer's θ. */
static Float2 begin_lobe(HairLobe *lobe, const LobeSurface *surface, Float3 strand, Int model)
{
    Float3 across = cross(surface->out, strand);
    across =
        choose3(greater(squared_length(across), splat(1e-10f)), normalize(across), axes_around(strand).x);
    *lobe = (HairLobe){
        .color = grey(splat(1)), .model = model, .axes = {strand, across, normalize(cross(strand, across))}};
    return angle_with_sine(dot(surface->out, strand));
}

/* `passed` is what is left after one crossing. The last order sums a geometric series. */
static void share_out_light(HairFibre *fibre, Float reflectance, Float3 passed)
{
    FibreOrder *orders = fibre->orders;
    Float3 again = minimum3(scale(passed, reflectance), grey(splat(ALMOST_ONE)));
    orders[0].returned = grey(reflectance);
    orders[1].returned = scale(passed, square(1 - reflectance));
    orders[2].returned = mul(orders[1].returned, again);
    orders[3].returned = mul(orders[2].returned, (Float3){again.x / (1 - again.x), again.y / (1 - again.y),
                                                          again.z / (1 - again.z)});
    Float total = splat(TINY);
    for (int i = 0; i < FIBRE_ORDERS; i++) {
        total += sum(orders[i].returned);
    }
    for (int i = 0; i < FIBRE_ORDERS; i++) {
        orders[i].share = sum(orders[i].returned) / total;
    }
}

void hair_lobe_make_fibre(HairLobe *lobe, const LobeSurface *surface, Float3 strand,
                          const FibreInputs *inputs)
{
    static const float TILTS[FIBRE_ORDERS] = {2, -1, -4, 0};
    static const float VARIANCES[FIBRE_ORDERS] = {1, 0.25f, 4, 4};
    Float2 out = begin_lobe(lobe, surface, strand, splat_int(HAIR_FIBRE));
    HairFibre *fibre = &lobe->fibre;

    /* Seen along the strand, the ray meets the surface at γ, and goes on at a smaller angle. */
    Float ior = clamp(inputs->ior, 1 + LEAST_BEND, 1e3f);
    Float2 outside = angle_with_sine(dot(surface->geometric, lobe->axes.y));
    Float slant = square_root(square(ior) - square(out.y));
    Float2 inside = angle_with_sine(outside.y * out.x / slant);
    share_out_light(fibre, dielectric_reflectance(out.x * outside.x, ior),
                    power_of_e3(scale(inputs->absorption, -2 * inside.x * ior / slant)));

    Float gamma = radians_of(outside);
    Float crossing = PI_F - 2 * radians_of(inside);
    Float first_variance = maximum(variance_of(inputs->first_roughness), inputs->least_width);
    Float variance = maximum(variance_of(inputs->roughness), inputs->least_width);
    fibre->spread = maximum(spread_of(inputs->radial_roughness), inputs->least_width);
    for (int i = 0; i < FIBRE_ORDERS; i++) {
        FibreOrder *order = &fibre->orders[i];
        Float2 tilt = on_circle(clamp(inputs->tilt, -1e3f, 1e3f) * (TILTS[i] * TURNS_IN_A_RADIAN));
        order->tilted = (Float2){absolute(out.x * tilt.x - out.y * tilt.y), out.y * tilt.x + out.x * tilt.y};
        order->sharpness = 1 / (VARIANCES[i] * (i == 0 ? first_variance : variance));
        order->turn = 2 * gamma + (float)i * crossing;
    }
}

/* The distribution in θ of d'Eon et al. 2011. Its Bessel function I₀ comes from the polynomials 9.8.1 and
 * 9.8.2 of Abramowitz and Stegun, and its exponent from the distance between two points of a circle, which
 * stays exact for a narrow lobe. */
LANE_INLINE Float along_fibre(const FibreOrder *order, Float2 in)
{
    Float x = in.x * order->tilted.x * order->sharpness;
    Mask is_small = less(x, splat(3.75f));
    Float s = square(at_most(x, 3.75f) * (1 / 3.75f));
    Float small = 1.2067492f + s * (0.2659732f + s * (0.0360768f + s * 0.0045813f));
    small = 1 + s * (3.5156229f + s * (3.0899424f + s * small));
    Float t = 3.75f / at_least(x, 3.75f);
    Float large = 0.00916281f + t * (-0.02057706f + t * (0.02635537f + t * (-0.01647633f + t * 0.00392377f)));
    large = 0.39894228f + t * (0.01328592f + t * (0.00225319f + t * (-0.00157565f + t * large)));
    Float exponent =
        (square(in.x - order->tilted.x) + square(in.y + order->tilted.y)) * order->sharpness * -0.5f;
    return power_of_e(exponent - keep(is_small, x)) *
           choose(is_small, small, large * square_root(t * (1 / 3.75f))) * order->sharpness /
           (1 - power_of_e(-2 * order->sharpness));
}

/* The share of a logistic distribution that lies within half a turn of its middle. */
LANE_INLINE Float share_within_turn(Float spread)
{
    Float edge = power_of_e(-PI_F / spread);
    return (1 - edge) / (1 + edge);
}

static BsdfEval evaluate_fibre(const HairFibre *fibre, Float2 theta, Float phi)
{
    Float rate = -1 / fibre->spread;
    Float height = -rate / share_within_turn(fibre->spread);
    BsdfEval total = {zero3(), splat(0)};
    for (int i = 0; i < FIBRE_ORDERS; i++) {
        const FibreOrder *order = &fibre->orders[i];
        Float around = splat(TURNS_IN_A_RADIAN);
        if (i < FIBRE_ORDERS - 1) {
            Float away = phi - order->turn;
            away -= 2 * PI_F * round_down(away * TURNS_IN_A_RADIAN + 0.5f);
            Float fall = power_of_e(absolute(away) * rate);
            around = height * fall / square(1 + fall);
        }
        Float density = along_fibre(order, theta) * around;
        total.value = add_scaled(total.value, order->returned, density);
        total.density += order->share * density;
    }
    return total;
}

/* Returns the sine of θ, and φ in turns. In θ an order is a cone of directions, each of which is blurred by
 * the distribution of von Mises and Fisher (d'Eon et al. 2013). */
static Float2 sample_fibre(const HairFibre *fibre, Float2 numbers, Float third_number)
{
    FibreOrder picked = fibre->orders[0];
    Mask is_last = no_lanes();
    Float start = splat(0);
    Float below = picked.share;
    for (int i = 1; i < FIBRE_ORDERS; i++) {
        const FibreOrder *order = &fibre->orders[i];
        is_last = less_or_equal(below, numbers.x) & positive(order->share);
        picked.share = choose(is_last, order->share, picked.share);
        picked.tilted = choose2(is_last, order->tilted, picked.tilted);
        picked.sharpness = choose(is_last, order->sharpness, picked.sharpness);
        picked.turn = choose(is_last, order->turn, picked.turn);
        start = choose(is_last, below, start);
        below += order->share;
    }
    Float number = reuse(numbers.x, start, picked.share);
    Float lean = clamp((2 * number - 1) * share_within_turn(fibre->spread), -ALMOST_ONE, ALMOST_ONE);
    Float phi = picked.turn + fibre->spread * log_base_e((1 + lean) / (1 - lean));

    Float height = 1 - numbers.y * (1 - power_of_e(-2 * picked.sharpness));
    Float drop = clamp(-log_base_e(height) / picked.sharpness, 0, 2);
    Float sine = (drop - 1) * picked.tilted.y +
                 square_root(drop * (2 - drop)) * on_circle(third_number).x * picked.tilted.x;
    return (Float2){sine, choose(is_last, number, phi * TURNS_IN_A_RADIAN)};
}

void hair_lobe_make_highlight(HairLobe *lobe, const LobeSurface *surface, Float3 strand, Int model,
                              Float shift, Float2 roughness)
{
    Float2 out = begin_lobe(lobe, surface, strand, model);
    HairHighlight *highlight = &lobe->highlight;
    highlight->peak = -radians_of(out) - 2 * clamp(shift, -PI_F, PI_F);
    highlight->widths =
        (Float2){2 * clamp(roughness.x, LEAST_ROUGHNESS, 1), clamp(roughness.y, LEAST_ROUGHNESS, 1)};
    highlight->first = angle_of(-PI_F / 2 - highlight->peak, highlight->widths.x);
    highlight->span = angle_of(PI_F / 2 - highlight->peak, highlight->widths.x) - highlight->first;
}

/* Cauchy's distribution, where it is cut to a span of arc tangents. */
LANE_INLINE Float cauchy(Float away, Float width, Float span)
{
    return width / ((square(away) + square(width)) * span);
}

/* Light that passes through stays within a quarter turn of straight on. */
LANE_INLINE Float span_behind(const HairHighlight *highlight)
{
    return 2 * angle_of(splat(PI_F / 2), highlight->widths.y);
}

static Float evaluate_highlight(const HairLobe *lobe, Float2 theta, Float phi)
{
    const HairHighlight *highlight = &lobe->highlight;
    Float width = highlight->widths.y;
    Float half = absolute(phi) / (2 * width);
    Float in_front = keep(less(half, splat(PI_F / 2)), on_circle(half * TURNS_IN_A_RADIAN).x / (4 * width));
    Float behind = keep(greater(absolute(phi), splat(PI_F / 2)),
                        cauchy(PI_F - absolute(phi), width, span_behind(highlight)));
    return choose(equal_int(lobe->model, splat_int(HAIR_REFLECTION)), in_front, behind) *
           cauchy(radians_of(theta) - highlight->peak, highlight->widths.x, highlight->span) /
           at_least(theta.x, 1e-3f);
}

LANE_INLINE Float tangent_of_angle(Float angle)
{
    Float2 point = on_circle(angle * TURNS_IN_A_RADIAN);
    return point.y / at_least(point.x, 1e-9f);
}

/* Returns what sample_fibre() does. */
static Float2 sample_highlight(const HairLobe *lobe, Float2 numbers)
{
    const HairHighlight *highlight = &lobe->highlight;
    Float theta = highlight->peak +
                  highlight->widths.x * tangent_of_angle(highlight->first + numbers.y * highlight->span);
    Float in_front = 2 * highlight->widths.y * radians_of(angle_with_sine(2 * numbers.x - 1));
    Float behind = PI_F + highlight->widths.y * tangent_of_angle((numbers.x - 0.5f) * span_behind(highlight));
    Float phi = choose(equal_int(lobe->model, splat_int(HAIR_REFLECTION)), in_front, behind);
    return (Float2){on_circle(clamp(theta, -PI_F / 2, PI_F / 2) * TURNS_IN_A_RADIAN).y,
                    phi * TURNS_IN_A_RADIAN};
}

BsdfEval hair_lobe_evaluate(const HairLobe *lobe, Float3 direction, Mask active)
{
    Float3 in = to_axes(&lobe->axes, direction);
    Float2 theta = angle_with_sine(in.x);
    Float phi = angle_of(in.y, in.z);
    Mask is_fibre = equal_int(lobe->model, splat_int(HAIR_FIBRE));
    BsdfEval total = {zero3(), splat(0)};
    if (any(active & is_fibre)) {
        total = evaluate_fibre(&lobe->fibre, theta, phi);
    }
    if (any(active & mask_not(is_fibre))) {
        Float density = evaluate_highlight(lobe, theta, phi);
        total = (BsdfEval){choose3(is_fibre, total.value, grey(density)),
                           choose(is_fibre, total.density, density)};
    }
    return (BsdfEval){keep3(active, mul(lobe->color, total.value)), keep(active, total.density)};
}

Float3 hair_lobe_sample(const HairLobe *lobe, Float2 numbers, Float third_number, Mask active)
{
    Mask is_fibre = equal_int(lobe->model, splat_int(HAIR_FIBRE));
    Float2 angles = {0};
    if (any(active & is_fibre)) {
        angles = sample_fibre(&lobe->fibre, numbers, third_number);
    }
    if (any(active & mask_not(is_fibre))) {
        angles = choose2(is_fibre, angles, sample_highlight(lobe, numbers));
    }
    Float2 theta = angle_with_sine(angles.x);
    Float2 phi = on_circle(angles.y);
    return from_axes(&lobe->axes, (Float3){theta.y, theta.x * phi.y, theta.x * phi.x});
}
