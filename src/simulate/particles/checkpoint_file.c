/* Writes and checks checkpoints. Numbers are in the machine's own byte order; in another, the version
 * differs. */
#include "simulate/particles/checkpoint_file.h"

#include <string.h>

#define MAGIC "TWRAYCKP"

typedef struct {
    char magic[sizeof MAGIC - 1];
    uint32_t version;
    uint32_t particle_set_count;
    Hash key;
} CheckpointHeader;

_Static_assert(sizeof(Particle) == 88, "a Particle has no padding, and a new layout needs a new version");

static CheckpointHeader header_of(Hash key, size_t particle_set_count)
{
    CheckpointHeader header = {
        .version = CHECKPOINT_VERSION, .particle_set_count = (uint32_t)particle_set_count, .key = key};
    memcpy(header.magic, MAGIC, sizeof header.magic);
    return header;
}

static size_t first_particle_offset(size_t particle_set_count)
{
    return sizeof(CheckpointHeader) + particle_set_count * sizeof(uint64_t);
}

bool checkpoint_encode(Hash key, const ParticleSet *particle_sets, size_t particle_set_count, Bytes *bytes)
{
    size_t end = first_particle_offset(particle_set_count);
    bytes->size = end + sizeof(Hash);
    for (size_t i = 0; i < particle_set_count; i++) {
        bytes->size += particle_sets[i].particles.count * sizeof(Particle);
    }
    bytes->data = NEW(uint8_t, bytes->size);
    if (!bytes->data) {
        return false;
    }
    CheckpointHeader header = header_of(key, particle_set_count);
    memcpy(bytes->data, &header, sizeof header);
    for (size_t i = 0; i < particle_set_count; i++) {
        uint64_t count = particle_sets[i].particles.count;
        memcpy(bytes->data + first_particle_offset(i), &count, sizeof count);
        if (count > 0) {
            memcpy(bytes->data + end, particle_sets[i].particles.items, count * sizeof(Particle));
        }
        end += count * sizeof(Particle);
    }
    Hash checksum = hash_bytes(bytes->data, end);
    memcpy(bytes->data + end, &checksum, sizeof checksum);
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
    size_t end = bytes.size - sizeof(Hash);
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

bool checkpoint_decode(Bytes bytes, Hash key, const Obstacles *obstacles, const Pose *pose,
                       ParticleSet *particle_sets, size_t particle_set_count)
{
    size_t at = first_particle_offset(particle_set_count);
    CheckpointHeader header = header_of(key, particle_set_count);
    if (bytes.size < at + sizeof(Hash) || memcmp(bytes.data, &header, sizeof header) != 0) {
        return false;
    }
    Hash checksum;
    memcpy(&checksum, bytes.data + bytes.size - sizeof checksum, sizeof checksum);
    if (!hash_equal(checksum, hash_bytes(bytes.data, bytes.size - sizeof checksum)) ||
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
