/* Reading a volume's grids, running its graph, and summing its shaders. */
#include "render/volume/kernels/medium.h"

#include "math/lanes_elementary.h"
#include "render/geometry/object_attribute.h"
#include "render/sampling/kernels/sampler.h"
#include "render/volume/medium_rows.h"
#include "shader/kernels/blackbody.h"
#include "shader/kernels/run.h"

/* So dense a medium is a wall already, and sums of it stay finite. */
#define MOST_DENSITY 1e9f

typedef struct {
    const RenderVolume *volume;
    const MediumQuery *query;
    Mask active;
    Float3 position;
    ShaderRegisters registers;
} MediumPoint;

LANE_INLINE Float interpolate(const float *values, Int first, Float3 share)
{
    Float rows[4];
#pragma GCC unroll 4
    for (int i = 0; i < 4; i++) {
        const float *row = values + (ptrdiff_t)BRICK_OFFSET(0, i & 1, i >> 1);
        rows[i] = lerp(gather(row, first), gather(row + 1, first), share.x);
    }
    return lerp(lerp(rows[0], rows[1], share.y), lerp(rows[2], rows[3], share.y), share.z);
}

static Float3 field_at(const MediumPoint *at, int32_t index)
{
    if (at->query->fixed) {
        return at->query->fixed[index];
    }
    const VolumeField *field = &at->volume->fields[index];
    const VoxelGrid *grid = field->grid;
    Float3 place = transform_points(&field->voxel_from_world, at->position);
    Mask is_inside = at->active & positive(smallest(place)) &
                     negative(largest(sub(place, splat3(voxel_grid_extent(grid)))));
    place = keep3(is_inside, place);
    Int x = to_int(place.x);
    Int y = to_int(place.y);
    Int z = to_int(place.z);
    Int brick =
        ((z >> BRICK_SHIFT) * grid->size[1] + (y >> BRICK_SHIFT)) * grid->size[0] + (x >> BRICK_SHIFT);
    Int first = choose_int(is_inside, gather_int(grid->starts, brick), splat_int(0)) +
                BRICK_OFFSET(x & (BRICK_CELLS - 1), y & (BRICK_CELLS - 1), z & (BRICK_CELLS - 1));
    Float3 share = sub(place, (Float3){to_float(x), to_float(y), to_float(z)});
    Float value = interpolate(grid->values, first, share);
    if (grid->width == 1) {
        return grey(value);
    }
    return (Float3){value, interpolate(grid->values, first + BRICK_VALUES, share),
                    interpolate(grid->values, first + 2 * BRICK_VALUES, share)};
}

/* 1 where no field has the role. */
LANE_INLINE Float3 factor_at(const MediumPoint *at, const FieldChoice *choice, FieldRole role)
{
    return choice->of[role] == NONE ? grey(splat(1)) : maximum3(field_at(at, choice->of[role]), zero3());
}

static Float3 generated_at(const MediumPoint *at)
{
    const RenderVolume *volume = at->volume;
    Affine object_from_world = affine_inverse(&volume->world_from_object);
    Float3 offset = sub(transform_points(&object_from_world, at->position), splat3(volume->generated.low));
    Float3 size = maximum3(splat3(bounds_size(volume->generated)), grey(splat(TINY)));
    return (Float3){offset.x / size.x, offset.y / size.y, offset.z / size.z};
}

static Float4 serve_volume_attribute(const ShaderPoint *point, const ShaderAttribute *attribute,
                                     Float2 barycentric, Mask *found)
{
    (void)barycentric;
    const MediumPoint *at = point->context;
    const RenderVolume *volume = at->volume;
    *found = at->active;
    for (int32_t i = 0; i < volume->field_count; i++) {
        if (volume->fields[i].key == attribute->key) {
            return (Float4){field_at(at, i), splat(1)};
        }
    }
    if (attribute->key == at->query->frame->volumes->generated_key) {
        return (Float4){generated_at(at), splat(1)};
    }
    Vec4 value = {volume->random, volume->random, volume->random, 1};
    if (!render_object_attribute(&volume->attributes, attribute->key, 0, 0, 0, &value) &&
        attribute->kind != SHADER_ATTRIBUTE_OBJECT_RANDOM) {
        *found = no_lanes();
        value = (Vec4){0};
    }
    return (Float4){splat3(vec3(value.x, value.y, value.z)), splat(value.w)};
}

static void run_program(MediumPoint *at, const ShaderProgram *program)
{
    static const ShaderServices SERVICES = {serve_volume_attribute, NULL, NULL};
    const MediumQuery *query = at->query;
    const PathHistory *history = query->history;
    ShaderPoint point;
    point.domain = SHADER_ON_SURFACE;
    point.active = at->active;
    point.position = at->position;
    point.normal = point.true_normal = point.incoming = negate(query->rays->direction);
    point.is_backfacing = no_lanes();
    point.barycentric = (Float2){0};
    point.object_axes = splat_axes(&at->volume->world_from_object);
    point.object_origin = splat3(at->volume->world_from_object.origin);
    point.footprint = splat(0);
    point.edges[0] = point.edges[1] = zero3();
    if (program->needs & SHADER_NEEDS_PATH) {
        point.path = (ShaderPath){.flags = history->flags & (HISTORY_ENDS - 1),
                                  .depth = splat_int(query->bounces),
                                  .diffuse_depth = history_depth(history, DEPTH_DIFFUSE),
                                  .glossy_depth = history_depth(history, DEPTH_GLOSSY),
                                  .transmission_depth = history_depth(history, DEPTH_TRANSMISSION),
                                  .transparent_depth = history_transparent_depth(history)};
    }
    point.camera = query->frame->shader_camera;
    point.services = &SERVICES;
    point.context = at;
    shader_run(program, &point, &at->registers);
}

LANE_INLINE Float3 within(Float3 color, float most)
{
    return (Float3){clamp(color.x, 0, most), clamp(color.y, 0, most), clamp(color.z, 0, most)};
}

LANE_INLINE void add_term(Float3 *total, const MediumPoint *at, Float3 term)
{
    *total = add(*total, keep3(at->active, within(scale(term, splat(at->volume->scale)), MOST_DENSITY)));
}

static void add_emission(Medium *medium, const MediumPoint *at, Float3 emission)
{
    Float gain = choose(at->query->is_lighting, splat(at->volume->material->values->lighting), splat(1));
    add_term(&medium->emission, at, scale(emission, gain));
}

static void add_lobe(Medium *medium, const MediumPoint *at, Float3 scattering, Float anisotropy)
{
    const float MOST_ANISOTROPY = 0.999f;
    Float3 own = zero3();
    add_term(&own, at, scattering);
    Mask scatters = positive(sum(own));
    Float number = medium->number;
    Mask is_picked = pick_second(&number, sum(medium->scattering), sum(own));
    medium->number = choose(scatters, number, medium->number);
    medium->scattering = add(medium->scattering, own);
    medium->lobe_color = choose3(is_picked, scale(own, 1 / at_least(sum(own), TINY)), medium->lobe_color);
    medium->volume = choose_int(
        is_picked, splat_int((int32_t)(at->volume - at->query->frame->volumes->items)), medium->volume);
    medium->anisotropy =
        choose(is_picked, clamp(anisotropy, -MOST_ANISOTROPY, MOST_ANISOTROPY), medium->anisotropy);
}

/* Planck's law at 555 nm, where the eye is keenest, over its value at 1500 K. */
static Float3 blackbody_glow(Float temperature)
{
    const float HALVINGS = 37400; /* hc / (k · 555 nm · ln 2), in kelvin */
    const float COLDEST = 600;
    Float kelvin = clamp(temperature, COLDEST, 1e5f);
    Float luminance = power_of_2(splat(HALVINGS / 1500)) / (power_of_2(HALVINGS / kelvin) - 1);
    return scale(blackbody_color(kelvin), keep(greater(temperature, splat(COLDEST)), luminance));
}

static void add_own_values(Medium *medium, const MediumPoint *at, const ShaderOperand *roots)
{
    const ShaderRegisters *registers = &at->registers;
    const VolumeMaterial *material = at->volume->material;
    const FieldChoice *choice = at->volume->choices;
    Float3 amount = factor_at(at, choice, FIELD_DENSITY);
    Float density = at_least(shader_float(registers, &roots[ROOT_VOLUME_DENSITY]), 0) * amount.x;
    add_term(&medium->extinction, at, grey(density));
    if (at->query->only_dims) {
        return;
    }
    Float3 color =
        mul(shader_float3(registers, &roots[ROOT_VOLUME_COLOR]), factor_at(at, choice, FIELD_COLOR));
    add_lobe(medium, at, scale(within(color, 1), at_most(density, MOST_DENSITY)),
             shader_float(registers, &roots[ROOT_VOLUME_ANISOTROPY]));
    if (!material->may_emit) {
        return;
    }
    add_emission(medium, at,
                 mul(shader_float3(registers, &roots[ROOT_VOLUME_EMISSION]),
                     choice->of[FIELD_EMISSION] == NONE ? amount : factor_at(at, choice, FIELD_EMISSION)));
    Float temperature = shader_float(registers, &roots[ROOT_VOLUME_TEMPERATURE]);
    if (any(positive(temperature))) {
        Float3 glow = blackbody_glow(temperature * factor_at(at, choice, FIELD_TEMPERATURE).x);
        add_emission(medium, at, scale(glow, splat(material->values->glow)));
    }
}

/* As in Cycles, the intensity blends between the powers 0 and 4 of the temperature. */
static Float3 principled_emission(const MediumPoint *at, const ShaderOperand *inputs,
                                  const FieldChoice *choice)
{
    const float STEFAN_BOLTZMANN = 5.670373e-8f * 1e-6f / PI_F;
    const ShaderRegisters *registers = &at->registers;
    Float3 emission = scale(shader_float3(registers, &inputs[MEDIUM_ROW_EMISSION_COLOR]),
                            at_least(shader_float(registers, &inputs[MEDIUM_ROW_EMISSION_STRENGTH]), 0));
    Float intensity = shader_float(registers, &inputs[MEDIUM_ROW_BLACKBODY_INTENSITY]);
    if (!any(positive(intensity))) {
        return emission;
    }
    Float kelvin = clamp(shader_float(registers, &inputs[MEDIUM_ROW_TEMPERATURE]) *
                             factor_at(at, choice, FIELD_TEMPERATURE).x,
                         0, 1e7f);
    Float power = STEFAN_BOLTZMANN * lerp(splat(1), square(square(kelvin)), intensity);
    Float3 color = mul(blackbody_color(kelvin), shader_float3(registers, &inputs[MEDIUM_ROW_BLACKBODY_TINT]));
    return add(emission, keep3(positive(intensity) & greater(power, splat(1e-5f)), scale(color, power)));
}

static void add_closure(Medium *medium, const MediumPoint *at, const ShaderClosure *closure,
                        const FieldChoice *choice)
{
    const ShaderRegisters *registers = &at->registers;
    const ShaderOperand *inputs = closure->inputs;
    const Float3 white = grey(splat(1));
    Float weight = shader_float(registers, &closure->weight);
    Float3 color = maximum3(shader_float3(registers, &inputs[MEDIUM_ROW_COLOR]), zero3());
    Float density = weight * clamp(shader_float(registers, &inputs[MEDIUM_ROW_DENSITY]), 0, MOST_DENSITY);
    if (closure->type == SHADER_EMISSION) {
        add_emission(medium, at, scale(color, density));
        return;
    }
    if (closure->type == SHADER_VOLUME_ABSORPTION) {
        add_term(&medium->extinction, at, scale(sub(white, color), density));
        return;
    }
    Float3 absorbed = zero3();
    if (closure->type == SHADER_PRINCIPLED_VOLUME) {
        Float3 left = within(shader_float3(registers, &inputs[MEDIUM_ROW_ABSORPTION_COLOR]), 1);
        density *= factor_at(at, choice, FIELD_DENSITY).x;
        color = mul(color, factor_at(at, choice, FIELD_COLOR));
        absorbed = mul(maximum3(sub(white, color), zero3()),
                       sub(white, (Float3){square_root(left.x), square_root(left.y), square_root(left.z)}));
    }
    add_term(&medium->extinction, at, scale(add(color, absorbed), density));
    if (at->query->only_dims) {
        return;
    }
    add_lobe(medium, at, scale(color, density), shader_float(registers, &inputs[MEDIUM_ROW_ANISOTROPY]));
    if (closure->type == SHADER_PRINCIPLED_VOLUME && at->volume->material->may_emit) {
        add_emission(medium, at, scale(principled_emission(at, inputs, choice), weight));
    }
}

void medium_add(Medium *medium, const RenderVolume *volume, const MediumQuery *query, Float distance,
                Mask active)
{
    const Rays *rays = query->rays;
    const ShaderProgram *program = query->only_dims ? &volume->material->dimming : &volume->material->whole;
    MediumPoint at;
    at.volume = volume;
    at.query = query;
    at.active = active;
    at.position =
        keep3(active, volume_rest_point(query->frame, volume,
                                        add_scaled(rays->origin, rays->direction, distance), rays->time));
    if (program->step_count > 0) {
        run_program(&at, program);
    }
    if (!volume->material->has_closures) {
        add_own_values(medium, &at, program->roots);
    }
    for (int32_t i = 0, whole = 0; i < program->closure_count; i++, whole++) {
        while (volume->material->whole.closures[whole].values != program->closures[i].values) {
            whole++;
        }
        add_closure(medium, &at, &program->closures[i], &volume->choices[whole]);
    }
}
