/* Compiling the materials' graphs, and reading off the programs what each material can do. */
#include "render/graph/graph_table.h"

#include <string.h>

typedef struct {
    GraphTable *graphs;
    const ShaderCompiler *compiler;
    ARRAY(ClosureRecord) later_records; /* the constant closures after each material's first */
    int32_t program_count;

    /* Of the material at hand. */
    const Material *material;
    PackedMaterial *packed;
    MaterialGraph *graph;
    const char *owner;
} GraphTableBuild;

static const uint32_t SCATTERING_ROOTS =
    BIT(ROOT_COLOR) | BIT(ROOT_METALLIC) | BIT(ROOT_ROUGHNESS) | BIT(ROOT_SPECULAR) |
    BIT(ROOT_SPECULAR_COLOR) | BIT(ROOT_IOR) | BIT(ROOT_TRANSMISSION) | BIT(ROOT_CLEARCOAT) |
    BIT(ROOT_CLEARCOAT_ROUGHNESS) | BIT(ROOT_SHEEN_COLOR) | BIT(ROOT_SHEEN_ROUGHNESS);

static bool gives_any(const ShaderGraph *graph, uint32_t roots)
{
    bool gives = false;
    for (int root = ROOT_SURFACE; root < ROOT_COUNT; root++) {
        gives |= roots & BIT(root) && graph_gives(graph, (ShaderRoot)root);
    }
    return gives;
}

static bool displaces(const Material *material, DisplacementMethod method)
{
    return graph_gives(&material->graph, ROOT_DISPLACEMENT) && material->displacement_method == method;
}

static Vec3 all_three(float number)
{
    return vec3(number, number, number);
}

static void fill_unlinked_roots(ShaderProgram *program, const Material *material)
{
    const Vec3 own[ROOT_COUNT] = {[ROOT_COLOR] = material->base_color,
                                  [ROOT_METALLIC] = all_three(material->metallic),
                                  [ROOT_ROUGHNESS] = all_three(material->roughness),
                                  [ROOT_SPECULAR] = all_three(material->specular),
                                  [ROOT_SPECULAR_COLOR] = material->specular_color,
                                  [ROOT_IOR] = all_three(material->ior),
                                  [ROOT_TRANSMISSION] = all_three(material->transmission),
                                  [ROOT_ABSORPTION_COLOR] = material->absorption_color,
                                  [ROOT_ABSORPTION_DISTANCE] = all_three(material->absorption_distance),
                                  [ROOT_ALPHA] = all_three(material->alpha),
                                  [ROOT_EMISSION] = material->emission,
                                  [ROOT_EMISSION_STRENGTH] = all_three(material->emission_strength),
                                  [ROOT_CLEARCOAT] = all_three(material->clearcoat),
                                  [ROOT_CLEARCOAT_ROUGHNESS] = all_three(material->clearcoat_roughness),
                                  [ROOT_SHEEN_COLOR] = material->sheen_color,
                                  [ROOT_SHEEN_ROUGHNESS] = all_three(material->sheen_roughness)};
    for (int root = 0; root < ROOT_COUNT; root++) {
        program->roots[root].constant =
            program->roots[root].is_linked ? program->roots[root].constant : own[root];
    }
}

/* NULL after an error. */
static const MaterialProgram *compile(const GraphTableBuild *build, ShaderRequest request)
{
    const ShaderCompiler *compiler = build->compiler;
    MaterialProgram *result = ARENA_NEW(compiler->arena, MaterialProgram, 1);
    request.graph = &build->material->graph;
    request.owner = build->owner;
    if (!result) {
        (void)fail_memory(compiler->error);
        return NULL;
    }
    if (!shader_compile(compiler, &request, &result->program)) {
        return NULL;
    }
    PackedClosure *closures =
        ARENA_NEW(compiler->arena, PackedClosure, (size_t)result->program.closure_count);
    if (!closures) {
        (void)fail_memory(compiler->error);
        return NULL;
    }
    for (int32_t i = 0; i < result->program.closure_count; i++) {
        closure_pack(&result->program.closures[i], &closures[i]);
    }
    fill_unlinked_roots(&result->program, build->material);
    result->closures = closures;
    return result;
}

/* False for no program, which is an error. */
static bool keep_program(GraphTableBuild *build, GraphPurpose purpose, const MaterialProgram *program)
{
    static const int32_t FEATURES[PURPOSE_COUNT] = {MATERIAL_SCATTERING_GRAPH,
                                                    MATERIAL_EMISSION_GRAPH | MATERIAL_EMITS,
                                                    MATERIAL_TRANSPARENCY_GRAPH | MATERIAL_TRANSPARENT,
                                                    MATERIAL_ABSORPTION_GRAPH | MATERIAL_ABSORBS,
                                                    MATERIAL_DISPLACED,
                                                    0};
    if (!program) {
        return false;
    }
    build->graph->programs[purpose] = program;
    build->graph->reads_attributes |= (program->program.needs & SHADER_NEEDS_ATTRIBUTES) != 0;
    build->graphs->needs |= program->program.needs;
    build->packed->features |= FEATURES[purpose];
    if (purpose == PURPOSE_SCATTERING) {
        build->graph->sort_key = 1 + build->program_count++ % (SORT_KEYS - 1);
    }
    return true;
}

static ShaderRequest scattering_request(const Material *material, uint32_t roots)
{
    return (ShaderRequest){.roots = roots | (displaces(material, DISPLACE_BOTH) ? 0 : BIT(ROOT_NORMAL)),
                           .bumps = displaces(material, DISPLACE_BUMP)};
}

static bool add_displacement(GraphTableBuild *build)
{
    bool is_both = displaces(build->material, DISPLACE_BOTH);
    if (!is_both && !displaces(build->material, DISPLACE_VERTICES)) {
        return true;
    }
    return keep_program(build, PURPOSE_DISPLACEMENT,
                        compile(build, (ShaderRequest){.roots = BIT(ROOT_DISPLACEMENT)})) &&
           (!is_both ||
            keep_program(build, PURPOSE_FINE_BUMP,
                         compile(build, (ShaderRequest){.roots = BIT(ROOT_NORMAL), .bumps = true})));
}

/* Graphs on single values of the glTF model. */

static bool add_values(GraphTableBuild *build, GraphPurpose purpose, uint32_t roots)
{
    return !gives_any(&build->material->graph, roots) ||
           keep_program(build, purpose, compile(build, (ShaderRequest){.roots = roots}));
}

static bool add_value_graphs(GraphTableBuild *build)
{
    const Material *material = build->material;
    const ShaderGraph *graph = &material->graph;
    bool is_glass = material->transmission > 0 || graph_gives(graph, ROOT_TRANSMISSION);
    if (gives_any(graph, BIT(ROOT_TRANSMISSION) | BIT(ROOT_CLEARCOAT) | BIT(ROOT_SHEEN_COLOR))) {
        build->packed->features |= MATERIAL_LAYERED;
    }
    bool ok = true;
    if (gives_any(graph, SCATTERING_ROOTS | BIT(ROOT_NORMAL) | BIT(ROOT_DISPLACEMENT))) {
        ok = keep_program(build, PURPOSE_SCATTERING,
                          compile(build, scattering_request(material, SCATTERING_ROOTS)));
    }
    const uint32_t ABSORPTION_ROOTS = BIT(ROOT_ABSORPTION_COLOR) | BIT(ROOT_ABSORPTION_DISTANCE);
    bool packing_missed_it = material->absorption_distance > 0 && !(material->transmission > 0);
    if (is_glass && !material->thin_walled && (packing_missed_it || gives_any(graph, ABSORPTION_ROOTS))) {
        ok = ok && keep_program(build, PURPOSE_ABSORPTION,
                                compile(build, (ShaderRequest){.roots = ABSORPTION_ROOTS}));
    }
    if (material->alpha_mode != ALPHA_OPAQUE) {
        ok = ok && add_values(build, PURPOSE_TRANSPARENCY, BIT(ROOT_ALPHA));
    }
    ok = ok &&
         add_values(build, PURPOSE_EMISSION,
                    material->unlit ? BIT(ROOT_COLOR) : BIT(ROOT_EMISSION) | BIT(ROOT_EMISSION_STRENGTH));
    build->packed->features &= material->unlit ? ~MATERIAL_EMITS : ~0;
    return ok;
}

/* Surfaces of closures. */

static bool any_closure(const MaterialProgram *program, bool (*test)(const PackedClosure *))
{
    bool found = false;
    for (int32_t i = 0; i < program->program.closure_count; i++) {
        found |= test(&program->closures[i]);
    }
    return found;
}

static bool is_anisotropic(const PackedClosure *closure)
{
    return CLOSURE_MAY_HAVE(closure, anisotropy);
}

static bool is_covered(const PackedClosure *closure)
{
    return (closure->record.kind & CLOSURE_KIND_BITS) == CLOSURE_PRINCIPLED &&
           (CLOSURE_MAY_HAVE(closure, coat) || CLOSURE_MAY_HAVE(closure, sheen));
}

static bool emits(const PackedClosure *closure)
{
    return CLOSURE_MAY_HAVE(closure, emission) && CLOSURE_MAY_HAVE(closure, emission_strength);
}

/* A linked word is 0 in the record, but for alpha. */
static bool lets_light_pass(const PackedClosure *closure)
{
    bool is_linked = false;
    for (int32_t i = 0; i < closure->link_count; i++) {
        is_linked |= closure->links[i].word == offsetof(ClosureRecord, alpha) / sizeof(float);
    }
    return is_linked || closure->record.alpha < 1 ||
           (closure->record.kind & CLOSURE_KIND_BITS) == CLOSURE_TRANSPARENT;
}

static bool add_records(GraphTableBuild *build, const MaterialProgram *program, int32_t material)
{
    size_t material_count = build->compiler->pose->parts.materials.count;
    for (int32_t i = 0; i < program->program.closure_count; i++) {
        ClosureRecord record = program->closures[i].record;
        if (i + 1 < program->program.closure_count) {
            record.next = (int32_t)(material_count + build->later_records.count + (i > 0));
            record.kind |= CLOSURE_HAS_MORE;
        }
        if (i == 0) {
            build->graphs->records[material] = record;
        } else if (!ARRAY_PUSH(&build->later_records, record)) {
            return fail_memory(build->compiler->error);
        }
    }
    return true;
}

static bool add_scattering(GraphTableBuild *build, int32_t material, bool *has_cover)
{
    ShaderRequest request = scattering_request(build->material, BIT(ROOT_SURFACE));
    request.wants = closure_wants_isotropic_scattering;
    const MaterialProgram *program = compile(build, request);
    if (program && any_closure(program, is_anisotropic)) {
        request.wants = closure_wants_scattering;
        program = compile(build, request);
    }
    if (!program) {
        return false;
    }
    *has_cover = any_closure(program, is_covered);
    build->packed->features |= any_closure(program, closure_is_hair) ? MATERIAL_HAIR_CLOSURES : 0;
    build->packed->features |= any_closure(program, closure_has_subsurface) ? MATERIAL_SUBSURFACE : 0;
    build->graphs->has_many_lobes |= program->program.closure_count > 1;
    bool is_constant = program->program.step_count == 0 && !program->program.roots[ROOT_NORMAL].is_linked &&
                       !displaces(build->material, DISPLACE_BOTH);
    return is_constant ? add_records(build, program, material)
                       : keep_program(build, PURPOSE_SCATTERING, program);
}

static bool add_emission(GraphTableBuild *build, bool has_cover)
{
    ShaderRequest request = {.roots = BIT(ROOT_SURFACE),
                             .wants = has_cover ? closure_wants_covered_emission : closure_wants_emission,
                             .bumps = displaces(build->material, DISPLACE_BUMP)};
    const MaterialProgram *program = compile(build, request);
    if (!program || !any_closure(program, emits)) {
        return program != NULL;
    }
    if (program->program.step_count > 0 || has_cover) {
        return keep_program(build, PURPOSE_EMISSION, program);
    }
    Vec3 total = {0};
    for (int32_t i = 0; i < program->program.closure_count; i++) {
        const ClosureRecord *record = &program->closures[i].record;
        total =
            vec3_add_scaled(total, record->emission,
                            record->weight * clamp_float(record->alpha, 0, 1) * record->emission_strength);
    }
    PackedMaterial *packed = build->packed;
    packed->emission = vec3_max(total, vec3(0, 0, 0));
    packed->mean_emission = (packed->emission.x + packed->emission.y + packed->emission.z) / 3;
    packed->features |= packed->mean_emission > 0 ? MATERIAL_EMITS : 0;
    return true;
}

static bool add_transparency(GraphTableBuild *build)
{
    const MaterialProgram *program =
        compile(build, (ShaderRequest){.roots = BIT(ROOT_SURFACE),
                                       .wants = closure_wants_transparency,
                                       .bumps = displaces(build->material, DISPLACE_BUMP)});
    return program &&
           (!any_closure(program, lets_light_pass) || keep_program(build, PURPOSE_TRANSPARENCY, program));
}

static bool add_closures(GraphTableBuild *build, int32_t material)
{
    bool has_cover = false;
    *build->packed = (PackedMaterial){.features = MATERIAL_CLOSURES, .roughness = 1, .ior = 1.5f, .alpha = 1};
    return add_scattering(build, material, &has_cover) && add_emission(build, has_cover) &&
           add_transparency(build);
}

static bool add_material(GraphTableBuild *build, MaterialTable *materials, int32_t index)
{
    build->material = &build->compiler->pose->parts.materials.items[index];
    build->packed = &materials->materials[index];
    build->graph = &build->graphs->materials[index];
    if (!build->material->graph.roots) {
        return true;
    }
    build->owner = arena_format(build->compiler->arena, "material \"%s\"",
                                build->material->name ? build->material->name : "");
    if (!build->owner) {
        return fail_memory(build->compiler->error);
    }
    bool ok = graph_gives(&build->material->graph, ROOT_SURFACE) ? add_closures(build, index)
                                                                 : add_value_graphs(build);
    return ok && add_displacement(build);
}

static bool join_records(const GraphTableBuild *build, size_t material_count)
{
    size_t later_count = build->later_records.count;
    if (later_count == 0) {
        return true;
    }
    ClosureRecord *records = ARENA_NEW(build->compiler->arena, ClosureRecord, material_count + later_count);
    if (!records) {
        return fail_memory(build->compiler->error);
    }
    memcpy(records, build->graphs->records, material_count * sizeof *records);
    memcpy(records + material_count, build->later_records.items, later_count * sizeof *records);
    build->graphs->records = records;
    return true;
}

static bool find_albedos(GraphTable *graphs, const ShaderCompiler *compiler, Isa isa)
{
    static const char NAME[] = "albedo tables";
    Hash key = hash_bytes(NAME, sizeof NAME);
    graphs->albedos = shader_cache_find(compiler->cache, key);
    if (graphs->albedos) {
        return true;
    }
    AlbedoTables *tables = NEW(AlbedoTables, 1);
    if (!tables || !shader_cache_add(compiler->cache, key, tables)) {
        return fail_memory(compiler->error);
    }
    PICK_KERNEL(albedo_tables_fill, isa)(tables);
    graphs->albedos = tables;
    return true;
}

bool graph_table_build(GraphTable *graphs, MaterialTable *materials, const ShaderCompiler *compiler, Isa isa)
{
    const Parts *parts = &compiler->pose->parts;
    size_t count = parts->materials.count;
    bool has_graphs = false;
    for (size_t i = 0; i < count; i++) {
        has_graphs |= parts->materials.items[i].graph.roots != NULL;
    }
    *graphs = (GraphTable){0};
    if (!has_graphs) {
        return true;
    }
    graphs->generated_key = attribute_key(".generated");
    graphs->color_key = attribute_key(".color");
    graphs->materials = ARENA_NEW(compiler->arena, MaterialGraph, count);
    graphs->records = ARENA_NEW(compiler->arena, ClosureRecord, count);
    bool ok = (graphs->materials && graphs->records) || fail_memory(compiler->error);
    GraphTableBuild build = {.graphs = graphs, .compiler = compiler};
    materials->features = 0;
    for (size_t i = 0; ok && i < count; i++) {
        ok = add_material(&build, materials, (int32_t)i);
        materials->features |= materials->materials[i].features;
    }
    ok = ok && join_records(&build, count);
    free(build.later_records.items);
    return ok && (!(materials->features & MATERIAL_CLOSURES) || find_albedos(graphs, compiler, isa));
}
