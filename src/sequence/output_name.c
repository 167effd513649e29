/* The names of frame files. */
#include "sequence/output_name.h"

#include <string.h>

#include "base/path.h"
#include "base/word.h"

#define REGION_MARK "region-"
#define COUNT_MARK "-of-"

static bool has_number(const char *pattern)
{
    return strchr(path_name(pattern), '#') != NULL;
}

static const char *add_missing_parts(Arena *arena, const char *given, const char *scene_path)
{
    if (!given) {
        const char *stem = path_stem(arena, scene_path);
        return stem ? arena_format(arena, "out/%s/####.png", stem) : NULL;
    }
    const char *extension = path_extension(given);
    bool is_numbered = has_number(given);
    ImageFormat format;
    if (image_format_of(extension, &format)) {
        return given;
    }
    if (!is_numbered && (!*path_name(given) || file_is_folder(given))) {
        return path_join(arena, given, "####.png");
    }
    if (!*extension || strchr(extension, '#')) {
        return arena_format(arena, "%s%s.png", given, is_numbered ? "" : "####");
    }
    return given;
}

const char *output_name_complete(Arena *arena, const char *given, const char *scene_path, ImageFormat *format,
                                 tw_error *error)
{
    const char *pattern = add_missing_parts(arena, given, scene_path);
    if (!pattern) {
        (void)fail_memory(error);
        return NULL;
    }
    if (!image_format_of(path_extension(pattern), format)) {
        (void)fail_in(
            error, pattern,
            "cannot write \".%s\" files: frames are .png, .jpg or .exr, and a video is .mp4, .webm or .gif",
            path_extension(pattern));
        return NULL;
    }
    return pattern;
}

bool output_name_check(const char *pattern, size_t frame_count, tw_error *error)
{
    if (frame_count > 1 && !has_number(pattern)) {
        return fail_in(error, pattern,
                       "%zu frames would share this name; put #### in it for the frame number", frame_count);
    }
    return true;
}

char *output_name_of_frame(Arena *arena, const char *pattern, int frame)
{
    const char *name = path_name(pattern);
    const char *last = strrchr(name, '#');
    if (!last) {
        return arena_text(arena, pattern);
    }
    const char *first = last;
    while (first > name && first[-1] == '#') {
        first--;
    }
    return arena_format(arena, "%.*s%.*d%s", (int)(first - pattern), pattern, (int)(last - first) + 1, frame,
                        last + 1);
}

char *output_name_of_region(Arena *arena, const char *picture, int region, int region_count)
{
    return arena_format(arena, "%s." REGION_MARK "%d" COUNT_MARK "%d", picture, region, region_count);
}

/* Reads `mark` and the number after it. Returns what follows, or NULL. */
static const char *read_marked_number(const char *text, const char *mark, int *number)
{
    const char *digits = word_after(text, mark);
    if (!digits) {
        return NULL;
    }
    char *end = NULL;
    long value = strtol(digits, &end, 10);
    *number = (int)value;
    return value >= 1 && value <= IMAGE_MOST_SIDE ? end : NULL;
}

size_t output_name_split_region(const char *path, int *region_count)
{
    const char *extension = path_extension(path);
    int region = 0;
    const char *end =
        read_marked_number(read_marked_number(extension, REGION_MARK, &region), COUNT_MARK, region_count);
    return end && !*end && region <= *region_count ? (size_t)(extension - path) - 1 : 0;
}
