/* Each point is a small flat plate in the flow. The air itself is not simulated, so the eddies that a cloth
 * would shed, and which make a flag flutter, are noise that travels with the wind. */
#include "simulate/cloth/air.h"

#include "base/pool_ranges.h"
#include "math/curl_noise.h"

#define AIR_DENSITY 1.2

/* The drag of a flow along the cloth, as a share of that of one against it. */
#define SKIN_FRICTION 0.03

/* An eddy's size as a share of the cloth's, its speed as a share of the wind's, and how much it changes while
 * it travels its own size. */
#define EDDY_SIZE 0.25
#define EDDY_SPEED 0.5
#define EDDY_CHANGE 0.15

typedef struct {
    ClothSystem *system;
    size_t index;
    const PhysicsStep *step;
} FieldSampling;

static void sample_range(const void *context, uint32_t first, uint32_t end)
{
    const FieldSampling *job = context;
    ClothSystem *system = job->system;
    const ClothModel *cloth = &system->cloths[job->index];
    FieldReceiver receiver = {cloth->values->node, cloth->values->gravity_scale, 0};
    DVec3 drift = system->eddy_drifts[job->index];
    double size = EDDY_SIZE * cloth->size;
    for (uint32_t i = cloth->first + first; i < cloth->first + end; i++) {
        DVec3 position = system->points[i].position;
        DVec3 *air = &system->air[i];
        FieldAcceleration load = fields_in_air(&job->step->fields, receiver, position, air);
        system->pulls[i] = load_acceleration(&load, system->velocities[i], job->step->seconds);
        double swirl = cloth->values->flutter * dvec3_length(*air);
        if (swirl > 0) {
            DVec3 place = dvec3_scale(dvec3_sub(position, drift), 1 / size);
            *air = dvec3_add_scaled(*air, curl_noise(0, place, EDDY_CHANGE * dvec3_length(drift) / size, 1),
                                    swirl);
        }
    }
}

void cloth_sample_fields(ClothSystem *system, size_t cloth, const PhysicsStep *step)
{
    const ClothModel *model = &system->cloths[cloth];
    uint32_t count = model->end - model->first;
    pool_for_ranges(step->pool, count, sample_range, &(FieldSampling){system, cloth, step});
    for (uint32_t i = model->first; i < model->end; i++) {
        system->eddy_drifts[cloth] =
            dvec3_add_scaled(system->eddy_drifts[cloth], system->air[i], EDDY_SPEED * step->seconds / count);
    }
}

void cloth_find_normals(ClothSystem *system, const ClothModel *cloth)
{
    const ClothPoint *points = system->points;
    DVec3 *normals = system->normals;
    memset(&normals[cloth->first], 0, (cloth->end - cloth->first) * sizeof *normals);
    for (size_t i = cloth->first_triangle; i < cloth->end_triangle; i++) {
        const uint32_t *p = system->triangles.items[i].points;
        DVec3 normal = p[1] == p[2] ? dvec3_sub(points[p[1]].position, points[p[0]].position)
                                    : triangle_area_vector(points[p[0]].position, points[p[1]].position,
                                                           points[p[2]].position);
        normals[p[0]] = dvec3_add(normals[p[0]], normal);
        normals[p[1]] = dvec3_add(normals[p[1]], normal);
        normals[p[2]] = dvec3_add(normals[p[2]], normal);
    }
}

void cloth_blow(ClothSystem *system, const ClothModel *cloth, double seconds)
{
    bool is_rope = cloth->rope_radius > 0;
    double drag = max_double(cloth->values->drag, 0);
    double lift = max_double(cloth->values->lift, 0);
    double exposure = seconds * AIR_DENSITY / (2 * cloth->values->density * (is_rope ? PI : 1));
    for (uint32_t i = cloth->first; i < cloth->end; i++) {
        DVec3 flow = dvec3_sub(system->air[i], system->velocities[i]);
        DVec3 normal = system->normals[i];
        double square = dvec3_square(flow);
        double normal_square = dvec3_square(normal);
        if (square == 0 || normal_square == 0) {
            continue;
        }
        DVec3 against = dvec3_scale(normal, dvec3_dot(flow, normal) / normal_square);
        against = is_rope ? dvec3_sub(flow, against) : against;
        double along = (drag - lift) * dvec3_square(against) / square + SKIN_FRICTION * drag;
        double rate = exposure * sqrt(square);
        /* The divisor keeps light cloth in a strong wind from overtaking the air. */
        system->velocities[i] =
            dvec3_add_scaled(system->velocities[i], dvec3_add_scaled(dvec3_scale(against, lift), flow, along),
                             rate / (1 + rate * max_double(drag, lift)));
    }
}
