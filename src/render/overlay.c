/* Bones and motion trails as lines over a picture. */
#include "render/overlay.h"

#include "render/stroke.h"
#include "render/view.h"

enum {
    TRAIL_STEPS_PER_FRAME = 2,
    HORIZON_HALVINGS = 12,
    PIXELS_PER_UNIT = 540 /* lines are one unit wide, and grow with the picture */
};

static const Vec4 BONE_COLOR = {1, 1, 1, 1};
static const Vec4 JOINT_COLOR = {1, 0.75f, 0.05f, 1};
static const Vec4 PAST_COLOR = {1, 0.12f, 0.05f, 1};
static const Vec4 FUTURE_COLOR = {0.05f, 0.85f, 0.35f, 1};
static const Vec4 OUTLINE_COLOR = {0, 0, 0, 0.6f};
static const float LINE_RADIUS = 0.6f;
static const float DOT_RADIUS = 1.6f;
static const float OUTLINE_WIDTH = 0.8f;

typedef struct {
    const Pose *pose;
    View view;
    float unit; /* pixels */
    ARRAY(Stroke) strokes;
    bool failed;
} Sketch;

/* A point, fixed in a node's space, that leaves a trail. */
typedef struct {
    int32_t node;
    Vec3 point;
    Vec3 previous; /* in the world, one step earlier */
} Marker;

typedef struct {
    bool has_child_bone;
    bool is_known;
    bool is_on_skeleton;
} Lineage;

static void add_stroke(Sketch *sketch, Vec2 from, Vec2 to, float radius, Vec4 color)
{
    sketch->failed |= !ARRAY_PUSH(&sketch->strokes, (Stroke){from, to, radius * sketch->unit, color});
}

static bool project(const Sketch *sketch, Vec3 point, Vec2 *pixel)
{
    return view_project(&sketch->view, point, pixel) && isfinite(pixel->x) && isfinite(pixel->y);
}

/* The part of a line that is in front of the camera. False if none is, or if it crosses a panorama's seam. */
static bool project_line(const Sketch *sketch, Vec3 from, Vec3 to, Vec2 ends[2])
{
    bool sees_from = project(sketch, from, &ends[0]);
    bool sees_to = project(sketch, to, &ends[1]);
    if (sees_from != sees_to) {
        Vec3 seen = sees_from ? from : to;
        Vec3 hidden = sees_from ? to : from;
        for (int i = 0; i < HORIZON_HALVINGS; i++) {
            Vec3 middle = vec3_lerp(seen, hidden, 0.5f);
            *(project(sketch, middle, &ends[sees_from]) ? &seen : &hidden) = middle;
        }
        return project(sketch, seen, &ends[sees_from]);
    }
    return sees_from && (sketch->view.type != CAMERA_EQUIRECTANGULAR ||
                         fabsf(ends[0].x - ends[1].x) < sketch->view.resolution.x / 2);
}

static void add_dot(Sketch *sketch, Vec3 point, Vec4 color)
{
    Vec2 pixel;
    if (project(sketch, point, &pixel)) {
        add_stroke(sketch, pixel, pixel, DOT_RADIUS, color);
    }
}

/* A kite that is widest near the head, so that it shows which way the bone points. */
static void add_bone(Sketch *sketch, const Bone *bone)
{
    const float shoulder = 0.2f;
    const float half_width = 0.08f;
    const float widest = 5 * sketch->unit;
    const Affine *world_from_bone = &sketch->pose->world_from_node[bone->node];
    Vec2 ends[2];
    if (project_line(sketch, world_from_bone->origin, affine_point(world_from_bone, bone->tail), ends)) {
        Vec2 along = {ends[1].x - ends[0].x, ends[1].y - ends[0].y};
        float share = min_float(half_width, widest / sqrtf(along.x * along.x + along.y * along.y));
        for (int side = -1; side <= 1; side += 2) {
            Vec2 corner = {ends[0].x + shoulder * along.x - (float)side * share * along.y,
                           ends[0].y + shoulder * along.y + (float)side * share * along.x};
            add_stroke(sketch, ends[0], corner, LINE_RADIUS, BONE_COLOR);
            add_stroke(sketch, corner, ends[1], LINE_RADIUS, BONE_COLOR);
        }
    }
}

static void add_bones(Sketch *sketch)
{
    const Pose *pose = sketch->pose;
    for (size_t i = 0; i < pose->parts.bones.count; i++) {
        const Bone *bone = &pose->parts.bones.items[i];
        if (pose->visible[bone->node]) {
            add_bone(sketch, bone);
            add_dot(sketch, pose->world_from_node[bone->node].origin, JOINT_COLOR);
        }
    }
}

static bool is_bone(const Parts *parts, int32_t node)
{
    return parts->nodes.items[node].bone != NONE;
}

/* Whether a node is a bone or hangs from one. Each climb notes its answer on the way, so none is
 * made twice. */
static bool is_on_skeleton(const Parts *parts, Lineage *lineages, int32_t node)
{
    int32_t top = node;
    while (top != NONE && !lineages[top].is_known && !is_bone(parts, top)) {
        top = parts->nodes.items[top].parent;
    }
    bool answer = top != NONE && (is_bone(parts, top) || lineages[top].is_on_skeleton);
    for (; node != top; node = parts->nodes.items[node].parent) {
        lineages[node].is_known = true;
        lineages[node].is_on_skeleton = answer;
    }
    return answer;
}

/* Marks the tails of the bones that end a limb, and the origins of the moving objects that no bone carries.
 * The view's own camera has no trail, since it would pass through the lens. */
static size_t choose_markers(const Pose *pose, Lineage *lineages, Marker *markers)
{
    const Parts *parts = &pose->parts;
    for (size_t i = 0; i < parts->bones.count; i++) {
        int32_t parent = parts->nodes.items[parts->bones.items[i].node].parent;
        if (parent != NONE) {
            lineages[parent].has_child_bone = true;
        }
    }
    size_t count = 0;
    for (int32_t i = 0; i < (int32_t)parts->nodes.count; i++) {
        const Node *node = &parts->nodes.items[i];
        bool is_thing = node->object == i || node->mesh != NONE;
        bool is_shown =
            is_bone(parts, i) ? !lineages[i].has_child_bone : is_thing && !is_on_skeleton(parts, lineages, i);
        if (is_shown && pose->moves[i] && pose->visible[i] && i != parts->settings.render.camera) {
            Vec3 point = is_bone(parts, i) ? parts->bones.items[node->bone].tail : vec3(0, 0, 0);
            markers[count++] = (Marker){.node = i, .point = point};
        }
    }
    return count;
}

/* Dots stand on whole frames, so that their spacing shows the speed. */
static void extend_trail(Sketch *sketch, Marker *marker, const Pose *other, int step, bool is_first)
{
    Vec3 point = affine_point(&other->world_from_node[marker->node], marker->point);
    Vec2 ends[2];
    bool has_moved = !is_first && vec3_distance(marker->previous, point) > 0;
    if (has_moved && project_line(sketch, marker->previous, point, ends)) {
        Vec4 color = step <= 0 ? PAST_COLOR : FUTURE_COLOR;
        add_stroke(sketch, ends[0], ends[1], LINE_RADIUS, color);
        if (step % TRAIL_STEPS_PER_FRAME == 0) {
            add_dot(sketch, point, step == 0 ? BONE_COLOR : color);
        }
    }
    marker->previous = point;
}

static bool follow_markers(Sketch *sketch, Marker *markers, size_t count, Pool *pool, tw_error *error)
{
    const Settings *settings = &sketch->pose->parts.settings;
    int reach = settings->render.output.overlay.trail_frames * TRAIL_STEPS_PER_FRAME;
    Pose *other = pose_create(sketch->pose->scene, error);
    bool ok = other != NULL;
    for (int step = -reach; ok && count > 0 && step <= reach; step++) {
        double frame = sketch->pose->frame + (double)step / TRAIL_STEPS_PER_FRAME;
        ok = pose_evaluate(other, frame, POSE_TRANSFORMS, pool, error);
        for (size_t i = 0; ok && i < count; i++) {
            extend_trail(sketch, &markers[i], other, step, step == -reach);
        }
    }
    pose_destroy(other);
    return ok;
}

static bool add_trails(Sketch *sketch, Pool *pool, tw_error *error)
{
    size_t node_count = sketch->pose->parts.nodes.count;
    Lineage *lineages = NEW(Lineage, node_count);
    Marker *markers = NEW(Marker, node_count);
    bool ok =
        lineages && markers
            ? follow_markers(sketch, markers, choose_markers(sketch->pose, lineages, markers), pool, error)
            : fail_memory(error);
    free(lineages);
    free(markers);
    return ok;
}

/* The caller frees the strokes, whatever the outcome. */
static bool sketch_pose(Sketch *sketch, const Pose *pose, Pool *pool, tw_error *error)
{
    const RenderSettings *settings = &pose->parts.settings.render;
    const OverlaySettings *overlay = &settings->output.overlay;
    *sketch = (Sketch){.pose = pose, .unit = max_float(1, (float)settings->height / PIXELS_PER_UNIT)};
    if (!overlay->bones && !overlay->trails) {
        return true;
    }
    sketch->view = view_of(pose, settings->camera);
    if (overlay->trails && !add_trails(sketch, pool, error)) {
        return false;
    }
    if (overlay->bones) {
        add_bones(sketch);
    }
    return !sketch->failed || fail_memory(error);
}

bool overlay_hash(const Pose *pose, Pool *pool, Hash *hash, tw_error *error)
{
    Sketch sketch;
    bool ok = sketch_pose(&sketch, pose, pool, error);
    if (ok && sketch.strokes.count > 0) {
        hash_add(hash, sketch.strokes.items, sketch.strokes.count * sizeof(Stroke));
    }
    free(sketch.strokes.items);
    return ok;
}

/* Dark outlines go under all the lines, so that they show on any background. */
static void draw_sketch(const Sketch *sketch, Region region, Vec4 *layer)
{
    for (size_t i = 0; i < sketch->strokes.count; i++) {
        Stroke outline = sketch->strokes.items[i];
        outline.radius += OUTLINE_WIDTH * sketch->unit;
        outline.color = OUTLINE_COLOR;
        stroke_draw(&outline, region, layer);
    }
    for (size_t i = 0; i < sketch->strokes.count; i++) {
        stroke_draw(&sketch->strokes.items[i], region, layer);
    }
}

bool overlay_draw(const Pose *pose, Region region, Pool *pool, Vec4 **layer, tw_error *error)
{
    *layer = NULL;
    Sketch sketch;
    bool ok = sketch_pose(&sketch, pose, pool, error);
    if (ok && sketch.strokes.count > 0) {
        *layer = NEW(Vec4, (size_t)region.width * (size_t)region.height);
        ok = *layer || fail_memory(error);
    }
    if (*layer) {
        draw_sketch(&sketch, region, *layer);
    }
    free(sketch.strokes.items);
    return ok;
}
