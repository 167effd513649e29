/* Lays out the time steps, and lists which nodes are simulated and which follow those. */
#include "simulate/physics/setup.h"

#include "animate/simulated.h"
#include "math/rigid.h"
#include "simulate/clock.h"

#define USUAL_STEPS_PER_SECOND 96

static bool is_marked(const bool *marks, Place place)
{
    return place.is_set && place.node != NONE && marks[place.node];
}

static bool depends_on_marked(const Parts *parts, const bool *marks, const Node *node)
{
    bool depends = (node->parent != NONE && marks[node->parent]) || is_marked(marks, node->look_at);
    for (int32_t i = 0; i < node->constraints.count; i++) {
        depends = depends || is_marked(marks, parts->constraints.items[node->constraints.first + i].target);
    }
    return depends;
}

static void mark_followers(PhysicsSetup *setup)
{
    const Scene *scene = setup->scene;
    const Parts *parts = &scene->parts;
    bool *marks = setup->follows_body;
    for (bool has_grown = true; has_grown;) {
        has_grown = false;
        for (int32_t root = 0; root < (int32_t)parts->nodes.count; root++) {
            if (marks[root] || !(simulated_is_body(parts, root) ||
                                 depends_on_marked(parts, marks, &parts->nodes.items[root]))) {
                continue;
            }
            has_grown = true;
            for (int32_t node = root; node != NONE; node = physics_setup_next(setup, root, node, false)) {
                marks[node] = true;
            }
        }
    }
    for (size_t i = 0; i < parts->nodes.count; i++) {
        int32_t skin = parts->nodes.items[i].skin;
        for (uint32_t joint = 0; skin != NONE && joint < scene->skins.items[skin].joint_count; joint++) {
            marks[i] = marks[i] || marks[scene->skins.items[skin].joints[joint]];
        }
    }
}

static void list_nodes(PhysicsSetup *setup)
{
    const Parts *parts = &setup->scene->parts;
    for (int32_t i = 0; i < (int32_t)parts->nodes.count; i++) {
        bool is_simulated = simulated_is_body(parts, i) || parts->nodes.items[i].spring != NONE;
        setup->slots[i] = is_simulated ? (int32_t)setup->slot_count++ : NONE;
        setup->surfaces[i] = NONE;
        setup->first_child[i] = NONE;
    }
    for (int32_t i = (int32_t)parts->nodes.count; i-- > 0;) {
        int32_t parent = parts->nodes.items[i].parent;
        setup->next_sibling[i] = parent == NONE ? NONE : setup->first_child[parent];
        if (parent != NONE) {
            setup->first_child[parent] = i;
        }
    }
    for (size_t i = 0; i < setup->pose->surface_count; i++) {
        setup->surfaces[setup->pose->surfaces[i].node] = (int32_t)i;
    }
}

static bool is_still(const PhysicsSetup *setup)
{
    const Parts *parts = &setup->scene->parts;
    bool changes = setup->pose->slots->slots.count > 0 || parts->motion_paths.count > 0;
    for (size_t i = 0; i < parts->forces.count; i++) {
        changes = changes || setup->follows_body[parts->forces.items[i].node];
    }
    for (size_t i = 0; i < setup->pose->surface_count; i++) {
        const Surface *surface = &setup->pose->surfaces[i];
        changes = changes || (surface->motion != SURFACE_STILL && !setup->follows_body[surface->node] &&
                              parts->nodes.items[surface->node].cloth == NONE);
    }
    return !changes;
}

static bool read_pose(PhysicsSetup *setup, double frame, tw_error *error)
{
    if (!pose_evaluate(setup->pose, frame, POSE_POSITIONS, setup->pool, error)) {
        return false;
    }
    if (setup->inputs) {
        physics_inputs_add_pose(setup->inputs, setup->pose, &setup->inputs->constants);
    }
    return true;
}

bool physics_setup_init(PhysicsSetup *setup, const Pose *model, tw_error *error)
{
    const Settings *settings = &model->scene->parts.settings;
    size_t count = model->parts.nodes.count;
    double usual =
        clamp_double(ceil(USUAL_STEPS_PER_SECOND / settings->frames.fps), 1, PHYSICS_MOST_STEPS_PER_FRAME);
    setup->scene = model->scene;
    setup->per_frame =
        settings->physics.steps_per_frame > 0 ? settings->physics.steps_per_frame : (int32_t)usual;
    setup->first_step = -step_holding(-settings->frames.start, setup->per_frame);
    setup->first_frame = step_frame(setup->first_step, setup->per_frame);
    setup->surfaces = NEW(int32_t, count);
    setup->slots = NEW(int32_t, count);
    setup->follows_body = NEW(bool, count);
    setup->first_child = NEW(int32_t, count);
    setup->next_sibling = NEW(int32_t, count);
    if (!setup->surfaces || !setup->slots || !setup->follows_body || !setup->first_child ||
        !setup->next_sibling) {
        return fail_memory(error);
    }
    setup->pose = pose_create_like(model, error);
    if (!setup->pose) {
        return false;
    }
    list_nodes(setup);
    mark_followers(setup);
    setup->is_still = is_still(setup);
    return read_pose(setup, setup->first_frame, error);
}

void physics_setup_free(PhysicsSetup *setup)
{
    pose_destroy(setup->pose);
    free(setup->surfaces);
    free(setup->slots);
    free(setup->follows_body);
    free(setup->first_child);
    free(setup->next_sibling);
}

double physics_setup_start(const PhysicsSetup *setup, double frame)
{
    if (isinf(frame)) {
        return frame;
    }
    return max_double(step_frame(-step_holding(-frame, setup->per_frame), setup->per_frame),
                      setup->first_frame);
}

bool physics_setup_pose(PhysicsSetup *setup, double frame, tw_error *error)
{
    frame = isinf(frame) ? setup->first_frame : physics_setup_start(setup, frame);
    return setup->is_still || frame == setup->pose->frame || read_pose(setup, frame, error);
}

int32_t physics_setup_next(const PhysicsSetup *setup, int32_t root, int32_t node, bool skips_children)
{
    if (!skips_children && setup->first_child[node] != NONE) {
        return setup->first_child[node];
    }
    while (node != root && setup->next_sibling[node] == NONE) {
        node = setup->scene->parts.nodes.items[node].parent;
    }
    return node == root ? NONE : setup->next_sibling[node];
}
