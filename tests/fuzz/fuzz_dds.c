/* Fuzzes the DDS reader. */
#include "image/formats.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    Image image = {0};
    decode_dds((EncodedBytes){"fuzz", data, size}, &image, NULL);
    image_free(&image);
    return 0;
}
