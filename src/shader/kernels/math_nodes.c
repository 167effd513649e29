/* The nodes that compute with numbers and vectors. */
#include "shader/kernels/arithmetic.h"
#include "shader/kernels/node.h"

typedef enum {
    MATH_ADD,
    MATH_SUBTRACT,
    MATH_MULTIPLY,
    MATH_DIVIDE,
    MATH_MULTIPLY_ADD,
    MATH_POWER,
    MATH_LOGARITHM,
    MATH_SQRT,
    MATH_INVERSE_SQRT,
    MATH_ABSOLUTE,
    MATH_EXPONENT,
    MATH_MINIMUM,
    MATH_MAXIMUM,
    MATH_LESS_THAN,
    MATH_GREATER_THAN,
    MATH_SIGN,
    MATH_COMPARE,
    MATH_SMOOTH_MIN,
    MATH_SMOOTH_MAX,
    MATH_ROUND,
    MATH_FLOOR,
    MATH_CEIL,
    MATH_TRUNC,
    MATH_FRACT,
    MATH_MODULO,
    MATH_FLOORED_MODULO,
    MATH_WRAP,
    MATH_SNAP,
    MATH_PINGPONG,
    MATH_SINE,
    MATH_COSINE,
    MATH_TANGENT,
    MATH_ARCSINE,
    MATH_ARCCOSINE,
    MATH_ARCTANGENT,
    MATH_ARCTAN2,
    MATH_SINH,
    MATH_COSH,
    MATH_TANH,
    MATH_RADIANS,
    MATH_DEGREES
} MathOperation;

typedef enum {
    VECTOR_DOT_PRODUCT,
    VECTOR_DISTANCE,
    VECTOR_LENGTH,
    VECTOR_ADD,
    VECTOR_SUBTRACT,
    VECTOR_MULTIPLY,
    VECTOR_DIVIDE,
    VECTOR_MULTIPLY_ADD,
    VECTOR_CROSS_PRODUCT,
    VECTOR_PROJECT,
    VECTOR_REFLECT,
    VECTOR_REFRACT,
    VECTOR_FACEFORWARD,
    VECTOR_SCALE,
    VECTOR_NORMALIZE,
    VECTOR_ABSOLUTE,
    VECTOR_MINIMUM,
    VECTOR_MAXIMUM,
    VECTOR_FLOOR,
    VECTOR_CEIL,
    VECTOR_FRACTION,
    VECTOR_MODULO,
    VECTOR_WRAP,
    VECTOR_SNAP,
    VECTOR_SINE,
    VECTOR_COSINE,
    VECTOR_TANGENT,
    VECTOR_OPERATION_COUNT
} VectorOperation;

#define LOG2_OF_E 1.44269504f

Float safe_power(Float base, Float exponent)
{
    enum {
        EXACT_BITS = 5
    };
    Mask is_whole = is_equal(exponent, floor_of(exponent));
    Mask is_exact = is_whole & less(absolute(exponent), splat(1 << EXACT_BITS));
    Float result = splat(0);
    if (!all(is_exact)) {
        result = positive_power(absolute(base), exponent);
        Mask is_odd = is_not_zero(fraction_of(exponent / 2));
        result = choose(negative(base), keep(is_whole, choose(is_odd, -result, result)), result);
    }
    if (any(is_exact)) {
        Int count = to_int(keep(is_exact, absolute(exponent)));
        Float product = splat(1);
        for (int bit = 0; bit < EXACT_BITS; bit++) {
            product = choose(has_bits(count, 1 << bit), product * base, product);
            base *= base;
        }
        result =
            choose(is_exact, choose(negative(exponent), safe_divide(splat(1), product), product), result);
    }
    return result;
}

/* The quotient may have been rounded up to a whole number. In doubles, the product is exact and shows that.
 */
Float safe_modulo(Float a, Float b)
{
    typedef double Double __attribute__((vector_size(8 * LANES)));
    Float size = absolute(b);
    Double times = __builtin_convertvector(floor_of(absolute(a) / size), Double);
    Double exact =
        __builtin_convertvector(absolute(a), Double) - times * __builtin_convertvector(size, Double);
    Float rest = __builtin_convertvector(exact, Float);
    return keep(is_not_zero(b), times_sign(rest + keep(negative(rest), size), a));
}

/* The cubic smooth minimum of Quilez. */
LANE_INLINE Float smooth_minimum(Float a, Float b, Float width)
{
    Float overlap = safe_divide(at_least(width - absolute(a - b), 0), width);
    return minimum(a, b) - overlap * overlap * overlap * width * (1.0f / 6);
}

static Float transcendental(MathOperation operation, Float a, Float b)
{
    switch (operation) {
    case MATH_SINE:
        return cosine_and_sine(a).y;
    case MATH_COSINE:
        return cosine_and_sine(a).x;
    case MATH_TANGENT: {
        Float2 point = cosine_and_sine(a);
        return safe_divide(point.y, point.x);
    }
    case MATH_ARCSINE:
        a = clamp(a, -1, 1);
        return angle_of(a, square_root((1 - a) * (1 + a)));
    case MATH_ARCCOSINE:
        return arc_cosine(a);
    case MATH_ARCTANGENT:
        return angle_of(a, splat(1));
    case MATH_ARCTAN2:
        return angle_of(a, b);
    case MATH_LOGARITHM:
        return keep(positive(a) & positive(b), safe_divide(log_base_2(a), log_base_2(b)));
    default:
        break;
    }
    Float rising = power_of_2(a * LOG2_OF_E);
    Float falling = 1 / rising;
    return operation == MATH_EXPONENT ? rising
           : operation == MATH_SINH   ? (rising - falling) / 2
           : operation == MATH_COSH   ? (rising + falling) / 2
                                      : (rising - falling) / (rising + falling);
}

static Float rounding(MathOperation operation, Float a, Float b, Float c)
{
    switch (operation) {
    case MATH_ROUND:
        return floor_of(a + 0.5f);
    case MATH_FLOOR:
        return floor_of(a);
    case MATH_CEIL:
        return -floor_of(-a);
    case MATH_TRUNC:
        return truncated(a);
    case MATH_FRACT:
        return fraction_of(a);
    case MATH_MODULO:
        return safe_modulo(a, b);
    case MATH_FLOORED_MODULO:
        return keep(is_not_zero(b), a - floor_of(a / b) * b);
    case MATH_WRAP:
        return choose(is_not_zero(b - c), a - (b - c) * floor_of((a - c) / (b - c)), c);
    case MATH_SNAP:
        return floor_of(safe_divide(a, b)) * b;
    default:
        return keep(is_not_zero(b), absolute(fraction_of((a - b) / (2 * b)) * b * 2 - b));
    }
}

static Float calculate(MathOperation operation, Float a, Float b, Float c)
{
    const float LEAST_TOLERANCE = 1.1920929e-7f;
    switch (operation) {
    case MATH_ADD:
        return a + b;
    case MATH_SUBTRACT:
        return a - b;
    case MATH_MULTIPLY:
        return a * b;
    case MATH_DIVIDE:
        return safe_divide(a, b);
    case MATH_MULTIPLY_ADD:
        return a * b + c;
    case MATH_POWER:
        return safe_power(a, b);
    case MATH_SQRT:
        return safe_root(a);
    case MATH_INVERSE_SQRT:
        return safe_divide(splat(1), safe_root(a));
    case MATH_ABSOLUTE:
        return absolute(a);
    case MATH_MINIMUM:
        return minimum(a, b);
    case MATH_MAXIMUM:
        return maximum(a, b);
    case MATH_LESS_THAN:
        return one_where(less(a, b));
    case MATH_GREATER_THAN:
        return one_where(greater(a, b));
    case MATH_SIGN:
        return one_where(positive(a)) - one_where(negative(a));
    case MATH_COMPARE:
        return one_where(less_or_equal(absolute(a - b), at_least(c, LEAST_TOLERANCE)));
    case MATH_SMOOTH_MIN:
        return smooth_minimum(a, b, c);
    case MATH_SMOOTH_MAX:
        return -smooth_minimum(-a, -b, c);
    case MATH_RADIANS:
        return a * (PI_F / 180);
    case MATH_DEGREES:
        return a * (180 / PI_F);
    default:
        return operation >= MATH_ROUND && operation <= MATH_PINGPONG ? rounding(operation, a, b, c)
                                                                     : transcendental(operation, a, b);
    }
}

NODE_FUNCTION(math)
{
    enum {
        A,
        B,
        C,
        OPERATION,
        CLAMP
    };
    Float result =
        calculate((MathOperation)option(call, OPERATION)->integer, in(call, A), in(call, B), in(call, C));
    put(call, 0, option(call, CLAMP)->flag ? saturate(result) : result);
}

LANE_INLINE Float3 refracted(Float3 incident, Float3 normal, Float ratio)
{
    Float cosine = dot(normal, incident);
    Float under_root = 1 - ratio * ratio * (1 - cosine * cosine);
    Float3 bent = add_scaled(scale(incident, ratio), normal, -(ratio * cosine + safe_root(under_root)));
    return keep3(mask_not(negative(under_root)), bent);
}

LANE_INLINE Float3 calculate3(VectorOperation operation, Float3 a, Float3 b, Float3 c, Float factor)
{
    static const MathOperation BY_COMPONENT[VECTOR_OPERATION_COUNT] = {
        [VECTOR_DIVIDE] = MATH_DIVIDE,     [VECTOR_MULTIPLY_ADD] = MATH_MULTIPLY_ADD,
        [VECTOR_ABSOLUTE] = MATH_ABSOLUTE, [VECTOR_MINIMUM] = MATH_MINIMUM,
        [VECTOR_MAXIMUM] = MATH_MAXIMUM,   [VECTOR_FLOOR] = MATH_FLOOR,
        [VECTOR_CEIL] = MATH_CEIL,         [VECTOR_FRACTION] = MATH_FRACT,
        [VECTOR_MODULO] = MATH_MODULO,     [VECTOR_WRAP] = MATH_WRAP,
        [VECTOR_SNAP] = MATH_SNAP,         [VECTOR_SINE] = MATH_SINE,
        [VECTOR_COSINE] = MATH_COSINE,     [VECTOR_TANGENT] = MATH_TANGENT};
    switch (operation) {
    case VECTOR_ADD:
        return add(a, b);
    case VECTOR_SUBTRACT:
        return sub(a, b);
    case VECTOR_MULTIPLY:
        return mul(a, b);
    case VECTOR_CROSS_PRODUCT:
        return cross(a, b);
    case VECTOR_PROJECT:
        return scale(b, safe_divide(dot(a, b), dot(b, b)));
    case VECTOR_REFLECT:
        b = normalize(b);
        return add_scaled(a, b, -2 * dot(a, b));
    case VECTOR_REFRACT:
        return refracted(a, normalize(b), factor);
    case VECTOR_FACEFORWARD:
        return choose3(negative(dot(c, b)), a, negate(a));
    case VECTOR_SCALE:
        return scale(a, factor);
    case VECTOR_NORMALIZE:
        return normalize(a);
    default:
        return (Float3){calculate(BY_COMPONENT[operation], a.x, b.x, c.x),
                        calculate(BY_COMPONENT[operation], a.y, b.y, c.y),
                        calculate(BY_COMPONENT[operation], a.z, b.z, c.z)};
    }
}

NODE_FUNCTION(vector_math)
{
    enum {
        A,
        B,
        C,
        SCALE,
        OPERATION
    };
    VectorOperation operation = (VectorOperation)option(call, OPERATION)->integer;
    Float3 a = in3(call, A);
    Float3 b = in3(call, B);
    if (operation > VECTOR_LENGTH) {
        put3(call, 0, calculate3(operation, a, b, in3(call, C), in(call, SCALE)));
        put(call, 1, splat(0));
    } else {
        put3(call, 0, zero3());
        put(call, 1,
            operation == VECTOR_DOT_PRODUCT ? dot(a, b) : length(operation == VECTOR_LENGTH ? a : sub(a, b)));
    }
}

NODE_FUNCTION(mix_float)
{
    enum {
        FAC,
        A,
        B,
        CLAMP_FAC
    };
    Float share = option(call, CLAMP_FAC)->flag ? saturate(in(call, FAC)) : in(call, FAC);
    put(call, 0, in(call, A) * (1 - share) + in(call, B) * share);
}

NODE_FUNCTION(mix_vector)
{
    enum {
        FAC,
        A,
        B,
        CLAMP_FAC
    };
    Float3 share = option(call, CLAMP_FAC)->flag ? saturate3(in3(call, FAC)) : in3(call, FAC);
    put3(call, 0, add(mul(in3(call, A), sub(grey(splat(1)), share)), mul(in3(call, B), share)));
}

enum {
    RANGE_VALUE,
    RANGE_FROM_MIN,
    RANGE_FROM_MAX,
    RANGE_TO_MIN,
    RANGE_TO_MAX,
    RANGE_STEPS,
    RANGE_INTERPOLATION,
    RANGE_CLAMP
};

LANE_INLINE Float component(const ShaderCall *call, int row, int axis)
{
    const ShaderOperand *input = &call->step->inputs[row];
    return operand_is_constant(input) ? splat(vec3_at(input->constant, axis))
                                      : call->registers->of[input->registers[axis]];
}

/* An empty range of inputs gives to_min in a vector, and 0 in a number. */
static Float map_axis(const ShaderCall *call, int axis, bool is_vector)
{
    enum {
        LINEAR,
        STEPPED,
        SMOOTHSTEP,
        SMOOTHERSTEP
    };
    Float from_min = component(call, RANGE_FROM_MIN, axis);
    Float span = component(call, RANGE_FROM_MAX, axis) - from_min;
    Float t = safe_divide(component(call, RANGE_VALUE, axis) - from_min, span);
    int interpolation = option(call, RANGE_INTERPOLATION)->integer;
    if (interpolation == STEPPED) {
        Float steps = component(call, RANGE_STEPS, axis);
        t = keep(positive(steps), floor_of(t * (steps + 1)) / steps);
    } else if (interpolation == SMOOTHSTEP) {
        t = smooth_step(t);
    } else if (interpolation == SMOOTHERSTEP) {
        t = saturate(t);
        t = t * t * t * (t * (t * 6 - 15) + 10);
    }
    Float to_min = component(call, RANGE_TO_MIN, axis);
    Float to_max = component(call, RANGE_TO_MAX, axis);
    Float result = is_vector ? lerp(to_min, to_max, t) : keep(is_not_zero(span), lerp(to_min, to_max, t));
    return option(call, RANGE_CLAMP)->flag
               ? minimum(maximum(result, minimum(to_min, to_max)), maximum(to_min, to_max))
               : result;
}

NODE_FUNCTION(map_range)
{
    put(call, 0, map_axis(call, 0, false));
}

NODE_FUNCTION(vector_map_range)
{
    put3(call, 0, (Float3){map_axis(call, 0, true), map_axis(call, 1, true), map_axis(call, 2, true)});
}

NODE_FUNCTION(clamp)
{
    enum {
        VALUE,
        MIN,
        MAX,
        IS_RANGE
    };
    Float low = in(call, MIN);
    Float high = in(call, MAX);
    bool is_range = option(call, IS_RANGE)->integer;
    put(call, 0,
        minimum(maximum(in(call, VALUE), is_range ? minimum(low, high) : low),
                is_range ? maximum(low, high) : high));
}

NODE_FUNCTION(separate_xyz)
{
    Float3 vector = in3(call, 0);
    put(call, 0, vector.x);
    put(call, 1, vector.y);
    put(call, 2, vector.z);
}

NODE_FUNCTION(combine_xyz)
{
    put3(call, 0, (Float3){in(call, 0), in(call, 1), in(call, 2)});
}
