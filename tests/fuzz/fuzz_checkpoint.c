/* Fuzzes the checkpoint reader. An input is a file without its checksum, which is added so that the fuzzer
 * gets past it. What is accepted must be written back to the same bytes. */
#include <string.h>

#include "simulate/particles/checkpoint_file.h"

enum {
    PARTICLE_SETS = 2
};

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    Bytes file = {malloc(size + sizeof(Hash)), size + sizeof(Hash)};
    if (!file.data) {
        return 0;
    }
    Hash checksum = hash_bytes(data, size);
    memcpy(file.data, data, size);
    memcpy(file.data + size, &checksum, sizeof checksum);

    Surface surface = {.mesh = &(Mesh){.triangle_count = 12}};
    Pose pose = {.surface_count = 1, .surfaces = &surface};
    Obstacles obstacles = {.list = {.items = &(Obstacle){.surface = 0}, .count = 1}};
    ParticleSet particle_sets[PARTICLE_SETS] = {0};
    Bytes again = {0};
    if (checkpoint_decode(file, (Hash){0}, &obstacles, &pose, particle_sets, PARTICLE_SETS) &&
        checkpoint_encode((Hash){0}, particle_sets, PARTICLE_SETS, &again) &&
        (again.size != file.size || memcmp(again.data, file.data, file.size) != 0)) {
        abort();
    }
    for (int i = 0; i < PARTICLE_SETS; i++) {
        free(particle_sets[i].particles.items);
    }
    free(again.data);
    free(file.data);
    return 0;
}
