/* Embree, with the differences between versions 3 and 4 kept here. Only trace/ includes it. */
#ifndef TRACE_EMBREE_H
#define TRACE_EMBREE_H

#if __has_include(<embree4/rtcore.h>)
#include <embree4/rtcore.h>
#else
#include <embree3/rtcore.h>
#endif

#include "base/error.h"
#include "base/processor.h"

/* A device that uses no instructions beyond `isa`, and builds on at most `threads` threads. Where a ray
 * passes within rounding of an edge, Embree's kernels with fused multiply-adds may decide otherwise than
 * those without; a strict device uses none, and is slower. Release it with rtcReleaseDevice(). */
RTCDevice embree_open(Isa isa, bool is_strict, int threads, tw_error *error);

/* Whether this thread's calls have gone well since it last asked. */
bool embree_check(RTCDevice device, tw_error *error);

/* Each calls one of Embree's packet functions, such as rtcIntersect8. `valid` has -1 for each ray
 * to trace. */
#if RTC_VERSION_MAJOR >= 4
#define EMBREE_QUERY(Arguments, function, valid, scene, rays, is_coherent)                                   \
    do {                                                                                                     \
        struct RTC##Arguments arguments;                                                                     \
        rtcInit##Arguments(&arguments);                                                                      \
        arguments.flags = (is_coherent) ? RTC_RAY_QUERY_FLAG_COHERENT : RTC_RAY_QUERY_FLAG_INCOHERENT;       \
        function(valid, scene, rays, &arguments);                                                            \
    } while (0)
#else
#define EMBREE_QUERY(Arguments, function, valid, scene, rays, is_coherent)                                   \
    do {                                                                                                     \
        struct RTCIntersectContext context;                                                                  \
        rtcInitIntersectContext(&context);                                                                   \
        context.flags =                                                                                      \
            (is_coherent) ? RTC_INTERSECT_CONTEXT_FLAG_COHERENT : RTC_INTERSECT_CONTEXT_FLAG_INCOHERENT;     \
        function(valid, scene, &context, rays);                                                              \
    } while (0)
#endif
#define EMBREE_INTERSECT(...) EMBREE_QUERY(IntersectArguments, __VA_ARGS__)
#define EMBREE_OCCLUDED(...) EMBREE_QUERY(OccludedArguments, __VA_ARGS__)

#endif
