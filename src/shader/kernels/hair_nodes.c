/* The nodes that read a strand, and the pigments of hair. */
#include "math/lanes_natural.h"
#include "shader/kernels/spaces.h"

NODE_FUNCTION(hair_info)
{
    enum {
        IS_STRAND,
        INTERCEPT,
        LENGTH,
        THICKNESS,
        TANGENT_NORMAL,
        RANDOM
    };
    if (wanted(call, IS_STRAND) || wanted(call, THICKNESS) || wanted(call, TANGENT_NORMAL)) {
        Mask is_strand;
        Float4 curve = read_attribute(call, &(const ShaderAttribute){SHADER_ATTRIBUTE_CURVE, 0}, &is_strand);
        put(call, IS_STRAND, one_where(is_strand));
        put(call, THICKNESS, 2 * curve.w);
        put3(call, TANGENT_NORMAL,
             keep3(is_strand, to_graph(call, normalize(reject(call->point->incoming, curve.xyz)))));
    }
    if (wanted(call, INTERCEPT) || wanted(call, LENGTH) || wanted(call, RANDOM)) {
        Float3 strand = read_attribute(call, call->step->data, NULL).xyz;
        put(call, INTERCEPT, strand.x);
        put(call, LENGTH, strand.y);
        put(call, RANDOM, strand.z);
    }
}

/* The two pigments of d'Eon et al. 2011, with the absorption that Blender gives each. The concentration has
 * no bound, so the amount is what a strand of it would take from the light. */
NODE_FUNCTION(melanin)
{
    enum {
        AMOUNT,
        REDNESS
    };
    const Vec3 BROWN = {0.506f, 0.841f, 1.653f};
    const Vec3 RED = {0.343f, 0.733f, 1.924f};
    Float concentration = -log_base_e(at_least(1 - in(call, AMOUNT), 1e-4f));
    put3(call, 0, scale(lerp3(splat3(BROWN), splat3(RED), in(call, REDNESS)), concentration));
}
