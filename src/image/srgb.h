/* The sRGB transfer curve. */
#ifndef IMAGE_SRGB_H
#define IMAGE_SRGB_H

/* Below this linear value the curve is a straight line of this slope. */
#define SRGB_KNEE 0.0031308f
#define SRGB_SLOPE 12.92f

float srgb_to_linear(float encoded);
float srgb_from_linear(float linear);

#endif
