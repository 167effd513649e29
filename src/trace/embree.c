/* Opening an Embree device, and turning its failures into errors. */
#include "trace/embree.h"

#include <stdio.h>

bool embree_check(RTCDevice device, tw_error *error)
{
    enum RTCError code = rtcGetDeviceError(device);
    if (code == RTC_ERROR_OUT_OF_MEMORY) {
        return fail_memory(error);
    }
    return code == RTC_ERROR_NONE ||
           fail_with(error, TW_SYSTEM, "Embree failed with error code %d", (int)code);
}

RTCDevice embree_open(Isa isa, bool is_strict, int threads, tw_error *error)
{
#ifdef SANITIZE_THREADS
    threads = 1; /* the sanitizer cannot see how Embree's own threads hand work to each other */
#endif
    char options[96];
#ifdef __x86_64__
    snprintf(options, sizeof options, "threads=%d,max_isa=%s", threads,
             is_strict && isa != ISA_BASE ? "avx" : isa_name(isa));
#else
    (void)isa;
    (void)is_strict;
    snprintf(options, sizeof options, "threads=%d", threads);
#endif
    RTCDevice device = rtcNewDevice(options);
    if (!device && embree_check(NULL, error)) {
        (void)fail_with(error, TW_SYSTEM, "Embree cannot start");
    }
    return device;
}
