/* Chooses a steady picture's neighbours, and shares their films. */
#include "sequence/steady_window.h"

#include <string.h>

#include "render/camera/view.h"
#include "scene/limits.h"

enum {
    FARTHEST = STEADY_FRAMES - 1 /* frames, for a window that lies all on one side */
};

/* The films around one frame, as far as they were looked at. */
typedef struct {
    double frame;
    const FilmRequest *request;
    const RecentFilms *recent;
    RecentFilms near; /* the frame's own is in the middle */
    tw_error *error;
} WindowSearch;

void shared_film_reset(SharedFilm *film)
{
    film_free(&film->film);
    free(film->noise);
    film->noise = NULL;
    atomic_store(&film->is_reserved, false);
}

static void release(SharedFilm **slot)
{
    SharedFilm *film = *slot;
    *slot = NULL;
    if (film && atomic_fetch_sub(&film->holders, 1) == 1) {
        shared_film_reset(film);
        snapshot_destroy(film->snapshot);
        if (film->request.owner.segment) {
            film->request.owner.release(film->request.owner.segment);
        }
        free(film);
    }
}

static SharedFilm *hold(SharedFilm *film)
{
    atomic_fetch_add(&film->holders, 1);
    return film;
}

static bool serves(const SharedFilm *film, double frame, const FilmRequest *request)
{
    return film && film->snapshot->frame == frame && film->request.passes == request->passes &&
           film->request.format == request->format &&
           memcmp(&film->request.region, &request->region, sizeof(Region)) == 0;
}

/* Finds or evaluates the film that is `offset` frames away. */
static bool fetch(WindowSearch *search, int offset)
{
    SharedFilm **slot = &search->near.films[FARTHEST + offset];
    double frame = search->frame + offset;
    for (size_t i = 0; !*slot && i < COUNT_OF(search->recent->films); i++) {
        SharedFilm *film = search->recent->films[i];
        *slot = serves(film, frame, search->request) ? hold(film) : NULL;
    }
    if (*slot) {
        return true;
    }
    SharedFilm *film = NEW(SharedFilm, 1);
    if (!film) {
        return fail_memory(search->error);
    }
    film->request = *search->request;
    if (film->request.owner.segment) {
        film->request.owner.hold(film->request.owner.segment);
    }
    *slot = hold(film);
    if (!film->request.evaluate(film, frame, search->error)) {
        release(slot);
    }
    return *slot != NULL;
}

static int side_of_range(const FrameRange *range, double frame)
{
    return (frame > range->end) - (frame < range->start);
}

static bool is_in_reach(const WindowSearch *search, int offset)
{
    const FrameRange *range = search->request->range;
    double frame = search->frame + offset;
    return fabs(frame) <= SCENE_FARTHEST_FRAME &&
           side_of_range(range, frame) == side_of_range(range, search->frame);
}

/* A cut changes the camera, or turns or zooms it at once. The poses may be those of two exports of a file. */
static bool is_cut(const Pose *first, const Pose *second)
{
    const float LEAST_COSINE = 0.96f; /* of 16° */
    const float MOST_ZOOM = 1.25f;
    int32_t cameras[] = {first->parts.settings.render.camera, second->parts.settings.render.camera};
    if (cameras[0] == NONE || cameras[1] == NONE ||
        strcmp(first->parts.nodes.items[cameras[0]].name, second->parts.nodes.items[cameras[1]].name) != 0) {
        return true;
    }
    CameraView a = view_of(first, cameras[0]);
    CameraView b = view_of(second, cameras[1]);
    return vec3_dot(a.world_from_camera.z, b.world_from_camera.z) < LEAST_COSINE ||
           a.half_size.y > MOST_ZOOM * b.half_size.y || b.half_size.y > MOST_ZOOM * a.half_size.y;
}

/* Moves `*end` a frame further from the picture, unless the shot ends there. */
static bool extend(WindowSearch *search, int *end, int direction)
{
    int offset = *end + direction;
    if (!is_in_reach(search, offset)) {
        return true;
    }
    if (!fetch(search, offset)) {
        return false;
    }
    SharedFilm *const *films = search->near.films + FARTHEST;
    *end = is_cut(films[*end]->snapshot->pose, films[offset]->snapshot->pose) ? *end : offset;
    return true;
}

/* Simulations are quickest with rising frames. */
static bool find_ends(WindowSearch *search, int *first, int *last)
{
    _Static_assert(STEADY_FRAMES == 3, "a window has a frame on each side, or two on one");
    bool ok = (!is_in_reach(search, -1) || fetch(search, -1)) && fetch(search, 0) &&
              extend(search, first, -1) && extend(search, last, 1);
    if (ok && *last - *first == 1) {
        ok = *first == 0 ? extend(search, last, 1) : extend(search, first, -1);
    }
    return ok;
}

bool steady_window_open(SteadyWindow *window, RecentFilms *recent, double frame, const FilmRequest *request,
                        tw_error *error)
{
    WindowSearch search = {.frame = frame, .request = request, .recent = recent, .error = error};
    int first = 0;
    int last = 0;
    bool ok = find_ends(&search, &first, &last);
    *window = (SteadyWindow){.own = -first};
    for (int offset = first; ok && offset <= last; offset++) {
        window->films[window->count++] = hold(search.near.films[FARTHEST + offset]);
    }
    for (int offset = -FARTHEST; offset < first; offset++) {
        release(&search.near.films[FARTHEST + offset]);
    }
    recent_films_free(recent);
    *recent = search.near;
    return ok;
}

void steady_window_close(SteadyWindow *window)
{
    for (int i = 0; i < window->count; i++) {
        release(&window->films[i]);
    }
    window->count = 0;
}

void recent_films_free(RecentFilms *recent)
{
    for (size_t i = 0; i < COUNT_OF(recent->films); i++) {
        release(&recent->films[i]);
    }
}
