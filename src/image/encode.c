/* The formats that we write, by their extensions. */
#include "image/encode.h"

#include "base/memory.h"
#include "image/formats.h"

bool image_extension_is(const char *extension, const char *lower_case)
{
    /* Setting this bit lowers an ASCII letter and keeps a digit, in any locale. */
    const char lower = 0x20;
    while (*extension && (*extension | lower) == *lower_case) {
        extension++;
        lower_case++;
    }
    return !*extension && !*lower_case;
}

bool image_format_of(const char *extension, ImageFormat *format)
{
    static const struct {
        const char *extension;
        ImageFormat format;
    } FORMATS[] = {{"png", FORMAT_PNG}, {"jpg", FORMAT_JPEG}, {"jpeg", FORMAT_JPEG}, {"exr", FORMAT_EXR}};
    for (size_t i = 0; i < COUNT_OF(FORMATS); i++) {
        if (image_extension_is(extension, FORMATS[i].extension)) {
            *format = FORMATS[i].format;
            return true;
        }
    }
    return false;
}
