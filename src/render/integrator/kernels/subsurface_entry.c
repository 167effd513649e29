/* Where paths go under a surface, and where they come out. */
#include "render/closure/kernels/closure_parts.h"
#include "render/integrator/kernels/denoising_features.h"
#include "render/integrator/kernels/subsurface.h"

/* Returns the share of the diffuse lobe that enters. */
static Float read_own_lobe(SubsurfaceLobe *lobe, const RenderFrame *frame, const SurfacePoint *point)
{
    float words[5][LANES];
    for (int lane = 0; lane < LANES; lane++) {
        const Material *material = &frame->snapshot->pose->parts.materials.items[point->material[lane]];
        words[0][lane] = material->subsurface_radius.x;
        words[1][lane] = material->subsurface_radius.y;
        words[2][lane] = material->subsurface_radius.z;
        words[3][lane] = material->subsurface_anisotropy;
        words[4][lane] = material->subsurface;
    }
    *lobe = (SubsurfaceLobe){.path = {load(words[0]), load(words[1]), load(words[2])},
                             .anisotropy = clamp(load(words[3]), 0, 0.9f),
                             .diffuse_share = splat(1),
                             .alpha = splat(1),
                             .ior = splat(1.5f)};
    return clamp(load(words[4]), 0, 1);
}

/* The diffuse lobe gives up light and samples alike, but for the samples that sheen needs. */
static void take_from_diffuse(SubsurfaceEntry *entry, SurfaceBsdf *surface, const RenderFrame *frame,
                              const PathState *path, const SurfacePoint *point, Mask active)
{
    Bsdf *bsdf = &surface->bsdf;
    SubsurfaceLobe *lobe = &entry->lobe;
    Float share = read_own_lobe(lobe, frame, point);
    lobe->color = scale(bsdf->diffuse, share);
    lobe->albedo = surface->values.base_color;
    lobe->normal = bsdf->facets.axes.z;
    subsurface_lobe_take_shallow(lobe, subsurface_least_path(frame, point, &path->history, path->travelled));
    Float taken = sum(lobe->color) / at_least(sum(bsdf->diffuse), TINY);
    entry->chance = keep(active, bsdf->diffuse_chance * choose(bsdf->has_sheen, taken / 2, taken));
    bsdf->diffuse = choose3(active, sub(bsdf->diffuse, lobe->color), bsdf->diffuse);
    bsdf->diffuse_chance -= entry->chance;
    lobe->color = scale(lobe->color, splat(PI_F));
    Float left = bsdf->diffuse_chance + bsdf->specular_chance + bsdf->glass_chance + bsdf->coat_chance;
    Float gain = choose(active, 1 / at_least(left, TINY), splat(1));
    entry->chance = keep(active, entry->chance / at_least(entry->chance + left, TINY));
    bsdf->diffuse_chance *= gain;
    bsdf->specular_chance *= gain;
    bsdf->glass_chance *= gain;
    bsdf->coat_chance *= gain;
}

void subsurface_find_entry(SubsurfaceEntry *entry, SurfaceBsdf *surface, const RenderFrame *frame,
                           const PathState *path, const SurfacePoint *point, Mask active)
{
    Mask is_closure = surface->has_closures ? surface->is_closure : no_lanes();
    Mask is_own = active & mask_not(is_closure) & has_bits(surface->values.features, MATERIAL_SUBSURFACE);
    *entry = (SubsurfaceEntry){0};
    if (any(is_own)) {
        take_from_diffuse(entry, surface, frame, path, point, is_own);
    }
    if (surface->has_closures && surface->lobes.subsurface_places.used > 0) {
        const SubsurfaceLobe *lobe = &surface->lobes.subsurface;
        Mask enters = active & positive(lobe->chance);
        entry->chance =
            choose(enters, lobe->chance / (lobe->chance + surface->lobes.total_chance), entry->chance);
        for (size_t i = 0; i < sizeof *lobe / sizeof(Float); i++) {
            Float *word = (Float *)&entry->lobe + i;
            *word = choose(enters, ((const Float *)lobe)[i], *word);
        }
    }
}

/* The albedo of one scattering that gives a thick slab this albedo: the formula of van de Hulst, as Kulla and
 * Conty 2017 invert it. */
LANE_INLINE Float scattering_albedo(Float albedo, Float anisotropy)
{
    Float similarity =
        4.09712f + 4.20863f * albedo - square_root(9.59217f + albedo * (41.6808f + 17.7126f * albedo));
    return clamp((1 - square(similarity)) / (1 - anisotropy * square(similarity)), 0, 1);
}

/* The lead is picked by `number`, in proportion to what each colour brings. */
static void begin_medium(SubsurfaceWalk *walk, const SubsurfaceLobe *lobe, Float3 throughput, Float number)
{
    const float DARKEST = 0.01f;
    Float3 albedo = maximum3(lobe->albedo, grey(splat(DARKEST)));
    Float g = walk->anisotropy = lobe->anisotropy;
    walk->albedo = (Float3){scattering_albedo(albedo.x, g), scattering_albedo(albedo.y, g),
                            scattering_albedo(albedo.z, g)};
    Float3 path = scale(maximum3(lobe->path, grey(largest(lobe->path) * 1e-6f)), 1 - g);
    walk->extinction = (Float3){1 / path.x, 1 / path.y, 1 / path.z};
    Float3 odds = walk->odds = walk->importance = scale(throughput, 1 / at_least(sum(throughput), TINY));
    Mask is_blue = less_or_equal(odds.x + odds.y, number) & positive(odds.z);
    Mask is_green = less_or_equal(odds.x, number) & positive(odds.y);
    walk->lead = choose_int(is_blue, splat_int(2), choose_int(is_green, splat_int(1), splat_int(0)));
    Float3 divisor = mul(albedo, maximum3(odds, grey(splat(1e-12f))));
    walk->worth = (Float3){1 / divisor.x, 1 / divisor.y, 1 / divisor.z};
}

/* `matt` is a direction by the cosine law, in the lobe's axes. A direction that a tilted normal sends out of
 * the surface is mirrored back in. */
static Float3 entry_direction(const SubsurfaceLobe *lobe, const Axes *axes, Float3 out, Float3 geometric,
                              Float3 matt, Float2 numbers, Mask is_refracted)
{
    Float3 in = {matt.x, matt.y, -matt.z};
    if (any(is_refracted)) {
        Float3 seen = to_axes(axes, out);
        seen.z = at_least(seen.z, 1e-4f);
        in = choose3(is_refracted, refract(seen, ggx_visible_facet(seen, lobe->alpha, numbers), lobe->ior),
                     in);
    }
    Float3 direction = normalize(from_axes(axes, in));
    return add_scaled(direction, geometric, -2 * at_least(dot(direction, geometric), 0));
}

Mask subsurface_enter(const Wavefront *wavefront, const SubsurfaceEntry *entry, PathState *path,
                      const SurfacePoint *point, const LightReceiver *receiver, Mask active)
{
    if (!any(positive(entry->chance))) {
        return active;
    }
    const SubsurfaceLobe *lobe = &entry->lobe;
    uint64_t key = subsurface_key(wavefront, 0);
    Float2 picks = sample_2d(path->sobol_index, key, DIMENSION_LOBES);
    Mask enters = active & less(picks.x, entry->chance);
    PathState below = *path;
    path->throughput = choose3(active & mask_not(enters), scale(path->throughput, 1 / (1 - entry->chance)),
                               path->throughput);
    active &= mask_not(enters);

    /* To the denoiser it is a diffuse bounce, and all its light is bounced light. */
    Axes axes = axes_around(lobe->normal);
    Float2 numbers = sample_2d(path->sobol_index, key, DIMENSION_SCATTER);
    Float3 matt = warp_to_cosine(numbers);
    const BsdfSample bounce = {from_axes(&axes, matt), scale(lobe->color, 1 / entry->chance),
                               matt.z * (1 / PI_F), no_lanes(), enters};
    enters = denoising_record_scatter(wavefront, &below, receiver, &bounce, enters, enters);
    below.throughput = mul(below.throughput, bounce.weight);
    Float3 size = absolute3(below.throughput);
    enters &= positive(sum(size));
    if (!any(enters)) {
        return active;
    }
    Mask is_refracted = enters & less_or_equal(lobe->diffuse_share * entry->chance, picks.x);
    Batch *batch = wavefront->batch;
    SubsurfaceWalk walk = {.position = add_scaled(point->position, point->geometric, -point->margin),
                           .direction = entry_direction(lobe, &axes, negate(path->direction),
                                                        point->geometric, matt, numbers, is_refracted),
                           .inward = negate(point->geometric),
                           .entry_depth = -dot(point->position, point->geometric),
                           .time = path->time,
                           .object = point->object,
                           .sobol_index = path->sobol_index};
    begin_medium(&walk, lobe, size, picks.y);
    int count = batch->entry_count;
    queue_append(batch->walks, WALK_WORDS, &count, &walk, enters);
    queue_append(batch->entries, PATH_WORDS + HISTORY_WORDS, &batch->entry_count, &below, enters);
    return active;
}

/* The material is read only for its bumps. */
static Float3 exit_normal(SurfaceBsdf *surface, const RenderFrame *frame, const SurfacePoint *point,
                          const SurfaceQuery *query, Mask active)
{
    const int32_t BUMPS = MATERIAL_SCATTERING_GRAPH | 1 << SLOT_NORMAL;
    active &= has_bits(material_features(frame, point->material, active), BUMPS);
    if (!any(active)) {
        return point->smooth;
    }
    if (frame->graphs.materials) {
        surface_bsdf_read_graphs(surface, query, active);
    } else {
        surface_bsdf_read(surface, frame, point, active);
    }
    Float3 normal = surface->values.normal;
    if (surface->has_closures) {
        const LobeSet *set = &surface->lobes;
        normal = choose3(surface->is_closure, set->surface.smooth, normal);
        if (set->subsurface_places.used > 0) {
            normal = choose3(positive(set->subsurface.chance), set->subsurface.normal, normal);
        }
    }
    return choose3(active, normal, point->smooth);
}

void subsurface_make_exit(SurfaceBsdf *surface, const RenderFrame *frame, const SurfacePoint *point,
                          const SurfaceQuery *query, Mask active)
{
    Float3 normal = exit_normal(surface, frame, point, query, active);
    LobeSet *set = &surface->lobes;
    set->surface = (LobeSurface){normal, point->smooth, point->geometric};
    lobe_set_begin(set);
    DiffuseLobe lobe;
    begin_diffuse(&lobe, grey(splat(1)), normal);
    lobe_set_add_diffuse(set, &lobe, lobe.color, active);
    surface->has_values = false;
    surface->has_closures = true;
    surface->is_closure = active;
    surface->values.features = splat_int(0);
    surface_bsdf_prepare(surface, frame, point, NULL, normal);
}
