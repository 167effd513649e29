/* Reads the samples of a BVH file. Rotations become quaternions, so that any frame rate is met by slerp. */
#include <string.h>

#include "base/path.h"
#include "load/bvh/take.h"

/* Exporters disagree on whether a first, resting sample counts. */
enum {
    FRAMES_SLACK = 1
};

#define LONGEST_FRAME_TIME 3600.0

static bool read_header(BvhScanner *scanner, double *claimed, double *seconds)
{
    if (!scanner_take(scanner, "Frames")) {
        return scanner_expected(scanner, "\"Frames:\"");
    }
    if (!scanner_number(scanner, claimed)) {
        return false;
    }
    if (!scanner_take(scanner, "FrameTime") &&
        !(scanner_take(scanner, "Frame") && scanner_take(scanner, "Time"))) {
        return scanner_expected(scanner, "\"Frame Time:\"");
    }
    return scanner_number(scanner, seconds);
}

/* "Frames:" is often wrong, so the numbers are counted. Where the first sample ends its line they all must,
 * since a number too few in one line would shift every later one to the wrong joint. */
static bool count_samples(const BvhTake *take, size_t *count)
{
    BvhScanner scanner = take->scanner;
    bool is_in_lines = false;
    for (*count = 0; scanner_peek(&scanner); ++*count) {
        const char *start = scanner.next;
        size_t in_line = 0;
        for (size_t i = 0; i < take->column_count; i++) {
            double value = 0;
            if (!scanner_peek(&scanner)) {
                return scanner_fail(&scanner, start,
                                    "the file is cut short: its last sample has %zu of %zu numbers", i,
                                    take->column_count);
            }
            if (!scanner_number(&scanner, &value)) {
                return false;
            }
            in_line = in_line == 0 && scanner_at_line_end(&scanner) ? i + 1 : in_line;
        }
        is_in_lines = *count == 0 ? in_line > 0 : is_in_lines;
        if (is_in_lines && !scanner_at_line_end(&scanner)) {
            return scanner_fail(&scanner, start,
                                "this sample has too %s numbers: the joints have %zu channels",
                                in_line > 0 ? "few" : "many", take->column_count);
        }
    }
    return true;
}

static size_t key_width(TransformPart part)
{
    return import_node_channel(NONE, part).curve.width;
}

static bool allocate_keys(BvhTake *take, size_t count)
{
    for (size_t i = 0; i < take->joints.count; i++) {
        BvhJoint *joint = &take->joints.items[i];
        for (int j = 0; j < joint->column_count; j++) {
            TransformPart part = joint->columns[j].part;
            joint->keys[part] = joint->keys[part]
                                    ? joint->keys[part]
                                    : IMPORT_KEPT(take->scanner.import, float, count *key_width(part));
        }
    }
    return !take->scanner.import->failed;
}

/* Each rotation turns about the axes that those before it have left. */
static void read_keys(BvhScanner *scanner, const BvhJoint *joint, size_t sample)
{
    const Import *import = scanner->import;
    Vec3 offset = import->asset->nodes.items[joint->node].rest.translation;
    float translation[3] = {offset.x, offset.y, offset.z};
    float scale[3] = {1, 1, 1};
    Quat rotation = QUAT_IDENTITY;
    for (int i = 0; i < joint->column_count; i++) {
        int axis = joint->columns[i].axis;
        double value = 0;
        scanner_number(scanner, &value);
        if (joint->columns[i].part == NODE_SCALE) {
            scale[axis] = (float)value;
        } else if (joint->columns[i].part == NODE_TRANSLATION) {
            translation[axis] =
                (float)value + (import->options.positions == POSITIONS_ADD ? translation[axis] : 0);
        } else if (value != 0) {
            Vec3 about = import_axis(axis);
            rotation =
                quat_multiply(rotation, quat_from_axis_angle(about, (float)(fmod(value, 360) * (PI / 180))));
        }
    }
    rotation = quat_normalize(rotation);
    const void *keys[NODE_TRANSFORM_PARTS] = {translation, &rotation, scale};
    const size_t sizes[NODE_TRANSFORM_PARTS] = {sizeof translation, sizeof rotation, sizeof scale};
    for (int part = 0; part < NODE_TRANSFORM_PARTS; part++) {
        if (joint->keys[part]) {
            memcpy((char *)joint->keys[part] + sample * sizes[part], keys[part], sizes[part]);
        }
    }
}

static bool add_action(const BvhTake *take, size_t count, double seconds)
{
    Import *import = take->scanner.import;
    double *times = IMPORT_KEPT(import, double, count);
    for (size_t i = 0; times && i < count; i++) {
        times[i] = (double)i * seconds;
    }
    ChannelList channels = {0};
    for (size_t i = 0; i < take->joints.count * NODE_TRANSFORM_PARTS && times; i++) {
        const BvhJoint *joint = &take->joints.items[i / NODE_TRANSFORM_PARTS];
        Channel channel = import_node_channel(joint->node, (TransformPart)(i % NODE_TRANSFORM_PARTS));
        channel.curve.key_count = (uint32_t)count;
        channel.curve.times = times;
        channel.curve.values = joint->keys[i % NODE_TRANSFORM_PARTS];
        if (channel.curve.values && !ARRAY_PUSH(&channels, channel)) {
            (void)import_fail_memory(import);
        }
    }
    const char *name = path_stem(&import->scratch, import->file->path);
    bool ok = name ? import_add_action(import, name, 0, &channels) : import_fail_memory(import);
    free(channels.items);
    return ok;
}

bool take_read_motion(BvhTake *take)
{
    BvhScanner *scanner = &take->scanner;
    const char *header = scanner->next;
    double claimed = 0;
    double seconds = 0;
    size_t count = 0;
    if (!read_header(scanner, &claimed, &seconds)) {
        return false;
    }
    if (take->column_count == 0) {
        return !scanner_peek(scanner) ||
               scanner_fail(scanner, scanner->next, "there are samples, but no joint has CHANNELS");
    }
    if (!count_samples(take, &count)) {
        return false;
    }
    if (claimed > (double)(count + FRAMES_SLACK)) {
        return scanner_fail(scanner, header,
                            "the file is cut short: \"Frames:\" says %.0f, but there are %zu samples",
                            claimed, count);
    }
    if (claimed + FRAMES_SLACK < (double)count) {
        reader_warn_at(scanner->import->reader, scanner_locate(scanner, header),
                       "\"Frames:\" says %.0f, but there are %zu samples, and all are used", claimed, count);
    }
    if (count > 1 && !(seconds > 0 && seconds <= LONGEST_FRAME_TIME)) {
        return scanner_fail(scanner, header, "\"Frame Time:\" must be above 0 and at most %g seconds",
                            LONGEST_FRAME_TIME);
    }
    if (count > INT32_MAX) {
        return scanner_fail(scanner, header, "a take has at most %d samples", INT32_MAX);
    }
    if (count == 0 || !allocate_keys(take, count)) {
        return count == 0;
    }
    for (size_t sample = 0; sample < count; sample++) {
        for (size_t i = 0; i < take->joints.count; i++) {
            read_keys(scanner, &take->joints.items[i], sample);
        }
    }
    return add_action(take, count, seconds);
}
