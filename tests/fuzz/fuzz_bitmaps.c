/* Fuzzes the TGA and BMP readers. */
#include "image/formats.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    EncodedBytes file = {"fuzz", data, size};
    Image image = {0};
    (is_tga(file) ? decode_tga : decode_bmp)(file, &image, NULL);
    image_free(&image);
    return 0;
}
