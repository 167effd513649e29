/* Reading the results of a material's programs. Where a graph gives values of the glTF model, each lane gets
 * a packed material of its own, to which textures and tints then apply as they do to any other. */
#include "render/graph/kernels/graph_material.h"

#include "render/closure/kernels/closure_parts.h"
#include "render/graph/kernels/program_run.h"

static Float number_at(const ProgramRun *run, ShaderRoot root)
{
    return shader_float(&run->registers, &run->program->program.roots[root]);
}

static Float3 color_at(const ProgramRun *run, ShaderRoot root)
{
    return shader_float3(&run->registers, &run->program->program.roots[root]);
}

static bool gives(const ProgramRun *run, ShaderRoot root)
{
    return run->program->program.roots[root].is_linked;
}

/* The caller has one more, for loads that run over. */
static void copy_materials(PackedMaterial own[LANES], const SurfaceQuery *query)
{
    for (int lane = 0; lane < LANES; lane++) {
        own[lane] = query->frame->material_table.materials[query->point->material[lane]];
    }
}

static void write_words(PackedMaterial own[LANES], size_t offset, const Float *words, size_t count, Mask mask)
{
    for (unsigned lanes = mask_bits(mask); lanes; lanes &= lanes - 1) {
        int lane = __builtin_ctz(lanes);
        for (size_t i = 0; i < count; i++) {
            float word = words[i][lane];
            memcpy((char *)&own[lane] + offset + i * sizeof word, &word, sizeof word);
        }
    }
}

static void write_color(PackedMaterial own[LANES], size_t offset, Float3 color, Mask mask)
{
    write_words(own, offset, (const Float[]){color.x, color.y, color.z}, 3, mask);
}

static void write_share(PackedMaterial own[LANES], const ProgramRun *run, ShaderRoot root, size_t offset)
{
    if (gives(run, root)) {
        write_words(own, offset, (const Float[]){clamp(number_at(run, root), 0, 1)}, 1, run->lanes);
    }
}

static void write_scattering(PackedMaterial own[LANES], const ProgramRun *run)
{
    if (gives(run, ROOT_COLOR)) {
        write_color(own, offsetof(PackedMaterial, base_color), within_unit(color_at(run, ROOT_COLOR)),
                    run->lanes);
    }
    write_share(own, run, ROOT_METALLIC, offsetof(PackedMaterial, metallic));
    write_share(own, run, ROOT_ROUGHNESS, offsetof(PackedMaterial, roughness));
    write_share(own, run, ROOT_SPECULAR, offsetof(PackedMaterial, specular));
    write_share(own, run, ROOT_TRANSMISSION, offsetof(PackedMaterial, transmission));
    write_share(own, run, ROOT_CLEARCOAT, offsetof(PackedMaterial, clearcoat));
    write_share(own, run, ROOT_CLEARCOAT_ROUGHNESS, offsetof(PackedMaterial, clearcoat_roughness));
    write_share(own, run, ROOT_SHEEN_ROUGHNESS, offsetof(PackedMaterial, sheen_roughness));
    if (gives(run, ROOT_SHEEN_COLOR)) {
        write_color(own, offsetof(PackedMaterial, sheen_color), within_unit(color_at(run, ROOT_SHEEN_COLOR)),
                    run->lanes);
    }
    if (gives(run, ROOT_IOR) || gives(run, ROOT_SPECULAR_COLOR)) {
        Float ior = clamp(number_at(run, ROOT_IOR), 1, 1e3f);
        write_color(own, offsetof(PackedMaterial, reflectance),
                    within_unit(scale(color_at(run, ROOT_SPECULAR_COLOR), head_on_reflectance(ior))),
                    run->lanes);
        write_words(own, offsetof(PackedMaterial, ior), (const Float[]){at_least(ior, 1 + LEAST_BEND)}, 1,
                    run->lanes);
    }
}

static Mask with_feature(const SurfaceQuery *query, MaterialFeature feature, Mask active)
{
    const RenderFrame *frame = query->frame;
    return frame->material_table.features & (int32_t)feature
               ? has_bits(material_features(frame, query->point->material, active), (int32_t)feature)
               : no_lanes();
}

void graph_values(MaterialValues *values, const SurfaceQuery *query, Mask active)
{
    Mask runs = with_feature(query, MATERIAL_SCATTERING_GRAPH, active);
    if (!any(runs)) {
        material_at_point(values, query->frame, query->point, NULL, active);
        return;
    }
    PackedMaterial own[LANES + 1];
    copy_materials(own, query);
    SurfacePoint bumped = *query->point;
    ProgramRun run;
    for (program_run_begin(&run, query, PURPOSE_SCATTERING, query->point->material, runs);
         program_run_next(&run);) {
        write_scattering(own, &run);
        bumped.smooth = choose3(run.lanes, run.normal, bumped.smooth);
    }
    material_at_point(values, query->frame, &bumped, own, active);
}

static void load_closure(ClosureLanes *closure, const ProgramRun *run, int32_t index)
{
    const PackedClosure *packed = &run->program->closures[index];
    Rows record;
    record.of[0] = (const float *)&packed->record;
    record.is_shared = true;
    closure_load(closure, &record);
    for (int32_t i = 0; i < packed->link_count; i++) {
        ((Float *)closure)[packed->links[i].word] = run->registers.of[packed->links[i].from];
    }
}

static void add_program_lobes(LobeSet *set, const SurfaceQuery *query, Mask active)
{
    ProgramRun run;
    for (program_run_begin(&run, query, PURPOSE_SCATTERING, query->point->material, active);
         program_run_next(&run);) {
        set->surface.smooth = choose3(run.lanes, run.normal, set->surface.smooth);
        for (int32_t i = 0; i < run.program->program.closure_count; i++) {
            ClosureLanes closure;
            load_closure(&closure, &run, i);
            closure_add_lobes(set, &closure, run.lanes);
        }
    }
}

void graph_add_lobes(LobeSet *set, const SurfaceQuery *query, Mask runs, Mask active)
{
    if (any(runs)) {
        add_program_lobes(set, query, runs);
    }
    Int index = query->point->material;
    for (active &= mask_not(runs); any(active); active &= less_int(splat_int(0), index)) {
        Rows records;
        rows_of_few(&records, query->frame->graphs.records, sizeof(ClosureRecord), index);
        ClosureLanes closure;
        closure_load(&closure, &records);
        closure_add_lobes(set, &closure, active);
        index = closure.next;
    }
}

static Float3 closures_emission(const ProgramRun *run)
{
    const SurfacePoint *point = run->query->point;
    Float3 total = zero3();
    for (int32_t i = 0; i < run->program->program.closure_count; i++) {
        ClosureLanes closure;
        load_closure(&closure, run, i);
        Float3 light =
            scale(closure.emission, closure.weight * clamp(closure.alpha, 0, 1) * closure.emission_strength);
        if ((run->program->closures[i].record.kind & CLOSURE_KIND_BITS) == CLOSURE_PRINCIPLED) {
            LobeSurface surface = {run->point.incoming, point->smooth, point->geometric};
            light = mul(light, principled_cover(&surface, &closure, run->lanes));
        }
        total = add(total, light);
    }
    return total;
}

Float3 graph_emission(const SurfaceQuery *query, Mask active)
{
    Mask runs = with_feature(query, MATERIAL_EMISSION_GRAPH, active);
    if (!any(runs)) {
        return emission_at_point(query->frame, query->point, NULL, active);
    }
    PackedMaterial own[LANES + 1];
    copy_materials(own, query);
    ProgramRun run;
    for (program_run_begin(&run, query, PURPOSE_EMISSION, query->point->material, runs);
         program_run_next(&run);) {
        if (gives(&run, ROOT_COLOR)) {
            write_color(own, offsetof(PackedMaterial, base_color), color_at(&run, ROOT_COLOR), run.lanes);
            continue;
        }
        Float3 light = gives(&run, ROOT_SURFACE)
                           ? closures_emission(&run)
                           : scale(color_at(&run, ROOT_EMISSION), number_at(&run, ROOT_EMISSION_STRENGTH));
        write_color(own, offsetof(PackedMaterial, emission), light, run.lanes);
    }
    Float3 emission = emission_at_point(query->frame, query->point, own, active);
    return choose3(runs & first_lanes(query->bounces == 0 ? LANES : 0), emission,
                   maximum3(emission, zero3()));
}

Float3 graph_absorption(const SurfaceQuery *query, Int material, Float3 otherwise, Mask active)
{
    const float DARKEST = 1e-6f;
    Mask runs = has_bits(material_features(query->frame, material, active), MATERIAL_ABSORPTION_GRAPH);
    ProgramRun run;
    for (program_run_begin(&run, query, PURPOSE_ABSORPTION, material, runs); program_run_next(&run);) {
        Float3 left = color_at(&run, ROOT_ABSORPTION_COLOR);
        Float distance = number_at(&run, ROOT_ABSORPTION_DISTANCE);
        Float3 doublings = {log_base_2(clamp(left.x, DARKEST, 1)), log_base_2(clamp(left.y, DARKEST, 1)),
                            log_base_2(clamp(left.z, DARKEST, 1))};
        otherwise = choose3(run.lanes, keep3(positive(distance), scale(doublings, -1 / distance)), otherwise);
    }
    return otherwise;
}

Float graph_alpha(const SurfaceQuery *query, Mask active)
{
    Mask runs = with_feature(query, MATERIAL_TRANSPARENCY_GRAPH, active) &
                mask_not(with_feature(query, MATERIAL_CLOSURES, active));
    if (!any(runs)) {
        return alpha_at_point(query->frame, query->point, NULL, active);
    }
    PackedMaterial own[LANES + 1];
    copy_materials(own, query);
    ProgramRun run;
    for (program_run_begin(&run, query, PURPOSE_TRANSPARENCY, query->point->material, runs);
         program_run_next(&run);) {
        write_share(own, &run, ROOT_ALPHA, offsetof(PackedMaterial, alpha));
    }
    return alpha_at_point(query->frame, query->point, own, active);
}

static void add_transparency(Transparency *result, const ProgramRun *run)
{
    for (int32_t i = 0; i < run->program->program.closure_count; i++) {
        ClosureLanes closure;
        load_closure(&closure, run, i);
        bool is_clear = (run->program->closures[i].record.kind & CLOSURE_KIND_BITS) == CLOSURE_TRANSPARENT;
        Float solid = is_clear ? splat(0) : clamp(closure.alpha, 0, 1);
        Float3 passed = is_clear ? not_negative(closure.color) : grey(1 - solid);
        result->passed = add(result->passed, keep3(run->lanes, scale(passed, closure.weight)));
        result->other_weight += keep(run->lanes, solid * closure.weight);
    }
}

Transparency graph_transparency(const SurfaceQuery *query, Mask active)
{
    Transparency result = {.alpha = graph_alpha(query, active),
                           .has_closures = with_feature(query, MATERIAL_TRANSPARENCY_GRAPH, active) &
                                           with_feature(query, MATERIAL_CLOSURES, active)};
    ProgramRun run;
    for (program_run_begin(&run, query, PURPOSE_TRANSPARENCY, query->point->material, result.has_closures);
         program_run_next(&run);) {
        add_transparency(&result, &run);
    }
    return result;
}
