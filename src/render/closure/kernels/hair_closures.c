/* The lobes of the hair shaders. */
#include "render/closure/kernels/closure_parts.h"

#define RADIANS_IN_A_DEGREE (PI_F / 180)

void add_fibre(LobeSet *set, const FibreInputs *inputs, Float weight, Mask active)
{
    const float SHINE = 0.05f; /* what even black hair returns */
    HairLobe lobe;
    hair_lobe_make_fibre(&lobe, &set->surface, set->strand, inputs);
    lobe.color = grey(weight);
    Float3 albedo =
        lerp3(fibre_color(inputs->absorption, inputs->radial_roughness), grey(splat(1)), splat(SHINE));
    lobe_set_add_hair(set, &lobe, scale(albedo, weight), active);
}

void principled_hair_add_lobes(LobeSet *set, const ClosureLanes *closure, Mask active)
{
    const FibreInputs inputs = {
        .absorption =
            add(not_negative(closure->interior), fibre_absorption(closure->color, closure->second_roughness)),
        .roughness = closure->roughness,
        .first_roughness = clamp(closure->roughness, 0, 1) * (1 - clamp(closure->coat, 0, 1)),
        .radial_roughness = closure->second_roughness,
        .ior = closure->ior,
        .tilt = closure->rotation * RADIANS_IN_A_DEGREE,
        .least_width = set->least_alpha};
    add_fibre(set, &inputs, closure->weight, active);
}

void hair_add_lobes(LobeSet *set, const ClosureLanes *closure, Mask active)
{
    Float3 strand =
        choose3(positive(squared_length(closure->tangent)), normalize(closure->tangent), set->strand);
    Int model = choose_int(has_bits(closure->kind, CLOSURE_PASSES_THROUGH), splat_int(HAIR_TRANSMISSION),
                           splat_int(HAIR_REFLECTION));
    HairLobe lobe;
    hair_lobe_make_highlight(&lobe, &set->surface, strand, model, closure->rotation * RADIANS_IN_A_DEGREE,
                             (Float2){closure->roughness, closure->second_roughness});
    lobe.color = scale(not_negative(closure->color), closure->weight);
    lobe_set_add_hair(set, &lobe, lobe.color, active);
}
