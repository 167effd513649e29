/* The processor: its instruction sets, its floating-point mode and its clock. */
#ifndef BASE_PROCESSOR_H
#define BASE_PROCESSOR_H

/* ISA_BASE is SSE2 on x86 and the native 128-bit vectors elsewhere. */
typedef enum {
    ISA_BASE,
    ISA_AVX2,
    ISA_AVX512
} Isa;

/* The widest set that this processor has, and no wider than `cap`. */
Isa isa_choose(Isa cap);
const char *isa_name(Isa isa);

/* Rounds to nearest and flushes denormals to zero, whatever the host program chose, and returns the mode to
 * give back to float_mode_leave(). Everything that reaches a result runs between the two. */
typedef unsigned long FloatMode;
FloatMode float_mode_enter(void);
void float_mode_leave(FloatMode previous);

/* Seconds on a clock that never steps back. */
double clock_seconds(void);

#endif
