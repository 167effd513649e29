/* Grouping a wavefront's paths by the program that their material runs, since a packet pays for each program
 * that any of its lanes needs. A path's result does not depend on its place. */
#include "render/integrator/kernels/wavefront.h"

_Static_assert(SORT_KEYS <= 64, "a packet's keys are the bits of one word");

/* Sorting costs about as much as running a short program in one packet of so many. */
enum {
    PACKETS_FOR_A_RUN = 4
};

/* Returns how many programs the packets would run as they lie. */
static int find_keys(const Wavefront *wavefront, uint8_t keys[BATCH_SIZE], int counts[SORT_KEYS])
{
    const RenderFrame *frame = wavefront->frame;
    const Batch *batch = wavefront->batch;
    const float *objects = batch->paths[offsetof(PathState, object) / sizeof(Float)];
    const float *primitives = batch->paths[offsetof(PathState, primitive) / sizeof(Float)];
    int runs = 0;
    for (int first = 0; first < batch->path_count; first += LANES) {
        Int object = (Int)load(objects + first);
        Int primitive = (Int)load(primitives + first);
        uint64_t met = 0;
        for (int lane = 0; lane < LANES && first + lane < batch->path_count; lane++) {
            int32_t material = render_object_material(&frame->geometry->objects.items[object[lane]],
                                                      (size_t)primitive[lane]);
            int32_t key = frame->graphs.materials[material].sort_key;
            keys[first + lane] = (uint8_t)key;
            counts[key]++;
            met |= (uint64_t)1 << key;
        }
        runs += __builtin_popcountll(met >> 1);
    }
    return runs;
}

static void reorder(Batch *batch, const int32_t *sources)
{
    for (int word = 0; word < PATH_WORDS + HISTORY_WORDS; word++) {
        BatchColumn before;
        memcpy(before, batch->paths[word], (size_t)batch->path_count * sizeof(float));
        for (int first = 0; first < batch->path_count; first += LANES) {
            store(&batch->paths[word][first], gather(before, load_int(sources + first)));
        }
    }
}

void wavefront_sort(const Wavefront *wavefront)
{
    Batch *batch = wavefront->batch;
    uint8_t keys[BATCH_SIZE];
    int counts[SORT_KEYS] = {0};
    int saved = find_keys(wavefront, keys, counts);
    int starts[SORT_KEYS];
    for (int key = 0, start = 0; key < SORT_KEYS; start += counts[key++]) {
        starts[key] = start;
        saved -= key > 0 && counts[key] > 0 ? (start + counts[key] - 1) / LANES - start / LANES + 1 : 0;
    }
    if (saved * PACKETS_FOR_A_RUN * LANES <= batch->path_count) {
        return;
    }
    int32_t sources[BATCH_ROOM] = {0};
    for (int i = 0; i < batch->path_count; i++) {
        sources[starts[keys[i]]++] = i;
    }
    reorder(batch, sources);
}
