/* The names of frame files. */
#include "sequence/output_name.h"

#include <string.h>

#include "base/integer.h"
#include "base/path.h"
#include "base/word.h"

#define REGION_MARK "region-"
#define COUNT_MARK "-of-"

/* The part of a pattern that stands for the frame. */
typedef struct {
    const char *start; /* NULL if there is none */
    const char *end;
    int digits;
} FrameField;

/* %04d, %4d or %d. The last two must end a word, so that "100%done" and "my%20dog" stay as they are. */
static FrameField printf_field_at(const char *start)
{
    const char *width = start + 1;
    size_t length = strspn(width, "0123456789");
    if (width[length] != 'd') {
        return (FrameField){0};
    }
    const char *end = width + length + 1;
    bool ends_word = word_lower(*end) < 'a' || word_lower(*end) > 'z';
    bool is_field = width[0] == '0' ? length <= 3 : length <= 1 && ends_word;
    return is_field ? (FrameField){start, end, length > 0 ? (int)strtol(width, NULL, 10) : 1}
                    : (FrameField){0};
}

/* The last run of # in the file's name, or else its last field in the style of printf. */
static FrameField find_field(const char *pattern)
{
    const char *name = path_name(pattern);
    const char *last = strrchr(name, '#');
    if (last) {
        const char *first = last;
        while (first > name && first[-1] == '#') {
            first--;
        }
        return (FrameField){first, last + 1, (int)(last - first) + 1};
    }
    FrameField found = {0};
    for (const char *sign = strchr(name, '%'); sign; sign = strchr(sign + 1, '%')) {
        FrameField field = printf_field_at(sign);
        found = field.start ? field : found;
    }
    return found;
}

static bool has_number(const char *pattern)
{
    return find_field(pattern).start != NULL;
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
    if (!*extension || has_number(extension)) {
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
        (void)fail_in(error, pattern,
                      "cannot write \".%s\" files: frames are .png, .jpg, .exr or .tif, and a video is .mp4, "
                      ".mov, .webm or .gif",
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
    FrameField field = find_field(pattern);
    if (!field.start) {
        return arena_text(arena, pattern);
    }
    return arena_format(arena, "%.*s%.*d%s", (int)(field.start - pattern), pattern, max_int(field.digits, 1),
                        frame, field.end);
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
