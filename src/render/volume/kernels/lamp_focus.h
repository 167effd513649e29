/* Where along a ray the lamps shine most. Each root of the light tree counts as a lamp. */
#ifndef RENDER_VOLUME_KERNELS_LAMP_FOCUS_H
#define RENDER_VOLUME_KERNELS_LAMP_FOCUS_H

#include "render/light/light_tree.h"
#include "trace/kernels/rays.h"

/* A lamp's light along a ray is intensity / (squared_height + (distance − nearest)²) from `entry` to `exit`.
 */
typedef struct {
    float intensity;
    Float nearest;
    Float squared_height;
    Float entry;
    Float exit;
} LampPass;

typedef struct {
    int count;
    LampPass lamps[MOST_LIGHT_ROOTS];
} LampFocus;

#define lamp_focus_begin KERNEL(lamp_focus_begin)
void lamp_focus_begin(LampFocus *focus, const LightTree *tree, const Rays *rays);

/* In proportion to the lamps' light at a distance, and never 0. */
#define lamp_focus_light KERNEL(lamp_focus_light)
Float lamp_focus_light(const LampFocus *focus, Float distance);

/* Picks a distance between `start` and `end` by equiangular sampling (Kulla and Fajardo 2012), within the
 * lamps' beams. `densities` gets the density of that distance, and that of `other`. */
#define lamp_focus_sample KERNEL(lamp_focus_sample)
Float lamp_focus_sample(const LampFocus *focus, Float start, Float end, Float extinction, Float number,
                        Float other, Float densities[2]);

#endif
