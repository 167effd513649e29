/* How a surface made of shader nodes scatters light: a sum of lobes.
 *
 * Lanes may have different materials. A lane's nth lobe of a family is in that family's nth place, so its
 * sums have one order whatever its neighbours are. */
#ifndef RENDER_CLOSURE_KERNELS_LOBE_SET_H
#define RENDER_CLOSURE_KERNELS_LOBE_SET_H

#include "render/closure/albedo_tables.h"
#include "render/closure/kernels/hair_lobe.h"
#include "render/closure/kernels/subsurface_lobe.h"

/* Lobes beyond the last place compete for it by chance, which adds noise and no bias. */
enum {
    MOST_LOBES = 6,
    MOST_HAIR_LOBES = 3
};

/* How full the places of one family are. */
typedef struct {
    int used; /* by any lane */
    Int count;
    Float last_chance; /* of all lobes that competed for the last place */
} LobePlaces;

typedef struct {
    /* The caller sets these before lobe_set_begin(). */
    const AlbedoTables *tables;
    LobeSurface surface;
    Mask is_inside;
    Float least_alpha;
    Int banned;   /* SCATTER_GLOSSY and SCATTER_TRANSMISSION: facets that would make caustics which are off */
    Float number; /* random; read only if some material may have too many lobes */
    Float3 strand;    /* unit, along it; read only by hair */
    Float least_path; /* that is worth a walk; read only by subsurface scattering */

    Float3 albedo; /* roughly what it returns under an even sky */
    Float3 normal; /* the lobes' normals, summed by their chances */
    Float holdout;
    Float total_chance; /* of all but the subsurface lobe */
    Mask is_rough;      /* it has a lobe that is worth a light sample */
    Mask transmits;
    Mask refracts; /* its samples need a third number */

    LobePlaces diffuse_places;
    LobePlaces facet_places;
    DiffuseLobe diffuse[MOST_LOBES];
    FacetLobe facets[MOST_LOBES];

    LobePlaces hair_places;
    LobePlaces subsurface_places;
    HairLobe hair[MOST_HAIR_LOBES];
    SubsurfaceLobe subsurface; /* the only place of its family */
} LobeSet;

#define lobe_set_begin KERNEL(lobe_set_begin)
void lobe_set_begin(LobeSet *set);

/* These set the lobe's chance from `albedo`, and leave out one that is black. */
#define lobe_set_add_diffuse KERNEL(lobe_set_add_diffuse)
void lobe_set_add_diffuse(LobeSet *set, DiffuseLobe *lobe, Float3 albedo, Mask active);

#define lobe_set_add_hair KERNEL(lobe_set_add_hair)
void lobe_set_add_hair(LobeSet *set, HairLobe *lobe, Float3 albedo, Mask active);

#define lobe_set_add_subsurface KERNEL(lobe_set_add_subsurface)
void lobe_set_add_subsurface(LobeSet *set, SubsurfaceLobe *lobe, Mask active);

/* It also sets `out_root` and FACETS_SMOOTH, and applies `least_alpha`. */
#define lobe_set_add_facets KERNEL(lobe_set_add_facets)
void lobe_set_add_facets(LobeSet *set, FacetLobe *lobe, Float3 albedo, Mask active);

#define lobe_set_finish KERNEL(lobe_set_finish)
void lobe_set_finish(LobeSet *set);

/* Of the smooth lobes alone where `is_singular`, and of the others alone elsewhere. The value leaves out the
 * kinds of `hidden`, as bsdf_blacken() does. */
#define lobe_set_evaluate KERNEL(lobe_set_evaluate)
BsdfEval lobe_set_evaluate(const LobeSet *set, Float3 direction, Mask is_singular, Int hidden);

#define lobe_set_sample KERNEL(lobe_set_sample)
BsdfSample lobe_set_sample(const LobeSet *set, Float2 numbers, Float refraction_number);

/* Whether a direction passes through the surface. */
LANE_INLINE Mask lobe_set_transmits(const LobeSet *set, Float3 direction)
{
    return set->transmits & negative(dot(direction, set->surface.geometric));
}

#endif
