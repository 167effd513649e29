/* Building stencils and applying them. */
#include "mesh/stencil.h"

#include "base/pool_ranges.h"

void stencil_add(StencilBuilder *builder, uint32_t row, uint32_t source, float weight)
{
    builder->failed =
        builder->failed || !ARRAY_PUSH(&builder->entries, (StencilEntry){row, {source, weight}});
}

bool stencil_finish(StencilBuilder *builder, Arena *arena, uint32_t row_count, Stencil *stencil)
{
    const StencilEntry *entries = builder->entries.items;
    uint32_t *starts = ARENA_NEW(arena, uint32_t, (size_t)row_count + 1);
    StencilTerm *terms = ARENA_NEW(arena, StencilTerm, builder->entries.count);
    bool done = !builder->failed && starts && terms;
    if (done) {
        /* A counting sort: each row's end is found first, and walks back to its start as the row fills. */
        for (size_t i = 0; i < builder->entries.count; i++) {
            starts[entries[i].row]++;
        }
        for (uint32_t row = 0; row < row_count; row++) {
            starts[row + 1] += starts[row];
        }
        for (size_t i = builder->entries.count; i-- > 0;) {
            terms[--starts[entries[i].row]] = entries[i].term;
        }
        *stencil = (Stencil){row_count, starts, terms};
    }
    free(builder->entries.items);
    *builder = (StencilBuilder){0};
    return done;
}

typedef struct {
    const Stencil *stencil;
    const Vec3 *sources;
    Vec3 *results;
} StencilJob;

static void apply_rows(const void *context, uint32_t first, uint32_t end)
{
    const StencilJob *job = context;
    const uint32_t *starts = job->stencil->starts;
    const StencilTerm *terms = job->stencil->terms;
    for (uint32_t row = first; row < end; row++) {
        Vec3 sum = {0};
        for (uint32_t i = starts[row]; i < starts[row + 1]; i++) {
            sum = vec3_add_scaled(sum, job->sources[terms[i].source], terms[i].weight);
        }
        job->results[row] = sum;
    }
}

void stencil_apply(const Stencil *stencil, const Vec3 *sources, Vec3 *results, Pool *pool)
{
    pool_for_ranges(pool, stencil->row_count, apply_rows, &(StencilJob){stencil, sources, results});
}
