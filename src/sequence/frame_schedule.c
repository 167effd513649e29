/* The frame loop. Frames begin each stage in their order. A thread that is free begins whichever stage it
 * can, or else helps with those under way; if there is nothing to help with either, it may begin to draw
 * another frame beside those in flight. Files are written by a thread of its own, which only waits for the
 * disk. */
#include "sequence/frame_schedule.h"

#include <string.h>

#include "base/cores.h"
#include "base/integer.h"
#include "sequence/flight_limit.h"

typedef enum {
    PREPARING,
    ADMITTING, /* no work: from here until it is developed, a frame is in flight */
    DRAWING,
    DEVELOPING,
    ENCODING,
    GATHERING,
    WRITING,
    STAGE_COUNT
} FrameStage;

typedef struct {
    bool (*work)(SequenceRun *run, FrameJob *job, tw_error *error);
    bool is_concurrent; /* several frames may be in it */
} StageKind;

static const StageKind STAGES[STAGE_COUNT] = {
    [PREPARING] = {frame_job_prepare, false},  [DRAWING] = {frame_job_draw, true},
    [DEVELOPING] = {frame_job_develop, false}, [ENCODING] = {frame_job_encode, true},
    [GATHERING] = {frame_job_gather, false},   [WRITING] = {frame_job_write, false},
};

typedef struct {
    FrameJob job;
    FrameStage stage; /* that it is in, or waits for */
    int together;     /* the frames in flight when it joined them */
} ScheduledFrame;

/* Frames are counted by their turn, from 0. All that changes is under the lock. */
typedef struct {
    SequenceRun *run;
    pthread_mutex_t lock;
    ScheduledFrame *frames; /* a ring */
    size_t room;
    size_t begun[STAGE_COUNT];
    size_t ended[STAGE_COUNT]; /* with those that failed */
    FlightLimit limit;
    bool has_writer;
    pthread_t writer;
    bool has_failed;
    tw_error error;
} FrameSchedule;

static ScheduledFrame *frame_at(const FrameSchedule *schedule, size_t turn)
{
    return &schedule->frames[turn % schedule->room];
}

static bool is_waiting_for(const FrameSchedule *schedule, FrameStage stage)
{
    size_t turn = schedule->begun[stage];
    if (turn >= atomic_load(&schedule->run->end_turn) ||
        (!STAGES[stage].is_concurrent && schedule->ended[stage] < turn)) {
        return false;
    }
    if (stage == PREPARING) {
        return turn == schedule->begun[ADMITTING];
    }
    return turn < schedule->begun[stage - 1] && frame_at(schedule, turn)->stage == stage;
}

/* A slow disk holds drawing back, so that pictures do not pile up. */
static void admit(FrameSchedule *schedule, bool is_idle)
{
    if (!is_waiting_for(schedule, ADMITTING)) {
        return;
    }
    size_t turn = schedule->begun[ADMITTING];
    int in_flight = (int)(turn - schedule->ended[DEVELOPING]);
    if (is_idle && in_flight >= schedule->limit.frames) {
        flight_limit_note_idling(&schedule->limit, pool_idle_seconds(schedule->run->engine.pool));
    }
    if (in_flight < (is_idle ? schedule->limit.frames : 1) &&
        turn - schedule->ended[WRITING] <= 2 * (size_t)schedule->limit.frames) {
        ScheduledFrame *frame = frame_at(schedule, turn);
        frame->stage = DRAWING;
        frame->together = in_flight + 1;
        schedule->begun[ADMITTING] = schedule->ended[ADMITTING] = turn + 1;
        int *most = &schedule->run->stats.most_frames_in_flight;
        *most = max_int(*most, frame->together);
    }
}

static void note_developed(FrameSchedule *schedule, const ScheduledFrame *frame)
{
    const DrawingStart *start = &frame->job.start;
    if (start->seconds <= 0) {
        return;
    }
    if (schedule->limit.frame_bytes == 0) {
        flight_limit_note_setup(&schedule->limit, start->seconds, start->idle_before, start->idle_after);
    }
    flight_limit_note_frame(&schedule->limit, frame->together, memory_peak());
}

/* Call it without the lock. */
static void work_at(FrameSchedule *schedule, FrameStage stage, size_t turn)
{
    SequenceRun *run = schedule->run;
    ScheduledFrame *frame = frame_at(schedule, turn);
    tw_error error;
    if (stage == PREPARING) {
        frame->job.turn = turn;
    }
    bool ok = STAGES[stage].work(run, &frame->job, &error);
    bool is_end = !ok || !frame->job.is_present;
    if (stage == WRITING) {
        frame_job_free(&frame->job);
    }
    pthread_mutex_lock(&schedule->lock);
    if (is_end && turn < atomic_load(&run->end_turn)) {
        atomic_store(&run->end_turn, turn);
        schedule->has_failed = !ok;
        schedule->error = ok ? (tw_error){0} : error;
    }
    if (ok && stage == DEVELOPING) {
        note_developed(schedule, frame);
    }
    frame->stage = (FrameStage)(stage + 1);
    schedule->ended[stage]++;
    pthread_mutex_unlock(&schedule->lock);
    pool_wake(run->engine.pool);
}

static void *write_frame(void *argument)
{
    FrameSchedule *schedule = argument;
    pthread_mutex_lock(&schedule->lock);
    size_t turn = schedule->ended[WRITING];
    pthread_mutex_unlock(&schedule->lock);
    work_at(schedule, WRITING, turn);
    return NULL;
}

static void wait_for_writer(FrameSchedule *schedule)
{
    if (schedule->has_writer) {
        pthread_join(schedule->writer, NULL);
        schedule->has_writer = false;
    }
}

/* False if the caller is to write the frame itself, as it does the last. */
static bool start_writer(FrameSchedule *schedule)
{
    wait_for_writer(schedule);
    schedule->has_writer = schedule->begun[WRITING] < atomic_load(&schedule->run->end_turn) &&
                           pthread_create(&schedule->writer, NULL, write_frame, schedule) == 0;
    return schedule->has_writer;
}

/* Drawing begins with work for one thread, which the others should overlap. A single thread draws last, so
 * that no finished frame waits for that. */
static FrameStage next_stage(const FrameSchedule *schedule)
{
    static const FrameStage ORDER[] = {WRITING, DEVELOPING, GATHERING, ENCODING, PREPARING, DRAWING};
    if (schedule->limit.threads > 1 && !is_waiting_for(schedule, WRITING) &&
        is_waiting_for(schedule, DRAWING)) {
        return DRAWING;
    }
    for (size_t i = 0; i < COUNT_OF(ORDER); i++) {
        if (is_waiting_for(schedule, ORDER[i])) {
            return ORDER[i];
        }
    }
    return STAGE_COUNT;
}

static bool is_finished(const FrameSchedule *schedule)
{
    return schedule->ended[WRITING] >= atomic_load(&schedule->run->end_turn) &&
           memcmp(schedule->begun, schedule->ended, sizeof schedule->begun) == 0;
}

static PoolOffer offer_stage(void *context, bool is_idle)
{
    FrameSchedule *schedule = context;
    pthread_mutex_lock(&schedule->lock);
    admit(schedule, is_idle && next_stage(schedule) == STAGE_COUNT);
    FrameStage stage = next_stage(schedule);
    if (stage == STAGE_COUNT) {
        PoolOffer offer = is_finished(schedule) ? POOL_FINISHED : POOL_NOTHING;
        pthread_mutex_unlock(&schedule->lock);
        return offer;
    }
    size_t turn = schedule->begun[stage]++;
    bool is_handed_over = stage == WRITING && start_writer(schedule);
    bool has_more = next_stage(schedule) != STAGE_COUNT;
    pthread_mutex_unlock(&schedule->lock);
    if (has_more) {
        pool_wake(schedule->run->engine.pool);
    }
    if (!is_handed_over) {
        work_at(schedule, stage, turn);
    }
    return POOL_WORKED;
}

bool frame_schedule_run(SequenceRun *run, tw_error *error)
{
    int threads = pool_size(run->engine.pool);
    FrameSchedule schedule = {.run = run,
                              .room = 2 * (size_t)min_int(threads, MOST_FRAMES_IN_FLIGHT) + 2,
                              .limit = flight_limit_of(threads, run->plan.options.memory_budget)};
    schedule.frames = NEW(ScheduledFrame, schedule.room);
    if (!schedule.frames) {
        return fail_memory(error);
    }
    atomic_store(&run->end_turn, SIZE_MAX);
    pthread_mutex_init(&schedule.lock, NULL);
    pool_serve(run->engine.pool, offer_stage, &schedule);
    wait_for_writer(&schedule);
    pthread_mutex_destroy(&schedule.lock);
    for (size_t i = 0; i < schedule.room; i++) {
        frame_job_free(&schedule.frames[i].job);
    }
    free(schedule.frames);
    if (schedule.has_failed && error) {
        *error = schedule.error;
    }
    return !schedule.has_failed;
}
