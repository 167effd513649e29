/* The frame loop. In each round one frame is evaluated, the one before it is drawn, and the one before that
 * is encoded, as three tasks of one pool: a thread that ends its task helps with the others. An encoded frame
 * is written by a thread of its own, which only waits for the disk. */
#include "sequence/parcel.h"

typedef bool Stage(Run *run, Parcel *parcel, tw_error *error);

/* A stage, the frame that it holds, and how it went. */
typedef struct {
    Run *run;
    Stage *stage;
    Parcel parcel;
    bool has_failed;
    tw_error error;
} Station;

/* In the order of their frames, so the first failure is that of the earliest frame. */
enum {
    WRITING,
    ENCODING,
    DRAWING,
    PREPARING,
    STATION_COUNT
};

typedef struct {
    Station stations[STATION_COUNT];
    bool is_last_round;
    bool has_writer;
    pthread_t writer;
} Loop;

static void work_at(Station *station)
{
    if (!station->has_failed && !station->stage(station->run, &station->parcel, &station->error)) {
        station->has_failed = true;
        parcel_free(&station->parcel);
    }
}

static void *write_frame(void *argument)
{
    Station *station = argument;
    work_at(station);
    parcel_free(&station->parcel);
    if (station->has_failed) {
        atomic_store(&station->run->cannot_save, true);
    }
    return NULL;
}

static void wait_for_writer(Loop *loop)
{
    if (loop->has_writer) {
        pthread_join(loop->writer, NULL);
        loop->has_writer = false;
    }
}

static void pass_on(Station *from, Station *to)
{
    to->parcel = from->parcel;
    from->parcel = (Parcel){0};
}

static void encode_and_write(Loop *loop)
{
    Station *encoding = &loop->stations[ENCODING];
    Station *writing = &loop->stations[WRITING];
    work_at(encoding);
    if (encoding->has_failed) {
        atomic_store(&encoding->run->cannot_save, true);
    }
    if (!encoding->parcel.is_present) {
        return;
    }
    wait_for_writer(loop);
    pass_on(encoding, writing);
    loop->has_writer = !loop->is_last_round && pthread_create(&loop->writer, NULL, write_frame, writing) == 0;
    if (!loop->has_writer) {
        write_frame(writing);
    }
}

/* Drawing comes last: it keeps every idle thread busy, so a task after it would start late. */
static void run_task(void *context, size_t index, int worker)
{
    (void)worker;
    Loop *loop = context;
    if (index == 0) {
        encode_and_write(loop);
    } else if (index == 2) {
        work_at(&loop->stations[DRAWING]);
    } else if (!loop->is_last_round) {
        work_at(&loop->stations[PREPARING]);
    }
}

/* The frames before one that fails are still finished. */
static void run_rounds(Run *run, Loop *loop)
{
    Station *stations = loop->stations;
    work_at(&stations[PREPARING]);
    while (!loop->is_last_round && !atomic_load(&run->cannot_save)) {
        pass_on(&stations[DRAWING], &stations[ENCODING]);
        if (!stations[DRAWING].has_failed) {
            pass_on(&stations[PREPARING], &stations[DRAWING]);
        }
        loop->is_last_round = !stations[DRAWING].parcel.is_present;
        pool_for(run->engine.pool, STATION_COUNT - 1, run_task, loop);
    }
    wait_for_writer(loop);
}

static bool run_frames(Run *run, tw_error *error)
{
    Loop loop = {.stations = {
                     [WRITING] = {.run = run, .stage = parcel_write},
                     [ENCODING] = {.run = run, .stage = parcel_encode},
                     [DRAWING] = {.run = run, .stage = parcel_draw},
                     [PREPARING] = {.run = run, .stage = parcel_prepare},
                 }};
    run_rounds(run, &loop);
    bool ok = true;
    for (int i = 0; i < STATION_COUNT; i++) {
        Station *station = &loop.stations[i];
        if (ok && station->has_failed && error) {
            *error = station->error;
        }
        ok = ok && !station->has_failed;
        parcel_free(&station->parcel);
    }
    return ok;
}

static void tell_end(Run *run)
{
    RenderStats drawing = producer_stats(run->producer);
    run->stats.texture_seconds = drawing.texture_seconds;
    run->stats.build_seconds = drawing.build_seconds;
    run->stats.trace_seconds = drawing.trace_seconds;
    run->stats.camera_rays = drawing.camera_rays;
    run->stats.bounce_rays = drawing.bounce_rays;
    run->stats.shadow_rays = drawing.shadow_rays;
    herald_tell(&run->herald,
                (tw_event){.kind = TW_EVENT_END, .path = run->plan.options.output, .stats = &run->stats});
}

/* A contact sheet alone needs only the frames that it shows. */
static size_t count_frames(const Run *run)
{
    const tw_sequence_options *options = &run->plan.options;
    bool is_sheet_alone = !options->output && !options->video && run->reel.has_sheet;
    return is_sheet_alone ? (size_t)run->reel.sheet.cell_count : options->frames.count;
}

static bool run_and_tell(Run *run, tw_error *error)
{
    const tw_sequence_options *options = &run->plan.options;
    Herald *herald = &run->herald;
    herald_create(herald, count_frames(run), options->on_event, options->user);
    herald_tell(herald, (tw_event){.kind = TW_EVENT_START, .path = options->output});
    bool ok = run_frames(run, error);
    if (ok && run->found_need && options->mode == TW_SEQUENCE_VERIFY) {
        ok = fail_with(error, TW_DIFFERENT, "%zu of %zu frames %s missing, damaged or stale", herald->needed,
                       herald->total, herald->needed == 1 ? "is" : "are");
    }
    ok = ok && reel_finish(&run->reel, &run->plan, herald, error);
    tell_end(run);
    herald_destroy(herald);
    return ok;
}

static bool start_run(Run *run, const Scene *scene, const tw_sequence_options *options, tw_error *error)
{
    if (!plan_make(&run->plan, scene, options, error) ||
        !engine_start(&run->engine, run->plan.options.engine, error)) {
        return false;
    }
    run->producer = producer_create(scene, &run->engine, error);
    run->digester = run->producer ? digester_create(scene, error) : NULL;
    return run->digester && plan_check_outputs(&run->plan, error) &&
           reel_begin(&run->reel, &run->plan, error);
}

bool tw_render_sequence(const tw_scene *scene, const tw_sequence_options *options, tw_error *error)
{
    FloatMode mode = float_mode_enter();
    Run run = {0};
    bool ok = start_run(&run, scene, options, error) && run_and_tell(&run, error);
    reel_free(&run.reel);
    digester_destroy(run.digester);
    producer_destroy(run.producer);
    engine_stop(&run.engine);
    plan_free(&run.plan);
    float_mode_leave(mode);
    return ok;
}
