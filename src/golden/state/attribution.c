/* What lies under the differing pixels of a frame. */
#include "golden/state/attribution.h"

/* The differing pixels of one node. */
typedef struct {
    size_t pixels;
    double difference; /* summed: bounced light changes many pixels a little, and the cause a few by a lot */
} NodeShare;

/* `tallies` has one for each node, and one after those for the background. */
static void tally_pixels(const Pose *pose, const Film *film, const Comparison *comparison, NodeShare *tallies)
{
    Region region = film->region;
    for (int y = 0; y < region.height; y++) {
        for (int x = 0; x < region.width; x++) {
            size_t pixel = (size_t)(region.y + y) * (size_t)comparison->pair.width + (size_t)(region.x + x);
            if (comparison->differs[pixel]) {
                int32_t node = film->object[(size_t)y * (size_t)region.width + (size_t)x];
                NodeShare *tally = &tallies[node == NONE ? pose->parts.nodes.count : (size_t)node];
                tally->pixels++;
                tally->difference += pair_largest_difference(&comparison->pair, pixel);
            }
        }
    }
}

void attribution_mark_materials(bool *marks, const Pose *pose, const Node *node)
{
    const Mesh *mesh =
        node->material == NONE && node->mesh != NONE ? &pose->scene->meshes.items[node->mesh] : NULL;
    const int32_t *materials = !mesh                      ? &node->material
                               : mesh->triangle_materials ? mesh->triangle_materials
                                                          : &mesh->material;
    uint32_t count = mesh && mesh->triangle_materials ? mesh->triangle_count : 1;
    for (uint32_t i = 0; i < count; i++) {
        marks[materials[i] == NONE ? DEFAULT_MATERIAL : materials[i]] = true;
    }
    MeshCacheEntries shown = cache_entries_at(node->cache, pose->frame);
    for (size_t i = 0; node->material == NONE && i < shown.count; i++) {
        for (size_t slot = 0; slot < shown.items[i].materials.count; slot++) {
            marks[shown.items[i].materials.items[slot]] = true;
        }
    }
}

/* Takes the largest out of `tallies`, one by one. */
static bool name_largest(PixelAttribution *attribution, const Pose *pose, NodeShare *tallies,
                         tw_report *report, FrameRecord *frame)
{
    size_t background = pose->parts.nodes.count;
    tw_object_share *shares = ARENA_NEW(&report->arena, tw_object_share, ATTRIBUTION_MOST_NAMED);
    const tw_object_share **named =
        ARENA_NEW(&report->arena, const tw_object_share *, ATTRIBUTION_MOST_NAMED);
    if (!shares || !named) {
        return false;
    }
    frame->result.objects = named;
    for (size_t place = 0; place < ATTRIBUTION_MOST_NAMED; place++) {
        size_t largest = 0;
        for (size_t i = 1; i <= background; i++) {
            largest = tallies[i].difference > tallies[largest].difference ? i : largest;
        }
        if (tallies[largest].pixels == 0) {
            break;
        }
        const Node *node = largest == background ? NULL : &pose->parts.nodes.items[largest];
        shares[place] = (tw_object_share){node ? arena_text(&report->arena, node->name) : "(background)",
                                          tallies[largest].pixels};
        if (!shares[place].name) {
            return false;
        }
        if (node) {
            attribution_mark_materials(attribution->materials, pose, node);
        }
        named[frame->result.object_count++] = &shares[place];
        tallies[largest] = (NodeShare){0};
    }
    return true;
}

bool attribution_find(PixelAttribution *attribution, const Pose *pose, const Film *film,
                      const Comparison *comparison, tw_report *report, FrameRecord *frame)
{
    size_t node_count = pose->parts.nodes.count;
    *attribution = (PixelAttribution){NEW(bool, node_count), NEW(bool, pose->parts.materials.count)};
    NodeShare *tallies = NEW(NodeShare, node_count + 1);
    bool ok = attribution->nodes && attribution->materials && tallies;
    if (ok && comparison->is_measured) {
        tally_pixels(pose, film, comparison, tallies);
        for (size_t i = 0; i < node_count; i++) {
            int32_t node = tallies[i].pixels > 0 ? (int32_t)i : NONE;
            for (; node != NONE && !attribution->nodes[node]; node = pose->parts.nodes.items[node].parent) {
                attribution->nodes[node] = true;
            }
        }
        ok = name_largest(attribution, pose, tallies, report, frame);
    }
    free(tallies);
    return ok;
}

void attribution_free(PixelAttribution *attribution)
{
    free(attribution->nodes);
    free(attribution->materials);
}
