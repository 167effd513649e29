/* Collecting lobes, and evaluating and sampling their sum. */
#include "render/closure/kernels/lobe_set.h"

#include "render/closure/kernels/facets.h"
#include "render/sampling/kernels/sampler.h"

/* A lobe that returns less is left out. */
#define LEAST_CHANCE 3e-6f

/* The places of a family, as rows of words that start with the chance and the colours. */
typedef struct {
    LobePlaces *places;
    Float *rows;
    int words;
    int color_words;
    int most;
} LobeFamily;

LANE_INLINE LobeFamily diffuse_family(LobeSet *set)
{
    return (LobeFamily){&set->diffuse_places, (Float *)set->diffuse, sizeof(DiffuseLobe) / sizeof(Float),
                        DIFFUSE_COLOR_WORDS, MOST_LOBES};
}

LANE_INLINE LobeFamily facet_family(LobeSet *set)
{
    return (LobeFamily){&set->facet_places, (Float *)set->facets, sizeof(FacetLobe) / sizeof(Float),
                        FACET_COLOR_WORDS, MOST_LOBES};
}

LANE_INLINE LobeFamily hair_family(LobeSet *set)
{
    return (LobeFamily){&set->hair_places, (Float *)set->hair, sizeof(HairLobe) / sizeof(Float),
                        HAIR_COLOR_WORDS, MOST_HAIR_LOBES};
}

LANE_INLINE LobeFamily subsurface_family(LobeSet *set)
{
    return (LobeFamily){&set->subsurface_places, (Float *)&set->subsurface,
                        sizeof(SubsurfaceLobe) / sizeof(Float), SUBSURFACE_COLOR_WORDS, 1};
}

void lobe_set_begin(LobeSet *set)
{
    set->albedo = set->normal = zero3();
    set->holdout = set->total_chance = splat(0);
    set->is_rough = set->transmits = set->refracts = no_lanes();
    set->diffuse_places = set->facet_places = (LobePlaces){0, splat_int(0), splat(0)};
    set->hair_places = set->subsurface_places = set->facet_places;
}

LANE_INLINE void write_place(LobeFamily family, int place, const Float *lobe, Mask mask)
{
    Float *row = family.rows + (ptrdiff_t)place * family.words;
    if (place == family.places->used) {
        family.places->used++;
        row[0] = keep(mask, lobe[0]);
#pragma GCC unroll 32
        for (int i = 1; i < family.words; i++) {
            row[i] = lobe[i];
        }
        return;
    }
    for (int i = 0; i < family.words; i++) {
        row[i] = choose(mask, lobe[i], row[i]);
    }
}

/* Weighted reservoir sampling (Chao 1982). */
static Mask wins_last_place(LobeSet *set, LobePlaces *places, Float chance, Mask active)
{
    Float number = set->number;
    Mask wins = pick_second(&number, places->last_chance, chance);
    Mask competes = active & positive(places->last_chance);
    set->number = choose(competes, number, set->number);
    places->last_chance += keep(active, chance);
    return active & (wins | mask_not(competes));
}

LANE_INLINE void place_lobe(LobeSet *set, LobeFamily family, const Float *lobe, Mask active)
{
    LobePlaces *places = family.places;
    Int count = places->count;
    places->count = choose_int(active & less_int(count, splat_int(family.most - 1)), count + 1, count);
    for (int place = 0; any(active); place++) {
        Mask is_here = active & equal_int(count, splat_int(place));
        active &= mask_not(is_here);
        if (any(is_here)) {
            write_place(family, place, lobe,
                        place == family.most - 1 ? wins_last_place(set, places, lobe[0], is_here) : is_here);
        }
    }
}

LANE_INLINE Mask weigh_lobe(LobeSet *set, Float *chance, Float3 albedo, Float3 normal, Mask active)
{
    *chance = sum(albedo) * (1.0f / 3);
    active &= greater(*chance, splat(LEAST_CHANCE)) & less(*chance, splat(FAR_AWAY));
    set->albedo = add(set->albedo, keep3(active, albedo));
    set->normal = add(set->normal, keep3(active, scale(normal, *chance)));
    return active;
}

void lobe_set_add_diffuse(LobeSet *set, DiffuseLobe *lobe, Float3 albedo, Mask active)
{
    Mask is_through = has_bits(lobe->flags, DIFFUSE_THROUGH);
    Float3 normal = choose3(is_through, negate(lobe->normal), lobe->normal);
    active = weigh_lobe(set, &lobe->chance, albedo, normal, active);
    Mask is_tilted = positive(squared_length(sub(normal, set->surface.smooth)));
    lobe->flags = choose_int(is_tilted, lobe->flags | DIFFUSE_TILTED, lobe->flags);
    set->is_rough |= active;
    set->transmits |= active & is_through;
    set->total_chance += keep(active, lobe->chance);
    place_lobe(set, diffuse_family(set), (const Float *)lobe, active);
}

void lobe_set_add_facets(LobeSet *set, FacetLobe *lobe, Float3 albedo, Mask active)
{
    active = weigh_lobe(set, &lobe->chance, albedo, lobe->axes.z, active & positive(lobe->out.z));
    if (!any(active)) {
        return;
    }
    lobe->alpha = (Float2){clamp(maximum(lobe->alpha.x, set->least_alpha), SMOOTH_ALPHA, 1),
                           clamp(maximum(lobe->alpha.y, set->least_alpha), SMOOTH_ALPHA, 1)};
    Mask is_smooth = less_or_equal(maximum(lobe->alpha.x, lobe->alpha.y), splat(SMOOTH_ALPHA));
    lobe->flags =
        choose_int(is_smooth, (lobe->flags & ~(FACETS_BECKMANN | FACETS_PHONG)) | FACETS_SMOOTH, lobe->flags);
    lobe->out_root = facet_lobe_root(lobe, lobe->out, active);
    set->is_rough |= active & mask_not(is_smooth);
    set->refracts |= active & has_bits(lobe->flags, FACETS_REFRACT);
    set->total_chance += keep(active, lobe->chance);
    place_lobe(set, facet_family(set), (const Float *)lobe, active);
}

void lobe_set_add_hair(LobeSet *set, HairLobe *lobe, Float3 albedo, Mask active)
{
    active = weigh_lobe(set, &lobe->chance, albedo, lobe->axes.z, active);
    set->is_rough |= active;
    set->transmits |= active;
    set->refracts |= active;
    set->total_chance += keep(active, lobe->chance);
    place_lobe(set, hair_family(set), (const Float *)lobe, active);
}

void lobe_set_add_subsurface(LobeSet *set, SubsurfaceLobe *lobe, Mask active)
{
    active = weigh_lobe(set, &lobe->chance, lobe->color, lobe->normal, active);
    set->is_rough |= active;
    place_lobe(set, subsurface_family(set), (const Float *)lobe, active);
}

/* The lobe that won the last place stands for all that competed. */
LANE_INLINE void settle_last_place(LobeFamily family)
{
    if (family.places->used == family.most) {
        Float *row = family.rows + (ptrdiff_t)(family.most - 1) * family.words;
        Float gain = family.places->last_chance / at_least(row[0], TINY);
        for (int i = 0; i <= family.color_words; i++) {
            row[i] *= gain;
        }
    }
}

void lobe_set_finish(LobeSet *set)
{
    settle_last_place(diffuse_family(set));
    settle_last_place(facet_family(set));
    settle_last_place(hair_family(set));
    settle_last_place(subsurface_family(set));
    set->transmits |= set->refracts;
}

LANE_INLINE void add_lobe_value(BsdfEval *total, BsdfEval lobe, Float chance, Mask is_shown)
{
    total->value = add(total->value, keep3(is_shown, lobe.value));
    total->density += lobe.density * chance;
}

static void add_hair_values(BsdfEval *total, const LobeSet *set, Float3 direction, Mask is_singular,
                            Mask is_shown, bool is_light_sample)
{
    for (int i = 0; i < set->hair_places.used; i++) {
        const HairLobe *lobe = &set->hair[i];
        Mask active = positive(lobe->chance) & mask_not(is_singular);
        if (is_light_sample) {
            active &= hair_lobe_takes_light(lobe, &set->surface, direction);
        }
        if (any(active)) {
            add_lobe_value(total, hair_lobe_evaluate(lobe, direction, active), lobe->chance, is_shown);
        }
    }
}

static BsdfEval evaluate(const LobeSet *set, Float3 direction, Mask is_singular, Int hidden,
                         bool is_light_sample)
{
    BsdfEval total = {zero3(), splat(0)};
    Mask is_through = negative(dot(direction, set->surface.geometric));
    Mask hides_through = has_bits(hidden, SCATTER_TRANSMISSION);
    for (int i = 0; i < set->diffuse_places.used; i++) {
        const DiffuseLobe *lobe = &set->diffuse[i];
        Mask active = positive(lobe->chance) & mask_not(is_singular);
        if (any(active)) {
            Mask is_behind = has_bits(lobe->flags, DIFFUSE_THROUGH);
            Mask is_hidden =
                (is_behind & hides_through) | (mask_not(is_behind) & has_bits(hidden, SCATTER_DIFFUSE));
            add_lobe_value(&total, diffuse_lobe_evaluate(lobe, &set->surface, direction, active),
                           lobe->chance, mask_not(is_hidden));
        }
    }
    Mask is_hidden = (is_through & hides_through) | (mask_not(is_through) & has_bits(hidden, SCATTER_GLOSSY));
    for (int i = 0; i < set->facet_places.used; i++) {
        const FacetLobe *lobe = &set->facets[i];
        Mask active = positive(lobe->chance) & mask_not(is_singular ^ has_bits(lobe->flags, FACETS_SMOOTH));
        if (any(active)) {
            add_lobe_value(&total, facet_lobe_evaluate(lobe, direction, is_through, active), lobe->chance,
                           mask_not(is_hidden));
        }
    }
    if (set->hair_places.used > 0) {
        add_hair_values(&total, set, direction, is_singular, mask_not(is_hidden), is_light_sample);
    }
    total.density /= at_least(set->total_chance, TINY);
    return total;
}

BsdfEval lobe_set_evaluate(const LobeSet *set, Float3 direction, Mask is_singular, Int hidden)
{
    return evaluate(set, direction, is_singular, hidden, true);
}

/* Facets have the places from 0, diffuse lobes those from MOST_LOBES, and hair those from twice that. The
 * number is stretched to be used again. */
LANE_INLINE Int pick_lobe(const LobeSet *set, Float *number)
{
    Float target = *number * set->total_chance;
    Float below = {0};
    Float start = {0};
    Float width = splat(1);
    Int picked = splat_int(NONE);
    int facet_count = set->facet_places.used;
    int hair_start = facet_count + set->diffuse_places.used;
    for (int i = 0; i < hair_start + set->hair_places.used; i++) {
        Float chance = i < facet_count  ? set->facets[i].chance
                       : i < hair_start ? set->diffuse[i - facet_count].chance
                                        : set->hair[i - hair_start].chance;
        int place = i < facet_count  ? i
                    : i < hair_start ? MOST_LOBES + i - facet_count
                                     : 2 * MOST_LOBES + i - hair_start;
        Mask is_reached = less_or_equal(below, target) & positive(chance);
        picked = choose_int(is_reached, splat_int(place), picked);
        start = choose(is_reached, below, start);
        width = choose(is_reached, chance, width);
        below += chance;
    }
    *number = reuse(target, start, width);
    return picked;
}

BsdfSample lobe_set_sample(const LobeSet *set, Float2 numbers, Float refraction_number)
{
    Int picked = pick_lobe(set, &numbers.x);
    Float3 direction = zero3();
    Mask is_through = no_lanes();
    Mask is_hair = less_int(splat_int(2 * MOST_LOBES - 1), picked);
    BsdfSample sample = {.is_singular = no_lanes(),
                         .is_diffuse = less_int(splat_int(MOST_LOBES - 1), picked) & mask_not(is_hair)};
    for (int i = 0; i < set->facet_places.used; i++) {
        const FacetLobe *lobe = &set->facets[i];
        Mask is_picked = equal_int(picked, splat_int(i));
        if (any(is_picked)) {
            Mask refracts;
            direction =
                choose3(is_picked, facet_lobe_sample(lobe, numbers, refraction_number, is_picked, &refracts),
                        direction);
            is_through |= is_picked & refracts;
            sample.is_singular |= is_picked & has_bits(lobe->flags, FACETS_SMOOTH);
        }
    }
    for (int i = 0; i < set->diffuse_places.used; i++) {
        const DiffuseLobe *lobe = &set->diffuse[i];
        Mask is_picked = equal_int(picked, splat_int(MOST_LOBES + i));
        if (any(is_picked)) {
            direction =
                choose3(is_picked, diffuse_lobe_sample(lobe, &set->surface, numbers, is_picked), direction);
            is_through |= is_picked & has_bits(lobe->flags, DIFFUSE_THROUGH);
        }
    }
    for (int i = 0; i < set->hair_places.used; i++) {
        Mask is_picked = equal_int(picked, splat_int(2 * MOST_LOBES + i));
        if (any(is_picked)) {
            direction = choose3(
                is_picked, hair_lobe_sample(&set->hair[i], numbers, refraction_number, is_picked), direction);
        }
    }
    sample.direction = normalize(direction);
    Float height = dot(sample.direction, set->surface.geometric);
    Mask is_kept = is_hair | positive(choose(is_through, -height, height));
    BsdfEval scattering = evaluate(set, sample.direction, sample.is_singular, splat_int(0), false);
    sample.density = scattering.density;
    sample.weight = keep3(is_kept & positive(sample.density), scale(scattering.value, 1 / sample.density));
    return sample;
}
