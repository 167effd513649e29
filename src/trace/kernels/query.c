/* Tracing one packet of rays: against the panels first, then through Embree for the rays that come near a
 * set. */
#include "trace/kernels/query.h"

#include "trace/embree.h"

#define JOIN(name, width) name##width
#define WITH_WIDTH(name, width) JOIN(name, width)
#define PACKET(name) WITH_WIDTH(name, LANES)

typedef struct PACKET(RTCRay) EmbreeRays;
typedef struct PACKET(RTCRayHit) EmbreeRayHits;

typedef struct {
    Mask is_hit;
    Mask is_second; /* in the second triangle of a pair */
    Float distance;
} PanelHit;

LANE_INLINE PanelHit meet_panel(const Panel *panel, const Rays *rays, Float far, Mask active)
{
    Float3 offset = sub(rays->origin, splat3(panel->corner));
    Float3 normal = splat3(panel->normal);
    PanelHit hit = {.distance = -dot(offset, normal) / dot(rays->direction, normal)};
    hit.is_hit = active & less(rays->near, hit.distance) & less(hit.distance, far);
    if (!any(hit.is_hit)) {
        return hit;
    }
    Float3 point = add_scaled(offset, rays->direction, hit.distance);
    Float u = dot(point, splat3(panel->u_axis));
    Float v = dot(point, splat3(panel->v_axis));
    Float slack = (hit.distance + panel->reach) * panel->slack;
    Float furthest = u + v;
    if (panel->is_pair) {
        hit.is_second = greater(furthest, splat(1));
        furthest = maximum(u, v);
    }
    hit.is_hit &= less(-slack, minimum(u, v)) & less(furthest, 1 + slack);
    return hit;
}

/* Embree must never see a ray that is not finite. */
LANE_INLINE Mask may_meet(const ShapeSet *set, const Rays *rays, Float far, Mask active)
{
    Float size = sum(absolute3(rays->origin)) + sum(absolute3(rays->direction));
    return active & crosses_bounds(rays, far, &set->bounds) & less(size, splat(FAR_AWAY));
}

/* Where Embree has no kernel as wide as the packet, it tells the rays to leave out only by their
 * empty range. */
LANE_INLINE void fill_packet(EmbreeRays *packet, const Rays *rays, Float far, unsigned kinds, Mask active)
{
    store(packet->org_x, rays->origin.x);
    store(packet->org_y, rays->origin.y);
    store(packet->org_z, rays->origin.z);
    store(packet->dir_x, rays->direction.x);
    store(packet->dir_y, rays->direction.y);
    store(packet->dir_z, rays->direction.z);
    store(packet->tnear, keep(active, rays->near));
    store(packet->tfar, choose(active, far, splat(-INFINITY)));
    store(packet->time, keep(active, rays->time));
    store_int((int32_t *)packet->mask, splat_int((int32_t)kinds));
    store_int((int32_t *)packet->id, splat_int(0));
    store_int((int32_t *)packet->flags, splat_int(0));
}

LANE_INLINE Int valid_words(Mask active)
{
    return choose_int(active, splat_int(-1), splat_int(0));
}

Hits trace_closest(const Tracer *tracer, const Rays *rays, Mask active, unsigned kinds, bool is_coherent)
{
    /* Of two surfaces in one plane the earlier wins, whatever the rounding. */
    const float LEAD = 1 - 0x1p-19f;
    Hits hits = {.shape = splat_int(NONE)};
    Float far = rays->far;
    for (int i = 0; i < tracer->panels.count; i++) {
        const Panel *panel = &tracer->panels.items[i];
        if (panel->seen_by & kinds) {
            PanelHit hit = meet_panel(panel, rays, far, active);
            Int triangle =
                choose_int(hit.is_second, splat_int(panel->triangle + 1), splat_int(panel->triangle));
            far = choose(hit.is_hit, hit.distance * LEAD, far);
            hits.shape = choose_int(hit.is_hit, splat_int(panel->id), hits.shape);
            hits.primitive = choose_int(hit.is_hit, triangle, hits.primitive);
        }
    }
    for (int i = 0; i < tracer->set_count; i++) {
        Mask near = may_meet(tracer->sets[i], rays, far, active);
        if (!any(near)) {
            continue;
        }
        EmbreeRayHits packet;
        fill_packet(&packet.ray, rays, far, kinds, near);
        store_int((int32_t *)packet.hit.geomID, splat_int(NONE));
        store_int((int32_t *)packet.hit.primID, splat_int(0));
        store_int((int32_t *)packet.hit.instID[0], splat_int(NONE));
        Int valid = valid_words(near);
        EMBREE_INTERSECT(PACKET(rtcIntersect), (const int *)&valid, tracer->sets[i]->scene, &packet,
                         is_coherent);

        Int shape = load_int((const int32_t *)packet.hit.geomID);
        Int instance = load_int((const int32_t *)packet.hit.instID[0]);
        Mask is_hit = near & less_int(splat_int(NONE), shape);
        far = choose(is_hit, load(packet.ray.tfar) * LEAD, far);
        hits.shape =
            choose_int(is_hit, choose_int(less_int(splat_int(NONE), instance), instance, shape), hits.shape);
        hits.primitive = choose_int(is_hit, load_int((const int32_t *)packet.hit.primID), hits.primitive);
    }
    hits.rough_distance = far;
    return hits;
}

/* Debian 12's Embree is miscompiled for AVX-512: its test of coherent shadow rays reads a mask of 16 bits as
 * 64, and may loop for ever on whatever the stack held. So those go as incoherent. */
Mask trace_blocked(const Tracer *tracer, const Rays *rays, Mask active, unsigned kinds, bool is_coherent)
{
    Mask open = active;
    for (int i = 0; i < tracer->panels.count; i++) {
        const Panel *panel = &tracer->panels.items[i];
        if (panel->seen_by & kinds) {
            open &= mask_not(meet_panel(panel, rays, rays->far, open).is_hit);
        }
    }
    for (int i = 0; i < tracer->set_count; i++) {
        Mask near = may_meet(tracer->sets[i], rays, rays->far, open);
        if (any(near)) {
            EmbreeRays packet;
            fill_packet(&packet, rays, rays->far, kinds, near);
            Int valid = valid_words(near);
            EMBREE_OCCLUDED(PACKET(rtcOccluded), (const int *)&valid, tracer->sets[i]->scene, &packet,
                            is_coherent && LANES < 16);
            open &= mask_not(near & negative(load(packet.tfar)));
        }
    }
    return active & mask_not(open);
}
