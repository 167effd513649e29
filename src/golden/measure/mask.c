/* The pixels that a comparison ignores. */
#include "golden/measure/mask.h"

#include <string.h>

#include "base/memory.h"
#include "golden/measure/pair.h"

static size_t within(int64_t position, int size)
{
    return (size_t)(position < 0 ? 0 : position < size ? position : size);
}

static void flag_rectangle(tw_rectangle rectangle, int width, int height, bool *flags)
{
    size_t right = within((int64_t)rectangle.x + rectangle.width, width);
    size_t bottom = within((int64_t)rectangle.y + rectangle.height, height);
    for (size_t y = within(rectangle.y, height); y < bottom; y++) {
        for (size_t x = within(rectangle.x, width); x < right; x++) {
            flags[y * (size_t)width + x] = true;
        }
    }
}

bool mask_flags(const IgnoreMask *mask, int width, int height, bool **ignored, tw_error *error)
{
    const Image *image = &mask->image;
    *ignored = NULL;
    if (!image->pixels && mask->rectangle_count == 0) {
        return true;
    }
    if (image->pixels && (image->width != width || image->height != height)) {
        return fail_in(error, mask->name, "the mask is %dx%d, and the pictures are %dx%d", image->width,
                       image->height, width, height);
    }
    size_t count = (size_t)width * (size_t)height;
    bool *flags = NEW(bool, count);
    if (!flags) {
        return fail_memory(error);
    }
    for (size_t pixel = 0; image->pixels && pixel < count; pixel++) {
        Vec4 color = pixel_display(image, pixel);
        flags[pixel] = luminance(vec3(color.x, color.y, color.z)) >= 0.5f;
    }
    for (size_t i = 0; i < mask->rectangle_count; i++) {
        flag_rectangle(mask->rectangles[i], width, height, flags);
    }
    if (!memchr(flags, false, count)) {
        free(flags);
        return fail_with(error, TW_BAD_INPUT, "every pixel is ignored, so no difference could fail");
    }
    *ignored = flags;
    return true;
}
