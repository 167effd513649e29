/* Writes an evaluated frame as one line of JSON, piece by piece. */
#include <string.h>

#include "base/decimal.h"
#include "base/options.h"
#include "base/text.h"
#include "sequence/evaluation.h"

enum {
    PIECE_SIZE = 1 << 16,
    BATCH = 256,
    LONGEST_LIST = 4
};

typedef struct {
    const tw_evaluator *evaluator;
    tw_json_options options;
    tw_write_callback *write;
    void *user;
    tw_box *boxes; /* NULL unless they are asked for */
    Text text;
    bool is_refused;
} JsonWriter;

/* Passes the text on once there is `enough` of it. False when writing cannot go on. */
static bool flush(JsonWriter *writer, size_t enough)
{
    Text *text = &writer->text;
    if (text->failed || writer->is_refused) {
        return false;
    }
    if (text->size >= enough) {
        writer->is_refused = !writer->write(writer->user, text->data, text->size);
        text->size = 0;
    }
    return !writer->is_refused;
}

static void add_floats(Text *text, const char *before, const float *numbers, size_t count)
{
    char list[LONGEST_LIST * (DECIMAL_SIZE + sizeof ", ")];
    char *end = list;
    for (size_t i = 0; i < count; i++) {
        end = stpcpy(end, i > 0 ? ", " : "[");
        end += decimal_format(numbers[i], end);
    }
    *end++ = ']';
    text_add(text, before);
    text_add_bytes(text, list, (size_t)(end - list));
}

static void add_vertices(JsonWriter *writer, int node)
{
    float positions[3 * BATCH];
    text_add(&writer->text, ", \"vertices\": [");
    for (size_t first = 0, count = BATCH; count == BATCH && flush(writer, PIECE_SIZE); first += count) {
        count = tw_evaluator_vertices(writer->evaluator, node, first, BATCH, positions);
        for (size_t i = 0; i < count; i++) {
            add_floats(&writer->text, first + i > 0 ? ", " : "", positions + 3 * i, 3);
        }
    }
    text_add(&writer->text, "]");
}

static void add_particles(JsonWriter *writer, int node)
{
    Text *text = &writer->text;
    tw_particle particles[BATCH];
    text_add(text, ", \"particles\": [");
    for (size_t first = 0, count = BATCH; count == BATCH && flush(writer, PIECE_SIZE); first += count) {
        count = tw_evaluator_particles(writer->evaluator, node, first, BATCH, particles);
        for (size_t i = 0; i < count; i++) {
            text_format(text, "%s{\"id\": %llu", first + i > 0 ? ", " : "",
                        (unsigned long long)particles[i].id);
            add_floats(text, ", \"position\": ", particles[i].position, 3);
            add_floats(text, ", \"velocity\": ", particles[i].velocity, 3);
            text_add(text, ", \"radius\": ");
            text_add_float(text, particles[i].radius);
            text_add(text, "}");
        }
    }
    text_add(text, "]");
}

static void add_point_cloud_summary(Text *text, const PointCloud *point_cloud)
{
    char digits[HASH_TEXT_SIZE];
    hash_format(point_cloud_hash(point_cloud), digits);
    text_format(text, ", \"particle_count\": %zu, \"particle_hash\": \"%s\"", point_cloud->count, digits);
}

static void add_box(JsonWriter *writer, int node)
{
    tw_box box = writer->boxes[node];
    bool is_object = writer->evaluator->scene->parts.nodes.items[node].object == node;
    if (is_object) {
        text_format(&writer->text, ", \"id\": %d", node + 1);
    }
    if (box.left < box.right) {
        add_floats(&writer->text, ", \"box\": ", (float[]){box.left, box.top, box.right, box.bottom}, 4);
    } else if (is_object) {
        text_add(&writer->text, ", \"box\": null");
    }
}

static void add_named_float(Text *text, const char *key, float value)
{
    text_format(text, ", \"%s\": ", key);
    text_add_float(text, value);
}

static void add_camera(Text *text, const tw_camera *camera)
{
    static const char *const TYPES[] = {[TW_PERSPECTIVE] = "perspective",
                                        [TW_ORTHOGRAPHIC] = "orthographic",
                                        [TW_EQUIRECTANGULAR] = "equirectangular"};
    text_add(text, ", \"camera\": {\"name\": ");
    text_add_json(text, camera->name);
    text_format(text, ", \"type\": \"%s\", \"width\": %d, \"height\": %d", TYPES[camera->projection],
                camera->width, camera->height);
    add_floats(text, ", \"intrinsics\": [", (float[]){camera->fx, 0, camera->cx}, 3);
    add_floats(text, ", ", (float[]){0, camera->fy, camera->cy}, 3);
    for (int row = 0; row < 4; row++) {
        add_floats(text, row > 0 ? ", " : ", [0, 0, 1]], \"camera_from_world\": [",
                   camera->camera_from_world[row], 4);
    }
    text_add(text, "]");
    if (camera->projection == TW_PERSPECTIVE) {
        add_named_float(text, "focal_length", camera->focal_length);
        add_named_float(text, "fov", camera->fov);
    }
    if (camera->aperture_radius > 0) {
        add_named_float(text, "aperture_radius", camera->aperture_radius);
        add_named_float(text, "focus_distance", camera->focus_distance);
    }
    text_add(text, "}");
}

static void add_node(JsonWriter *writer, int index)
{
    Text *text = &writer->text;
    tw_node node = {.size = sizeof node};
    tw_evaluator_node(writer->evaluator, index, &node);
    text_add(text, index > 0 ? ", " : "");
    text_add_json(text, node.name);
    add_floats(text, ": {\"position\": ", (float[]){node.matrix[0][3], node.matrix[1][3], node.matrix[2][3]},
               3);
    for (int row = 0; row < 3; row++) {
        add_floats(text, row > 0 ? ", " : ", \"matrix\": [", node.matrix[row], 4);
    }
    text_add(text, node.visible ? ", [0, 0, 0, 1]]" : ", [0, 0, 0, 1]], \"visible\": false");
    if (writer->boxes) {
        add_box(writer, index);
    }
    if (node.is_bone) {
        add_floats(text, ", \"tail\": ", node.tail, 3);
    }
    if (node.has_ik) {
        add_named_float(text, "ik_error", node.ik_error);
    }
    if (writer->evaluator->nodes[index].ik_orients) {
        add_named_float(text, "ik_angle_error", node.ik_angle_error);
    }
    if (node.vertex_count > 0 && writer->options.vertices) {
        add_vertices(writer, index);
    }
    if (node.is_emitter) {
        add_point_cloud_summary(text, writer->evaluator->nodes[index].point_cloud);
    }
    if (node.is_emitter && writer->options.particles) {
        add_particles(writer, index);
    }
    text_add(text, "}");
}

static void add_frame(JsonWriter *writer)
{
    const tw_evaluator *evaluator = writer->evaluator;
    Text *text = &writer->text;
    text_add(text, "{\"frame\": ");
    text_add_double(text, evaluator->snapshot->frame);
    text_add(text, ", \"time\": ");
    text_add_double(text, evaluator->snapshot->frame / evaluator->scene->parts.settings.frames.fps);
    text_add(text, ", \"objects\": {");
    for (int i = 0; i < tw_evaluator_node_count(evaluator) && flush(writer, PIECE_SIZE); i++) {
        add_node(writer, i);
    }
    text_add(text, "}");
    tw_camera camera = {.size = sizeof camera};
    if (tw_evaluator_camera(evaluator, &camera)) {
        add_camera(text, &camera);
    }
    text_add(text, "}\n");
}

static bool find_boxes(JsonWriter *writer, tw_error *error)
{
    size_t count = (size_t)tw_evaluator_node_count(writer->evaluator);
    if (writer->options.more & ~(uint64_t)TW_JSON_BOXES) {
        return fail_with(error, TW_BAD_INPUT, "an option is set that version %s lacks", TWEENRAY_VERSION);
    }
    if (!(writer->options.more & TW_JSON_BOXES)) {
        return true;
    }
    writer->boxes = NEW(tw_box, count);
    return writer->boxes ? tw_evaluator_boxes(writer->evaluator, writer->boxes, count, error)
                         : fail_memory(error);
}

bool tw_evaluator_write_json(const tw_evaluator *evaluator, const tw_json_options *options,
                             tw_write_callback *write, void *user, tw_error *error)
{
    JsonWriter writer = {.evaluator = evaluator, .write = write, .user = user};
    if (!options_copy(&writer.options, sizeof writer.options, options, error)) {
        return false;
    }
    if (!evaluator->snapshot) {
        return fail_with(error, TW_BAD_INPUT, "no frame has been evaluated");
    }
    if (!find_boxes(&writer, error)) {
        free(writer.boxes);
        return false;
    }
    FloatMode mode = float_mode_enter();
    add_frame(&writer);
    float_mode_leave(mode);
    bool ok = flush(&writer, 1);
    free(writer.boxes);
    free(writer.text.data);
    return ok ||
           (writer.is_refused ? fail_with(error, TW_SYSTEM, "cannot write the output") : fail_memory(error));
}
