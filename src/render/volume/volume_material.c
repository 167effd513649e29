/* Compiling a volume's graph, and reading off the program what the volume can do. */
#include "render/volume/volume_material.h"

#include <string.h>

#include "render/volume/medium_rows.h"

static bool dims(ShaderNodeType type)
{
    return type == SHADER_VOLUME_ABSORPTION || type == SHADER_VOLUME_SCATTER ||
           type == SHADER_PRINCIPLED_VOLUME;
}

static bool wants_all(ShaderNodeType type, int row)
{
    (void)row;
    return dims(type) || type == SHADER_EMISSION;
}

static bool wants_dimming(ShaderNodeType type, int row)
{
    return dims(type) && row != MEDIUM_ROW_ANISOTROPY && row <= MEDIUM_ROW_ABSORPTION_COLOR;
}

static void fill_unlinked_roots(ShaderProgram *program, const Volume *values)
{
    const Vec3 own[ROOT_COUNT] = {[ROOT_VOLUME_DENSITY] = {values->density, 0, 0},
                                  [ROOT_VOLUME_COLOR] = values->color,
                                  [ROOT_VOLUME_ANISOTROPY] = {values->anisotropy, 0, 0},
                                  [ROOT_VOLUME_EMISSION] = values->emission,
                                  [ROOT_VOLUME_TEMPERATURE] = {values->temperature, 0, 0}};
    for (int root = 0; root < ROOT_COUNT; root++) {
        if (!program->roots[root].is_linked) {
            program->roots[root].constant = own[root];
        }
    }
}

static bool may_be_positive(const ShaderOperand *operand)
{
    return !operand_is_constant(operand) || vec3_largest(operand->constant) > 0;
}

static bool may_emit(const VolumeMaterial *material)
{
    const ShaderProgram *program = &material->whole;
    bool may = !material->has_closures &&
               (may_be_positive(&program->roots[ROOT_VOLUME_EMISSION]) ||
                (may_be_positive(&program->roots[ROOT_VOLUME_TEMPERATURE]) && material->values->glow > 0));
    for (int32_t i = 0; i < program->closure_count; i++) {
        const ShaderClosure *closure = &program->closures[i];
        may |= closure->type == SHADER_EMISSION ||
               (closure->type == SHADER_PRINCIPLED_VOLUME &&
                (may_be_positive(&closure->inputs[MEDIUM_ROW_EMISSION_STRENGTH]) ||
                 may_be_positive(&closure->inputs[MEDIUM_ROW_BLACKBODY_INTENSITY])));
    }
    return may;
}

static bool reads_position(const ShaderProgram *program)
{
    bool reads = false;
    for (int32_t i = 0; i < program->step_count; i++) {
        ShaderNodeType type = program->steps[i].type;
        reads |= shader_node_info((int32_t)type)->flags & NODE_SHIFTS || type == SHADER_CAMERA_DATA;
    }
    return reads;
}

const VolumeMaterial *volume_material_compile(const ShaderCompiler *compiler, const Volume *values,
                                              const ShaderGraph *graph, const char *owner)
{
    const uint32_t VALUE_ROOTS = BIT(ROOT_VOLUME_DENSITY) | BIT(ROOT_VOLUME_COLOR) |
                                 BIT(ROOT_VOLUME_ANISOTROPY) | BIT(ROOT_VOLUME_EMISSION) |
                                 BIT(ROOT_VOLUME_TEMPERATURE);
    VolumeMaterial *material = ARENA_NEW(compiler->arena, VolumeMaterial, 1);
    if (!material || !owner) {
        (void)fail_memory(compiler->error);
        return NULL;
    }
    material->values = values;
    material->has_closures = graph_gives(graph, ROOT_VOLUME);
    const ShaderRequest whole = {graph, owner, material->has_closures ? BIT(ROOT_VOLUME) : VALUE_ROOTS,
                                 wants_all, false};
    const ShaderRequest dimming = {
        graph, owner, BIT(material->has_closures ? ROOT_VOLUME : ROOT_VOLUME_DENSITY), wants_dimming, false};
    if (!shader_compile(compiler, &whole, &material->whole) ||
        !shader_compile(compiler, &dimming, &material->dimming)) {
        return NULL;
    }
    fill_unlinked_roots(&material->whole, values);
    fill_unlinked_roots(&material->dimming, values);
    material->may_emit = may_emit(material);
    material->reads_position = reads_position(&material->whole);
    return material;
}

static int32_t choice_count(const VolumeMaterial *material)
{
    return material->has_closures ? material->whole.closure_count : 1;
}

/* NULL or empty where the shader reads none. */
static const char *field_name(const VolumeMaterial *material, int32_t choice, FieldRole role,
                              const char *const usual[FIELD_ROLES])
{
    if (role >= FIELD_TEMPERATURE && !material->may_emit) {
        return NULL;
    }
    if (!material->has_closures) {
        return usual[role];
    }
    const ShaderClosure *closure = &material->whole.closures[choice];
    if (closure->type != SHADER_PRINCIPLED_VOLUME || role == FIELD_EMISSION) {
        return NULL;
    }
    const char *given = closure->values[MEDIUM_ROW_ATTRIBUTES + role].text;
    return given ? given : usual[role];
}

static int list_name(const char *names[VOLUME_MOST_FIELDS], int count, const char *name)
{
    bool is_new = name && name[0] && name[0] != '.';
    for (int i = 0; is_new && i < count && i < VOLUME_MOST_FIELDS; i++) {
        is_new = strcmp(names[i], name) != 0;
    }
    if (is_new && count < VOLUME_MOST_FIELDS) {
        names[count] = name;
    }
    return count + is_new;
}

int volume_material_grids(const VolumeMaterial *material, const char *const usual[FIELD_ROLES],
                          const char *names[VOLUME_MOST_FIELDS], int count)
{
    count = list_name(names, count, usual[FIELD_DENSITY]);
    for (int32_t i = 0; i < choice_count(material); i++) {
        for (FieldRole role = 0; role < FIELD_ROLES; role++) {
            count = list_name(names, count, field_name(material, i, role, usual));
        }
    }
    for (int32_t i = 0; i < material->whole.step_count; i++) {
        const ShaderStep *step = &material->whole.steps[i];
        count = step->type == SHADER_ATTRIBUTE ? list_name(names, count, step->values[0].text) : count;
    }
    return count;
}

bool volume_choose_fields(RenderVolume *volume, const char *const usual[FIELD_ROLES], Arena *arena)
{
    volume->choices = ARENA_NEW(arena, FieldChoice, (size_t)choice_count(volume->material));
    for (int32_t i = 0; volume->choices && i < choice_count(volume->material); i++) {
        for (FieldRole role = 0; role < FIELD_ROLES; role++) {
            const char *name = field_name(volume->material, i, role, usual);
            int32_t found = name ? volume->field_count - 1 : NONE;
            while (found >= 0 && volume->fields[found].key != attribute_key(name)) {
                found--;
            }
            volume->choices[i].of[role] = found;
        }
    }
    return volume->choices != NULL;
}
