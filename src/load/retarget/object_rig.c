/* The nodes that an object's clips move. */
#include "load/retarget/object_rig.h"

#include "load/asset/library.h"

/* An armature's bones are nodes in a row. */
static Span written_bones(const SceneReader *reader, int32_t object, Arena *scratch)
{
    const Scene *scene = reader->scene;
    const Node *nodes = scene->parts.nodes.items;
    const Json *bones = json_get(json_get(reader_source(reader, PART_NODE, object), "armature"), "bones");
    bool has_bones = bones && bones->type == JSON_OBJECT && bones->count > 0;
    const char *name =
        has_bones ? arena_format(scratch, "%s/%s", nodes[object].name, bones->items[0].key) : NULL;
    Span span = {name ? name_map_get(&scene->node_names, name) : NONE, 0};
    while (span.first != NONE && (size_t)span.first + (size_t)span.count < scene->parts.nodes.count &&
           nodes[span.first + span.count].object == object) {
        span.count++;
    }
    return span;
}

ObjectRig rig_of_object(SceneReader *reader, int32_t object)
{
    const PlacedAsset *placed = asset_placed_at(reader, object);
    return placed
               ? (ObjectRig){placed->asset, {placed->first[PART_NODE], (int32_t)placed->asset->nodes.count}}
               : (ObjectRig){NULL, written_bones(reader, object, &reader->scratch)};
}

bool rig_skeleton(SceneReader *reader, ObjectRig rig, Skeleton *skeleton)
{
    return rig.asset ? skeleton_from_asset(&reader->scratch, rig.asset, skeleton)
                     : skeleton_from_bones(&reader->scratch, reader->scene, rig.nodes, skeleton);
}
