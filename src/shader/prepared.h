/* What the prepared nodes hand to their kernels. */
#ifndef SHADER_PREPARED_H
#define SHADER_PREPARED_H

#include "image/image.h"
#include "shader/program.h"

typedef struct {
    ShaderAttribute generated;
    ShaderAttribute uv;
    bool has_object;
    Affine object_from_world;
} PreparedCoordinates;

typedef struct {
    ShaderAttribute generated;
    ShaderAttribute pointiness;
    ShaderAttribute island;
} PreparedGeometry;

typedef struct {
    ShaderAttribute generated;
    ShaderAttribute tangent;
} PreparedTangent;

typedef struct {
    ShaderAttribute random;
    ShaderAttribute color;
    ShaderAttribute index;
} PreparedObjectInfo;

/* Ramps and curves are sampled at as many steps as in Cycles, which decides where a sharp edge falls. */
enum {
    TABLE_STEPS = 256
};

typedef struct {
    Vec4 samples[TABLE_STEPS + 1];
    float low; /* the inputs at its two ends */
    float high;
} PreparedTable;

/* Four channels for each texel, with the bottom row first. Colours are multiplied by alpha unless that is a
 * channel of its own. */
typedef struct {
    int32_t width;
    int32_t height;
    PixelType type;
    bool has_alpha;
    _Alignas(16) uint32_t words[];
} ShaderTexels;

typedef enum {
    TRANSFER_LINEAR,
    TRANSFER_SRGB,
    TRANSFER_REC1886
} ColorTransfer;

typedef struct {
    const ShaderTexels *const *tiles; /* NULL for a missing one */
    int32_t tile_count;               /* 0 for a single picture, which is the first tile */
    ColorTransfer transfer;
    const Affine *to_rec709; /* NULL if the primaries are those already */
    bool is_premultiplied;
} PreparedImage;

#endif
