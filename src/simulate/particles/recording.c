/* The table behind a PointCloud. Rows and motion steps are added and dropped in place, so that a million
 * particles are never held twice. */
#include "simulate/particles/recording.h"

#include <string.h>

#include "base/integer.h"
#include "collide/moving_triangle.h"

/* How far a particle may stray from the straight lines: shares of its radius and of its streak's length. */
#define STRAY_PER_RADIUS 0.25f
#define STRAY_PER_TRAVEL 0.005f

/* The cosine of half the largest turn of an instance within a span, which is 20°. */
#define LEAST_TURN_COSINE 0.985f

/* The motion steps at which a row has been written. */
typedef struct {
    uint8_t first;
    uint8_t end; /* one past the last; 0 before any */
    bool was_alive;
} WrittenSteps;

static void *cell(const Recording *recording, ColumnName name, int motion_step, size_t row)
{
    const RecordingColumn *column = &recording->columns[name];
    return (char *)column->data + ((size_t)motion_step * recording->count + row) * column->item_size;
}

static bool has_column(const Recording *recording, ColumnName name)
{
    return recording->columns[name].item_size > 0;
}

static int layers_of(const Recording *recording, const RecordingColumn *column)
{
    return column->item_size == 0 ? 0 : column->per_motion_step ? recording->motion_step_count : 1;
}

static bool resize_column(const Recording *recording, RecordingColumn *column, size_t rows)
{
    size_t size = rows * (size_t)layers_of(recording, column) * column->item_size;
    void *data = realloc(column->data, size + MEMORY_PADDING);
    column->data = data ? data : column->data;
    return data != NULL;
}

void recording_begin(Recording *recording, const Emitter *emitter, uint64_t key, double frame,
                     int motion_step_count, bool has_lives)
{
    const OverLife *life = &emitter->over_life;
    bool has_tint = life->color.count > 0 || life->alpha.count > 0 || emitter->variation.color > 0 ||
                    emitter->variation.brightness > 0;
    *recording =
        (Recording){.emitter = emitter, .key = key, .frame = frame, .motion_step_count = motion_step_count};
    RecordingColumn *columns = recording->columns;
    columns[COLUMN_ID].item_size = sizeof(uint64_t);
    columns[COLUMN_SPHERE] = (RecordingColumn){NULL, sizeof(Vec4), true};
    columns[COLUMN_VELOCITY].item_size = sizeof(Vec3);
    columns[COLUMN_TINT].item_size = has_tint ? sizeof(Vec4) : 0;
    columns[COLUMN_GLOW].item_size = life->glow.count > 0 ? sizeof(float) : 0;
    columns[COLUMN_TEMPERATURE].item_size = life->temperature.count > 0 ? sizeof(float) : 0;
    columns[COLUMN_LIFE].item_size = has_lives ? sizeof(ParticleLife) : 0;
    columns[COLUMN_ORIENTATION] =
        (RecordingColumn){NULL, emitter->instance.object != NONE ? sizeof(Quat) : 0, true};
    columns[COLUMN_MARKS].item_size = sizeof(WrittenSteps);
}

/* Says of each row of the merged table whether it is new, and returns how many rows that table has. */
static size_t plan_merge(const Recording *recording, const Particle *particles, size_t count, bool *is_new)
{
    const uint64_t *ids = recording->columns[COLUMN_ID].data;
    size_t rows = 0;
    size_t old = 0;
    for (size_t i = 0; i < count; i++) {
        while (old < recording->count && ids[old] < particles[i].id) {
            old++;
            rows++;
        }
        if (old == recording->count || ids[old] != particles[i].id) {
            is_new[rows++] = true;
        }
    }
    return rows + recording->count - old;
}

/* Works from the end, so that no value is overwritten before it has moved. */
static void open_gaps(const Recording *recording, const RecordingColumn *column, const bool *is_new,
                      size_t rows)
{
    size_t size = column->item_size;
    size_t layers = (size_t)layers_of(recording, column);
    char *from = (char *)column->data + layers * recording->count * size;
    char *to = (char *)column->data + layers * rows * size;
    for (size_t layer = 0; layer < layers; layer++) {
        for (size_t row = rows; row-- > 0;) {
            to -= size;
            if (!is_new[row]) {
                from -= size;
                memmove(to, from, size);
            }
        }
    }
}

static void start_row(Recording *recording, size_t row, const Particle *particle)
{
    *(uint64_t *)cell(recording, COLUMN_ID, 0, row) = particle->id;
    *(WrittenSteps *)cell(recording, COLUMN_MARKS, 0, row) = (WrittenSteps){0};
    if (has_column(recording, COLUMN_TINT)) {
        uint64_t key = random_key(recording->key, particle->id);
        *(Vec4 *)cell(recording, COLUMN_TINT, 0, row) =
            particle_tint(recording->emitter, particle, key, recording->frame);
    }
    if (has_column(recording, COLUMN_LIFE)) {
        *(ParticleLife *)cell(recording, COLUMN_LIFE, 0, row) = (ParticleLife){
            max_float((float)(recording->frame - particle->birth), 0), particle->lifetime,
            particle_spin(recording->emitter, particle, random_key(recording->key, particle->id))};
    }
    if (has_column(recording, COLUMN_TEMPERATURE)) {
        *(float *)cell(recording, COLUMN_TEMPERATURE, 0, row) =
            particle_temperature(recording->emitter, particle, recording->frame);
    }
    if (has_column(recording, COLUMN_GLOW)) {
        *(float *)cell(recording, COLUMN_GLOW, 0, row) =
            particle_glow(recording->emitter, particle, recording->frame);
    }
}

bool recording_admit(Recording *recording, const Particle *particles, size_t count)
{
    bool *is_new = NEW(bool, recording->count + count);
    if (!is_new) {
        return false;
    }
    size_t rows = plan_merge(recording, particles, count, is_new);
    for (int name = 0; name < COLUMN_COUNT && rows > recording->count; name++) {
        if (!resize_column(recording, &recording->columns[name], rows)) {
            free(is_new);
            return false;
        }
        open_gaps(recording, &recording->columns[name], is_new, rows);
    }
    recording->count = rows;
    const uint64_t *ids = recording->columns[COLUMN_ID].data;
    for (size_t row = 0, next = 0; row < rows && next < count; row++) {
        if (is_new[row]) {
            start_row(recording, row, &particles[next++]);
        } else if (ids[row] == particles[next].id) {
            next++;
        }
    }
    free(is_new);
    return true;
}

size_t recording_find(const Recording *recording, uint64_t id, size_t from)
{
    const uint64_t *ids = recording->columns[COLUMN_ID].data;
    size_t end = recording->count;
    while (ids[from] != id) {
        size_t middle = from + (end - from) / 2;
        if (ids[from + 1] == id) {
            from++;
        } else if (ids[middle] <= id) {
            from = middle;
        } else {
            end = middle;
        }
    }
    return from;
}

void recording_write(Recording *recording, size_t row, const ParticleSample *particle_sample)
{
    const Particle *particle = &particle_sample->particle;
    WrittenSteps *marks = cell(recording, COLUMN_MARKS, 0, row);
    if (marks->end == 0 || particle_sample->motion_step <= recording->motion_step_count / 2) {
        *(Vec3 *)cell(recording, COLUMN_VELOCITY, 0, row) = dvec3_round(particle->velocity);
    }
    marks->first = marks->end == 0 ? (uint8_t)particle_sample->motion_step : marks->first;
    marks->end = (uint8_t)(particle_sample->motion_step + 1);
    marks->was_alive = marks->was_alive || particle_sample->is_alive;

    Vec3 center = dvec3_round(particle->position);
    float radius =
        particle_sample->is_alive ? particle_radius(recording->emitter, particle, particle_sample->frame) : 0;
    *(Vec4 *)cell(recording, COLUMN_SPHERE, particle_sample->motion_step, row) =
        (Vec4){center.x, center.y, center.z, radius};
    if (has_column(recording, COLUMN_ORIENTATION)) {
        *(Quat *)cell(recording, COLUMN_ORIENTATION, particle_sample->motion_step, row) =
            particle_orientation(recording->emitter, particle, random_key(recording->key, particle->id));
    }
}

static void fill_missed_motion_steps(Recording *recording, size_t row, WrittenSteps marks)
{
    for (int motion_step = 0; motion_step < recording->motion_step_count; motion_step++) {
        int seen = clamp_int(motion_step, marks.first, marks.end - 1);
        if (seen == motion_step) {
            continue;
        }
        Vec4 *sphere = cell(recording, COLUMN_SPHERE, motion_step, row);
        *sphere = *(const Vec4 *)cell(recording, COLUMN_SPHERE, seen, row);
        sphere->w = 0;
        if (has_column(recording, COLUMN_ORIENTATION)) {
            *(Quat *)cell(recording, COLUMN_ORIENTATION, motion_step, row) =
                *(const Quat *)cell(recording, COLUMN_ORIENTATION, seen, row);
        }
    }
}

static void drop_unseen_rows(const Recording *recording, const RecordingColumn *column,
                             const WrittenSteps *marks)
{
    char *to = column->data;
    const char *from = column->data;
    for (int layer = 0; layer < layers_of(recording, column); layer++) {
        for (size_t row = 0; row < recording->count; row++, from += column->item_size) {
            if (marks[row].was_alive) {
                memmove(to, from, column->item_size);
                to += column->item_size;
            }
        }
    }
}

void recording_end(Recording *recording)
{
    WrittenSteps *marks = recording->columns[COLUMN_MARKS].data;
    size_t kept = 0;
    for (size_t row = 0; row < recording->count; row++) {
        if (marks[row].was_alive) {
            fill_missed_motion_steps(recording, row, marks[row]);
            kept++;
        }
    }
    for (int name = 0; name < COLUMN_MARKS && kept < recording->count; name++) {
        drop_unseen_rows(recording, &recording->columns[name], marks);
    }
    recording->count = kept;
    free(marks);
    recording->columns[COLUMN_MARKS] = (RecordingColumn){0};
}

static Vec3 center_of(const Vec4 *sphere)
{
    return vec3(sphere->x, sphere->y, sphere->z);
}

/* Does the straight line from moment `first` to moment `last` stand well for the row's `motion_step`? */
static bool is_followed(const Recording *recording, size_t row, int first, int motion_step, int last)
{
    const Vec4 *from = cell(recording, COLUMN_SPHERE, first, row);
    const Vec4 *between = cell(recording, COLUMN_SPHERE, motion_step, row);
    const Vec4 *to = cell(recording, COLUMN_SPHERE, last, row);
    float share = (float)(motion_step - first) / (float)(last - first);
    float stray = vec3_distance(center_of(between), vec3_lerp(center_of(from), center_of(to), share));
    float allowed = STRAY_PER_RADIUS * between->w;
    if (fabsf(between->w - lerp_float(from->w, to->w, share)) > allowed ||
        stray > allowed + STRAY_PER_TRAVEL * vec3_distance(center_of(from), center_of(to))) {
        return false;
    }
    return !has_column(recording, COLUMN_ORIENTATION) ||
           fabsf(quat_dot(*(const Quat *)cell(recording, COLUMN_ORIENTATION, first, row),
                          *(const Quat *)cell(recording, COLUMN_ORIENTATION, motion_step, row))) >=
               LEAST_TURN_COSINE;
}

static bool spans_suffice(const Recording *recording, int spans)
{
    int stride = (recording->motion_step_count - 1) / spans;
    for (int motion_step = 1; motion_step < recording->motion_step_count; motion_step++) {
        int first = motion_step - motion_step % stride;
        for (size_t row = 0; first != motion_step && row < recording->count; row++) {
            if (!is_followed(recording, row, first, motion_step, first + stride)) {
                return false;
            }
        }
    }
    return true;
}

static bool column_changes(const Recording *recording, const RecordingColumn *column)
{
    size_t layer = recording->count * column->item_size;
    size_t later = layer * (size_t)(recording->motion_step_count - 1);
    return later > 0 && memcmp(column->data, (const char *)column->data + layer, later) != 0;
}

static bool is_drawn_as_surface(const Recording *recording)
{
    return recording->emitter->liquid.enabled && recording->emitter->liquid.surface;
}

int recording_spans_needed(const Recording *recording)
{
    if (!column_changes(recording, &recording->columns[COLUMN_SPHERE]) &&
        !column_changes(recording, &recording->columns[COLUMN_ORIENTATION])) {
        return 0;
    }
    int spans = 2;
    while (!is_drawn_as_surface(recording) && spans < recording->motion_step_count - 1 &&
           !spans_suffice(recording, spans)) {
        spans *= 2;
    }
    return spans;
}

void recording_thin(Recording *recording, int spans)
{
    int old_spans = recording->motion_step_count - 1;
    recording->motion_step_count = spans + 1;
    for (int name = 0; name < COLUMN_COUNT && recording->count > 0 && spans < old_spans; name++) {
        RecordingColumn *column = &recording->columns[name];
        if (!column->per_motion_step || column->item_size == 0) {
            continue;
        }
        for (int motion_step = 0; motion_step <= spans; motion_step++) {
            int source = spans == 0 ? old_spans / 2 : motion_step * (old_spans / spans);
            memmove(cell(recording, (ColumnName)name, motion_step, 0),
                    cell(recording, (ColumnName)name, source, 0), recording->count * column->item_size);
        }
        /* A block that cannot shrink is still whole. */
        (void)resize_column(recording, column, recording->count);
    }
}

static Vec3 anchored_center(const StuckParticle *stuck, const Pose *pose)
{
    const Surface *surface = &pose->surfaces[stuck->surface];
    const uint32_t *vertices = &surface->mesh->triangles[3 * (size_t)stuck->anchor.triangle];
    MovingTriangle triangle = {.moves = false};
    for (int i = 0; i < 3; i++) {
        triangle.corners[i] =
            dvec3_transform_point(&surface->world_from_object, dvec3_from(surface->positions[vertices[i]]));
    }
    DVec3 center;
    DVec3 velocity;
    triangle_follow_place(&triangle, stuck->anchor.place, &center, &velocity);
    return dvec3_round(center);
}

void recording_follow_anchors(Recording *recording, const MotionSteps *motion_steps)
{
    const uint64_t *ids = recording->columns[COLUMN_ID].data;
    const Pose *shown = motion_steps->shown;
    for (size_t i = 0, row = 0; i < recording->stuck.count; i++) {
        const StuckParticle *stuck = &recording->stuck.items[i];
        while (row < recording->count && ids[row] < stuck->id) {
            row++;
        }
        if (row == recording->count || ids[row] != stuck->id ||
            !shown->visible[shown->surfaces[stuck->surface].node]) {
            continue;
        }
        for (int motion_step = 0; motion_step < recording->motion_step_count; motion_step++) {
            Vec4 *sphere = cell(recording, COLUMN_SPHERE, motion_step, row);
            Vec3 center = anchored_center(stuck, motion_steps->poses[motion_step]);
            if (vec3_distance(center, center_of(sphere)) > STRAY_PER_RADIUS * sphere->w) {
                *sphere = (Vec4){center.x, center.y, center.z, sphere->w};
            }
        }
    }
}

static const void *column_data(const Recording *recording, ColumnName name)
{
    return has_column(recording, name) ? recording->columns[name].data : NULL;
}

PointCloud recording_point_cloud(const Recording *recording)
{
    return (PointCloud){.node = recording->emitter->node,
                        .count = recording->count,
                        .ids = column_data(recording, COLUMN_ID),
                        .spheres = column_data(recording, COLUMN_SPHERE),
                        .velocities = column_data(recording, COLUMN_VELOCITY),
                        .tints = column_data(recording, COLUMN_TINT),
                        .glows = column_data(recording, COLUMN_GLOW),
                        .temperatures = column_data(recording, COLUMN_TEMPERATURE),
                        .is_drawn_as_surface = is_drawn_as_surface(recording),
                        .lives = column_data(recording, COLUMN_LIFE),
                        .instance_surface = NONE,
                        .orientations = column_data(recording, COLUMN_ORIENTATION)};
}

void recording_free(Recording *recording)
{
    free(recording->stuck.items);
    for (int name = 0; name < COLUMN_COUNT; name++) {
        free(recording->columns[name].data);
    }
}
