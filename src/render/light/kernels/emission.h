/* Running the graphs of lamps and of the world. */
#ifndef RENDER_LIGHT_KERNELS_EMISSION_H
#define RENDER_LIGHT_KERNELS_EMISSION_H

#include "render/light/kernels/light_sample.h"

/* For a ray that leaves the receiver. Its direction is in the sky's space. */
#define world_factor KERNEL(world_factor)
Float3 world_factor(const EmissionGraph *graph, const LightReceiver *receiver, Float3 direction, Mask active);

/* For a ray that meets the lamp after `distance`, which a sun ignores. */
#define lamp_factor KERNEL(lamp_factor)
Float3 lamp_factor(const EmissionGraph *graph, const LightReceiver *receiver, Float3 direction,
                   Float distance, Mask active);

#endif
