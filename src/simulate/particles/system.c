/* Groups a scene's emitters by their time steps, and runs one simulation for each group. */
#include "simulate/particles/system.h"

#include "scene/shader/graph_values.h"
#include "simulate/particles/liquid_surface.h"
#include "simulate/particles/simulation.h"

/* The mesh that an emitter's particles show. */
typedef struct {
    int32_t surface;
    float scale;
} InstancedMesh;

struct ParticleSystem {
    SimulationStep step;
    size_t simulation_count;
    Simulation *simulations;
    InstancedMesh *instanced_meshes; /* for each emitter */
};

/* The mesh is scaled so that its farthest vertex is one radius from the particle's centre. */
static InstancedMesh instanced_mesh_of(const Pose *model, SurfaceList named)
{
    InstancedMesh instanced_mesh = {named.count > 0 ? named.items[0] : NONE, 1};
    float farthest = 0;
    for (uint32_t i = 0;
         instanced_mesh.surface != NONE && i < model->surfaces[instanced_mesh.surface].mesh->vertex_count;
         i++) {
        farthest =
            max_float(farthest, vec3_length(model->surfaces[instanced_mesh.surface].mesh->positions[i]));
    }
    instanced_mesh.scale = farthest > 0 ? 1 / farthest : 1;
    return instanced_mesh;
}

static bool start_system(ParticleSystem *system, const Pose *model, Physics *physics, CheckpointStore *store,
                         Pool *pool, tw_error *error)
{
    size_t count = model->parts.emitters.count;
    system->simulations = NEW(Simulation, count);
    system->instanced_meshes = NEW(InstancedMesh, count);
    if (!system->simulations || !system->instanced_meshes) {
        return fail_memory(error);
    }
    if (!step_init(&system->step, model, physics, pool, error)) {
        return false;
    }
    bool is_started[EMITTER_MOST_STEPS_PER_FRAME + 1] = {false};
    for (size_t i = 0; i < count; i++) {
        const Emitter *emitter = &model->parts.emitters.items[i];
        system->instanced_meshes[i] =
            instanced_mesh_of(model, surface_index_of(&system->step.surfaces, emitter->instance.object));
        if (is_started[emitter->steps_per_frame]) {
            continue;
        }
        is_started[emitter->steps_per_frame] = true;
        Simulation *simulation = &system->simulations[system->simulation_count++];
        *simulation = (Simulation){
            .per_frame = emitter->steps_per_frame, .step = &system->step, .store = store, .pool = pool};
        if (!simulation_init(simulation, error)) {
            return false;
        }
    }
    return true;
}

ParticleSystem *particles_create(const Pose *model, Physics *physics, CheckpointStore *store, Pool *pool,
                                 tw_error *error)
{
    ParticleSystem *system = NEW(ParticleSystem, 1);
    if (!(system ? start_system(system, model, physics, store, pool, error) : fail_memory(error))) {
        particles_destroy(system);
        return NULL;
    }
    return system;
}

void particles_destroy(ParticleSystem *system)
{
    if (!system) {
        return;
    }
    for (size_t i = 0; i < system->simulation_count; i++) {
        simulation_free(&system->simulations[i]);
    }
    step_free(&system->step);
    free(system->simulations);
    free(system->instanced_meshes);
    free(system);
}

bool particles_seek(ParticleSystem *system, Interval interval, double *estimate, tw_error *error)
{
    if (!(interval.first >= -EMITTER_LAST_FRAME && interval.last <= EMITTER_LAST_FRAME)) {
        return fail_with(error, TW_BAD_INPUT, "frame %g is too far out for particles, whose limit is ±%d",
                         interval.middle, EMITTER_LAST_FRAME);
    }
    *estimate = 0;
    for (size_t i = 0; i < system->simulation_count; i++) {
        if (!simulation_seek(&system->simulations[i], interval, estimate, error)) {
            return false;
        }
    }
    return true;
}

bool particles_record(ParticleSystem *system, Interval interval, int spans, const Pose *pose,
                      Recording *recordings, tw_error *error)
{
    for (size_t i = 0; i < system->simulation_count; i++) {
        Simulation *simulation = &system->simulations[i];
        for (size_t j = 0; j < simulation->particle_set_count; j++) {
            const ParticleSet *particle_set = &simulation->particle_sets[j];
            recording_begin(&recordings[particle_set->emitter],
                            &pose->parts.emitters.items[particle_set->emitter], particle_set->key,
                            interval.middle, spans + 1,
                            materials_have_node(&pose->parts, SHADER_PARTICLE_INFO));
        }
        if (!simulation_record(simulation, interval, spans, recordings, error)) {
            return false;
        }
    }
    for (size_t i = 0; i < pose->parts.emitters.count; i++) {
        recording_end(&recordings[i]);
    }
    return true;
}

void particles_set_instance(const ParticleSystem *system, size_t emitter, PointCloud *point_cloud)
{
    point_cloud->instance_surface = system->instanced_meshes[emitter].surface;
    point_cloud->instance_scale = system->instanced_meshes[emitter].scale;
}

static bool starts_surface(const Simulation *simulation, size_t index, const Pose *pose)
{
    const ParticleSet *sets = simulation->particle_sets;
    size_t first = 0;
    while (first <= index && !liquid_surface_is_shared(&sets[first], &sets[index], pose)) {
        first++;
    }
    return first == index;
}

bool particles_add_surfaces(ParticleSystem *system, const ShownParticles *shown, CachedSurfaces *surfaces,
                            tw_error *error)
{
    bool ok = true;
    for (size_t i = 0; ok && i < system->simulation_count; i++) {
        const Simulation *simulation = &system->simulations[i];
        const ParticleSet *sets = simulation->particle_sets;
        for (size_t j = 0; ok && j < simulation->particle_set_count; j++) {
            ok = !sets[j].liquid_group || !starts_surface(simulation, j, shown->pose) ||
                 (step_set(&system->step, step_holding(shown->pose->frame, simulation->per_frame),
                           simulation->per_frame, error) &&
                  step_ready_obstacles(&system->step, error) &&
                  liquid_surface_add(&sets[j], sets + simulation->particle_set_count, &system->step, shown,
                                     surfaces, error));
        }
    }
    return ok;
}
