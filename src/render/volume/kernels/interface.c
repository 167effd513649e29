/* The media are those at the two points from which rays would leave the surface. So a second surface in the
 * same place, which those rays skip, is accounted for. */
#include "render/volume/kernels/interface.h"

#include "render/volume/kernels/spans.h"
#include "render/volume/nested_glass.h"

/* What fills the space on one side. */
typedef struct {
    Int material; /* NONE for air */
    Float priority;
    Float size;
    Float ior;
} GlassSide;

LANE_INLINE void claim(GlassSide *side, const GlassSide *claimant, Mask holds)
{
    holds &= less(side->priority, claimant->priority) |
             (less_or_equal(side->priority, claimant->priority) & less(claimant->size, side->size));
    *side = (GlassSide){choose_int(holds, claimant->material, side->material),
                        choose(holds, claimant->priority, side->priority),
                        choose(holds, claimant->size, side->size), choose(holds, claimant->ior, side->ior)};
}

/* Returns the lanes that some holder is at. One that ends at the surface gives it its tint. */
static Mask ask_holders(GlassSide sides[2], MaterialValues *values, const RenderFrame *frame,
                        const SurfacePoint *point, Float time, Mask active)
{
    const NestedGlass *glass = frame->nested_glass;
    const Rays rays = {add_scaled(point->position, point->geometric, -point->margin), point->geometric,
                       splat(0), 4 * point->margin, time};
    Mask is_nested = no_lanes();
    for (const GlassHolder *holder = glass->holders; holder < glass->holders + glass->count; holder++) {
        Mask asks = active & mask_not(equal_int(point->material, splat_int(holder->material)));
        RaySpan span = boundary_span(&holder->boundary, frame->geometry, &rays, asks);
        Mask holds_near = less_or_equal(span.entry, 2 * point->margin) & less(2 * point->margin, span.exit);
        Mask holds_far = less_or_equal(span.entry, splat(0));
        const PackedMaterial *material = &frame->material_table.materials[holder->material];
        const GlassSide own = {splat_int(holder->material), splat(holder->rank.priority),
                               splat(holder->rank.size), splat(material->ior)};
        claim(&sides[0], &own, holds_near);
        claim(&sides[1], &own, holds_far);
        values->base_color =
            choose3((holds_near | holds_far) & mask_not(holds_near & holds_far),
                    mul(values->base_color, splat3(material->base_color)), values->base_color);
        is_nested |= holds_near | holds_far;
    }
    return is_nested;
}

GlassInterface glass_interface_at(MaterialValues *values, const RenderFrame *frame, const SurfacePoint *point,
                                  Float time, Mask active)
{
    const float LEAST_BEND = 0.002f; /* at a ratio of 1 the half vector of a rough refraction is undefined */
    const float LEAST_SMOOTH_BEND = 1e-5f;
    const NestedGlass *glass = frame->nested_glass;
    active &= has_bits(values->features, MATERIAL_LAYERED) &
              mask_not(has_bits(values->features, MATERIAL_THIN | MATERIAL_CLOSURES));
    active = any(active) ? active & positive(values->transmission) : active;
    const GlassSide air = {splat_int(NONE), splat(-INFINITY), splat(0), splat(1)};
    GlassSide sides[2] = {air, air};
    Mask is_nested = any(active) ? ask_holders(sides, values, frame, point, time, active) : active;
    if (!any(is_nested)) {
        return (GlassInterface){is_nested, splat_int(NONE)};
    }
    const GlassSide own = {point->material, gather(glass->priorities, point->material),
                           gather(glass->sizes, point->object), values->ior};
    claim(&sides[0], &own, point->is_inside);
    claim(&sides[1], &own, mask_not(point->is_inside));
    Float ratio = choose(point->is_inside, sides[0].ior / sides[1].ior, sides[1].ior / sides[0].ior);
    Mask is_unseen = is_nested & less(absolute(ratio - 1), splat(LEAST_BEND));
    values->ior = choose(is_unseen, splat(1 + LEAST_SMOOTH_BEND), choose(is_nested, ratio, values->ior));
    values->roughness = keep(mask_not(is_unseen), values->roughness);
    Rows materials =
        rows_of(frame->material_table.materials, sizeof(PackedMaterial),
                choose_int(less_int(splat_int(NONE), sides[1].material), sides[1].material, splat_int(0)));
    Mask absorbs = has_bits((Int)load4(&materials, offsetof(PackedMaterial, base_color)).w, MATERIAL_ABSORBS);
    return (GlassInterface){is_nested, choose_int(absorbs, sides[1].material, splat_int(NONE))};
}
