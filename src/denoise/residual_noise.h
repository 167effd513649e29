/* The noise that the denoiser leaves in a pixel. */
#ifndef DENOISE_RESIDUAL_NOISE_H
#define DENOISE_RESIDUAL_NOISE_H

#include <stdint.h>
#include <string.h>

/* Standard errors of the mean over the colours, before exposure. Each is the upper half of a float. */
typedef struct {
    uint16_t lit;  /* of direct and bounced light */
    uint16_t seen; /* of the sky and of surfaces that glow */
} ResidualNoise;

static inline uint16_t noise_pack(float error)
{
    uint32_t bits = 0;
    memcpy(&bits, &error, sizeof bits);
    return error > 0 ? (uint16_t)(bits >> 16) : 0;
}

static inline float noise_unpack(uint16_t packed)
{
    uint32_t bits = (uint32_t)packed << 16;
    float error = 0;
    memcpy(&error, &bits, sizeof error);
    return error;
}

#endif
