/* Packing a program's closures into records, by the names of their inputs. */
#include "render/closure/closure_pack.h"

#include <string.h>

#include "base/name_map.h"

/* What an input is needed for. */
typedef enum {
    USE_SCATTERING = 1,
    USE_ANISOTROPY = 2,
    USE_EMISSION = 4,
    USE_COVER = 8, /* it dims the emission under it */
    USE_TRANSPARENCY = 16
} ClosureInputUse;

typedef struct {
    const char *names[5];
    size_t offset;
    int width;
    unsigned uses;
} ClosureInput;

#define INPUT(field, uses, ...)                                                                              \
    {                                                                                                        \
        {__VA_ARGS__}, offsetof(ClosureRecord, field), CLOSURE_WIDTH(field), uses                            \
    }
#define LAYER (USE_SCATTERING | USE_COVER)

static const ClosureInput INPUTS[] = {
    INPUT(color, USE_SCATTERING, "color", "base_color"),
    INPUT(roughness, USE_SCATTERING, "roughness", "sigma", "roughness_u"),
    INPUT(metallic, USE_SCATTERING, "metallic"),
    INPUT(ior, USE_SCATTERING, "ior"),
    INPUT(specular, USE_SCATTERING, "specular", "specular_ior_level"),
    INPUT(specular_tint, USE_SCATTERING, "specular_tint"),
    INPUT(transmission, USE_SCATTERING, "transmission", "transmission_weight"),
    INPUT(second_roughness, USE_SCATTERING, "diffuse_roughness", "transmission_roughness", "radial_roughness",
          "roughness_v"),
    INPUT(anisotropy, USE_SCATTERING, "anisotropy", "anisotropic"),
    INPUT(rotation, USE_ANISOTROPY, "rotation", "anisotropic_rotation"),
    INPUT(tangent, USE_ANISOTROPY, "tangent"),
    INPUT(alpha, USE_SCATTERING | USE_EMISSION | USE_TRANSPARENCY, "alpha"),
    INPUT(normal, LAYER, "normal"),
    INPUT(coat, LAYER, "coat_weight", "clearcoat", "coat"),
    INPUT(coat_roughness, USE_SCATTERING, "coat_roughness", "clearcoat_roughness"),
    INPUT(coat_ior, LAYER, "coat_ior"),
    INPUT(coat_tint, LAYER, "coat_tint"),
    INPUT(coat_normal, LAYER, "coat_normal", "clearcoat_normal"),
    INPUT(sheen, LAYER, "sheen", "sheen_weight"),
    INPUT(sheen_tint, LAYER, "sheen_tint"),
    INPUT(sheen_roughness, LAYER, "sheen_roughness"),
    INPUT(emission, USE_EMISSION, "emission", "emission_color"),
    INPUT(emission_strength, USE_EMISSION, "emission_strength", "strength"),
    INPUT(rotation, USE_SCATTERING, "offset"),
    INPUT(subsurface, USE_SCATTERING, "subsurface", "subsurface_weight"),
    INPUT(interior, USE_SCATTERING, "subsurface_radius", "radius", "absorption"),
    INPUT(subsurface_scale, USE_SCATTERING, "subsurface_scale", "scale"),
    INPUT(subsurface_anisotropy, USE_SCATTERING, "subsurface_anisotropy"),
    INPUT(subsurface_ior, USE_SCATTERING, "subsurface_ior"),
};

static const ClosureInput EMITTED_COLOR = INPUT(emission, USE_EMISSION, "color");
static const ClosureInput PASSED_COLOR = INPUT(color, USE_TRANSPARENCY, "color");

static const Property *row_of(ShaderNodeType type, int row)
{
    return &shader_node_info((int32_t)type)->table.rows[row];
}

/* NULL for an option. */
static const ClosureInput *input_of(ShaderNodeType type, int row)
{
    const char *name = row_of(type, row)->name;
    if (!name) {
        return NULL;
    }
    if ((type == SHADER_EMISSION || type == SHADER_TRANSPARENT) && strcmp(name, "color") == 0) {
        return type == SHADER_EMISSION ? &EMITTED_COLOR : &PASSED_COLOR;
    }
    for (size_t i = 0; i < COUNT_OF(INPUTS); i++) {
        for (const char *const *known = INPUTS[i].names; *known; known++) {
            if (strcmp(name, *known) == 0) {
                return &INPUTS[i];
            }
        }
    }
    return NULL;
}

static ClosureKind kind_of(ShaderNodeType type)
{
    static const ClosureKind KINDS[SHADER_NODE_TYPE_COUNT] = {[SHADER_PRINCIPLED] = CLOSURE_PRINCIPLED,
                                                              [SHADER_PRINCIPLED_3] = CLOSURE_PRINCIPLED_3,
                                                              [SHADER_DIFFUSE] = CLOSURE_DIFFUSE,
                                                              [SHADER_TRANSLUCENT] = CLOSURE_TRANSLUCENT,
                                                              [SHADER_SHEEN] = CLOSURE_SHEEN,
                                                              [SHADER_VELVET] = CLOSURE_VELVET,
                                                              [SHADER_GLOSSY] = CLOSURE_GLOSSY,
                                                              [SHADER_GLASS] = CLOSURE_GLASS,
                                                              [SHADER_REFRACTION] = CLOSURE_REFRACTION,
                                                              [SHADER_HOLDOUT] = CLOSURE_HOLDOUT,
                                                              [SHADER_TRANSPARENT] = CLOSURE_TRANSPARENT,
                                                              [SHADER_EMISSION] = CLOSURE_EMISSION,
                                                              [SHADER_SUBSURFACE] = CLOSURE_SUBSURFACE,
                                                              [SHADER_PRINCIPLED_HAIR] =
                                                                  CLOSURE_PRINCIPLED_HAIR,
                                                              [SHADER_HAIR] = CLOSURE_HAIR};
    return KINDS[type];
}

static int32_t flag_of_word(const char *word)
{
    static const struct {
        const char *word;
        ClosureFlag flag;
    } FLAGS[] = {{"multi_ggx", CLOSURE_MULTISCATTER},     {"beckmann", CLOSURE_BECKMANN},
                 {"ashikhmin_shirley", CLOSURE_PHONG},    {"blender_3", CLOSURE_BLENDER_3},
                 {"random_walk_skin", CLOSURE_SKIN},      {"burley", CLOSURE_PROFILE},
                 {"transmission", CLOSURE_PASSES_THROUGH}};
    for (size_t i = 0; i < COUNT_OF(FLAGS); i++) {
        if (strcmp(word, FLAGS[i].word) == 0) {
            return (int32_t)FLAGS[i].flag;
        }
    }
    return 0;
}

static void pack_operand(PackedClosure *packed, const ShaderOperand *operand, size_t offset, int width)
{
    if (operand_is_constant(operand)) {
        memcpy((char *)&packed->record + offset, &operand->constant, (size_t)width * sizeof(float));
        return;
    }
    for (int i = 0; i < width; i++) {
        packed->links[packed->link_count++] =
            (ClosureLink){(int16_t)(offset / sizeof(float) + (size_t)i), operand->registers[i]};
    }
}

bool closure_may_have(const PackedClosure *packed, size_t offset, int width)
{
    float words[CLOSURE_WORDS];
    memcpy(words, &packed->record, sizeof words);
    int first = (int)(offset / sizeof(float));
    bool may = false;
    for (int i = 0; i < width; i++) {
        may |= words[first + i] != 0;
    }
    for (int i = 0; i < packed->link_count; i++) {
        may |= packed->links[i].word >= first && packed->links[i].word < first + width;
    }
    return may;
}

static bool has_more(const PackedClosure *packed)
{
    return packed->link_count > 0 || packed->record.alpha != 1 || CLOSURE_MAY_HAVE(packed, transmission) ||
           CLOSURE_MAY_HAVE(packed, second_roughness) || CLOSURE_MAY_HAVE(packed, anisotropy) ||
           CLOSURE_MAY_HAVE(packed, coat) || CLOSURE_MAY_HAVE(packed, sheen) ||
           CLOSURE_MAY_HAVE(packed, normal) ||
           (CLOSURE_MAY_HAVE(packed, emission) && CLOSURE_MAY_HAVE(packed, emission_strength));
}

bool closure_is_hair(const PackedClosure *packed)
{
    int32_t kind = packed->record.kind & CLOSURE_KIND_BITS;
    return kind == CLOSURE_PRINCIPLED_HAIR || kind == CLOSURE_HAIR;
}

bool closure_has_subsurface(const PackedClosure *packed)
{
    return (packed->record.kind & CLOSURE_KIND_BITS) == CLOSURE_SUBSURFACE ||
           CLOSURE_MAY_HAVE(packed, subsurface);
}

void closure_pack(const ShaderClosure *closure, PackedClosure *packed)
{
    ClosureRecord *record = &packed->record;
    *packed = (PackedClosure){.record = {.kind = (int32_t)kind_of(closure->type), .alpha = 1}};
    record->kind |= closure->type == SHADER_PRINCIPLED_3 ? CLOSURE_BLENDER_3 : 0;
    pack_operand(packed, &closure->weight, offsetof(ClosureRecord, weight), 1);
    for (int row = 0; (size_t)row < shader_node_info((int32_t)closure->type)->table.row_count; row++) {
        const ClosureInput *input = input_of(closure->type, row);
        const Property *property = row_of(closure->type, row);
        if (input) {
            pack_operand(packed, &closure->inputs[row], input->offset,
                         property->type == PROPERTY_FLOAT ? 1 : input->width);
        } else if (property->type == PROPERTY_ENUM) {
            record->kind |= flag_of_word(property->words[closure->values[row].integer]);
        }
    }
    record->kind |= has_more(packed) ? CLOSURE_HAS_MORE : 0;
    record->kind |= closure_is_hair(packed) || closure_has_subsurface(packed)
                        ? CLOSURE_HAS_MORE | CLOSURE_HAS_INTERIOR
                        : 0;
}

static bool is_used_for(ShaderNodeType type, int row, unsigned uses)
{
    const ClosureInput *input = input_of(type, row);
    return input && input->uses & uses;
}

static bool scatters(ShaderNodeType type)
{
    return type != SHADER_EMISSION && type != SHADER_TRANSPARENT;
}

static bool may_emit(ShaderNodeType type)
{
    return type == SHADER_EMISSION || type == SHADER_PRINCIPLED || type == SHADER_PRINCIPLED_3;
}

bool closure_wants_scattering(ShaderNodeType type, int row)
{
    return row == NONE ? scatters(type) : is_used_for(type, row, USE_SCATTERING | USE_ANISOTROPY);
}

bool closure_wants_isotropic_scattering(ShaderNodeType type, int row)
{
    unsigned uses = USE_SCATTERING | (type == SHADER_HAIR ? USE_ANISOTROPY : 0);
    return row == NONE ? scatters(type) : is_used_for(type, row, uses);
}

bool closure_wants_emission(ShaderNodeType type, int row)
{
    return row == NONE ? may_emit(type) : is_used_for(type, row, USE_EMISSION);
}

bool closure_wants_covered_emission(ShaderNodeType type, int row)
{
    return row == NONE ? may_emit(type)
                       : is_used_for(type, row, USE_EMISSION | (type == SHADER_PRINCIPLED ? USE_COVER : 0));
}

bool closure_wants_transparency(ShaderNodeType type, int row)
{
    return row == NONE || is_used_for(type, row, USE_TRANSPARENCY);
}
