/* Reads the hierarchy of a BVH file. */
#include "load/bvh/bvh.h"

#include "load/bvh/take.h"
#include "load/files/encoding.h"

static bool read_offset(BvhScanner *scanner, Vec3 *offset)
{
    double values[3];
    if (!scanner_number(scanner, &values[0]) || !scanner_number(scanner, &values[1]) ||
        !scanner_number(scanner, &values[2])) {
        return false;
    }
    *offset = vec3((float)values[0], (float)values[1], (float)values[2]);
    return true;
}

static bool read_column(BvhScanner *scanner, BvhColumn *column)
{
    static const char *const words[NODE_TRANSFORM_PARTS][3] = {{"Xposition", "Yposition", "Zposition"},
                                                               {"Xrotation", "Yrotation", "Zrotation"},
                                                               {"Xscale", "Yscale", "Zscale"}};
    for (int part = 0; part < NODE_TRANSFORM_PARTS; part++) {
        for (int axis = 0; axis < 3; axis++) {
            if (scanner_take(scanner, words[part][axis])) {
                *column = (BvhColumn){(TransformPart)part, axis};
                return true;
            }
        }
    }
    return scanner_expected(scanner, "a channel such as Xposition or Zrotation");
}

static bool read_channels(BvhTake *take, int32_t node)
{
    BvhScanner *scanner = &take->scanner;
    const char *start = scanner->next;
    double count = 0;
    if (!scanner_number(scanner, &count)) {
        return false;
    }
    if (count < 0 || count > MOST_JOINT_CHANNELS || count != floor(count)) {
        return scanner_fail(scanner, start, "a joint has 0 to %d channels, not %g", MOST_JOINT_CHANNELS,
                            count);
    }
    if (take->joints.count > 0 && take->joints.items[take->joints.count - 1].node >= node) {
        return scanner_fail(scanner, start, "a joint has one CHANNELS line, before its children");
    }
    BvhJoint joint = {.node = node, .column_count = (int)count};
    for (int i = 0; i < joint.column_count; i++) {
        if (!read_column(scanner, &joint.columns[i])) {
            return false;
        }
    }
    take->column_count += (size_t)joint.column_count;
    return ARRAY_PUSH(&take->joints, joint) || import_fail_memory(scanner->import);
}

static bool read_end_site(BvhScanner *scanner, AssetNode *joint)
{
    Vec3 tail = {0, 0, 0};
    if (!scanner_name(scanner) || !scanner_take(scanner, "{")) {
        return scanner_expected(scanner, "\"{\"");
    }
    if (scanner_take(scanner, "OFFSET") && !read_offset(scanner, &tail)) {
        return false;
    }
    if (vec3_length(tail) > 0) {
        joint->has_tail = true;
        joint->tail = tail;
    }
    return scanner_take(scanner, "}") || scanner_expected(scanner, "the \"}\" of an End Site");
}

/* Adds a joint below `*open`, which it then replaces. */
static bool open_joint(BvhScanner *scanner, int32_t *open)
{
    Import *import = scanner->import;
    const char *name = scanner_name(scanner);
    *open = import_add_node(import, name, import->asset->nodes.count, *open);
    if (*open == NONE) {
        return false;
    }
    import->asset->nodes.items[*open].is_bone = true;
    return scanner_take(scanner, "{") || scanner_expected(scanner, "\"{\"");
}

static bool read_statement(BvhTake *take, int32_t *open)
{
    BvhScanner *scanner = &take->scanner;
    AssetNode *node = &scanner->import->asset->nodes.items[*open];
    if (scanner_take(scanner, "}")) {
        *open = node->parent;
        return true;
    }
    if (scanner_take(scanner, "OFFSET")) {
        return read_offset(scanner, &node->rest.translation);
    }
    if (scanner_take(scanner, "CHANNELS")) {
        return read_channels(take, *open);
    }
    if (scanner_take(scanner, "JOINT")) {
        return open_joint(scanner, open);
    }
    if (scanner_take(scanner, "End") || scanner_take(scanner, "EndSite")) {
        return read_end_site(scanner, node);
    }
    return scanner_expected(scanner, "OFFSET, CHANNELS, JOINT, End Site or \"}\"");
}

static bool read_take(BvhTake *take)
{
    BvhScanner *scanner = &take->scanner;
    int32_t axes = import_add_axes(scanner->import, QUAT_IDENTITY, 1);
    if (!scanner_take(scanner, "HIERARCHY")) {
        return scanner_expected(scanner, "HIERARCHY, the first word of a BVH file");
    }
    if (!scanner_take(scanner, "ROOT")) {
        return scanner_expected(scanner, "ROOT");
    }
    do {
        int32_t open = axes;
        bool ok = open_joint(scanner, &open);
        while (ok && open != axes) {
            ok = read_statement(take, &open);
        }
        if (!ok) {
            return false;
        }
    } while (scanner_take(scanner, "ROOT"));
    if (scanner_take(scanner, "MOTION")) {
        return take_read_motion(take);
    }
    return !scanner_peek(scanner) || scanner_expected(scanner, "MOTION");
}

bool bvh_read(Import *import)
{
    Bytes text;
    if (!encoding_decode(import->file->data, import->file->size, import->file->path, &text, &import->error)) {
        return false;
    }
    BvhTake take = {.scanner = {import, (const char *)text.data, (const char *)text.data}};
    bool ok = read_take(&take);
    free(take.joints.items);
    free(text.data);
    return ok;
}
