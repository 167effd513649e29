/* Stopping cleanly on SIGINT, SIGTERM, SIGHUP and SIGPIPE. */
#ifndef CLI_SIGNALS_H
#define CLI_SIGNALS_H

#include <stdbool.h>

/* From now on a signal only asks to stop. Call it just before work that has something to clean up, since
 * until then a signal ends the program at once. */
void signals_catch(void);

/* Fits tw_engine_options.is_cancelled. */
bool signals_ask_to_stop(void *unused);

/* Ends the program by the signal that was caught, if any, so that a shell or a scheduler sees the cause. */
void signals_pass_on(void);

#endif
