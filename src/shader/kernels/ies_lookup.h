/* Reading an IES profile in any direction. */
#ifndef SHADER_KERNELS_IES_LOOKUP_H
#define SHADER_KERNELS_IES_LOOKUP_H

#include "math/dispatch.h"
#include "math/lanes_vector.h"
#include "scene/data/ies_profile.h"

/* The luminaire points down −Z. The direction may have any length. */
#define ies_candelas KERNEL(ies_candelas)
Float ies_candelas(const IesProfile *profile, Float3 direction);

#endif
