/* Measuring a volume's medium before any ray is traced. */
#ifndef RENDER_VOLUME_MEDIUM_PROBE_H
#define RENDER_VOLUME_MEDIUM_PROBE_H

#include "render/volume/volumes.h"

/* Over the colours. */
typedef struct {
    float least_extinction;
    float most_extinction;
    float emission; /* the mean */
} MediumProbe;

/* `fields` is NULL, or holds VOLUME_MOST_FIELDS values for each point, which stand for the volume's fields.
 * The arrays are padded to a multiple of MOST_LANES. */
DECLARE_KERNEL(void, medium_probe,
               (const RenderFrame *frame, const RenderVolume *volume, const Vec4 *points, const Vec4 *fields,
                MediumProbe *probes, int count));

#endif
