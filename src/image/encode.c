/* The formats that we write, by their extensions. */
#include "image/encode.h"

#include "base/memory.h"
#include "base/word.h"

bool image_format_of(const char *extension, ImageFormat *format)
{
    static const struct {
        const char *extension;
        ImageFormat format;
    } FORMATS[] = {{"png", FORMAT_PNG}, {"jpg", FORMAT_JPEG}, {"jpeg", FORMAT_JPEG},
                   {"exr", FORMAT_EXR}, {"tif", FORMAT_TIFF}, {"tiff", FORMAT_TIFF}};
    for (size_t i = 0; i < COUNT_OF(FORMATS); i++) {
        if (word_equal(extension, FORMATS[i].extension)) {
            *format = FORMATS[i].format;
            return true;
        }
    }
    return false;
}
