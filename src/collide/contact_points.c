/* Moves a shape along its path until it is near the other (Mirtich's conservative advancement), and there
 * cuts the one's face to the outline of the other's. So a fast shape meets what lies in its way and nothing
 * beside it. */
#include "collide/contact_points.h"

#include "math/nearest.h"

#define SAME_NORMAL_COSINE 0.9995 /* patches within 1.8° are one */
#define SNAP_COSINE 0.995         /* a normal within 5.7° of a face's may be that face's */
#define LEAST_FACE_COSINE 0.5
#define PARALLEL_COSINE 0.995
#define SEAM_SINE 1e-3

enum {
    MOST_ADVANCES = 16,
    MOST_FAN = 64,
    MOST_LOOSE_POINTS = CLIP_MOST_CORNERS + PATCH_POINTS + 1
};

/* Before they are cut down to a patch. */
typedef struct {
    int count;
    ContactPoint items[MOST_LOOSE_POINTS];
} LoosePoints;

/* Two shapes, with `b` moved on by `advance`. */
typedef struct {
    const Convex *a;
    Convex b;
    DVec3 advance;
    const ContactQuery *query;
    Separation found;
} Approach;

/* False if they do not come near within the step. */
static bool close_in(Approach *pair, DVec3 hint)
{
    const ContactQuery *query = pair->query;
    double share = 0;
    for (int i = 0; i < MOST_ADVANCES; i++) {
        pair->found = convex_separation(pair->a, &pair->b, hint, query->margin);
        if (pair->found.distance <= query->margin) {
            return true;
        }
        double closing = -dvec3_dot(pair->found.normal, query->travel);
        if (!(closing * (1 - share) > pair->found.distance - query->margin)) {
            return false;
        }
        double more = min_double((pair->found.distance - query->slop) / closing, 1 - share);
        share += more;
        pair->b.origin = dvec3_add_scaled(pair->b.origin, query->travel, more);
        pair->advance = dvec3_scale(query->travel, share);
        hint = pair->found.normal;
    }
    return false;
}

static void add_point(const Approach *pair, DVec3 on_a, double separation, LoosePoints *points)
{
    DVec3 normal = pair->found.normal;
    DVec3 on_b = dvec3_sub(dvec3_add_scaled(on_a, normal, separation), pair->advance);
    points->items[points->count++] =
        (ContactPoint){on_a, on_b, separation - dvec3_dot(normal, pair->advance)};
}

/* Cuts `incident` to the outline of `reference`, as seen along the normal. */
static void clip_to_outline(const ClipPolygon *reference, DVec3 normal, ClipPolygon *incident)
{
    const DVec3 *corners = reference->corners;
    DVec3 middle = DVEC3_ZERO;
    for (int i = 0; i < reference->count; i++) {
        middle = dvec3_add_scaled(middle, corners[i], 1.0 / reference->count);
    }
    for (int i = 0; i < reference->count && incident->count > 0; i++) {
        DVec3 edge = dvec3_sub(corners[i + 1 < reference->count ? i + 1 : 0], corners[i]);
        DVec3 outwards = reference->count == 2 ? dvec3_reject(edge, normal) : dvec3_cross(edge, normal);
        outwards = dvec3_dot(outwards, dvec3_sub(middle, corners[i])) > 0 ? dvec3_negate(outwards) : outwards;
        clip_polygon(incident, (ClipPlane){outwards, dvec3_dot(outwards, corners[i])});
    }
}

/* Adds the points where the other shape's feature lies over `reference`, whose plane has the normal `plane`.
 */
static void add_overlap(const Approach *pair, const ClipPolygon *reference, DVec3 plane, bool is_on_a,
                        ClipPolygon *incident, LoosePoints *points)
{
    DVec3 normal = pair->found.normal;
    double farthest = pair->query->margin + max_double(-dvec3_dot(normal, pair->query->travel), 0);
    double slant = 1 / dvec3_dot(normal, plane);
    clip_to_outline(reference, normal, incident);
    for (int i = 0; i < incident->count; i++) {
        DVec3 corner = incident->corners[i];
        double height = dvec3_dot(dvec3_sub(corner, reference->corners[0]), plane) * slant;
        double separation = (is_on_a ? height : -height) - pair->a->rounding - pair->b.rounding;
        if (separation <= farthest) {
            add_point(pair, dvec3_add_scaled(corner, normal, pair->a->rounding - (is_on_a ? height : 0)),
                      separation, points);
        }
    }
}

static DVec3 direction_of(const ClipPolygon *line)
{
    return dvec3_normalize(dvec3_sub(line->corners[1], line->corners[0]));
}

/* The points of two faces or lines that lie against each other. A normal that is nearly a face's becomes it.
 */
static void add_features(Approach *pair, LoosePoints *points)
{
    Separation *found = &pair->found;
    ClipPolygon of_a;
    ClipPolygon of_b;
    DVec3 plane_a = convex_feature(pair->a, found->normal, &of_a);
    DVec3 plane_b = dvec3_negate(convex_feature(&pair->b, dvec3_negate(found->normal), &of_b));
    const double preference = 1e-4;
    bool is_on_a = dvec3_dot(plane_a, found->normal) + preference >= dvec3_dot(plane_b, found->normal);
    DVec3 plane = is_on_a ? plane_a : plane_b;
    double cosine = dvec3_dot(plane, found->normal);
    if (cosine > SNAP_COSINE && convex_gap(pair->a, &pair->b, plane) > found->distance - pair->query->slop) {
        found->normal = plane;
    }
    if (cosine > LEAST_FACE_COSINE) {
        add_overlap(pair, is_on_a ? &of_a : &of_b, plane, is_on_a, is_on_a ? &of_b : &of_a, points);
    } else if (of_a.count == 2 && of_b.count == 2 &&
               fabs(dvec3_dot(direction_of(&of_a), direction_of(&of_b))) > PARALLEL_COSINE) {
        plane = dvec3_normalize(dvec3_reject(found->normal, direction_of(&of_a)));
        if (dvec3_dot(plane, found->normal) > SNAP_COSINE) {
            add_overlap(pair, &of_a, plane, true, &of_b, points);
        }
    }
}

static int deepest_of(const ContactPoint *points, int count, double tolerance)
{
    int deepest = 0;
    for (int i = 1; i < count; i++) {
        deepest = points[i].separation < points[deepest].separation - tolerance ? i : deepest;
    }
    return deepest;
}

/* How much a point would add to the patch: its distance from a first point or a line, or else how far it lies
 * outside a triangle. */
static double gain_of(const ContactPatch *patch, DVec3 point)
{
    const ContactPoint *kept = patch->points;
    DVec3 nearest = kept[0].on_b;
    if (patch->count > 1) {
        DVec3 third = kept[patch->count - 1].on_b;
        nearest = triangle_point(nearest, kept[1].on_b, third,
                                 triangle_nearest_weights(nearest, kept[1].on_b, third, point));
    }
    return dvec3_square(dvec3_reject(dvec3_sub(point, nearest), patch->normal));
}

/* Keeps the deepest point, and those that span the most with it. A point that touches beats one that only
 * may. */
static void choose_points(const LoosePoints *points, double slop, ContactPatch *patch)
{
    const double clearly_more = 1.05;
    patch->points[0] = points->items[deepest_of(points->items, points->count, slop / 4)];
    double least = patch->points[0].separation;
    for (patch->count = 1; patch->count < PATCH_POINTS && patch->count < points->count; patch->count++) {
        int best = -1;
        double most = 0;
        for (int i = 0; i < points->count; i++) {
            double gain = gain_of(patch, points->items[i].on_b);
            double worth = gain / (1 + max_double(points->items[i].separation - least - slop, 0) / slop);
            if (gain > slop * slop && worth > clearly_more * most) {
                most = worth;
                best = i;
            }
        }
        if (best < 0) {
            return;
        }
        patch->points[patch->count] = points->items[best];
    }
}

/* The patch with this normal, or a new one, or else the farthest if that is farther than `separation`. */
static ContactPatch *patch_for(ContactPatches *patches, DVec3 normal, double separation)
{
    ContactPatch *farthest = patches->items;
    for (ContactPatch *patch = patches->items; patch < patches->items + patches->count; patch++) {
        if (dvec3_dot(patch->normal, normal) > SAME_NORMAL_COSINE) {
            return patch;
        }
        farthest = patch->points[0].separation > farthest->points[0].separation ? patch : farthest;
    }
    if (patches->count < MOST_PATCHES) {
        farthest = &patches->items[patches->count++];
    } else if (farthest->points[0].separation <= separation) {
        return NULL;
    }
    farthest->count = 0;
    return farthest;
}

static void add_patch(const Approach *pair, LoosePoints *points, ContactPatches *patches)
{
    if (points->count == 0) {
        return;
    }
    double separation = points->items[deepest_of(points->items, points->count, 0)].separation;
    ContactPatch *patch = patch_for(patches, pair->found.normal, separation);
    if (!patch) {
        return;
    }
    if (patch->count == 0 || separation < patch->points[0].separation) {
        patch->normal = pair->found.normal;
        patch->drift = pair->query->drift;
    }
    for (int i = 0; i < patch->count; i++) {
        points->items[points->count++] = patch->points[i];
    }
    choose_points(points, pair->query->slop, patch);
}

static void add_contact(Approach *pair, ContactPatches *patches)
{
    LoosePoints points;
    points.count = 0;
    if (pair->a->kind != CONVEX_SPHERE && pair->b.kind != CONVEX_SPHERE) {
        add_features(pair, &points);
    }
    double nearest = pair->found.distance - dvec3_dot(pair->found.normal, pair->advance);
    if (points.count == 0 ||
        points.items[deepest_of(points.items, points.count, 0)].separation > nearest + pair->query->slop) {
        add_point(pair, pair->found.on_a, pair->found.distance, &points);
    }
    add_patch(pair, &points, patches);
}

/* Does `b` only slide on to a face of the box `a`, from a neighbour that is level with it? The box's edge
 * must not stop it. Sets the normal to that face's. */
static bool slides_over(Approach *pair)
{
    const ContactQuery *query = pair->query;
    DVec3 left = dvec3_sub(query->travel, pair->advance);
    if (pair->a->kind != CONVEX_BOX || pair->b.rounding > 0 ||
        -dvec3_dot(pair->found.normal, left) <= pair->found.distance) {
        return false;
    }
    DVec3 face;
    for (uint32_t i = 0; convex_face_normal(pair->a, i, &face); i++) {
        if (fabs(dvec3_dot(face, pair->found.normal)) < LEAST_FACE_COSINE &&
            convex_gap(pair->a, &pair->b, face) + min_double(dvec3_dot(face, left), 0) > -query->slop) {
            pair->found.normal = face;
            return true;
        }
    }
    return false;
}

DVec3 patches_add_convex(const Convex *a, const Convex *b, const ContactQuery *query, DVec3 hint,
                         ContactPatches *patches)
{
    Approach pair = {.a = a, .b = *b, .query = query};
    if (close_in(&pair, hint) && !slides_over(&pair)) {
        add_contact(&pair, patches);
    }
    return pair.found.normal;
}

static bool rises(const MeshTriangle *triangle, uint32_t corner, const Separation *found)
{
    DVec3 point = dvec3_transform_point(triangle->world_from_object,
                                        dvec3_from(triangle->positions[triangle->triangles[corner]]));
    return dvec3_dot(dvec3_normalize(dvec3_sub(point, found->on_a)), found->normal) > SEAM_SINE;
}

/* Goes round a vertex one way, and at an open edge the other way too. */
static bool fan_rises(const MeshTriangle *triangle, uint32_t first, const Separation *found)
{
    for (uint32_t back = 0; back <= 2; back += 2) {
        uint32_t twin = triangle->twins[later_corner(first, back)];
        for (int i = 0; i < MOST_FAN && twin != NO_NEIGHBOR; i++) {
            if (twin / 3 == triangle->index) {
                return false;
            }
            if (rises(triangle, later_corner(twin, 2), found)) {
                return true;
            }
            twin = triangle->twins[later_corner(twin, back ? 2 : 1)];
        }
    }
    return false;
}

/* Does a neighbour rise above the plane of a contact on their common edge or corner? */
static bool is_on_seam(const MeshTriangle *triangle, const Separation *found)
{
    const double on_edge = 1e-6;
    const DVec3 *corners = triangle->corners;
    DVec3 weights = triangle_nearest_weights(corners[0], corners[1], corners[2], found->on_a);
    for (int i = 0; i < 3; i++) {
        uint32_t corner = 3 * triangle->index + (uint32_t)i;
        uint32_t twin = triangle->twins[corner];
        bool is_on_edge = twin != NO_NEIGHBOR && dvec3_at(weights, (i + 2) % 3) < on_edge;
        if ((is_on_edge && rises(triangle, later_corner(twin, 2), found)) ||
            (dvec3_at(weights, i) > 1 - 2 * on_edge && fan_rises(triangle, corner, found))) {
            return true;
        }
    }
    return false;
}

/* Only what lies over the triangle's face, when it reaches its plane. */
static void add_face_contact(Approach *pair, ContactPatches *patches)
{
    ClipPolygon face;
    ClipPolygon incident;
    DVec3 normal =
        convex_feature(pair->a, dvec3_sub(dvec3_sub(pair->b.origin, pair->advance), pair->a->origin), &face);
    if (dvec3_square(normal) == 0) {
        return;
    }
    DVec3 left = dvec3_sub(pair->query->travel, pair->advance);
    double gap = convex_gap(pair->a, &pair->b, normal);
    double closing = -dvec3_dot(normal, left);
    if (gap > 0 && closing > gap) {
        pair->b.origin = dvec3_add_scaled(pair->b.origin, left, gap / closing);
        pair->advance = dvec3_add_scaled(pair->advance, left, gap / closing);
    }
    pair->found.normal = normal;
    convex_feature(&pair->b, dvec3_negate(normal), &incident);
    LoosePoints points;
    points.count = 0;
    add_overlap(pair, &face, normal, true, &incident, &points);
    add_patch(pair, &points, patches);
}

void patches_add_triangle(const MeshTriangle *triangle, const Convex *b, const ContactQuery *query,
                          ContactPatches *patches)
{
    Convex a = convex_triangle(triangle->corners);
    Approach pair = {.a = &a, .b = *b, .query = query};
    ClipPolygon face;
    DVec3 normal = convex_feature(&a, dvec3_sub(b->origin, a.origin), &face);
    if (dvec3_square(normal) == 0 || !close_in(&pair, normal)) {
        return;
    }
    if (dvec3_dot(pair.found.normal, normal) < 1 - SEAM_SINE * SEAM_SINE &&
        is_on_seam(triangle, &pair.found)) {
        add_face_contact(&pair, patches);
    } else {
        add_contact(&pair, patches);
    }
}
