/* Skin weights from envelopes. The list of vertices is halved again and again, and each half keeps only the
 * bones that reach its box, so that a long body with many bones takes far less than their product. */
#include "mesh/envelope.h"

enum {
    SMALLEST_RUN = 32
};

typedef struct {
    const Envelope *envelopes;
    const Vec3 *points;
    uint32_t *starts;
    ARRAY(uint32_t) candidates; /* a stack, with those of each run above those of the run that holds it */
    ARRAY(Influence) influences;
} EnvelopeJob;

static float envelope_weight(const Envelope *envelope, Vec3 point)
{
    Vec3 along = vec3_sub(envelope->tail, envelope->head);
    Vec3 offset = vec3_sub(point, envelope->head);
    float share = clamp_float(vec3_dot(offset, along) / vec3_dot(along, along), 0, 1);
    float distance = vec3_distance(offset, vec3_scale(along, share));
    return distance < envelope->radius ? (envelope->radius - distance) / envelope->radius : 0;
}

static bool may_reach(const Envelope *envelope, Bounds box)
{
    Vec3 gaps = vec3_max(vec3_sub(vec3_min(envelope->head, envelope->tail), box.high),
                         vec3_sub(box.low, vec3_max(envelope->head, envelope->tail)));
    return vec3_largest(gaps) <= envelope->radius;
}

static bool weigh_vertex(EnvelopeJob *weighing, uint32_t vertex, size_t first_candidate)
{
    size_t first = weighing->influences.count;
    float total = 0;
    for (size_t i = first_candidate; i < weighing->candidates.count; i++) {
        const Envelope *envelope = &weighing->envelopes[weighing->candidates.items[i]];
        float weight = envelope_weight(envelope, weighing->points[vertex]);
        if (weight > 0 && !ARRAY_PUSH(&weighing->influences, (Influence){envelope->joint, weight})) {
            return false;
        }
        total += weight;
    }
    for (size_t i = first; i < weighing->influences.count; i++) {
        weighing->influences.items[i].weight /= total;
    }
    weighing->starts[vertex + 1] = (uint32_t)weighing->influences.count;
    return weighing->influences.count <= MOST_MESH_INFLUENCES;
}

/* The candidates of the run that holds this one are those from `inherited` on. */
static bool weigh_run(EnvelopeJob *weighing, uint32_t first, uint32_t end, size_t inherited)
{
    Bounds box = bounds_empty();
    for (uint32_t vertex = first; vertex < end; vertex++) {
        box = bounds_with(box, weighing->points[vertex]);
    }
    size_t own = weighing->candidates.count;
    bool done = true;
    for (size_t i = inherited; done && i < own; i++) {
        uint32_t candidate = weighing->candidates.items[i];
        done =
            !may_reach(&weighing->envelopes[candidate], box) || ARRAY_PUSH(&weighing->candidates, candidate);
    }
    if (end - first > SMALLEST_RUN) {
        uint32_t middle = first + (end - first) / 2;
        done = done && weigh_run(weighing, first, middle, own) && weigh_run(weighing, middle, end, own);
    } else {
        for (uint32_t vertex = first; done && vertex < end; vertex++) {
            done = weigh_vertex(weighing, vertex, own);
        }
    }
    weighing->candidates.count = own;
    return done;
}

bool envelope_weigh(Arena *arena, Mesh *mesh, const Affine *rig_from_mesh, const Envelope *envelopes,
                    uint32_t envelope_count, tw_error *error)
{
    Vec3 *points = NEW(Vec3, mesh->vertex_count);
    EnvelopeJob weighing = {.envelopes = envelopes,
                            .points = points,
                            .starts = ARENA_NEW(arena, uint32_t, mesh->vertex_count + 1)};
    bool done = points && weighing.starts;
    for (uint32_t vertex = 0; done && vertex < mesh->vertex_count; vertex++) {
        points[vertex] = affine_point(rig_from_mesh, mesh->positions[vertex]);
    }
    for (uint32_t candidate = 0; done && candidate < envelope_count; candidate++) {
        done = ARRAY_PUSH(&weighing.candidates, candidate);
    }
    done = done && weigh_run(&weighing, 0, mesh->vertex_count, 0);
    mesh->influence_starts = weighing.starts;
    mesh->influences =
        done ? arena_copy(arena, weighing.influences.items, weighing.influences.count, sizeof(Influence))
             : NULL;
    free(points);
    free(weighing.candidates.items);
    free(weighing.influences.items);
    if (weighing.influences.count > MOST_MESH_INFLUENCES) {
        return fail_with(error, TW_BAD_INPUT,
                         "the envelopes give more than %d weights; make their radii smaller",
                         MOST_MESH_INFLUENCES);
    }
    return mesh->influences || fail_memory(error);
}
