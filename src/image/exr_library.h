/* OpenEXRCore, and Imath's conversions of half floats in the form that needs no library. */
#ifndef IMAGE_EXR_LIBRARY_H
#define IMAGE_EXR_LIBRARY_H

#define IMATH_HALF_NO_LOOKUP_TABLE
#include <half.h>
#include <openexr.h>

/* An error handler. The default one prints. */
void exr_library_stay_quiet(exr_const_context_t context, exr_result_t code, const char *message);

#endif
