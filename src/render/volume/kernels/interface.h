/* Which two media meet at a surface of nested glass (after Schmidt and Budge 2002). */
#ifndef RENDER_VOLUME_KERNELS_INTERFACE_H
#define RENDER_VOLUME_KERNELS_INTERFACE_H

#include "render/material/kernels/material_values.h"

typedef struct {
    Mask is_nested; /* another piece lies on one side or both */
    Int beyond;     /* there, the material on the far side if it absorbs; otherwise NONE */
} GlassInterface;

/* Gives the values of such surfaces the ratio of the two indices. The frame has nested glass. */
#define glass_interface_at KERNEL(glass_interface_at)
GlassInterface glass_interface_at(MaterialValues *values, const RenderFrame *frame, const SurfacePoint *point,
                                  Float time, Mask active);

#endif
