/* The block formats of Direct3D. Each function decodes one block into 4 by 4 RGBA texels, row by row. */
#ifndef IMAGE_DDS_BLOCKS_H
#define IMAGE_DDS_BLOCKS_H

#include <stdint.h>

enum {
    BLOCK_SIDE = 4,
    BLOCK_TEXELS = BLOCK_SIDE * BLOCK_SIDE
};

typedef void BlockDecoder(const uint8_t *block, uint8_t texels[BLOCK_TEXELS][4]);

/* These take 8 bytes. BC4 gives grey. Signed values from −1 to 1 become 0 to 255. */
BlockDecoder decode_bc1, decode_bc4, decode_bc4_signed;

/* These take 16. BC5 holds X and Y of a normal map, and blue gets the Z that goes with them. */
BlockDecoder decode_bc2, decode_bc3, decode_bc5, decode_bc5_signed, decode_bc7;

#endif
