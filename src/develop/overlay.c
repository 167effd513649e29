/* Bones and motion trails as lines over a picture. */
#include "develop/overlay.h"

#include "animate/evaluate.h"
#include "develop/stroke.h"
#include "render/camera/view.h"

enum {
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
    CameraView view;
    float unit; /* pixels */
    ARRAY(Stroke) strokes;
    bool failed;
} OverlayCanvas;

/* A point, fixed in a node's space, that leaves a trail. */
typedef struct {
    int32_t node;
    Vec3 point;
    Vec3 previous; /* in the world, one step earlier */
} TrailMarker;

typedef struct {
    bool has_child_bone;
    bool is_known;
    bool is_on_skeleton;
} BoneRelations;

static void add_stroke(OverlayCanvas *canvas, Vec2 from, Vec2 to, float radius, Vec4 color)
{
    canvas->failed |= !ARRAY_PUSH(&canvas->strokes, (Stroke){from, to, radius * canvas->unit, color});
}

static bool project(const OverlayCanvas *canvas, Vec3 point, Vec2 *pixel)
{
    return view_project(&canvas->view, point, pixel) && isfinite(pixel->x) && isfinite(pixel->y);
}

/* The part of a line that is in front of the camera. False if none is, or if it crosses a panorama's seam. */
static bool project_line(const OverlayCanvas *canvas, Vec3 from, Vec3 to, Vec2 ends[2])
{
    bool sees_from = project(canvas, from, &ends[0]);
    bool sees_to = project(canvas, to, &ends[1]);
    if (sees_from != sees_to) {
        Vec3 seen = sees_from ? from : to;
        Vec3 hidden = sees_from ? to : from;
        for (int i = 0; i < HORIZON_HALVINGS; i++) {
            Vec3 middle = vec3_lerp(seen, hidden, 0.5f);
            *(project(canvas, middle, &ends[sees_from]) ? &seen : &hidden) = middle;
        }
        return project(canvas, seen, &ends[sees_from]);
    }
    return sees_from && (canvas->view.type != CAMERA_EQUIRECTANGULAR ||
                         fabsf(ends[0].x - ends[1].x) < canvas->view.resolution.x / 2);
}

static void add_dot(OverlayCanvas *canvas, Vec3 point, Vec4 color)
{
    Vec2 pixel;
    if (project(canvas, point, &pixel)) {
        add_stroke(canvas, pixel, pixel, DOT_RADIUS, color);
    }
}

/* A kite that is widest near the head, so that it shows which way the bone points. */
static void add_bone(OverlayCanvas *canvas, const Bone *bone)
{
    const float shoulder = 0.2f;
    const float half_width = 0.08f;
    const float widest = 5 * canvas->unit;
    const Affine *world_from_bone = &canvas->pose->world_from_node[bone->node];
    Vec2 ends[2];
    if (project_line(canvas, world_from_bone->origin, affine_point(world_from_bone, bone->tail), ends)) {
        Vec2 along = {ends[1].x - ends[0].x, ends[1].y - ends[0].y};
        float share = min_float(half_width, widest / sqrtf(along.x * along.x + along.y * along.y));
        for (int side = -1; side <= 1; side += 2) {
            Vec2 corner = {ends[0].x + shoulder * along.x - (float)side * share * along.y,
                           ends[0].y + shoulder * along.y + (float)side * share * along.x};
            add_stroke(canvas, ends[0], corner, LINE_RADIUS, BONE_COLOR);
            add_stroke(canvas, corner, ends[1], LINE_RADIUS, BONE_COLOR);
        }
    }
}

static void add_bones(OverlayCanvas *canvas)
{
    const Pose *pose = canvas->pose;
    for (size_t i = 0; i < pose->parts.bones.count; i++) {
        const Bone *bone = &pose->parts.bones.items[i];
        if (pose->visible[bone->node]) {
            add_bone(canvas, bone);
            add_dot(canvas, pose->world_from_node[bone->node].origin, JOINT_COLOR);
        }
    }
}

static bool is_bone(const Parts *parts, int32_t node)
{
    return parts->nodes.items[node].bone != NONE;
}

/* Whether a node is a bone or hangs from one. Each climb notes its answer on the way, so none is
 * made twice. */
static bool is_on_skeleton(const Parts *parts, BoneRelations *lineages, int32_t node)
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
static size_t choose_markers(const Pose *pose, BoneRelations *lineages, TrailMarker *markers)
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
            markers[count++] = (TrailMarker){.node = i, .point = point};
        }
    }
    return count;
}

/* Dots stand on whole frames, so that their spacing shows the speed. */
static void extend_trail(OverlayCanvas *canvas, TrailMarker *marker, const Affine *world_from_node, int step,
                         bool is_first)
{
    Vec3 point = affine_point(&world_from_node[marker->node], marker->point);
    Vec2 ends[2];
    bool has_moved = !is_first && vec3_distance(marker->previous, point) > 0;
    if (has_moved && project_line(canvas, marker->previous, point, ends)) {
        Vec4 color = step <= 0 ? PAST_COLOR : FUTURE_COLOR;
        add_stroke(canvas, ends[0], ends[1], LINE_RADIUS, color);
        if (step % TRAIL_STEPS_PER_FRAME == 0) {
            add_dot(canvas, point, step == 0 ? BONE_COLOR : color);
        }
    }
    marker->previous = point;
}

static bool follow_markers(OverlayCanvas *canvas, TrailMarker *markers, size_t count, Pool *pool,
                           tw_error *error)
{
    const Settings *settings = &canvas->pose->parts.settings;
    int reach = settings->render.output.overlay.trail_frames * TRAIL_STEPS_PER_FRAME;
    const Affine *simulated = canvas->pose->trail;
    Pose *other = simulated ? NULL : pose_create(canvas->pose->scene, error);
    bool ok = simulated || other;
    for (int step = -reach; ok && count > 0 && step <= reach; step++) {
        double frame = canvas->pose->frame + (double)step / TRAIL_STEPS_PER_FRAME;
        ok = simulated || pose_evaluate(other, frame, POSE_TRANSFORMS, pool, error);
        const Affine *places = simulated
                                   ? simulated + (size_t)(step + reach) * canvas->pose->parts.nodes.count
                                   : other->world_from_node;
        for (size_t i = 0; ok && i < count; i++) {
            extend_trail(canvas, &markers[i], places, step, step == -reach);
        }
    }
    pose_destroy(other);
    return ok;
}

static bool add_trails(OverlayCanvas *canvas, Pool *pool, tw_error *error)
{
    size_t node_count = canvas->pose->parts.nodes.count;
    BoneRelations *lineages = NEW(BoneRelations, node_count);
    TrailMarker *markers = NEW(TrailMarker, node_count);
    bool ok =
        lineages && markers
            ? follow_markers(canvas, markers, choose_markers(canvas->pose, lineages, markers), pool, error)
            : fail_memory(error);
    free(lineages);
    free(markers);
    return ok;
}

/* The caller frees the strokes, whatever the outcome. */
static bool canvas_pose(OverlayCanvas *canvas, const Pose *pose, Pool *pool, tw_error *error)
{
    const RenderSettings *settings = &pose->parts.settings.render;
    const OverlaySettings *overlay = &settings->output.overlay;
    *canvas = (OverlayCanvas){.pose = pose, .unit = max_float(1, (float)settings->height / PIXELS_PER_UNIT)};
    if (!overlay->bones && !overlay->trails) {
        return true;
    }
    canvas->view = view_of(pose, settings->camera);
    if (overlay->trails && !add_trails(canvas, pool, error)) {
        return false;
    }
    if (overlay->bones) {
        add_bones(canvas);
    }
    return !canvas->failed || fail_memory(error);
}

bool overlay_hash(const Pose *pose, Pool *pool, Hash *hash, tw_error *error)
{
    OverlayCanvas canvas;
    bool ok = canvas_pose(&canvas, pose, pool, error);
    if (ok && canvas.strokes.count > 0) {
        hash_add(hash, canvas.strokes.items, canvas.strokes.count * sizeof(Stroke));
    }
    free(canvas.strokes.items);
    return ok;
}

/* Dark outlines go under all the lines, so that they show on any background. */
static void draw_canvas(const OverlayCanvas *canvas, Region region, Vec4 *layer)
{
    for (size_t i = 0; i < canvas->strokes.count; i++) {
        Stroke outline = canvas->strokes.items[i];
        outline.radius += OUTLINE_WIDTH * canvas->unit;
        outline.color = OUTLINE_COLOR;
        stroke_draw(&outline, region, layer);
    }
    for (size_t i = 0; i < canvas->strokes.count; i++) {
        stroke_draw(&canvas->strokes.items[i], region, layer);
    }
}

bool overlay_draw(const Pose *pose, Region region, Pool *pool, Vec4 **layer, tw_error *error)
{
    *layer = NULL;
    OverlayCanvas canvas;
    bool ok = canvas_pose(&canvas, pose, pool, error);
    if (ok && canvas.strokes.count > 0) {
        *layer = NEW(Vec4, (size_t)region.width * (size_t)region.height);
        ok = *layer || fail_memory(error);
    }
    if (*layer) {
        draw_canvas(&canvas, region, *layer);
    }
    free(canvas.strokes.items);
    return ok;
}
