/* The sRGB transfer curve. */
#ifndef IMAGE_SRGB_H
#define IMAGE_SRGB_H

float srgb_to_linear(float encoded);
float srgb_from_linear(float linear);

#endif
