/* What lies under the differing pixels of a frame. */
#include "golden/state/suspects.h"

/* The differing pixels of one node. */
typedef struct {
    size_t pixels;
    double difference; /* summed: bounced light changes many pixels a little, and the cause a few by a lot */
} Share;

/* `tallies` has one for each node, and one after those for the background. */
static void tally_pixels(const Pose *pose, const Film *film, const Comparison *comparison, Share *tallies)
{
    Region region = film->region;
    for (int y = 0; y < region.height; y++) {
        for (int x = 0; x < region.width; x++) {
            size_t pixel = (size_t)(region.y + y) * (size_t)comparison->pair.width + (size_t)(region.x + x);
            if (comparison->differs[pixel]) {
                int32_t node = film->object[(size_t)y * (size_t)region.width + (size_t)x];
                Share *tally = &tallies[node == NONE ? pose->parts.nodes.count : (size_t)node];
                tally->pixels++;
                tally->difference += pair_largest_difference(&comparison->pair, pixel);
            }
        }
    }
}

static void suspect_materials(Suspects *suspects, const Pose *pose, const Node *node)
{
    const Mesh *mesh =
        node->material == NONE && node->mesh != NONE ? &pose->scene->meshes.items[node->mesh] : NULL;
    const int32_t *materials = !mesh                      ? &node->material
                               : mesh->triangle_materials ? mesh->triangle_materials
                                                          : &mesh->material;
    uint32_t count = mesh && mesh->triangle_materials ? mesh->triangle_count : 1;
    for (uint32_t i = 0; i < count; i++) {
        suspects->materials[materials[i] == NONE ? DEFAULT_MATERIAL : materials[i]] = true;
    }
}

/* Takes the largest out of `tallies`, one by one. */
static bool name_largest(Suspects *suspects, const Pose *pose, Share *tallies, tw_report *report,
                         FrameRecord *frame)
{
    size_t background = pose->parts.nodes.count;
    tw_object_share *shares = ARENA_NEW(&report->arena, tw_object_share, SUSPECTS_MOST_NAMED);
    const tw_object_share **named = ARENA_NEW(&report->arena, const tw_object_share *, SUSPECTS_MOST_NAMED);
    if (!shares || !named) {
        return false;
    }
    frame->result.objects = named;
    for (size_t place = 0; place < SUSPECTS_MOST_NAMED; place++) {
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
            suspect_materials(suspects, pose, node);
        }
        named[frame->result.object_count++] = &shares[place];
        tallies[largest] = (Share){0};
    }
    return true;
}

bool suspects_find(Suspects *suspects, const Pose *pose, const Film *film, const Comparison *comparison,
                   tw_report *report, FrameRecord *frame)
{
    size_t node_count = pose->parts.nodes.count;
    *suspects = (Suspects){NEW(bool, node_count), NEW(bool, pose->parts.materials.count)};
    Share *tallies = NEW(Share, node_count + 1);
    bool ok = suspects->nodes && suspects->materials && tallies;
    if (ok && comparison->is_measured) {
        tally_pixels(pose, film, comparison, tallies);
        for (size_t i = 0; i < node_count; i++) {
            int32_t node = tallies[i].pixels > 0 ? (int32_t)i : NONE;
            for (; node != NONE && !suspects->nodes[node]; node = pose->parts.nodes.items[node].parent) {
                suspects->nodes[node] = true;
            }
        }
        ok = name_largest(suspects, pose, tallies, report, frame);
    }
    free(tallies);
    return ok;
}

void suspects_free(Suspects *suspects)
{
    free(suspects->nodes);
    free(suspects->materials);
}
