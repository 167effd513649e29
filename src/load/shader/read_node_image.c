/* Reads the files of an image node: one, a set of UDIM tiles, or a numbered sequence. */
#include <string.h>

#include "load/files/files.h"
#include "load/shader/graph_reader.h"
#include "load/values/read_value.h"
#include "scene/shader/image_rows.h"

#define TILE_MARK "<UDIM>"

/* The name with `length` bytes from `mark` on replaced by a number. */
static const char *numbered(SceneReader *reader, const char *name, const char *mark, size_t length,
                            int digits, int32_t number)
{
    const char *text =
        arena_format(&reader->scratch, "%.*s%0*d%s", (int)(mark - name), name, digits, number, mark + length);
    if (!text) {
        reader_set_out_of_memory(reader);
    }
    return text;
}

static bool read_file(SceneReader *reader, const Json *json, const char *name, int32_t *image)
{
    tw_error error;
    return name && (files_read_image(reader, json->where, name, image, &error) ||
                    reader_fail_with(reader, json, &error));
}

static void read_tiles(SceneReader *reader, const Json *json, const char *mark, ShaderValue *values)
{
    int32_t tiles[UDIM_MOST_TILES];
    size_t count = 0;
    for (int32_t i = 0; i < UDIM_MOST_TILES && !reader->stopped; i++) {
        const char *name = numbered(reader, json->string, mark, strlen(TILE_MARK), 1, UDIM_FIRST_TILE + i);
        tw_error error = {0};
        tiles[i] = NONE;
        if (name && files_read(reader, json->where.file, name, FIND_EXACT, &error)) {
            count = read_file(reader, json, name, &tiles[i]) ? (size_t)i + 1 : count;
        } else if (error.status == TW_SYSTEM) {
            reader_add_failure(reader, json, &error);
        }
    }
    if (count == 0) {
        read_file(reader, json, numbered(reader, json->string, mark, strlen(TILE_MARK), 1, UDIM_FIRST_TILE),
                  &values[IMAGE_ROW_FILE].integer);
        return;
    }
    values[IMAGE_ROW_TILES].list.items = arena_copy(&reader->scene->arena, tiles, count, sizeof *tiles);
    values[IMAGE_ROW_TILES].list.count = values[IMAGE_ROW_TILES].list.items ? count : 0;
    if (!values[IMAGE_ROW_TILES].list.items) {
        reader_set_out_of_memory(reader);
    }
}

/* A sequence is a track on the node's file, so a frame's fingerprint holds only the file that it shows. */
static void read_sequence(SceneReader *reader, const Json *json, const ShaderNode *node, ShaderValue *values)
{
    const char *end = strrchr(json->string, '#') + 1;
    const char *mark = end;
    while (mark > json->string && mark[-1] == '#') {
        mark--;
    }
    uint32_t length = (uint32_t)values[IMAGE_ROW_LENGTH].integer;
    double *times = ARENA_NEW(&reader->scene->arena, double, length + 1);
    float *images = ARENA_NEW(&reader->scene->arena, float, length + 1);
    if (!times || !images) {
        reader_set_out_of_memory(reader);
        return;
    }
    for (uint32_t i = 0; i < length; i++) {
        int32_t number = values[IMAGE_ROW_FIRST].integer + (int32_t)i;
        const char *name =
            numbered(reader, json->string, mark, (size_t)(end - mark), (int)(end - mark), number);
        if (!read_file(reader, json, name, &values[IMAGE_ROW_FILE].integer)) {
            return;
        }
        times[i] = (double)values[IMAGE_ROW_START].integer + i;
        images[i] = (float)values[IMAGE_ROW_FILE].integer;
    }
    bool loops = values[IMAGE_ROW_LOOP].flag;
    times[length] = times[0] + length;
    images[length] = images[loops ? 0 : length - 1];
    Extrapolation beyond = loops ? EXTRAPOLATION_CYCLE : EXTRAPOLATION_HOLD;
    Channel channel = {
        .target = {.kind = PART_SHADER_VALUE, .index = node->values.first, .type = TARGET_INTEGER},
        .curve = {length + 1, 1, INTERPOLATION_STEP, beyond, beyond, .times = times, .values = images}};
    if (!ARRAY_PUSH(&reader->scene->animation.tracks, (Track){channel, node->name, json->where})) {
        reader_set_out_of_memory(reader);
    }
}

void read_node_image(GraphReader *graph, const Json *json, const ShaderNode *node)
{
    SceneReader *reader = graph->reader;
    ShaderValue *values = &reader->scene->parts.shader_values.items[node->values.first];
    const Json *file = json_get(json, "image");
    const char *name = NULL;
    if (!read_text(reader, file, &name)) {
        return;
    }
    bool is_sequence = values[IMAGE_ROW_LENGTH].integer > 0;
    if (is_sequence && (!strchr(name, '#') || strstr(name, TILE_MARK))) {
        reader_add_error(reader, file, "the name of a sequence needs #### for the number, and no " TILE_MARK);
    } else if (is_sequence) {
        read_sequence(reader, file, node, values);
    } else if (strstr(name, TILE_MARK)) {
        read_tiles(reader, file, strstr(name, TILE_MARK), values);
    } else if (strstr(name, "##")) {
        reader_add_error(reader, file, "a sequence needs a \"length\"");
    } else {
        read_file(reader, file, name, &values[IMAGE_ROW_FILE].integer);
    }
}
