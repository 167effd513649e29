/* The films that a steady picture is made of: its own and its neighbours'. Pictures that follow each other
 * share them, so that each is evaluated and drawn once. */
#ifndef SEQUENCE_STEADY_WINDOW_H
#define SEQUENCE_STEADY_WINDOW_H

#include <stdatomic.h>

#include "denoise/residual_noise.h"
#include "image/encode.h"
#include "render/film/film.h"
#include "simulate/snapshot.h"

typedef struct FramePipeline FramePipeline;
typedef struct SceneSegment SceneSegment;
typedef struct SharedFilm SharedFilm;

/* The holder of a pipeline that a film may have to keep alive. All NULL where the pipeline outlives its
 * films. */
typedef struct {
    SceneSegment *segment;
    void (*hold)(SceneSegment *segment);
    void (*release)(SceneSegment *segment);
} FilmOwner;

/* What films must agree in to be shared, and then where a new one comes from. */
typedef struct {
    Region region;
    unsigned passes;
    ImageFormat format;
    const FrameRange *range;
    FramePipeline *pipeline;
    bool (*evaluate)(SharedFilm *film, double frame, tw_error *error); /* sets the snapshot and its hashes */
    FilmOwner owner;
} FilmRequest;

struct SharedFilm {
    atomic_int holders;
    FilmRequest request;
    Snapshot *snapshot;
    Hash state;              /* the fingerprint of all but the frame's number and its motion vectors */
    Hash fingerprint;        /* with them */
    atomic_bool is_reserved; /* some picture has drawn it, or is to */
    Film film;
    ResidualNoise *noise;
};

/* Empty when zeroed. */
typedef struct {
    SharedFilm *films[STEADY_FRAMES]; /* of frames that follow each other */
    int count;
    int own;
} SteadyWindow;

/* Those that the next picture may need. Empty when zeroed, and for one thread at a time. */
typedef struct {
    SharedFilm *films[2 * STEADY_FRAMES - 1];
} RecentFilms;

/* The window lies around the frame, or else as near to that as cuts and the ends of the scene's range allow.
 */
bool steady_window_open(SteadyWindow *window, RecentFilms *recent, double frame, const FilmRequest *request,
                        tw_error *error);

/* From any thread. */
void steady_window_close(SteadyWindow *window);

/* Empties a film whose drawing failed, so that another picture may try. */
void shared_film_reset(SharedFilm *film);

void recent_films_free(RecentFilms *recent);

#endif
