/* An object's "grid": finds its one file, or all those of a sequence in their folder. */
#include <dirent.h>
#include <string.h>

#include "base/path.h"
#include "load/files/files.h"
#include "load/phases.h"
#include "load/values/read_value.h"

enum {
    MOST_DIGITS = 9
};

/* A name such as "smoke/puff_####.vdb". */
typedef struct {
    const char *whole;
    const char *name;
    const char *marks;
    const char *suffix;
} GridPattern;

typedef ARRAY(GridFrame) GridFrameList;

static bool number_in(const GridPattern *pattern, const char *name, int32_t *number)
{
    size_t prefix = (size_t)(pattern->marks - pattern->name);
    if (strncmp(name, pattern->name, prefix) != 0) {
        return false;
    }
    size_t digits = strspn(name + prefix, "0123456789");
    size_t width = (size_t)(pattern->suffix - pattern->marks);
    *number = (int32_t)strtol(name + prefix, NULL, 10);
    return digits >= width && digits <= MOST_DIGITS && (digits == width || name[prefix] != '0') &&
           strcmp(name + prefix + digits, pattern->suffix) == 0;
}

static int compare_frames(const void *first, const void *second)
{
    const GridFrame *a = first;
    const GridFrame *b = second;
    return (a->number > b->number) - (a->number < b->number);
}

static bool list_numbers(SceneReader *reader, const Json *json, const GridPattern *pattern,
                         GridFrameList *frames)
{
    const char *folder = path_folder(&reader->scratch, pattern->whole);
    FoundFile found;
    tw_error error;
    if (!folder) {
        return reader_fail_memory(reader);
    }
    if (!file_search(&reader->scratch, files_places(reader), json->where.file, folder, FIND_EXACT, &found,
                     &error)) {
        return reader_fail_with(reader, json, &error);
    }
    DIR *listing = opendir(found.resolved);
    bool ok = true;
    for (const struct dirent *entry = listing ? readdir(listing) : NULL; ok && entry;
         entry = readdir(listing)) {
        GridFrame frame = {0};
        ok = !number_in(pattern, entry->d_name, &frame.number) || ARRAY_PUSH(frames, frame) ||
             reader_fail_memory(reader);
    }
    if (listing) {
        closedir(listing);
    }
    if (ok && frames->count > 0) {
        qsort(frames->items, frames->count, sizeof(GridFrame), compare_frames);
    }
    return ok &&
           (frames->count > 0 || reader_fail(reader, json, "no file has a name like \"%s\"", pattern->whole));
}

static bool find_file(SceneReader *reader, const Json *json, const char *name, int32_t *file)
{
    tw_error error;
    return name ? files_defer(reader, json->where.file, name, file, &error) ||
                      reader_fail_with(reader, json, &error)
                : reader_fail_memory(reader);
}

static bool find_sequence(SceneReader *reader, const Json *json, const GridPattern *pattern,
                          GridFrameList *frames)
{
    bool ok = list_numbers(reader, json, pattern, frames);
    bool has_gap = false;
    for (size_t i = 0; ok && i < frames->count; i++) {
        int32_t number = frames->items[i].number;
        const char *name =
            arena_format(&reader->scratch, "%.*s%0*d%s", (int)(pattern->marks - pattern->whole),
                         pattern->whole, (int)(pattern->suffix - pattern->marks), number, pattern->suffix);
        ok = find_file(reader, json, name, &frames->items[i].file);
        if (i > 0 && !has_gap && frames->items[i - 1].number != number - 1) {
            has_gap = true;
            reader_warn(reader, json, "the sequence has no file numbered %d, so that frame shows nothing",
                        frames->items[i - 1].number + 1);
        }
    }
    return ok;
}

static void read_grid_files(SceneReader *reader, const Json *json, GridSource *source)
{
    GridPattern pattern = {0};
    json = json->type == JSON_OBJECT ? json_get(json, "file") : json;
    if (!read_text(reader, json, &pattern.whole)) {
        return;
    }
    pattern.name = path_name(pattern.whole);
    pattern.marks = strchr(pattern.name, '#');
    GridFrameList frames = {0};
    bool ok;
    if (pattern.marks) {
        pattern.suffix = pattern.marks + strspn(pattern.marks, "#");
        ok = find_sequence(reader, json, &pattern, &frames);
    } else {
        ok = (ARRAY_PUSH(&frames, (GridFrame){0}) || reader_fail_memory(reader)) &&
             find_file(reader, json, pattern.whole, &frames.items[0].file);
    }
    source->frames.items =
        ok ? arena_copy(&reader->scene->arena, frames.items, frames.count, sizeof(GridFrame)) : NULL;
    if (source->frames.items) {
        source->frames.count = frames.count;
        source->is_sequence = pattern.marks != NULL;
        if (source->is_sequence) {
            reader_note_frame(reader, (double)frames.items[frames.count - 1].number - source->frame_offset);
        }
    } else if (ok) {
        reader_set_out_of_memory(reader);
    }
    free(frames.items);
}

void load_grids(SceneReader *reader)
{
    Parts *parts = &reader->scene->parts;
    for (int32_t node = 0; (size_t)node < parts->nodes.count && !reader->stopped; node++) {
        const Json *json = json_get(reader_source(reader, PART_NODE, node), "grid");
        if (json) {
            read_grid_files(reader, json, &parts->nodes.items[node].grid);
        }
    }
}
