/* The formulas of microfacet.h for a lobe that may be rougher along X. Such a lobe is a round one on a
 * surface that is squeezed along X (Heitz 2014), so a squeeze of 1 changes no bit. */
#ifndef RENDER_MATERIAL_KERNELS_MICROFACET_LOBE_H
#define RENDER_MATERIAL_KERNELS_MICROFACET_LOBE_H

#include "render/material/kernels/bsdf.h"
#include "render/material/kernels/microfacet.h"

LANE_INLINE Float facets_density(const MicrofacetLobe *facets, Float3 facet)
{
    return ggx_density((Float3){facet.x * facets->squeeze, facet.y, facet.z}, facets->alpha) *
           facets->squeeze;
}

LANE_INLINE Float facets_masking_root(const MicrofacetLobe *facets, Float3 direction)
{
    Float even = square(facets->alpha) + (1 - square(facets->alpha)) * square(direction.z);
    return square_root(even + (square(facets->alpha_x) - square(facets->alpha)) * square(direction.x));
}

LANE_INLINE Float3 facets_visible(const MicrofacetLobe *facets, Float2 numbers)
{
    return ggx_stretched_facet(facets->out, (Float2){facets->alpha_x, facets->alpha}, numbers);
}

#endif
