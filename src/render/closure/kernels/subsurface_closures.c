/* What the shaders that scatter under the surface mean by their radius and their method. */
#include "math/lanes_natural.h"
#include "render/closure/kernels/closure_parts.h"

/* The mean free path over the diffusion length, √(3 (1 − α′)), at which a dipole returns this albedo (Jensen
 * and Buhler 2002). `boundary` is 4/3 of the dipole's A. */
static Float path_for_diffusion(Float albedo, Float boundary)
{
    float step = 0.866025404f;
    Float root = splat(step);
    for (int i = 0; i < 10; i++) {
        Float returned =
            (1 - square(root) * (1.0f / 3)) * (1 + power_of_e(-boundary * root)) * power_of_e(-root);
        step /= 2;
        root += choose(greater(returned, 2 * albedo), splat(step), splat(-step));
    }
    return root;
}

static Float3 skin_paths(Float3 albedo, Float ior)
{
    Float reflected = -1.44f / square(ior) + 0.71f / ior + 0.668f + 0.0636f * ior;
    Float boundary = (4.0f / 3) * (1 + reflected) / (1 - reflected);
    return (Float3){path_for_diffusion(albedo.x, boundary), path_for_diffusion(albedo.y, boundary),
                    path_for_diffusion(albedo.z, boundary)};
}

/* The mean free path over the width of the profile, for light that enters diffusely (Christensen 2015). */
LANE_INLINE Float3 profile_paths(Float3 albedo)
{
    Float3 away = sub(albedo, grey(splat(0.8f)));
    return add_scaled(sub(grey(splat(1.9f)), albedo), mul(away, away), splat(3.5f));
}

Float3 add_subsurface(LobeSet *set, const ClosureLanes *closure, const SubsurfaceInputs *inputs, Mask active)
{
    Mask is_skin = has_bits(closure->kind, CLOSURE_SKIN);
    Mask is_profile = has_bits(closure->kind, CLOSURE_PROFILE);
    Mask is_diffuse = has_bits(closure->kind, CLOSURE_PROFILE | CLOSURE_BLENDER_3);
    SubsurfaceLobe lobe = {.color = inputs->color,
                           .albedo = within_unit(closure->color),
                           .anisotropy = keep(mask_not(is_profile), clamp(inputs->anisotropy, 0, 0.9f)),
                           .normal = inputs->normal,
                           .diffuse_share = choose(is_diffuse, splat(1), keep(is_skin, splat(0.5f))),
                           .alpha = choose(is_skin, splat(1), clamp(inputs->alpha, SMOOTH_ALPHA, 1)),
                           .ior = clamp(inputs->ior, 1.01f, 3.8f)};
    Float3 paths =
        scale(choose3(is_profile, profile_paths(lobe.albedo), grey(splat(1))), splat(1 / (4 * PI_F)));
    if (any(active & is_skin)) {
        paths = choose3(is_skin, skin_paths(lobe.albedo, lobe.ior), paths);
    }
    lobe.path = mul(paths, scale(closure->interior, inputs->scale));
    Float3 shallow = subsurface_lobe_take_shallow(&lobe, set->least_path);
    lobe_set_add_subsurface(set, &lobe, active);
    return keep3(active, shallow);
}

void subsurface_add_lobes(LobeSet *set, const ClosureLanes *closure, Mask active)
{
    const SubsurfaceInputs inputs = {
        .color = scale(not_negative(closure->color), closure->weight),
        .normal = reflecting_normal(&set->surface, given_normal(&set->surface, closure->normal)),
        .scale = closure->subsurface_scale,
        .anisotropy = closure->anisotropy,
        .alpha = closure->roughness,
        .ior = closure->ior};
    DiffuseLobe lobe;
    begin_diffuse(&lobe, add_subsurface(set, closure, &inputs, active), inputs.normal);
    lobe_set_add_diffuse(set, &lobe, lobe.color, active);
}
