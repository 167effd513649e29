/* The scenes that a run's frames come from. */
#include "sequence/scene_segments.h"

#include "base/integer.h"
#include "blender/blend_scene.h"

/* A short segment gives the first picture soon. A long one saves decoding textures and building hierarchies.
 */
enum {
    FIRST_SEGMENT_FRAMES = 2,
    MOST_SEGMENT_FRAMES = 32
};

void scene_segment_hold(SceneSegment *segment)
{
    if (segment) {
        atomic_fetch_add(&segment->holders, 1);
    }
}

void scene_segment_release(SceneSegment *segment)
{
    if (!segment || atomic_fetch_sub(&segment->holders, 1) > 1) {
        return;
    }
    const RenderStats own = segment->pipeline ? frame_pipeline_stats(segment->pipeline) : (RenderStats){0};
    SceneSegments *owner = segment->owner;
    pthread_mutex_lock(&owner->mutex);
    render_stats_add(&owner->stats, own);
    pthread_mutex_unlock(&owner->mutex);
    scene_hasher_destroy(segment->hasher);
    frame_pipeline_destroy(segment->pipeline);
    tw_scene_free(segment->own_scene);
    free(segment);
}

/* Takes over `own_scene`, which may be NULL. */
static bool make_current(SceneSegments *segments, Scene *own_scene, tw_error *error)
{
    SceneSegment *segment = NEW(SceneSegment, 1);
    if (!segment) {
        tw_scene_free(own_scene);
        return fail_memory(error);
    }
    const Scene *scene = own_scene ? own_scene : segments->scene;
    segments->current = segment;
    segment->own_scene = own_scene;
    segment->owner = segments;
    atomic_init(&segment->holders, 1);
    segment->pipeline = frame_pipeline_create(scene, segments->engine, error);
    if (!segment->pipeline) {
        return false;
    }
    frame_pipeline_join(segment->pipeline, (FilmOwner){segment, scene_segment_hold, scene_segment_release},
                        &segments->recent);
    segment->hasher = scene_hasher_create(scene, error);
    return segment->hasher != NULL;
}

static bool is_cancelled(void *segments)
{
    return !engine_may_go_on(((const SceneSegments *)segments)->engine, NULL);
}

/* Sets Blender to work on the frames from `first` on. */
static size_t request_from(SceneSegments *segments, size_t first, tw_error *error)
{
    const tw_frames rest = {segments->frames.numbers + first, segments->frames.count - first};
    size_t count = blend_scene_request_run(segments->scene, rest, segments->most,
                                           (CancelCheck){is_cancelled, segments}, error);
    segments->most = min_size(2 * segments->most, MOST_SEGMENT_FRAMES);
    return count;
}

bool scene_segments_begin(SceneSegments *segments, tw_error *error)
{
    pthread_mutex_init(&segments->mutex, NULL);
    segments->most = FIRST_SEGMENT_FRAMES;
    if (segments->scene->blend.is_on_demand) {
        return true;
    }
    segments->end = segments->frames.count;
    return make_current(segments, NULL, error);
}

static bool advance(SceneSegments *segments, tw_error *error)
{
    scene_segment_release(segments->current);
    segments->current = NULL;
    size_t first = segments->end;
    size_t count = segments->next_count > 0 ? segments->next_count : request_from(segments, first, error);
    segments->end += count;
    bool is_last = segments->end == segments->frames.count;
    segments->next_count = count == 0 || is_last ? 0 : request_from(segments, segments->end, error);
    if (segments->next_count == 0 && (count == 0 || !is_last)) {
        return false;
    }
    const tw_frames run = {segments->frames.numbers + first, count};
    Scene *scene = blend_scene_load_run(segments->scene, run, (CancelCheck){is_cancelled, segments}, error);
    if (is_last) {
        blend_scene_stop_blender(segments->scene);
    }
    return scene && make_current(segments, scene, error);
}

SceneSegment *scene_segments_take(SceneSegments *segments, size_t index, tw_error *error)
{
    if (index >= segments->end + segments->next_count) {
        segments->end = index;
        segments->next_count = 0;
    }
    if (index >= segments->end && !advance(segments, error)) {
        return NULL;
    }
    scene_segment_hold(segments->current);
    return segments->current;
}

void scene_segments_end(SceneSegments *segments)
{
    if (segments->most == 0) {
        return;
    }
    recent_films_free(&segments->recent);
    scene_segment_release(segments->current);
    segments->current = NULL;
    segments->most = 0;
    pthread_mutex_destroy(&segments->mutex);
}
