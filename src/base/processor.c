/* The processor: its instruction sets, its floating-point mode and its clock. */
#include "base/processor.h"

#include <time.h>

#ifdef __x86_64__
#include <xmmintrin.h>

/* Every exception masked, round to nearest, denormal inputs and results taken as zero. */
enum {
    PLAIN_MODE = 0x9fc0
};

static Isa widest_isa(void)
{
    if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
        __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512bw")) {
        return ISA_AVX512;
    }
    return __builtin_cpu_supports("avx2") ? ISA_AVX2 : ISA_BASE;
}

const char *isa_name(Isa isa)
{
    return isa == ISA_AVX512 ? "avx512" : isa == ISA_AVX2 ? "avx2" : "sse2";
}

FloatMode float_mode_enter(void)
{
    FloatMode previous = _mm_getcsr();
    _mm_setcsr(PLAIN_MODE);
    return previous;
}

void float_mode_leave(FloatMode previous)
{
    _mm_setcsr((unsigned)previous);
}

#elif defined(__aarch64__)

/* Round to nearest, flush to zero. */
enum {
    PLAIN_MODE = 1 << 24
};

static Isa widest_isa(void)
{
    return ISA_BASE;
}

const char *isa_name(Isa isa)
{
    (void)isa;
    return "neon";
}

FloatMode float_mode_enter(void)
{
    FloatMode previous = 0;
    __asm__ volatile("mrs %0, fpcr" : "=r"(previous));
    float_mode_leave(PLAIN_MODE);
    return previous;
}

void float_mode_leave(FloatMode previous)
{
    __asm__ volatile("msr fpcr, %0" : : "r"(previous));
}

#else
#error "Embree, and so Tweenray, needs x86-64 or AArch64"
#endif

Isa isa_choose(Isa cap)
{
    Isa widest = widest_isa();
    return cap < widest ? cap : widest;
}

double clock_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}
