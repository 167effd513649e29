/* Decides how many frames may be drawn at once. */
#include "sequence/flight_limit.h"

#include <math.h>

#include "base/cores.h"
#include "base/integer.h"

#define BUDGET_PER_THREAD ((size_t)256 << 20)

FlightLimit flight_limit_of(int threads, size_t budget)
{
    return (FlightLimit){.frames = 1, .threads = threads, .budget = budget};
}

void flight_limit_note_setup(FlightLimit *limit, double seconds, double idle_before, double idle_after)
{
    limit->setup_work = fmax(seconds * limit->threads - (idle_after - idle_before), seconds);
    limit->idle_counted = idle_after;
}

static int affordable_frames(const FlightLimit *limit)
{
    size_t most = (size_t)min_int(limit->threads, MOST_FRAMES_IN_FLIGHT);
    return max_int((int)min_size(limit->budget / limit->frame_bytes, most), 1);
}

/* What frames share, such as the scene, is counted for each of them, which errs on the safe side. */
void flight_limit_note_frame(FlightLimit *limit, int together, size_t peak)
{
    limit->most_together = max_int(limit->most_together, together);
    limit->frame_bytes = max_size(limit->frame_bytes, peak / (size_t)limit->most_together + 1);
    limit->frames = min_int(limit->frames, affordable_frames(limit));
}

void flight_limit_note_idling(FlightLimit *limit, double idle_seconds)
{
    if (limit->frame_bytes == 0 || idle_seconds - limit->idle_counted < limit->setup_work) {
        return;
    }
    if (limit->budget == 0) {
        limit->budget = min_size((size_t)limit->threads * BUDGET_PER_THREAD, memory_available() / 2);
    }
    if (limit->frames < affordable_frames(limit)) {
        limit->frames++;
        limit->idle_counted += limit->setup_work;
    }
}
