/* Names for the copies of a kernel, one for each instruction set, and the choice between them.
 *
 * A header declares them all:   DECLARE_KERNEL(void, shade, (Batch *batch));
 * kernels/shade.c defines one:  void KERNEL(shade)(Batch *batch) { … }
 * and other code picks:         PICK_KERNEL(shade, isa)(batch);  */
#ifndef MATH_DISPATCH_H
#define MATH_DISPATCH_H

#include "base/processor.h"

/* The most lanes of any instruction set. Pad arrays to a multiple of it. */
enum {
    MOST_LANES = 16
};

#define KERNEL_JOIN(name, isa) name##_##isa
#define KERNEL_FOR(name, isa) KERNEL_JOIN(name, isa)
#define KERNEL(name) KERNEL_FOR(name, LANE_ISA)

#define DECLARE_KERNEL(result, name, parameters)                                                             \
    result name##_base parameters;                                                                           \
    result name##_avx2 parameters;                                                                           \
    result name##_avx512 parameters

#ifdef HAS_WIDE_KERNELS
#define PICK_KERNEL(name, isa)                                                                               \
    ((isa) == ISA_AVX512 ? name##_avx512 : (isa) == ISA_AVX2 ? name##_avx2 : name##_base)
#else
#define PICK_KERNEL(name, isa) ((void)(isa), name##_base)
#endif

#endif
