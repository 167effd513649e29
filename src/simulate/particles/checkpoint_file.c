/* Writes and checks the payload of the particles' checkpoints. */
#include "simulate/particles/checkpoint_file.h"

#include "simulate/checkpoint_store.h"

#include <string.h>

_Static_assert(sizeof(Particle) == 88, "a Particle has no padding, and a new layout needs a new version");

static CheckpointLabel label_of(Hash key, size_t particle_set_count)
{
    return (CheckpointLabel){CHECKPOINT_VERSION, (uint32_t)particle_set_count, key};
}

static size_t first_particle_offset(size_t particle_set_count)
{
    return particle_set_count * sizeof(uint64_t);
}

bool checkpoint_encode(Hash key, const ParticleSet *particle_sets, size_t particle_set_count, Bytes *bytes)
{
    size_t end = first_particle_offset(particle_set_count);
    size_t size = end;
    for (size_t i = 0; i < particle_set_count; i++) {
        size += particle_sets[i].particles.count * sizeof(Particle);
    }
    uint8_t *payload = checkpoint_begin(label_of(key, particle_set_count), size, bytes);
    if (!payload) {
        return false;
    }
    for (size_t i = 0; i < particle_set_count; i++) {
        uint64_t count = particle_sets[i].particles.count;
        memcpy(payload + first_particle_offset(i), &count, sizeof count);
        if (count > 0) {
            memcpy(payload + end, particle_sets[i].particles.items, count * sizeof(Particle));
        }
        end += count * sizeof(Particle);
    }
    checkpoint_seal(*bytes);
    return true;
}

static uint64_t count_of(Bytes bytes, size_t particle_set)
{
    uint64_t count = 0;
    memcpy(&count, bytes.data + first_particle_offset(particle_set), sizeof count);
    return count;
}

static bool is_possible(const Particle *particle, const Obstacles *obstacles, const Pose *pose)
{
    double sum = particle->birth + particle->radius + particle->air_time + dvec3_length(particle->position);
    if (!isfinite(sum) || !(particle->lifetime > 0) || particle->is_new || particle->state >= PARTICLE_DEAD) {
        return false;
    }
    if (particle->state != PARTICLE_STUCK) {
        return isfinite(dvec3_length(particle->velocity));
    }
    const ParticleAnchor *anchor = &particle->anchor;
    return anchor->obstacle < obstacles->list.count &&
           anchor->triangle <
               pose->surfaces[obstacles->list.items[anchor->obstacle].surface].mesh->triangle_count;
}

static bool holds_possible_particles(Bytes bytes, size_t particle_set_count, const Obstacles *obstacles,
                                     const Pose *pose)
{
    size_t at = first_particle_offset(particle_set_count);
    size_t end = bytes.size;
    for (size_t particle_set = 0; particle_set < particle_set_count; particle_set++) {
        uint64_t count = count_of(bytes, particle_set);
        if (count > (end - at) / sizeof(Particle)) {
            return false;
        }
        for (uint64_t i = 0, last_id = 0; i < count; i++, at += sizeof(Particle)) {
            Particle particle;
            memcpy(&particle, bytes.data + at, sizeof particle);
            if (!is_possible(&particle, obstacles, pose) || (i > 0 && particle.id <= last_id)) {
                return false;
            }
            last_id = particle.id;
        }
    }
    return at == end;
}

bool checkpoint_decode(Bytes file, Hash key, const Obstacles *obstacles, const Pose *pose,
                       ParticleSet *particle_sets, size_t particle_set_count)
{
    size_t at = first_particle_offset(particle_set_count);
    Bytes bytes;
    if (!checkpoint_open(file, label_of(key, particle_set_count), &bytes) || bytes.size < at ||
        !holds_possible_particles(bytes, particle_set_count, obstacles, pose)) {
        return false;
    }
    for (size_t i = 0; i < particle_set_count; i++) {
        if (!ARRAY_RESERVE(&particle_sets[i].particles, count_of(bytes, i))) {
            return false;
        }
    }
    for (size_t i = 0; i < particle_set_count; i++) {
        ParticleList *particles = &particle_sets[i].particles;
        particles->count = count_of(bytes, i);
        if (particles->count > 0) {
            memcpy(particles->items, bytes.data + at, particles->count * sizeof(Particle));
        }
        at += particles->count * sizeof(Particle);
    }
    return true;
}
